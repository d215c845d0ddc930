"""Numbers as text: a matrix, a list of voxels, or columns of coordinates and a value."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .scan import Scan, by, length_of

_UNIT = r"([pnuµμmc]?m|[AÅ\u212b])"
_MISSING = ("", "na", "n/a", "#n/a", "-", "null", "none")


def text_of(path: Path) -> str | None:
    """None if the file is binary."""
    data = path.read_bytes()
    for encoding in ("utf-16",) if data[:2] in (b"\xff\xfe", b"\xfe\xff") else (
            "utf-8-sig", "latin-1"):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        return None if re.search("[\x00-\x08\xff]", text) else text.replace("\u2212", "-")
    return None


def _fields(line: str) -> list[str]:
    """A comma is a decimal mark where something else parts the numbers."""
    if re.fullmatch(r"[01]{4,}", line.strip()):
        return list(line.strip())
    if '","' in line:
        return [part.replace(",", ".") for part in line.strip().strip('"').split('","')]
    line = line.replace('"', "")
    if ";" in line:
        return line.replace(",", ".").split(";")
    if "," in line and not re.search(r"[^,\s]\s+[^,\s]", line):
        return line.split(",")
    line = line.replace(",", ".")
    return line.split("\t") if re.search(r"^\t|\t\t", line) and " " not in line else line.split()


def _numbers(line: str) -> list[float] | None:
    try:
        return [math.nan if part.strip().lower() in _MISSING else float(part)
                for part in _fields(line)]
    except ValueError:
        return None


def _parsed(text: str) -> tuple[str, dict[int, list[float]]]:
    """The header, and the numbers by their line."""
    header: dict[int, str] = {}
    rows: dict[int, list[float]] = {}
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip(" \t,;\"\x1a"):
            continue
        if (row := _numbers(line)) is not None:
            rows[number] = row
        elif not rows or line.lstrip().startswith("#"):
            header[number] = line
        else:
            raise ValueError(f"line {number} is not all numbers: {line[:60]!r}")
    if not rows:
        raise ValueError("it has no rows of numbers")
    width = len(next(iter(rows.values())))
    for number, line in header.items():
        found = sum(_numbers(part) is not None for part in re.findall(r"[^\s,;]*\d[^\s,;]*", line))
        if found >= width - 1 >= 2 and not line.startswith("# "):
            raise ValueError(f"line {number} is neither numbers nor a header: {line[:60]!r}")
    while all(len(row) > 1 and math.isnan(row[-1]) for row in rows.values()) and not re.search(
            r"nan\W*$", text, re.I):  # a separator ends each line
        rows = {number: row[:-1] for number, row in rows.items()}
    return "\n".join(header.values()), rows


def _stated(header: str, name: str) -> float | None:
    """From a line of Gwyddion's, as "# Width: 2.5 µm" or "# Value units: m"."""
    match = re.search(rf"^\W*{name}:\s*([\d.,eE+-]*)\s*{_UNIT}\W*$", header, re.M | re.I)
    return length_of(f"{match[1].replace(',', '.') or 1} {match[2]}") if match else None


def _column_unit(header: str, names: str) -> float | None:
    """From a title, as "x [nm]" or "Z (µm)"."""
    match = re.search(rf"\b(?i:{names})\s*[\[(/_]\s*{_UNIT}\b", header)
    return length_of(f"1 {match[1]}") if match else None


def _on_lattice(table: NDArray[Any], header: str) -> Scan | None:
    """If all columns but the last are the coordinates of evenly spaced points, each given once."""
    indices, steps = [], []
    titles = re.findall(r"\b[xyz](?![a-z])", header.rpartition("\n")[2].lower())
    if sorted(titles) == list("xyz"[:len(titles)]) and 1 < len(titles) <= table.shape[1] <= 4:
        table = table[:, [*np.argsort(titles), *range(len(titles), table.shape[1])]]
    if not 2 <= table.shape[1] <= 4 or not np.isfinite(table[:, :-1]).all():
        return None
    for column in table[:, :-1].T:
        gaps = np.diff(np.unique(column))
        if not gaps.size:
            return None
        step = np.ptp(column) / np.count_nonzero(gaps > 0.25 * gaps.max())
        index = (column - column.min()) / step
        if np.abs(index - np.rint(index)).max() > 0.1:
            return None
        indices.append(np.rint(index).astype(int))
        steps.append(float(step))
    shape = tuple(index.max() + 1 for index in indices[::-1])
    if min(shape) < 3 or not len(table) <= math.prod(shape) < 2 * len(table):
        return None
    if len(np.unique(np.ravel_multi_index(indices[::-1], shape))) < len(table):
        return None
    values = np.full(shape, np.nan)
    values[tuple(indices[::-1])] = table[:, -1]
    scan = Scan(values, "the columns are " + ", ".join("xyz"[:len(steps)]) + " and the value",
                height_unit=_stated(header, "Value units") or _column_unit(
                    header, "z|height|h" + "|y" * (len(steps) == 1)))
    if unit := _stated(header, "Lateral units") or _column_unit(header, "x"):
        scan.spacing = tuple(unit * step for step in steps)
    else:
        scan.bare_spacing = tuple(steps)
    return scan


def _counts_up(row: NDArray[Any]) -> bool:
    """0, 1, 2, ... or 1, 2, 3, ..., perhaps after the corner above a column of row numbers."""
    return bool(row[1] in (0, 1, 2) and (np.diff(row[1:]) == 1).all())


def read_table(text: str, shape: tuple[int, ...] | None) -> Scan:
    """`shape` is in the file's order, and takes the numbers as one list."""
    header, rows = _parsed(text)
    if shape:
        numbers = np.concatenate(list(rows.values()))
        if numbers.size != math.prod(shape):
            raise ValueError(f"it has {numbers.size} numbers, and --shape makes {math.prod(shape)}")
        return Scan(numbers.reshape(shape), "", height_unit=_stated(header, "Value units"))
    first, width = next((number, len(row)) for number, row in rows.items())
    for number, row in rows.items():
        if len(row) != width:
            raise ValueError(f"line {number} has {len(row)} numbers, and line {first} has {width}. "
                             "If they are one list of voxels, give --shape")
    table = np.array(list(rows.values()))
    extent = _stated(header, "Width"), _stated(header, "Height")
    if extent[0] and extent[1]:
        return Scan(table[::-1], "the top row has the highest y, as in Gwyddion",
                    (extent[0] / width, extent[1] / len(table)),
                    height_unit=_stated(header, "Value units"))
    if scan := _on_lattice(table, header):
        return scan
    if width > 4 and len(table) > 1 and _counts_up(table[0]) and not _counts_up(table[1]):
        raise ValueError(f"line {first} numbers the columns, as pandas does. Write the matrix "
                         "without header and index, or if those are values, give "
                         f"--shape={width},{len(table)}")
    if width <= 4 and len(table) > 8 * width > 8:
        raise ValueError(f"its {width} columns are not a value with evenly spaced coordinates. If "
                         f"they are a matrix, give --shape={width},{len(table)}")
    blocks = np.split(table, np.flatnonzero(np.diff(list(rows)) > 1) + 1)
    if 1 < len(blocks) < len(table) and len(set(map(len, blocks))) == 1:
        raise ValueError(f"it has {len(blocks)} blocks of {by(blocks[0].shape[::-1])} numbers. If "
                         f"those are slices, give --shape={width},{len(blocks[0])},{len(blocks)}, "
                         f"and otherwise --shape={width},{len(table)}")
    return Scan(table.ravel() if 1 in table.shape else table, "",
                height_unit=_stated(header, "Value units"))
