"""A run that is stopped, killed or starved of disk continues to the bits of one that was not."""

import os
import random
import re
import resource
import shutil
import signal
import subprocess
import time
import zlib
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from runs import (QUENCH, assert_same, checkpoint_step, column, content, editing_checkpoint, rows,
                  running, snapshots, status, wait_until)

ENDLESS = ("--output.directory=out", "--time.steps=1e9")
SPARSE = ("--output.every=100000", "--history.every=50", "--structure_factor.every=50",
          "--domain_size.every=50")


@pytest.fixture(scope="module")
def unbroken(module_program):
    return module_program.run(QUENCH, output="unbroken")


@pytest.fixture(scope="module")
def stopped(module_program):
    """At step 40, with the checkpoint before at step 25."""
    return module_program.run(QUENCH, "--time.steps=40", "--checkpoint.every=25", output="stopped")


@pytest.fixture
def out(program, stopped):
    return shutil.copytree(stopped, program.directory / "out")


def flip_bit(path, position):
    data = bytearray(path.read_bytes())
    data[int(position * (len(data) - 1))] ^= 4
    path.write_bytes(data)


def assert_continues_unbroken(program, *settings):
    """Resumes "out" to a little beyond its checkpoint, and compares it with one launch."""
    out = program.directory / "out"
    end = f"--time.steps={checkpoint_step(out) + 30}"
    program("resume", out, end, "--checkpoint.wall_budget=default")
    assert_same(out, program.run(QUENCH, *settings, end, output="reference"))


def test_resume_on_other_rank_counts_gives_the_same_bits(program, out, unbroken):
    assert "Resuming from step 40" in program("resume", out, "--time.steps=60", ranks=3).stdout
    assert_same(out, unbroken)
    program("resume", out)  # a finished run stays as it is
    assert_same(out, unbroken)


def test_an_end_time_that_is_moved_leaves_no_shortened_step(program):
    sparse = "--output.every=0"
    directory = program.run(QUENCH, "--time.end=1e-10", sparse)
    first_end = max(snapshots(directory).values())
    assert column(directory / "history.csv", "time")[-1] == pytest.approx(1e-10, rel=1e-15, abs=0)
    program("resume", directory, "--time.end=2e-10")
    first_end.unlink()  # it is kept, but no unbroken run has it
    program("resume", directory)
    assert_same(directory, program.run(QUENCH, "--time.end=2e-10", sparse, output="reference"))


@pytest.mark.parametrize("damage", [0, 0.01, 0.6, 1, "truncated", "missing"])
def test_a_damaged_checkpoint_gives_way_to_the_previous(program, out, unbroken, damage):
    checkpoint = out / "checkpoint.h5"
    if damage == "truncated":
        checkpoint.write_bytes(checkpoint.read_bytes()[:5000])
    elif damage == "missing":
        checkpoint.unlink()
    else:
        flip_bit(checkpoint, damage)
    with open(out / "history.csv", "a") as history:
        history.write("4")  # the stump of a row
    message = program("resume", out, "--time.steps=60").stderr
    assert ("missing" if damage == "missing" else "checksum") in message and "step 25" in message
    assert_same(out, unbroken)


def test_without_a_whole_checkpoint_nothing_is_touched(program, out):
    data = (out / "checkpoint.h5").read_bytes()
    assert data[-16:] == b"\ncrc32 %08x\n" % zlib.crc32(data[:-16])
    history = (out / "history.csv").read_text()
    for path in out.glob("checkpoint*"):
        flip_bit(path, 0.5)
    assert "damaged" in program("resume", out, status=2).stderr
    for path in out.glob("checkpoint*"):
        path.unlink()
    assert "removed" in program("resume", out, status=2).stderr
    assert (out / "history.csv").read_text() == history and list(snapshots(out)) == [0, 20, 40]


def test_a_newer_format_is_refused(program, out):
    with h5py.File(out / "checkpoint.h5", "r+") as file:
        file.attrs["format_version"] = 2
    assert "format version 2" in program("resume", out, status=2).stderr


def test_changed_physics_is_applied_announced_and_recorded(program, out, unbroken):
    result = program("resume", out, "--time.steps=60", "--noise.amplitude=0")
    assert "noise.amplitude changes from 1 to 0" in result.stderr
    assert [(row["step"], row["setting"], row["old"], row["new"])
            for row in rows(out / "changes.csv")] == [("40", "noise.amplitude", "1", "0"),
                                                      ("40", "time.steps", "40", "60")]
    assert "amplitude = 0\n" in (out / "settings.ini").read_text()
    quiet = program.run(QUENCH, "--noise.stop_step=40", output="quiet")
    assert content(snapshots(out)[60]) == content(snapshots(quiet)[60])
    assert content(snapshots(out)[60]) != content(snapshots(unbroken)[60])


