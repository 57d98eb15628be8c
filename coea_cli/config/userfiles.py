"""Importing a user's file, and telling which files its results rest on."""

import ast
import contextlib
import importlib
import importlib.util
import os
import sys
import traceback
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from coea_cli.errors import InputError
from coea_cli.records.record import Origin
from coea_cli.records.revisions import is_edited, revision_of

_PACKAGE = str(Path(__file__).parent.parent)
_imported: dict[Path, tuple[ModuleType, Origin]] = {}
_listeners: list[list[str]] = []


def import_file(path: Path) -> tuple[ModuleType, Origin]:
    """Run the file, unless it has run as it is now. Its origin lists the modules beside it that it
    imports, and the files beside it that it reads while it loads."""
    path = path.resolve()
    if path in _imported and not is_edited(_imported[path][1]):
        _bring_forward(path, _imported[path][1].files, reload=False)
        return _imported[path]
    modules = _local_modules(path)
    _bring_forward(
        path, [file.relative_to(path.parent).as_posix() for file in modules], reload=True
    )
    module = ModuleType(f"coea_user_{len(sys.modules)}_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    try:
        with contextlib.redirect_stdout(sys.stderr), _noting_reads() as reads:
            exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{path.name} could not be loaded.\n{users_traceback(error)}") from None
    opened = (Path(os.path.abspath(read)) for read in reads)  # noqa: PTH100 (a link stays a link)
    data = {file for file in opened if _is_data(file, path.parent)}
    others = sorted((modules | data) - {path})
    files = tuple(file.relative_to(path.parent).as_posix() for file in [path, *others])
    origin = Origin(revision=revision_of(path, files), file=str(path), files=files)
    _imported[path] = module, origin
    return module, origin


def users_traceback(error: BaseException) -> str:
    """The error with its notes, and the lines of the traceback that are not coea's own."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [f for f in frames if not f.filename.startswith((_PACKAGE, "<frozen"))]
    if isinstance(error, InputError):
        notes = getattr(error, "__notes__", [])
        lines = [*traceback.format_list(theirs), "\n".join([str(error), *notes])]
    else:
        shown = theirs or ([] if isinstance(error, SyntaxError) else frames[-1:])
        lines = traceback.format_list(shown[-5:]) + traceback.format_exception_only(error)
    return "".join(lines).rstrip()


def _local_modules(path: Path) -> set[Path]:
    """The file, and all modules in its folder that import statements lead to, even late ones."""
    found, waiting = set(), [path]
    while waiting:
        if (file := waiting.pop()) in found or not file.is_file():
            continue
        found.add(file)
        for folder, dotted in _imports(file, path.parent):
            for part in dotted.split("."):
                folder = folder / part
                waiting += [folder / "__init__.py", folder.parent / f"{part}.py"]
    return {file for file in found if file.is_relative_to(path.parent)}


def _imports(file: Path, root: Path) -> Iterator[tuple[Path, str]]:
    with contextlib.suppress(SyntaxError, ValueError, IndexError):  # running it will tell
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((root, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                folder = file.parents[node.level - 1] if node.level else root
                yield from ((folder, f"{node.module or ''}.{a.name}") for a in node.names)


def _is_data(file: Path, folder: Path) -> bool:
    libraries = [Path(sys.prefix).resolve(), Path(_PACKAGE)]
    return (
        file.is_file()
        and file.is_relative_to(folder)
        and not any(
            part.startswith((".", "__pycache__")) for part in file.relative_to(folder).parts
        )
        and not any(
            file.is_relative_to(lib) and not folder.is_relative_to(lib) for lib in libraries
        )
    )


def _bring_forward(path: Path, files: Iterable[str], reload: bool) -> None:
    """Let the file's imports, also those inside functions, find its own neighbours as they are
    now, and not the namesakes in another user's folder."""
    tops = {name.partition("/")[0].removesuffix(".py") for name in files} - {"coea_cli"}
    own, folders = f"{path.parent}{os.sep}", tuple(f"{file.parent}{os.sep}" for file in _imported)
    for name in [name for name in sys.modules if name.partition(".")[0] in tops]:
        home = getattr(sys.modules[name], "__file__", None) or own
        is_own = home.startswith(f"{own}{name.partition('.')[0]}") or home == own
        if reload if is_own else home.startswith(folders):
            del sys.modules[name]
    if sys.path[:1] != [str(path.parent)]:
        sys.path[:] = [str(path.parent), *(p for p in sys.path if p != str(path.parent))]
    if reload:
        importlib.invalidate_caches()
        # Cached bytecode misses an edit that keeps the size and comes within the same second.
        for name in files:
            with contextlib.suppress(OSError):
                Path(importlib.util.cache_from_source(str(path.parent / name))).unlink()


@contextlib.contextmanager
def _noting_reads() -> Iterator[list[str]]:
    _install_listener()
    _listeners.append([])
    try:
        yield _listeners[-1]
    finally:
        _listeners.pop()


@cache
def _install_listener() -> None:
    def listen(event: str, arguments: tuple[Any, ...]) -> None:
        if _listeners and event == "open":
            file, _, flags = arguments
            if not isinstance(file, int) and not flags & (os.O_WRONLY | os.O_RDWR):
                _listeners[-1].append(os.fsdecode(file))

    sys.addaudithook(listen)
