"""What a check found, as it is kept in the result.json of its output directory."""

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

    def save(self, directory: Path) -> None:
        write_atomically(directory / "result.json", json.dumps(asdict(self), indent=1))

    @staticmethod
    def load_all(output: Path) -> list[Result]:
        results = []
        for path in sorted(output.glob("*/result.json")):
            saved = json.loads(path.read_text(encoding="utf-8"))
            saved["rows"] = [Row(**row) for row in saved["rows"]]
            saved["pictures"] = [Picture(**picture) for picture in saved["pictures"]]
            results.append(Result(**saved))
        return results
