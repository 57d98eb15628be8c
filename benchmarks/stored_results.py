"""Results of long benchmarks, which are kept so that one goes on where it was stopped."""

import json
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import coea_cli

FOLDER = Path(__file__).parent.parent / ".benchmark_cache"


@cache
def de_sqp_version() -> str:
    """It changes with any edit of the solver."""
    files = sorted((Path(coea_cli.__file__).parent / "algorithms" / "de_sqp").glob("*.py"))
    return sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


class StoredResults:
    """A file with a line of JSON for each key and its result."""

    def __init__(self, name: str) -> None:
        FOLDER.mkdir(exist_ok=True)
        self._path = FOLDER / f"{name}.jsonl"
        lines = self._path.read_text().splitlines() if self._path.exists() else []
        self._results = {tuple(key): result for key, result in map(json.loads, lines)}

    def get(self, key: tuple[Any, ...], measure: Callable[[], Any]) -> Any:
        if key not in self._results:
            self._results[key] = measure()
            with self._path.open("a") as file:
                file.write(json.dumps([key, self._results[key]]) + "\n")
        return self._results[key]
