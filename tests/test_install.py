"""What a user does outside the checkout, with an installation that has been moved."""

import os
import re
import shutil

import pytest
import test_rate
from conftest import ROOT, Program, build_against, call

import binodal

CASE = """
[grid]
cells = 16 12
length = 80 nm, 60 nm
depth = 10 nm
[initial]
density = 0.416
temperature = 135
[time]
dt = 1 ps
steps = 6
"""

EXAMPLES = "share/binodal/examples"
# The example plug-in's file, term and setting.
PLUGIN, TERM, SETTING, VALUE = "kinetic_heat.so", "kinetic_heat", "kinetic_heat.diameter", "2e-08"
WITH_TERM = f"--physics.terms=euler viscous {TERM} korteweg"


@pytest.fixture(scope="module")
def plugin(example_plugins):
    return example_plugins / PLUGIN


def history(directory):
    return (directory / "history.csv").read_text()


def test_the_installed_manual_s_links_lead_somewhere(prefix):
    manual = prefix / "share/doc/binodal"
    pages = [manual / "README.md", *manual.glob("docs/*.md")]
    assert not [f"{page.name}: {target}" for page in pages
                for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text("utf-8"))
                if not (page.parent / target).exists()]


def test_the_installation_stands_alone(prefix, installed):
    assert str(prefix) in call("ldd", installed.path).stdout
    for file in prefix.rglob("*.cmake"):
        assert str(ROOT) not in file.read_text()
    directory = installed.run(prefix / "share/binodal/cases/spinodal-2d.ini", "--time.steps=0",
                              "--grid.cells=16", "--grid.length=80 nm", "--domain_size.every=0")
    installed("plot", directory, env={"PYTHONPATH": ""})
    assert (directory / "plots" / "index.html").exists()


def test_a_plugin_is_like_any_module_and_resumes(installed, plugin):
    assert f"--{SETTING}" in installed("--help", f"--plugin={plugin}").stdout
    section, key = SETTING.split(".")
    shutil.copy(plugin, installed.case("", f"cases/my {PLUGIN}"))
    case = installed.case(f"{CASE}[plugin]\nfiles = my {PLUGIN}\n[{section}]\n{key} = {VALUE}\n",
                          "cases/with.ini")
    whole = installed.run(case, WITH_TERM, "--history.every=1", output="whole")
    assert f"{key} = {VALUE}\n" in (whole / "settings.ini").read_text()
    by_default = installed.run(case, WITH_TERM, "--history.every=1", f"--{SETTING}=default",
                               output="by default")
    assert history(whole) != history(by_default)
    assert f"{TERM} is written for double precision alone" in installed(
        "check", case, WITH_TERM, "--solver.precision=mixed", status=2).stderr

    swept = installed.run(case, WITH_TERM, "--history.every=1", f"--sweep.{SETTING}=3e-8",
                          output="swept")
    installed("resume", swept, f"--sweep.{SETTING}={VALUE}")
    assert history(swept / "points/point_000001") == history(whole)

    part = installed.run(CASE, f"--plugin={plugin}", WITH_TERM, "--history.every=1",
                         "--time.steps=3", env={"PETSC_OPTIONS": f"-{section}_{key} {VALUE}"})
    installed("resume", part, "--time.steps=6", ranks=2, cwd=part)
    assert history(part) == history(whole)

    moved = (case.parent / f"my {PLUGIN}").rename(installed.directory / PLUGIN)
    assert f"my {PLUGIN}" in installed("resume", whole, "--time.steps=7", status=2).stderr
    installed("resume", whole, "--time.steps=7", "--plugin", moved.name)


def test_a_plugin_supplies_the_progress_coordinate_of_a_rate(installed, plugin):
    case = installed.case(test_rate.CASE)
    installed("rate", case, "--plugin", plugin.with_name("deepest_cell.so"),
              "--rate.coordinate=deepest-cell", "--output.directory=out")
    study = binodal.open(installed.directory / "out")
    first = study.paths[0]
    assert study.finished
    assert first.table("progress")["progress"][-1] == pytest.approx(
        0.524 - first.snapshots[-1]["density"].min())


@pytest.mark.parametrize("stamp, other", [(rb"(?<=built for Binodal )\d", b"9"),
                                          (rb"\w(?= vectors\0)", b"?")], ids=["release", "vectors"])
def test_a_mismatched_plugin_is_refused(installed, plugin, stamp, other):
    stranger = installed.case(re.sub(stamp, other, plugin.read_bytes()), "stranger.so")
    result = installed("run", installed.case(CASE), "--plugin", stranger, status=2)
    assert "stranger.so" in result.stderr and "Build it again" in result.stderr


def test_half_a_plugin_is_refused(installed, plugin):
    half = installed.case(plugin.read_bytes()[:plugin.stat().st_size // 2], "half.so")
    assert "cut short" in installed("--help", f"--plugin={half}", status=2).stderr


def test_two_plugins_cannot_share_a_name(installed, plugin):
    copy = installed.case(plugin.read_bytes(), "copy.so")
    result = installed("run", installed.case(CASE), f"--plugin={plugin}", f"--plugin={copy}",
                       status=2)
    assert f"'{TERM}' is registered twice" in result.stderr


def test_a_program_drives_the_library(prefix, installed):
    build = build_against(prefix, prefix / EXAMPLES / "embed")
    program = Program(installed.directory, build / "until_separated")
    result = program(program.case(CASE), "--output.directory=driven", "-ts_max_steps", "5000",
                     ranks=2)
    assert result.stdout.count("Separated at") == 1
    installed("resume", "driven", "--time.steps=5000")
    whole = installed.run(CASE, "--time.steps=5000")
    assert history(program.directory / "driven") == history(whole)


def test_scripts_run_leaves_a_picture_with_only_what_every_mpiexec_takes(program, tmp_path):
    strict = program.case('#!/bin/sh\n[ "$1" = -n ] && [ -x "$3" ] || exit 9\n'
                          f'exec {shutil.which("mpiexec")} "$@"\n', "bin/mpiexec")
    strict.chmod(0o755)
    call(ROOT / "scripts/run", ROOT / "cases/spinodal-2d.ini", "--time.steps=20",
         "--output.directory=it's \"here\" #1", cwd=tmp_path,
         env={**os.environ, "PATH": f"{strict.parent}:{os.environ['PATH']}"})
    assert (tmp_path / "it's \"here\" #1/plots/density.png").read_bytes().startswith(b"\x89PNG")


def test_cmake_says_what_it_lacks(program, tmp_path):
    program.case("#define H5_HAVE_PARALLEL 1\n", "include/H5pubconf.h")
    for version, fits in ("1.10.6", False), ("1.12.0", False), ("1.10.7", True), ("2.0.0", True):
        numbers = zip(("MAJOR", "MINOR", "RELEASE"), version.split("."))
        program.case("".join(f"#define H5_VERS_{name}\t{number}  /* 1 */\n"
                             for name, number in numbers), "include/H5public.h")
        result = call("cmake", "-S", ROOT, "-B", tmp_path / "build", status=1,
                      env={**os.environ, "PETSC_DIR": str(tmp_path), "HDF5_DIR": str(tmp_path)})
        message = " ".join(result.stderr.split())
        assert "PETSc 3.18 or later" in message and "PETSC_DIR" in message
        assert "HDF5" not in message if fits else f"is version {version}." in message