CO2 = ("--fluid.name=co2", "--fluid.shear_viscosity=4e-4", "--fluid.bulk_viscosity=0",
       "--fluid.conductivity=6000", "--initial.temperature=300", "--time.steps=2")


def kappa_of(directory):
    return re.search(r"^kappa = (.*)$", (directory / "settings.ini").read_text(), re.M)[1]


def changed(directory):
    return {row["setting"]: (row["old"], row["new"]) for row in rows(directory / "changes.csv")}


@pytest.mark.parametrize("members", [0, 2])
def test_a_value_that_follows_from_a_change_is_announced_and_recorded(program, members):
    out = program.run(QUENCH, *CO2, f"--ensemble.members={members}")
    old = kappa_of(out)
    assert "changes" not in program("resume", out, "--time.steps=3").stderr
    warnings = program("resume", out, "--time.steps=4", "--initial.temperature=280").stderr
    new = kappa_of(out)
    assert float(new) < 0.8 * float(old)
    assert f"fluid.kappa changes from {old} to {new}" in warnings
    assert "comes from the checkpoint" not in warnings
    for directory in [out, *out.glob("members/*")]:
        assert changed(directory)["fluid.kappa"] == (old, new)
    program("resume", out, "--time.steps=5")
    assert changed(out)["fluid.kappa"] == (old, new)


@pytest.mark.parametrize("members", [0, 2])
def test_a_value_that_another_release_computed_is_kept_on_resume_and_named_in_a_repeat(
        program, members):
    out = program.run(QUENCH, "--time.steps=2", f"--ensemble.members={members}")
    listed = kappa_of(out)
    for path in out.rglob("settings.ini"):
        path.write_text(path.read_text().replace(listed, "1.5e-05"))
    for path in out.rglob("checkpoint.h5"):
        with editing_checkpoint(path), h5py.File(path, "r+") as file:
            file.attrs["settings"] = np.bytes_((path.parent / "settings.ini").read_bytes())
    for steps in (3, 4):
        more = [f"--ensemble.members={steps}"] if members else []
        assert "kappa" not in program("resume", out, f"--time.steps={steps}", *more).stderr
    assert {kappa_of(path.parent) for path in out.rglob("settings.ini")} == {"1.5e-05"}
    repeat = ("check", out / "settings.ini", "--output.directory=again")
    assert "the case lists 1.5e-05" in program(*repeat, "--noise.seed=3").stderr
    assert "lists" not in program(*repeat, "--initial.temperature=146").stderr


def test_a_computed_value_is_kept_by_giving_it(program):
    out = program.run(QUENCH, *CO2)
    warnings = program("resume", out, "--time.steps=4", "--initial.temperature=280",
                       f"--fluid.kappa={kappa_of(out)}").stderr
    assert "comes from the checkpoint" in warnings and "alters" not in warnings
    unbroken = program.run(QUENCH, *CO2[:-1], "--time.steps=4", output="unbroken")
    assert content(snapshots(out)[4]) == content(snapshots(unbroken)[4])


def test_another_equation_of_state_brings_its_constants_to_the_record(program):
    out = program.run(QUENCH, *CO2)
    program("resume", out, "--fluid.eos=peng-robinson")
    assert set(changed(out)) == {"fluid.eos", "fluid.a", "fluid.b", "fluid.kappa",
                                 "fluid.acentric_factor"}


@pytest.mark.parametrize("options, alters", [
    ([], False),
    (["--fluid.isothermal"], True),
    (["--boundary.y=wall", "--wall.contact_angle=60", "--structure_factor.every=0",
      "--domain_size.every=0"], True),
    (["--boundary.y=wall", "--wall.contact_angle=60", "--structure_factor.every=0",
      "--domain_size.every=0", "--wall.temperature=145"], False),
])
def test_the_initial_temperature_is_physics_where_the_model_uses_it(program, options, alters):
    out = program.run(QUENCH, "--time.steps=2", *options)
    warnings = program("resume", out, "--initial.temperature=144").stderr
    assert ("145.85 to 144, which alters the physics from step 2" in warnings) == alters
    assert ("comes from the checkpoint" in warnings) != alters
    assert changed(out) == {"initial.temperature": ("145.85", "144")}


