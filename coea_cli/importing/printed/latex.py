"""The rows of LaTeX tables, and the plain text of LaTeX markup. pylatexenc does the parsing."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from pylatexenc import latex2text, latexwalker, macrospec

from coea_cli.importing.sheet_files import Line

# By environment, its arguments: `{` is one in braces, `[` an optional one and `*` a star.
_TABLES = {"tabular": "[{", "tabular*": "{[{", "tabularx": "{{", "tabulary": "{{"}
_TABLES |= {"longtable": "[{", "tblr": "[{", "array": "[{", "NiceTabular": "{["}
_TABLE_START = re.compile(r"\\begin\{(tabular|longtable|tblr|NiceTabular|(sideways)?table)")
# These print their last argument.
_WRAPPERS = {"multicolumn": "{{{", "multirow": "[{[{[{", "textcolor": "[{{", "rotatebox": "[{{"}
_WRAPPERS |= {"makebox": "[[{", "parbox": "[{{", "resizebox": "*{{{", "scalebox": "{[{"}
_WRAPPERS |= {"colorbox": "[{{", "raisebox": "{{", "tabincell": "{{", "caption": "*[{"}
_WRAPPERS |= dict.fromkeys(["makecell", "shortstack", "thead", "num"], "[{")
_WRAPPERS |= dict.fromkeys(["mathbf", "bm", "boldsymbol", "mathit", "mathrm", "mathsf"], "{")
_WRAPPERS |= dict.fromkeys(["mathtt", "mbox", "texttt", "textsf", "overline", "bar"], "{")
# These print nothing.
_LAYOUT = dict.fromkeys(["toprule", "midrule", "bottomrule", "addlinespace", "bigstrut"], "[")
_LAYOUT |= dict.fromkeys(["cellcolor", "rowcolor", "color", "arrayrulecolor", "cmidrule"], "[{")
_LAYOUT |= dict.fromkeys(["cline", "hhline", "noalign", "phantom", "hphantom", "label"], "{")
_LAYOUT |= dict.fromkeys(["tnote", "footnote", "Xhline", "cdashline"], "{")
_LAYOUT |= dict.fromkeys(["setlength", "fontsize", "renewcommand", "Xcline"], "{{")
_LAYOUT |= {"rule": "[{{", "specialrule": "{{{", "footnotemark": "[", "hspace": "*{"}
_TEXTS = {"textpm": "±", "textbar": "|", "textless": "<", "textgreater": ">", "sim": "~"}
_TEXTS |= dict.fromkeys(["cite", "citep", "citet"], "[%(4)s]")


def is_latex(text: str) -> bool:
    """Whether the text has a table's environment, or is mostly rows that were cut out of one."""
    lines = [line for line in text.split("\n") if re.search(r"\d\.\d", line)]
    is_rows = "\\\\" in text and 2 * sum("&" in line for line in lines) > len(lines)
    return is_rows or bool(_TABLE_START.search(text))


def plain_text(markup: str) -> str:
    return _text(_parsed(markup))


def latex_rows(path: Path, source: str) -> Iterator[Line]:
    """The rows of every table, and the text around them as rows of one cell."""
    source = re.sub(r"(\\cmidrule(?:\[[^]]*\])?)\(\w*\)", r"\1", source)
    if not any(f"\\begin{{{name}}}" in source for name in _TABLES):
        source = f"\\begin{{tabular}}{{l}}{source}\n\\end{{tabular}}"
    line_ends = [found.start() for found in re.finditer("\n", source)]

    def place(node: Any) -> str:
        return f"{path}, line {bisect_left(line_ends, node.pos) + 1}"

    outside: list[Any] = []
    for node in [*_flattened(_parsed(source)), None]:
        if node is not None and not _is_table(node) and not _is_float(node):
            outside.append(node)
            continue
        if text := _text(outside):
            yield Line(place(outside[0]), [text])
        outside = []
        if node is not None and _is_float(node):  # marks where the next table's caption begins
            yield Line(place(node), ["Table 0"])
        elif node is not None:
            yield from (Line(place(first), cells) for first, cells in _rows(node.nodelist))


def _flattened(nodes: list[Any]) -> Iterator[Any]:
    """The nodes in order, with those that hold a table opened up. A float's caption comes first."""
    for node in filter(None, nodes):
        if _is_table(node) or not _TABLE_START.search(node.latex_verbatim()):
            yield node
        elif _is_float(node):
            inside = list(_flattened(node.nodelist))
            yield node
            yield from sorted(inside, key=lambda each: _macro(each) != "caption")
        else:
            yield from _flattened(getattr(node, "nodelist", None) or _arguments(node)[-1:])


def _rows(nodes: list[Any]) -> Iterator[tuple[Any, list[str]]]:
    """Each row's first node with text, and its cells. A cell that spans columns is repeated."""
    cells: list[list[Any]] = [[]]
    for node in [*nodes, None]:
        if node is None or _macro(node) in ("\\", "tabularnewline"):
            if first := next((n for cell in cells for n in cell if _text([n])), None):
                yield first, [text for cell in cells for text in _spanned(cell)]
            cells = [[]]
        elif getattr(node, "specials_chars", "") == "&":
            cells.append([])
        else:
            cells[-1].append(node)


def _spanned(cell: list[Any]) -> list[str]:
    text = _text(cell)
    counts = [_text(_arguments(node)[:1]) for node in cell if _macro(node) == "multicolumn"]
    width = min(int(counts[0]), 200) if counts and counts[0].isdecimal() else 1
    is_figure = re.fullmatch(r"[-−+]?\d*\.\d.*", text)  # which would be that of one column only
    return [text, *["" if is_figure else text] * (width - 1)]


def _is_table(node: Any) -> bool:
    return getattr(node, "environmentname", "") in _TABLES


def _is_float(node: Any) -> bool:
    return getattr(node, "environmentname", "").rstrip("*") in ("table", "sidewaystable")


def _macro(node: Any) -> str:
    return getattr(node, "macroname", "")


def _arguments(node: Any) -> list[Any]:
    return list(getattr(getattr(node, "nodeargd", None), "argnlist", None) or [])


def _parsed(source: str) -> list[Any]:
    walker = latexwalker.LatexWalker(source, _syntax(), tolerant_parsing=True)
    return list(walker.get_latex_nodes()[0])


def _text(nodes: list[Any]) -> str:
    try:
        text = _converter().nodelist_to_text(nodes)
    except (LookupError, AttributeError, TypeError):  # a macro lacks an argument
        text = "".join(node.latex_verbatim() for node in nodes if node)
    return " ".join(text.split())


@cache
def _syntax() -> Any:
    context = latexwalker.get_default_latex_context_db()
    context.add_context_category(
        "tables",
        macros=[macrospec.MacroSpec(*each) for each in (_WRAPPERS | _LAYOUT).items()],
        environments=[macrospec.EnvironmentSpec(*each) for each in _TABLES.items()],
        prepend=True,
    )
    return context


@cache
def _converter() -> Any:
    texts = {name: f"%({len(arguments)})s" for name, arguments in _WRAPPERS.items()}
    texts |= dict.fromkeys(_LAYOUT, "") | _TEXTS
    context = latex2text.get_default_latex_context_db()
    context.add_context_category(
        "tables", macros=[latex2text.MacroTextSpec(*each) for each in texts.items()], prepend=True
    )
    return latex2text.LatexNodes2Text(context, math_mode="text")
