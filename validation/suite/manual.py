"""The published results: a page beside each check, and a row for it in docs/validation.md.

Both are written from the results.json in the check's folder, so they need no run.
"""

from __future__ import annotations

import configparser
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from PIL import Image

from . import report
from .files import ROOT, write_atomically
from .result import Result

OVERVIEW = ROOT / "docs" / "validation.md"
MARK = "<!-- What follows is written by scripts/validate --update-docs. -->"
RESULTS = "results.json"
WIDTH = 900  # pixels


class Unreadable(Exception):
    pass


def _folder(result: Result) -> Path:
    return ROOT / "validation" / result.name


def _markdown(table: Sequence[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
                     for cells in [table[0], ("---",) * len(table[0]), *table[1:]])


def _shrink(source: Path, target: Path) -> None:
    with Image.open(source) as image:
        small = image.convert("RGB")
    small.thumbnail((WIDTH, 2 * WIDTH))
    small.quantize(256, Image.MAXCOVERAGE).save(target, optimize=True)


def _summary(result: Result) -> tuple[str, str]:
    """The reference and the main result, as the check's summary.ini words them."""
    path = _folder(result) / "summary.ini"
    if not path.exists() or result.error:
        return "", ""
    parser = configparser.ConfigParser(interpolation=None)
    try:
        parser.read(path, encoding="utf-8")
        summary = parser["summary"]
        cells = {row.quantity: asdict(row) for row in result.rows}[summary["row"]]
        return summary["reference"], summary["result"].format_map(cells)
    except (KeyError, configparser.Error) as error:
        raise Unreadable(f"{path} needs a [summary] with a reference, a result and the quantity of "
                         f"one of the check's rows. This is missing or wrong: {error}") from None


def _overview(results: Sequence[Result]) -> str:
    preface = OVERVIEW.read_text(encoding="utf-8").partition(MARK)[0]
    rows = [(f"[{result.title}](../validation/{result.name}/README.md)", *_summary(result),
             report.verdict(result)) for result in results]
    return f"{preface}{MARK}\n\n{_markdown([('Check', 'Reference', 'Result', 'Verdict'), *rows])}\n"


def _page(result: Result) -> str:
    blocks = [MARK, f"# {result.title}", *report.paragraphs(result.method),
              _markdown(report.table(result)), *result.notes]
    for picture in result.pictures:
        blocks += [f"![{result.title}]({picture.file})", picture.caption]
    blocks.append(f"`scripts/validate --level full {result.name}` repeats this check. Its runs "
                  f"took {result.cpu_seconds:.0f} s of CPU time. "
                  "[Validation](../../docs/validation.md) lists all the checks.")
    return "\n\n".join(blocks) + "\n"


def publish(result: Result, output: Path) -> None:
    """Copies a result from `output` to its check's folder, with the pictures for the manual."""
    _summary(result)  # refuses before anything has changed
    folder = _folder(result)
    if (folder / RESULTS).exists():
        for picture in Result.load(folder / RESULTS).pictures:
            (folder / picture.file).unlink(missing_ok=True)
    shown = [picture for picture in result.pictures if picture.in_docs]
    for picture in shown:
        _shrink(output / result.name / picture.file, folder / picture.file)
    replace(result, pictures=shown, cpu_seconds=round(result.cpu_seconds)).save(folder / RESULTS)


def pages() -> dict[Path, str]:
    """What each page should say."""
    results = [Result.load(path) for path in sorted(ROOT.glob(f"validation/*/{RESULTS}"))]
    return {OVERVIEW: _overview(results),
            **{_folder(result) / "README.md": _page(result) for result in results}}


def write_pages() -> None:
    for path, text in pages().items():
        write_atomically(path, text)
