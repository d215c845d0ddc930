"""The commands and the Python in the README and the first pages of the manual, run shrunk."""

import os
import re
import shlex
import subprocess
import sys

import pytest

# PETSc's options beat a case file, so the commands stay as they are printed.
SHRUNK = "-time_steps 40 -output_every 40 -domain_size_every 10 -census_every 10"
# These set up a machine, or start the tests that this one is among.
NOT_RUN = re.compile(
    r"(git|cd|sudo|pip|cmake|\.ci/run|scripts/(test|setup|validate)|binodal bench)\b")


def blocks(path):
    """Each fenced block of a page: the prose before it, its language and its text."""
    return re.findall(r"(.*?)^```(\w*)\n(.*?)^```$", path.read_text(encoding="utf-8"), re.S | re.M)


def shell_script(program, text):
    lines = []
    for line in text.replace("\\\n", " ").splitlines():
        if line.startswith(("scripts/", ".ci/")):
            assert os.access(program.root / line.split()[0], os.X_OK), line
        if not NOT_RUN.match(line.removeprefix("build/bin/")):
            lines.append(re.sub("^(?=scripts/)", shlex.quote(f"{program.root}/"), line))
    return lines


def follow(program, page):
    """Does what a page says, in a directory that looks like the checkout."""
    for name, target in (("build", program.build), ("cases", program.root / "cases"),
                         ("scripts", program.root / "scripts")):
        if not (program.directory / name).exists():
            (program.directory / name).symlink_to(target)
    script = []
    for prose, language, text in blocks(program.root / page):
        if language in ("sh", "bash"):
            script += shell_script(program, text)
        elif language == "text":  # commands, each with its description in a second column
            commands = re.findall(r"^((?:binodal|mpiexec) .*?)   ", text, re.M)
            script += [re.sub(r"-n \d+", "-n 2", command) for command in commands]
        elif language == "python":
            script.append(shlex.join([sys.executable, "-c", text]))
        elif name := re.search(r"Save this as `(.+?)`", prose):
            program.case(text, name[1])
    assert script
    done = subprocess.run(
        ["bash", "-exc", "\n".join(script)], cwd=program.directory, stdin=subprocess.DEVNULL,
        capture_output=True, text=True,
        env={**os.environ, "PETSC_OPTIONS": SHRUNK, "MPLBACKEND": "agg",
             "PATH": f"{program.path.parent}:{os.environ['PATH']}",
             "BINODAL": str(program.path), "PYTHONPATH": str(program.root / "scripts")})
    assert done.returncode == 0, done.stdout + done.stderr


def test_readme_leaves_a_picture_and_the_python_page_reads_its_run(program):
    program.case("[grid]\ncells = 16\nlength = 8e-6\ndepth = 1e-5\n[initial]\ndensity = 0.1\n"
                 "temperature = 160\n[time]\nend = 1e-11\n[output]\nfields = density\n")
    follow(program, "README.md")
    assert (program.directory / "runs/case/plots/index.html").exists()
    assert (program.directory / "runs/spinodal-2d/plots/density.png").exists()
    follow(program, "docs/python.md")
    assert (program.directory / "ellipse.h5").exists()


def test_the_sweep_of_the_manual_gains_its_third_point(program):
    follow(program, "docs/sweeps.md")
    assert (program.directory / "runs/densities/points.csv").read_text().count("finished") == 3


def test_tutorial_ends_with_its_figure(program):
    follow(program, "docs/tutorial.md")
    assert (program.directory / "runs/droplets/plots/index.html").exists()
    assert (program.directory / "droplets.pdf").exists()


def anchors(page):
    """Those of a page's headings, as GitHub makes them."""
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)]


@pytest.mark.parametrize("folder",
                         [".", "benchmarks", "docs", "tests", "validation", "validation/*"])
def test_links_lead_somewhere(program, folder):
    broken = []
    for page in program.root.glob(f"{folder}/*.md"):
        for path, anchor in re.findall(r"\]\(([^):#\s]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert not broken


def test_the_manual_can_be_read_in_an_evening(program):
    """The generated reference of the settings stands beside it, and is not counted."""
    pages = [*program.root.glob("*.md"), *program.root.glob("docs/*.md")]
    words = {page.name: len(page.read_text("utf-8").split()) for page in pages
             if page.name != "settings.md"}
    assert sum(words.values()) < 20000, words
