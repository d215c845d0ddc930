"""The results as a page of HTML, and as lines for the terminal."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import astuple
from pathlib import Path

from binodal.plot import page

from .files import locked, write_atomically
from .result import Result

COLUMNS = ("Quantity", "Ours", "Theory", "Paper", "Tolerance", "Result")


def verdict(result: Result) -> str:
    return "pass" if result.passed else "FAIL"


def summary(results: list[Result]) -> list[tuple[str, ...]]:
    return [("Check", "Name", "CPU time of its runs", "Result"),
            *((r.title, r.name, f"{r.cpu_seconds:.0f} s", verdict(r)) for r in results)]


def table(result: Result) -> list[tuple[str, ...]]:
    return [COLUMNS, *map(astuple, result.rows)]


def paragraphs(text: str) -> list[str]:
    return [" ".join(paragraph.split()) for paragraph in text.split("\n\n") if paragraph]


def as_text(result: Result) -> str:
    rows = table(result) if result.rows else []
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    heading = f"{verdict(result)}: {result.name} (runs: {result.cpu_seconds:.1f} CPU-seconds)"
    return "\n".join(filter(None, [heading, *lines, *result.notes, result.error]))


def _prose(text: str) -> str:
    return re.sub(r"`(.+?)`", r"<code>\1</code>", page.element("p", text))


def _html(output: Path, results: list[Result]) -> Iterator[str]:
    yield page.table(summary(results))
    for result in results:
        yield page.element("h2", result.title)
        yield from map(_prose, paragraphs(result.method))
        if result.rows:
            yield page.table(table(result))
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