def test_gravity_is_switched_on_and_off_again(program, out):
    for value, steps, present in (("0,-1e12", 61, True), ("default", 62, False)):
        program("resume", out, f"--gravity.acceleration={value}", f"--time.steps={steps}")
        assert ("korteweg gravity" in (out / "settings.ini").read_text()) == present


def test_measurements_are_added_and_dropped(program, out, unbroken):
    program("resume", out, "--time.steps=60", "--domain_size.every=0", "--census.every=10")
    assert list(column(out / "census.csv", "step")) == [40, 50, 60]
    assert column(out / "domain_size.csv", "step")[-1] == 40
    assert content(out / "structure_factor.h5") == content(unbroken / "structure_factor.h5")


@pytest.mark.parametrize("change", ["grid.cells=10,12", "grid.depth=1", "time.dt=1e-9",
                                    "ensemble.members=2", "output.directory=elsewhere"])
def test_a_refused_change_leaves_the_run_as_it_was(program, out, stopped, change):
    assert change.split("=")[0] in program("resume", out, f"--{change}", status=2).stderr
    assert_same(out, stopped)
    assert (out / "settings.ini").read_text() == (stopped / "settings.ini").read_text()


def test_petscs_spelling_of_the_grid_is_saved_and_cannot_change(program):
    out = program.run(QUENCH, "-da_grid_x", "14", "--time.steps=1")
    program("resume", out, "--time.steps=2")
    assert "cannot change" in program("resume", out, "-da_grid_x", "12", status=2).stderr


def ranks_of(process):
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
    return [int(pid) for pid in children.read_text().split()]


def saved_step(directory, name="checkpoint.h5"):
    """Of a run in progress, whose checkpoints come and go; 0 while there is none."""
    try:
        return checkpoint_step(directory, name)
    except FileNotFoundError:
        return 0


@pytest.mark.parametrize("name, ranks, to_ranks", [("SIGTERM", 1, False), ("SIGINT", 1, False),
                                                   ("SIGUSR1", 2, False), ("SIGTERM", 2, True)])
def test_a_signal_stops_the_run_at_a_checkpoint(program, name, ranks, to_ranks):
    out = program.directory / "out"
    with running(program, "run", program.case(QUENCH), *ENDLESS, *SPARSE, ranks=ranks) as process:
        wait_until(lambda: status(out), process)
        os.kill(ranks_of(process)[-1] if to_ranks else process.pid, signal.Signals[name])
        output, _ = process.communicate(timeout=200)
    assert checkpoint_step(out) > 0
    assert process.returncode == 0 and name in output
    assert status(out)["state"] == "interrupted"
    assert status(out)["step"] == str(checkpoint_step(out))
    assert_continues_unbroken(program, *SPARSE)


def test_the_signal_with_which_mpiexec_begins_to_kill_brings_a_checkpoint(program):
    """On SIGTERM it sends its ranks SIGCONT, and kills them a second or two later."""
    out = program.directory / "out"
    with running(program, "run", program.case(QUENCH), *ENDLESS, *SPARSE,
                 "--checkpoint.wall_interval=0", ranks=2) as process:
        wait_until(lambda: status(out), process)
        for rank in ranks_of(process):
            os.kill(rank, signal.SIGCONT)
        wait_until(lambda: saved_step(out) > 0, process)
        assert process.poll() is None


def test_the_wall_clock_brings_checkpoints_and_an_end(program):
    out = program.run(QUENCH, "--time.steps=1e9", *SPARSE, "--checkpoint.wall_budget=1e-9")
    assert status(out)["state"] == "interrupted" and checkpoint_step(out) == 1
    with running(program, "resume", out, "--checkpoint.wall_budget=1 h",
                 "--checkpoint.wall_interval=20 ms") as process:
        wait_until(lambda: saved_step(out, "checkpoint.previous.h5") > 1, process)
    assert_continues_unbroken(program, *SPARSE)


