"""Mistakes in the input, and notices that do not stop the work."""

import difflib
import logging
from collections.abc import Iterable

notices = logging.getLogger("coea")


class InputError(ValueError):
    """A mistake in a config, an argument or a definition. The message says how to mend it."""


class WorkError(RuntimeError):
    """The input was fine, but the work could not be done."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The closest choice as a question, or else all of them."""
    by_lower = {choice.lower(): choice for choice in choices}
    sized = [choice for lower, choice in by_lower.items() if lower.startswith(f"{word.lower()}-d1")]
    if sized:  # a problem of CEC 2017 without its number of variables
        return f"Did you mean '{sized[0]}'?"
    if close := difflib.get_close_matches(word.lower(), by_lower, n=1):
        return f"Did you mean '{by_lower[close[0]]}'?"
    if len(by_lower) > 40:
        return "`coea list` shows what there is."
    return f"Choose from: {', '.join(by_lower.values())}." if by_lower else "There are none."
