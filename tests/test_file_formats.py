"""docs/files.md names every column, dataset and attribute that the program writes."""

import json
import re

import h5py
import test_barrier
import test_rate

MEASURED = """
[grid]
cells = 8 32
length = 24 nm, 96 nm
depth = 100 nm
layout = staggered
[initial]
shape = slab
thickness = 48 nm
temperature = 145.85
[time]
dt = 0.5 ps
steps = 8
[structure_factor]
every = 1
[domain_size]
every = 1
[interface]
every = 1
[layers]
every = 1
[census]
every = 1
[dynamic_structure_factor]
every = 1
modes = 1 0
window = 4
"""
# How the page shortens a family of names.
SHORTHANDS = [(r"_[yz]$", "_x"), (r"_(error|theory|blocks|flow|std|mean)$", ""),
              (r"^([xyz]_(low|high)|solid)_", "SURFACE_"), (r"_(low|high)$", "_SIDE"),
              (r"^(density|temperature|pressure|velocity_[xyz])_", "FIELD_"), (r"^\d+$", "ROW")]


def names_in(path):
    if path.suffix == ".csv":
        return path.read_text().splitlines()[0].split(",")
    if path.suffix == ".json":
        return list(json.loads(path.read_text()))
    with h5py.File(path) as file:
        names = list(file.attrs)
        file.visititems(lambda name, item: names.extend([*name.split("/"), *item.attrs]))
    return names


def undocumented(program, directory):
    page = (program.root / "docs/files.md").read_text("utf-8")
    quoted = " ".join(re.findall(r"`(.*?)`", page))
    known = set(re.findall(r"\w+", quoted))

    def is_known(name):
        shorter = {re.sub(*shorthand, name) for shorthand in SHORTHANDS} - {name}
        return name in known or any(map(is_known, shorter))

    files = [path for path in directory.rglob("[!.]*")
             if path.suffix in (".csv", ".h5", ".json") and "checkpoint" not in path.name]
    assert files
    # The columns of members.csv are the results, which each measurement names.
    return sorted({f"{path.name}: {name}" for path in files if path.name != "members.csv"
                   for name in names_in(path) if not is_known(name)})


def test_an_ensemble_with_every_measurement(program):
    assert not undocumented(program, program.run(MEASURED, "--ensemble.members=2"))


def test_a_run_with_boundaries(program):
    out = program.run(test_barrier.BOX, *test_barrier.PIT, "--time.steps=1")
    assert not undocumented(program, out)


def test_a_barrier(program):
    test_barrier.search(program, *test_barrier.FLOOR)
    assert (program.directory / "out/saddle.h5").exists()
    assert not undocumented(program, program.directory / "out")


def test_a_rate(program):
    assert not undocumented(program, test_rate.rate(program).path)
