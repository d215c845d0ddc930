"""The program's two kinds of data file, HDF5 and CSV, as docs/files.md describes them."""

from __future__ import annotations

import csv
import importlib
import io
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
FORMAT_VERSION = 1


class FormatError(ValueError):
    """A file that this version of the package cannot read."""


def check_version(version: int, path: Path) -> None:
    if version > FORMAT_VERSION:
        raise FormatError(f"{path} has format version {version}, and this package reads up to "
                          f"{FORMAT_VERSION}. Install a newer release of the binodal package.")


def optional_import(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"this needs {name}: pip install {name}, or on Debian "
                          f"apt install python3-{name}", name=name) from error


def _plain(value: Any) -> Any:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return value.item() if isinstance(value, np.generic) else value


class DataFile(Mapping[str, Array]):
    """The datasets of an HDF5 file by name, as in `file["density"]` or `file["shells/k"]`.

    Each is read when it is asked for. The file is neither locked nor kept open.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._held: Any = None

    @contextmanager
    def held(self) -> Iterator[DataFile]:
        """Inside this block all reads see the same version of a file that a run rewrites."""
        outer = self._held
        with self._opened(private=True) as self._held:
            try:
                yield self
            finally:
                self._held = outer

    @contextmanager
    def _opened(self, private: bool = False) -> Iterator[Any]:
        """HDF5 shares a file among all who have it open in a process, and many versions refuse one
        who wants other locks. Through a Python stream, which is slower, it is never shared."""
        if self._held is not None:
            yield self._held
            return
        with ExitStack() as stack:
            file = None
            if not private:
                with suppress(OSError):
                    file = h5py.File(self.path, "r", locking=False)
            try:
                if file is None:
                    file = h5py.File(stack.enter_context(open(self.path, "rb")), "r")
            except FileNotFoundError:
                raise
            except OSError as error:
                raise FormatError(f"cannot read {self.path}: {error}") from error
            stack.enter_context(file)
            check_version(int(file.attrs.get("format_version", 1)), self.path)
            yield file

    @cached_property
    def _names(self) -> list[str]:
        with self._opened() as file:
            names: list[str] = []
            file.visit(names.append)
            return [name for name in names if isinstance(file[name], h5py.Dataset)]

    @property
    def attributes(self) -> dict[str, Any]:
        """Those of the file's root."""
        return self.attributes_of("/")

    def attributes_of(self, name: str) -> dict[str, Any]:
        with self._opened() as file:
            return {key: _plain(value) for key, value in file[name].attrs.items()}

    def units(self, name: str) -> str:
        return str(self.attributes_of(name).get("units", ""))

    def read(self, name: str, part: Any = ()) -> Array:
        """A part of a dataset, without reading the rest: `read("density", numpy.s_[0, :, :])`."""
        with self._opened() as file:
            if name not in file:
                raise KeyError(f"{self.path} has no '{name}', only {', '.join(self)}")
            return np.asarray(file[name][part])

    def __getitem__(self, name: str) -> Array:
        return self.read(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.path}: {', '.join(self)}>"


def _column(cells: list[str]) -> Array:
    try:
        return np.array([int(cell) for cell in cells], dtype=np.int64)
    except (ValueError, OverflowError):
        pass
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        # The program puts a space before what a spreadsheet would take for its own formula.
        return np.array([re.sub(r"^ (?=[-+=@])", "", cell) for cell in cells])


class Table(dict[str, Array]):
    """The columns of a CSV file by name. A last line that is still being written is left out."""

    def __init__(self, path: Path) -> None:
        self.path = path
        data = path.read_bytes()
        text = data[:data.rfind(b"\n") + 1].decode(errors="replace")
        header, *rows = [row for row in csv.reader(io.StringIO(text)) if row] or [[]]
        if any(len(row) != len(header) for row in rows):
            raise FormatError(f"{path} has a row that does not match its header")
        self.rows = len(rows)
        super().__init__({name: _column([row[i] for row in rows]) for i, name in enumerate(header)})

    def keep_rows(self, rows: list[int]) -> None:
        """Leaves only these, in this order."""
        self.update({name: column[rows] for name, column in self.items()})
        self.rows = len(rows)

    def to_pandas(self) -> Any:
        """As a pandas.DataFrame, with the same bits."""
        return optional_import("pandas").DataFrame(dict(self))

    def __missing__(self, name: str) -> Array:
        raise KeyError(f"{self.path} has no column '{name}', only {', '.join(self)}")
