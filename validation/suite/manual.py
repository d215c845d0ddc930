"""The results as part of the manual: a row of the summary and a section for each check."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from . import report
from .files import write_atomically
from .result import Result

MARK = "<!-- What follows is written by scripts/validate --update-docs. -->"
IMAGES = "images/validation"
WIDTH = 900  # pixels


class Unreadable(Exception):
    pass


@dataclass(frozen=True)
class Entry:
    """The Markdown of one check."""

    row: str
    section: str


def _row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _markdown(table: list[tuple[str, ...]]) -> str:
    return "\n".join(map(_row, [table[0], ("---",) * len(table[0]), *table[1:]]))


def _shrink(source: Path, target: Path) -> None:
    with Image.open(source) as image:
        small = image.convert("RGB")
    small.thumbnail((WIDTH, 2 * WIDTH))
    target.parent.mkdir(parents=True, exist_ok=True)
    small.quantize(256, Image.MAXCOVERAGE).save(target, optimize=True)


def _entries_in(text: str) -> dict[str, Entry]:
    """By name. Only the summary has the names, and the sections follow in its order."""
    summary, *sections = (part.strip() for part in re.split(r"^(?=### )", text, flags=re.M))
    rows = summary.splitlines()[2:]
    headings = [_row([section.splitlines()[0].removeprefix("### ")]) for section in sections]
    if len(rows) != len(sections) or not all(map(str.startswith, rows, headings)):
        raise Unreadable("the manual's summary does not match its sections. Restore the page, or "
                         "remove all that follows its mark")
    return {row.split(" | ")[-3]: Entry(row, section) for row, section in zip(rows, sections)}


def _entry_of(result: Result, output: Path, docs: Path) -> Entry:
    """Also copies its pictures."""
    blocks = [f"### {result.title}", *report.paragraphs(result.method),
              _markdown(report.table(result)), *result.notes]
    for picture in result.pictures:
        if picture.in_docs:
            file = f"{IMAGES}/{result.name}-{picture.file}"
            _shrink(output / result.name / picture.file, docs / file)
            blocks += [f"![{result.title}]({file})", picture.caption]
    return Entry(_row(report.summary([result])[1]), "\n\n".join(blocks))


def update(document: Path, results: list[Result], output: Path, checks: Collection[str]) -> None:
    """Puts `results` after the mark in `document`. Of the others there, it keeps the `checks`."""
    preface, _, written = document.read_text(encoding="utf-8").partition(MARK)
    entries = _entries_in(written)
    entries |= {result.name: _entry_of(result, output, document.parent) for result in results}
    kept = [entries[name] for name in sorted(entries) if name in checks]
    summary = "\n".join([_markdown(report.summary([])), *(entry.row for entry in kept)])
    text = "\n\n".join([preface + MARK, summary, *(entry.section for entry in kept)]) + "\n"
    write_atomically(document, text)
    for image in (document.parent / IMAGES).glob("*.png"):
        if f"({IMAGES}/{image.name})" not in text:
            image.unlink()
