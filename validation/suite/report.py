"""The results as a page of HTML, as lines for the terminal, and as part of the manual."""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterator
from dataclasses import astuple
from pathlib import Path

from PIL import Image

from binodal.plot import page

from .files import locked, write_atomically
from .result import Result

COLUMNS = ("Quantity", "Ours", "Theory", "Paper", "Tolerance", "Result")
DOCS_MARK = "<!-- What follows is written by scripts/validate --update-docs. -->"
DOCS_WIDTH = 900  # pixels


def _verdict(result: Result) -> str:
    return "pass" if result.passed else "FAIL"


def _summary(results: list[Result]) -> list[tuple[str, ...]]:
    return [("Check", "Name", "CPU time of its runs", "Result"),
            *((r.title, r.name, f"{r.cpu_seconds:.0f} s", _verdict(r)) for r in results)]


def _table(result: Result) -> list[tuple[str, ...]]:
    return [COLUMNS, *map(astuple, result.rows)]


def _paragraphs(text: str) -> list[str]:
    return [" ".join(paragraph.split()) for paragraph in text.split("\n\n") if paragraph]


def as_text(result: Result) -> str:
    table = _table(result) if result.rows else []
    widths = [max(map(len, column)) for column in zip(*table)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
    heading = f"{_verdict(result)}: {result.name} (runs: {result.cpu_seconds:.1f} CPU-seconds)"
    return "\n".join(filter(None, [heading, *lines, *result.notes, result.error]))


def _prose(text: str) -> str:
    return re.sub(r"`(.+?)`", r"<code>\1</code>", page.element("p", text))


def _html(output: Path, results: list[Result]) -> Iterator[str]:
    yield page.table(_summary(results))
    for result in results:
        yield page.element("h2", result.title)
        yield from map(_prose, _paragraphs(result.method))
        if result.rows:
            yield page.table(_table(result))
        if result.error:
            yield page.element("pre", result.error)
        yield from map(_prose, result.notes)
        for picture in result.pictures:
            yield page.picture(output / result.name / picture.file, picture.caption)


def write_report(output: Path) -> Path:
    """Assembles every result in `output`, whichever invocation left it there."""
    path = output / "report.html"
    with locked(output):
        body = _html(output, Result.load_all(output))
        write_atomically(path, page.document(f"Binodal: validation, {output.name} level", body))
    return path


def _markdown(table: list[tuple[str, ...]]) -> str:
    rows = [table[0], ("---",) * len(table[0]), *table[1:]]
    return "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in rows)


def _shrink(source: Path, target: Path) -> None:
    with Image.open(source) as image:
        small = image.convert("RGB")
    small.thumbnail((DOCS_WIDTH, 2 * DOCS_WIDTH))
    small.quantize(256, Image.MAXCOVERAGE).save(target, optimize=True)


def update_docs(output: Path, document: Path) -> None:
    """Replaces all that follows the mark in `document`, and the pictures that it shows."""
    results = Result.load_all(output)
    images = document.parent / "images" / "validation"
    shutil.rmtree(images, ignore_errors=True)
    images.mkdir(parents=True)
    blocks = [document.read_text(encoding="utf-8").partition(DOCS_MARK)[0] + DOCS_MARK,
              _markdown(_summary(results))]
    for result in results:
        blocks += [f"### {result.title}", *_paragraphs(result.method), _markdown(_table(result)),
                   *result.notes]
        for picture in result.pictures:
            if picture.in_docs:
                file = f"{result.name}-{picture.file}"
                _shrink(output / result.name / picture.file, images / file)
                blocks += [f"![{result.title}](images/validation/{file})", picture.caption]
    write_atomically(document, "\n\n".join(blocks) + "\n")
