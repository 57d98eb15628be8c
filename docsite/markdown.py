"""The pieces of a reference page, in Markdown that both GitHub and MkDocs read."""

import re
from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(_cell, line))} |" for line in lines)


def code(text: object) -> str:
    return f"`{text}`"


def sentence(text: str) -> str:
    """A fragment, such as a parameter's description, with a capital and a full stop."""
    first_word, space, rest = text.partition(" ")
    is_word = first_word.rstrip(",;").isalpha() and first_word.islower()
    return f"{first_word.capitalize() if is_word else first_word}{space}{rest}".rstrip(".") + "."


def with_code_marked(text: str) -> str:
    """Help is written for a terminal, so its flags have no backticks."""
    return re.sub(r"(?<![`\w-])--[a-z][a-z-]*", lambda flag: code(flag[0]), text)


def _cell(content: object) -> str:
    return " ".join(str(content).split()).replace("|", r"\|")
