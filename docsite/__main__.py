"""Rewrite the pages in docs/reference/."""

from docsite.reference import FOLDER, pages

for name, text in pages().items():
    (FOLDER / name).write_text(text, encoding="utf-8")
