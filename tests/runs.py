"""A small case, and ways to compare and to disturb runs, for the tests of files and restarts."""

import configparser
import csv
import math
import re
import time
import zlib
from contextlib import contextmanager

import h5py
import numpy as np

import binodal

FEW_STEPS = 4
MOST_CELLS = 64**3

QUENCH = """
[grid]
cells = 12 10
length = 5.625e-6 4.6875e-6
depth = 1e-5
[initial]
density = 0.416
temperature = 145.85
[time]
steps = 60
[output]
every = 20
[history]
every = 7
[structure_factor]
every = 3
[domain_size]
every = 5
"""


def shrunk(case):
    """Options for a few steps of two members at most. A large box is cut at the same spacing."""
    written = binodal.Settings.read(case)
    changes = {"time.steps": FEW_STEPS}
    changes.update({name: 2 for name in written if name.endswith(".every") and written[name]})
    changes.update({name: 0 for name in written if name.endswith(".start")})
    if "ensemble.members" in written:
        changes["ensemble.members"] = 2
    cells = written.numbers("grid.cells")
    if math.prod(cells) > MOST_CELLS and "initial.shape" not in written:
        changes["grid.cells"] = ",".join(str(n // 4) for n in cells)
        changes["grid.length"] = re.sub(r"(?<![\w^])[\d.]+(?:e[+-]?\d+)?",
                                        lambda n: str(float(n[0]) / 4), written.text("grid.length"))
    return [f"--{name}={value}" for name, value in changes.items()]


def rows(path):
    with open(path, newline="") as stream:
        return list(csv.DictReader(stream))


def column(path, name):
    return np.array([float(row[name]) for row in rows(path)])


def status(directory):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(directory / "status.ini")
    return dict(parser["run"]) if "run" in parser else {}


def snapshots(directory):
    return {int(path.stem[5:]): path for path in sorted((directory / "fields").glob("*.h5"))}


def checkpoint_step(directory, name="checkpoint.h5"):
    with h5py.File(directory / name) as file:
        return int(file.attrs["step"])


@contextmanager
def editing_checkpoint(path):
    """Takes the checksum off a checkpoint, and then gives it a new one."""
    path.write_bytes(path.read_bytes()[:-16])
    yield
    data = path.read_bytes()
    path.write_bytes(data + b"\ncrc32 %08x\n" % zlib.crc32(data))


def content(path):
    """The bytes of every dataset and numeric attribute of an HDF5 file."""
    found = {}

    def collect(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = item[()].tobytes()
        found.update({f"{name}@{key}": value.tobytes() for key, value in item.attrs.items()
                      if not isinstance(value, str)})

    with h5py.File(path) as file:
        collect("", file)
        file.visititems(collect)
    return found


def results(directory):
    """All that two equal runs have in common, by file."""
    found = {name: (directory / name).read_text() for name in ("fields.xdmf", "status.ini")}
    found.update({path.name: path.read_text() for path in directory.glob("*.csv")})
    for path in [*directory.glob("[!.]*.h5"), *snapshots(directory).values()]:
        found[path.name] = content(path) if path.name.count(".") == 1 else None
    return {name: value for name, value in found.items() if value and name != "changes.csv"}


def assert_same(one, other):
    ours, theirs = results(one), results(other)
    assert ours.keys() == theirs.keys()
    assert [name for name in ours if ours[name] != theirs[name]] == []


def assert_same_on_any_ranks_and_across_a_resume(program, case, *options):
    """Of a case of 40 steps."""
    whole = program.run(case, *options, output="whole")
    parts = program.run(case, *options, "--time.steps=17", ranks=4)
    program("resume", parts, "--time.steps=40", ranks=3)
    snapshots(parts)[17].unlink()
    program("resume", parts)
    assert_same(whole, parts)


def eventually(condition):
    """Waits for it. The deadline only keeps a broken test from waiting for ever."""
    deadline = time.monotonic() + 600
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def wait_until(condition, process):
    """The process must not end before that."""
    def holds():
        has_ended = process.poll() is not None
        if condition():
            return True
        assert not has_ended, process.communicate()

    eventually(holds)


@contextmanager
def running(program, *arguments, **options):
    """A process that does not outlive the test."""
    with program.start(*arguments, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
