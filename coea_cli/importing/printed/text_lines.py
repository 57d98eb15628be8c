"""Lines of plain text, such as a PDF gives, as words and values with their positions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from coea_cli.importing.printed.captions import TABLE_NUMBER
from coea_cli.importing.printed.cell_values import (
    MINUS_SIGNS,
    NO_FEASIBLE_RUN,
    NO_VALUE,
    TALLY,
    TRIPLE,
)
from coea_cli.importing.printed.labels import meaning

# Some journals set a space after the minus, which is then nearer to its number than to other cells.
_NUMBER = (
    r"(?:[-+]|(?<=  )- )?(?:\d+(?:[.,']\d+)*|\.\d+)(?: 0\d\d\b)*"
    r"(?: ?e ?[-+] ?\d{1,3}|[ed][-+]?\d{1,3}| ?[×x*·] ?10(?:\^?[-+]?\d{1,3}|[⁻⁺]?[⁰¹²³⁴-⁹]+))?"
)
_MARKS = r"(?:[-+*†‡§≈~=↑↓]| ?\([-+=≈~]\))*"
_SHARE = rf"[<>]?{_NUMBER} ?%|\d+/\d+"
_SPREAD = rf"(?:±|\+/-) {{0,3}}{_NUMBER}{_MARKS}"
_BRACKET = rf"(?:\((?!(?:19|20)\d\d\))(?:{_SHARE}|±?{_NUMBER})\)|\[[<>]?\d+%[^\]]*\]){_MARKS}"
_VALUE = (
    rf"{TALLY}|{TRIPLE}|{_SHARE}|{_NUMBER}{_MARKS}(?: {{0,3}}{_SPREAD})?(?: ?{_BRACKET})?|"
    rf"{_SPREAD}|{_BRACKET}|(?:{NO_VALUE}|{NO_FEASIBLE_RUN}){_MARKS}|[+=≈~]|[-+]?\d+\.\d\S*[^\s,.;)]"
)
_TOKEN = re.compile(rf"(?P<value>{_VALUE})(?=\s|$)|\S+", re.IGNORECASE)
_VALUE_START = re.compile(rf"[-−+(\[]?[\d.]|(?:[−–±≈=+]|{NO_VALUE}|{NO_FEASIBLE_RUN})$", re.I)
LONGEST_PAGE = 500  # in lines
_SIGNS = ("+", "=", "≈", "~")


class Token(NamedTuple):
    text: str
    left: int
    right: int

    def distance(self, other: "Token") -> int:
        """The width of the gap between the two, which is negative where they overlap."""
        return max(self.left, other.left) - min(self.right, other.right)


@dataclass
class TextLine:
    place: str
    text: str
    words: list[Token]  # all before the values at the line's end
    values: list[Token]

    @property
    def stub(self) -> str:
        return " ".join(word.text for word in self.words)

    @cached_property
    def is_prose(self) -> bool:
        words = self.text.split()
        is_unknown = (not meaning(word).is_known for word in set(words) if word.isalpha())
        is_spaced_out = len(re.findall(r"\S  +\S", self.text)) > 1
        lower = sum(word.islower() for word in words)
        is_sentence = len(words) > 7 and lower > 3 and sum(is_unknown) > 4 and not is_spaced_out
        return is_sentence or bool(TABLE_NUMBER.match(self.text))

    @property
    def is_scale(self) -> bool:
        """Whether it is evenly spaced numbers alone, as along a figure's axis or above a sweep."""
        texts = self.text.split()
        if len(texts) < 3 or not all(re.fullmatch(r"\d+(\.\d\d?)?", text) for text in texts):
            return False
        steps = {Decimal(b) - Decimal(a) for a, b in pairwise(texts)}
        return len(steps) == 1 and steps.pop() > 0

    @cached_property
    def is_data(self) -> bool:
        """Whether it is a row with values, unlike a header or a label that ends in a number."""
        first = meaning(self.words[0].text) if self.words else None
        is_header = first and first.heading in ("problem", "algorithm", "statistic")
        if not self.values or self.is_prose or is_header or self.is_scale:
            return False
        if len(self.values) > 1:
            return any(not meaning(value.text).evaluations for value in self.values) or bool(first)
        if not first:
            return (
                bool(re.search(r"\.\d", self.text)) and not meaning(self.text.strip()).evaluations
            )
        last = meaning(self.words[-1].text)
        if meaning(" ".join(self.text.split())).is_known:  # such as `D = 10`
            return False
        return last.is_known or first.is_known or bool(re.search(r"\.\d|^\(", self.values[0].text))