def test_kills_at_random_moments_lose_nothing(program):
    """The run does little but write, so the kills land in its writes."""
    out = program.directory / "out"
    busy = ("--output.every=2", "--history.every=1")
    chance = random.Random(1)
    arguments = ("run", program.case(QUENCH), *ENDLESS, *busy, "--checkpoint.every=5")
    for ranks in (1, 1, 1, 2, 1, 1, 1, 2):
        newest = max(snapshots(out), default=0)
        with running(program, *arguments, ranks=ranks) as process:
            wait_until(lambda: max(snapshots(out), default=0) > newest and saved_step(out), process)
            time.sleep(chance.uniform(0, 0.03))
            victim = chance.choice(ranks_of(process)) if ranks > 1 else process.pid
            os.kill(victim, signal.SIGKILL)
            assert "damaged" not in process.communicate(timeout=200)[1]
        for path in [*snapshots(out).values(), out / "checkpoint.h5"]:
            assert content(path)
        ElementTree.parse(out / "fields.xdmf")
        arguments = ("resume", out)
    assert_continues_unbroken(program, *busy)


def test_a_run_killed_before_its_first_checkpoint_starts_again(program, unbroken):
    out = program.directory / "out"
    out.mkdir()
    shutil.copy(unbroken / "settings.ini", out)
    program("resume", out)
    assert_same(out, unbroken)


def test_a_file_size_limit_is_an_error_that_loses_nothing(program):
    limit = 300_000
    rows_only = ("--output.every=0", "--history.every=1")
    result = program("run", program.case(QUENCH), *ENDLESS, *rows_only,
                     "--checkpoint.every=300", status=1, env={"PMIX_MCA_gds": "hash"},
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert "history.csv: File too large" in result.stderr
    assert (program.directory / "out" / "history.csv").read_text().endswith("\n")
    assert_continues_unbroken(program, *rows_only)


def without_reserving(program, log):
    """What to put before a command, so that no file system can reserve space for it."""
    strace = ["strace", "-f", "-y", "--seccomp-bpf", "-o", log, "-e", "trace=fallocate,pwrite64",
              "-e", "inject=fallocate:error=EOPNOTSUPP"]
    if not shutil.which("strace") or subprocess.run([*strace, "true"],
                                                    cwd=program.directory).returncode:
        pytest.skip("this user may not trace a process")
    return strace


def test_no_zeros_are_written_where_space_cannot_be_reserved(program, unbroken):
    """glibc's posix_fallocate would write one to each block, and on NFS over other nodes' data."""
    command = program.command("run", program.case(QUENCH), "--output.directory=out", ranks=2)
    subprocess.run([*without_reserving(program, "calls"), *command], cwd=program.directory,
                   check=True, timeout=200)
    calls = (program.directory / "calls").read_text()
    assert re.search(r"fallocate\(\d+<.*checkpoint", calls) and "(INJECTED)" in calls
    assert not re.search(r'partial\d+>, "\\0", 1,', calls)
    assert_same(program.directory / "out", unbroken)


@pytest.mark.parametrize("ranks, kilobytes, reserves", [(1, 500, True), (2, 600, True),
                                                        (2, 600, False)])
def test_a_full_disk_is_an_error_that_loses_nothing(program, ranks, kilobytes, reserves):
    """The disk is a small tmpfs that only this test's processes see."""
    (program.directory / "disk").mkdir()
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = f"mount -t tmpfs -o size={kilobytes}k none disk"
    if not shutil.which("unshare") or subprocess.run([*private, mount],
                                                     cwd=program.directory).returncode:
        pytest.skip("this user may not mount a file system")
    command = program.command("run", program.case(QUENCH), "--output.directory=disk/out",
                              "--time.steps=1e9", "--checkpoint.every=50", ranks=ranks)
    if not reserves:
        command = [*without_reserving(program, os.devnull), *command]
    result = subprocess.run(
        [*private, f'{mount} && OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "$@"; '
         "code=$?; cp -r disk/out .; exit $code", "sh", *command],
        cwd=program.directory, capture_output=True, text=True, timeout=200)
    assert result.returncode == 1 and result.stderr.count("No space left on device") == 1
    assert "HDF5" not in result.stderr
    assert all(content(path) for path in snapshots(program.directory / "out").values())
    assert_continues_unbroken(program)


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_unphysical_state_ends_the_run_and_is_never_saved(program, ranks):
    result = program("run", program.case(QUENCH), "--output.directory=out", "--time.dt=4e-11",
                     "--time.allow_unstable", "--checkpoint.every=1", ranks=ranks, status=3)
    out = program.directory / "out"
    assert result.stderr.count("unphysical in step") == 1 and "cell (" in result.stderr
    assert f"checkpoint, of step {checkpoint_step(out)}" in result.stderr
    assert status(out)["state"] == "failed"
    with h5py.File(out / "checkpoint.h5") as file:
        assert (file["conserved/density"][()] > 0).all()
        assert np.isfinite(file["conserved/energy"][()]).all()
