"""The case files of release 0.1, and the last row of the history that it computed for each, shrunk.

fixtures/release_0.1/cases.sha256 has a digest of each file without its comments. While the file in
cases/ still has that digest, it stands for the released one. Before you change a setting in such a
file, or remove it, copy it to the same path under fixtures/release_0.1, where it goes on being run.
"""

import hashlib
import json
import re

import pytest
from conftest import ROOT

import binodal

RELEASE = ROOT / "tests" / "fixtures" / "release_0.1"
RESULTS = json.loads((RELEASE / "results.json").read_text())
DIGESTS = {name: digest for digest, name
           in map(str.split, (RELEASE / "cases.sha256").read_text().splitlines())}


def digest_of(path):
    text = re.sub(r"(^|[ \t])#.*", "", path.read_text("utf-8"), flags=re.M)
    lines = map(str.strip, text.splitlines())
    return hashlib.sha256("\n".join(filter(None, lines)).encode()).hexdigest()


def is_as_released(name, root=ROOT):
    """Of a name such as cases/couette.ini."""
    return (root / name).exists() and digest_of(root / name) == DIGESTS.get(name)


def last_row(directory):
    opened = binodal.open(directory)
    assert opened.finished
    history = (list(opened)[-1] if isinstance(opened, binodal.Ensemble) else opened).history
    return {name: float(history[name][-1]) for name in history}


def assert_has_released_results(directory, name):
    ours, released = last_row(directory), RESULTS[name]
    # The noise is single precision, and is rounded differently on other processors.
    assert {key: ours[key] for key in released} == pytest.approx(released, rel=1e-5, abs=0)
