"""What a check found, as it is kept in its output directory and published beside the check."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .files import write_atomically
from .table import Row


@dataclass(frozen=True)
class Picture:
    file: str
    caption: str
    in_docs: bool


@dataclass
class Result:
    name: str
    title: str = ""
    method: str = ""
    rows: list[Row] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cpu_seconds: float = 0.0
    error: str = ""

    @property
    def passed(self) -> bool:
        return not self.error and all(row.verdict != "FAIL" for row in self.rows)

    def save(self, path: Path) -> None:
        """As JSON with a line for each row, so that a change of the results reads well."""
        def spelt(value: object) -> str:
            if isinstance(value, list) and value:
                return "[\n  " + ",\n  ".join(map(spelt, value)) + "\n ]"
            return json.dumps(value, ensure_ascii=False)

        entries = (f' "{key}": {spelt(value)}' for key, value in asdict(self).items())
        write_atomically(path, "{\n" + ",\n".join(entries) + "\n}\n")

    @staticmethod
    def load(path: Path) -> Result:
        saved = json.loads(path.read_text(encoding="utf-8"))
        saved["rows"] = [Row(**row) for row in saved["rows"]]
        saved["pictures"] = [Picture(**picture) for picture in saved["pictures"]]
        return Result(**saved)

    @staticmethod
    def load_all(output: Path) -> list[Result]:
        return [Result.load(path) for path in sorted(output.glob("*/result.json"))]