def text_lines(name: object, text: str) -> list[TextLine]:
    """The lines of a file. Where a page has two columns, all of the left one comes first."""
    found = []
    number = 1
    for page in text.split("\f"):
        lines = [re.sub(r"[\x00-\x1f]", " ", line.expandtabs()) for line in page.split("\n")]
        for column in _page_columns(lines):
            found += [_lexed(f"{name}, line {number + i}", line) for i, line in enumerate(column)]
        number += len(lines) - 1
    return found


def _lexed(place: str, line: str) -> TextLine:
    tokens = []
    end_of_words = 0
    for match in _TOKEN.finditer(line.translate(MINUS_SIGNS)):
        tokens.append(Token(line[match.start() : match.end()], *match.span()))
        if not match["value"]:
            end_of_words = len(tokens)
    # The figures of a row c are never read, and may be spaced like values.
    if re.search(r"(?:^|\s)c +[(\[]?\d[\d\s,()\[\]]*$", line):
        end_of_words = [token.text for token in tokens].index("c") + 1
    return TextLine(place, line, tokens[:end_of_words], tokens[end_of_words:])


def drop_test_signs(lines: list[TextLine]) -> None:
    """A dash after a value is a test's sign in a table that has other signs, and else a blank."""
    signs = {value for line in lines for value in line.values if value.text in _SIGNS}
    if not signs:
        return
    for line in lines:
        kept: list[Token] = []
        may_be_sign = False
        for value in line.values:
            is_dash = value.text.translate(MINUS_SIGNS) == "-"
            is_sign = value.text in _SIGNS or (is_dash and may_be_sign)
            # Where columns are spaced out, a dash far from a value is a cell of its own.
            if is_dash and is_sign and value.distance(kept[-1]) > 1:
                is_sign = any(sign.distance(value) < 0 for sign in signs)
            may_be_sign = not (is_sign or is_dash)
            kept += [] if is_sign else [value]
        line.values = kept


def chunks(tokens: list[Token]) -> list[Token]:
    """The tokens, with those that are one space apart joined."""
    found: list[Token] = []
    for token in tokens:
        if found and token.distance(found[-1]) < 2:
            token = joined([found.pop(), token])
        found.append(token)
    return found


def joined(tokens: list[Token]) -> Token:
    return Token(" ".join(token.text for token in tokens), tokens[0].left, tokens[-1].right)


def _page_columns(lines: list[str]) -> Iterator[list[str]]:
    """The lines of a page's left column and then of its right one, or else the page as it is."""
    filled = [line for line in lines if line.strip()]
    width = max(map(len, filled), default=0)
    middle = range(width // 3, 2 * width // 3) if len(lines) < LONGEST_PAGE else ()
    gutter = max(middle, key=lambda x: _gutter_support(filled, x), default=0)
    if not gutter or _gutter_support(filled, gutter) < 3:
        yield lines
        return
    yield [line if _crosses(line, gutter) else line[:gutter] for line in lines]
    yield ["" if _crosses(line, gutter) else line[gutter:] for line in lines]


def _gutter_support(lines: list[str], x: int) -> int:
    """How many lines show a gutter here: a blank strip with prose or a table's row on its left,
    and a word on its right. The gaps inside a table have values on their right."""
    crossing = sum(_crosses(line, x) for line in lines)
    if crossing > 0.15 * len(lines):
        return 0
    pairs = [(a, b) for line in lines if (a := line[:x].split()) and (b := line[x:].split())]
    words = sum(not _VALUE_START.match(right[0]) for _, right in pairs)
    ends = sum(len(left) > 6 or bool(re.search(r"\d\.\d", left[-1])) for left, _ in pairs)
    is_gutter = words > 0.8 * len(pairs) and ends > 0.25 * len(pairs)
    return words - crossing if is_gutter else 0


def _crosses(line: str, x: int) -> bool:
    return bool(line[x - 2 : x].strip())
