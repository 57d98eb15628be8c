"""The site has the layout of the repository, so the same relative links work in both.

It holds README.md, the pages in docs/, and every file that links lead to from those, such as
results and source code. MkDocs then checks each link and anchor as usual.
"""

import json
import logging
import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import event_priority
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parent.parent
LANGUAGES = {".py": "python", ".yaml": "yaml", ".txt": "text", "": "text"}
LINK = re.compile(r"\]\(([^)#:]+)[^):]*\)")  # relative ones, without their anchors
REMOTE_RESOURCE = re.compile(r"<(?:script|link|img|iframe)\b[^>]*\b(?:src|href)=\"(?:https?:)?//")
# lunr takes - and : for operators, and fails on a query such as --resume or file.py:function.
# Its index also drops the Greek letter that begins a word.
PLAIN_QUERIES = r"""
const searchWithOperators = search;
search = (query) => searchWithOperators(query.replace(/[^\w²]+/g, " "));
"""

log = logging.getLogger("mkdocs.hooks")


class ShownAsPage(File):
    """Source code, which a browser would only download, or a folder."""

    def is_documentation_page(self) -> bool:
        return True


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for path in sorted(_linked_from([ROOT / "README.md", *ROOT.glob("docs/**/*.md")])):
        name = path.relative_to(ROOT).as_posix()
        kind = ShownAsPage if path.suffix in LANGUAGES else File
        file = kind(name, str(ROOT), config.site_dir, use_directory_urls=False)
        if not name.startswith("docs/"):  # a page of the manual must be in the navigation
            file.inclusion = InclusionLevel.NOT_IN_NAV
        files.append(file)
    return files


def _linked_from(pages: list[Path]) -> set[Path]:
    """These pages, and all that can be reached from them."""
    found: set[Path] = set()
    waiting = list(pages)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _targets(path)
    return found


def _targets(path: Path) -> list[Path]:
    """The pages and pictures in a folder, or what a page links to."""
    if path.is_dir():
        return sorted(each for each in path.iterdir() if each.suffix in (".md", ".png"))
    links = LINK.findall(path.read_text(encoding="utf-8")) if path.suffix == ".md" else []
    return [target for link in links if (target := (path.parent / link).resolve()).exists()]


def on_page_read_source(page: Page, **_: Any) -> str | None:
    if not isinstance(page.file, ShownAsPage):
        return None
    path = ROOT / page.file.src_uri
    if path.is_dir():
        body = "\n".join(f"- [{each.name}]({path.name}/{each.name})" for each in _targets(path))
    else:
        body = f"````{LANGUAGES[path.suffix]}\n{page.file.content_string}````"
    return f"# `{page.file.src_uri}`\n\n{body}\n"


def on_post_page(output: str, page: Page, **_: Any) -> None:
    if REMOTE_RESOURCE.search(output):
        log.warning(f"{page.file.src_uri} loads something from another host.")


@event_priority(-100)  # after the search plugin
def on_post_build(config: MkDocsConfig) -> None:
    folder = Path(config.site_dir, "search")
    _search_the_manual_alone(folder / "search_index.json")
    with (folder / "worker.js").open("a", encoding="utf-8") as worker:
        worker.write(PLAIN_QUERIES)


def _search_the_manual_alone(path: Path) -> None:
    """Tables of results and source code would crowd it out."""
    index = json.loads(path.read_text(encoding="utf-8"))
    index["docs"] = [
        entry for entry in index["docs"] if entry["location"].startswith(("docs/", "index.html"))
    ]
    path.write_text(json.dumps(index), encoding="utf-8")
