"""Every case under cases/ says what it is, and runs for a few steps with its measurements.

One that is still as release 0.1 had it must give the results of that release.
"""

import itertools
import re
from pathlib import Path

import numpy as np
import pytest
from released_cases import assert_has_released_results, is_as_released
from runs import FEW_STEPS, shrunk

import binodal

CASES = Path(__file__).resolve().parent.parent / "cases"

every_case = pytest.mark.parametrize("case", sorted(CASES.rglob("*.ini")),
                                     ids=lambda path: str(path.relative_to(CASES)))


@every_case
def test_says_at_its_top_what_it_shows_and_how_long_it_takes(case):
    lines = case.read_text(encoding="utf-8").splitlines()
    top = " ".join(line[1:] for line in itertools.takewhile(lambda x: x.startswith("#"), lines))
    assert len(top.split()) >= 12
    assert re.search(r"\b(seconds?|minutes?|hours?|days?|\d+ (s|min|h))\b", top)


def runs_in(opened):
    if isinstance(opened, (binodal.Ensemble, binodal.Sweep)):
        return [run for part in opened for run in runs_in(part)]
    return [opened]


@every_case
def test_runs_shrunk(program, case):
    directory = program.run(case, *shrunk(case))
    name = str(case.relative_to(CASES.parent))
    if is_as_released(name):
        assert_has_released_results(directory, name)
    opened = binodal.open(directory)
    assert opened.finished
    for run in runs_in(opened):
        history = run.history
        assert history["step"][-1] == FEW_STEPS
        flows = run.table("flows") if run.has("flows.csv") else {}
        gained = sum(values[-1] for name, values in flows.items() if name.endswith("_mass"))
        assert history["mass"][-1] == pytest.approx(history["mass"][0] + gained, rel=1e-13, abs=0)
        assert all(np.isfinite(field[~run.solid]).all() for field in run.snapshots[-1].values())
