"""The text that LAMMPS's `fix ave/chunk` writes: a header, and a block of rows for each time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..formats import Array


@dataclass
class Block:
    """The rows of one time step, each with the number of its line."""

    step: int
    size: int
    names: list[str]
    rows: list[tuple[int, list[str]]]


@dataclass
class Chunks:
    """The rows of the chosen blocks, one block after the other."""

    columns: dict[str, Array]
    blocks: int
    first_rows: int
    notes: list[str]

    @property
    def coordinates(self) -> list[str]:
        return [name for name in self.columns if name.startswith("Coord")]


def _blocks(path: Path) -> Iterator[Block]:
    """A restarted run may have appended its own header. The last block may be cut short."""
    names: list[str] = []
    block: Block | None = None
    with path.open("rb") as stream:
        encoding = "utf-16" if stream.read(2) in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    with path.open(encoding=encoding, errors="replace") as stream:
        for number, line in enumerate(stream, 1):
            words = line.split()
            if words and words[0].startswith("#"):
                title = line.strip().lstrip("#").split()
                names = title if title[:1] == ["Chunk"] and "Ncount" in title else names
            elif not words:
                continue
            elif not names:
                raise ValueError("it does not start as a file of fix ave/chunk does, with a line "
                                 "such as '# Chunk Coord1 Ncount density/mass temp'")
            elif not line.endswith("\n") and not (block and len(words) == len(block.names)):
                break
            elif len(words) == 3 and words[0].isdigit() and words[1].isdigit() and (
                    len(names) > 3 or not block or len(block.rows) == block.size):
                if block:
                    yield block
                block = Block(int(words[0]), int(words[1]), names, [])
            elif block and len(block.rows) < block.size and len(words) == len(block.names):
                block.rows.append((number, words))
            else:
                raise ValueError(f"line {number} is neither the start of a block nor one of its "
                                 f"rows, of {len(names)} columns: '{line.strip()[:60]}'")
    if block:
        yield block


def _numbers(line: int, words: list[str]) -> Array:
    try:
        return np.asarray_chkfinite(words, dtype=float)
    except ValueError:
        raise ValueError(f"line {line} does not hold finite numbers: "
                         f"'{' '.join(words)[:80]}'") from None


def read_chunks(path: Path, steps: Sequence[int] | None) -> Chunks:
    """The blocks from the first of `steps` to the last, or else the last whole one."""
    chosen: dict[int, Block] = {}
    whole: list[int] = []
    notes = []
    for block in _blocks(path):
        if len(block.rows) < block.size:
            notes.append(f"The block of step {block.step} is left out, since it has only "
                         f"{len(block.rows)} of its {block.size} rows.")
        elif block.size > 0:
            whole.append(block.step)
            if steps is None:
                chosen = {block.step: block}
            elif steps[0] <= block.step <= steps[-1]:
                chosen[block.step] = block  # a restart's takes the place of an earlier one
    if not whole:
        raise ValueError("it has no whole block of rows")
    there = f"{len(whole)} blocks, of the steps {min(whole)} to {max(whole)}" if len(whole) > 1 \
        else f"one block, of step {whole[0]}"
    if not chosen:
        raise ValueError(f"none of those steps is in the file, which has {there}")
    first = next(iter(chosen.values()))
    names = first.names
    if not any(name.startswith("Coord") for name in names):
        raise ValueError("its chunks are no bins in space, for it has no column Coord1")
    if any(block.names != names for block in chosen.values()):
        raise ValueError("its columns change between those steps. Choose others with --steps")
    taken = f"Step {min(chosen)} is taken" if len(chosen) == 1 else \
        f"The {len(chosen)} blocks of the steps {min(chosen)} to {max(chosen)} are averaged"
    table = np.array([_numbers(*row) for block in chosen.values() for row in block.rows])
    return Chunks(dict(zip(names, table.T)), len(chosen), first.size,
                  [f"The file has {there}. {taken}.", *notes])
