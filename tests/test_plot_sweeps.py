"""The pictures of sweeps, the page in a browser, and the example notebook."""

import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from test_plot import SLAB, names, new_axes

import binodal
from binodal.plot import OptionError, draw, plot
from binodal.plot.results import cgs_unit, result_text, result_unit

BUBBLES = """
[grid]
cells = 12 12
length = 56.25 nm, 56.25 nm
depth = 1e-5
[initial]
density = 0.42
temperature = 145.85
[time]
steps = 100
dt = 4 ps
[census]
every = 10
density = 0.4
"""
BLOWN_UP = 40  # a noise.amplitude
PROBE = """<!DOCTYPE html><iframe src="{page}" width="400" height="600"></iframe><script>
onload = () => {{ const page = frames[0].document; document.title = JSON.stringify({{
  widths: [...page.images].map(image => image.naturalWidth), mode: page.compatMode,
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  failures: [...page.querySelectorAll(".fail")].map(cell => cell.textContent)}}) }}</script>"""


@pytest.fixture(scope="module")
def sweep(module_program):
    return binodal.open(module_program.run(
        BUBBLES, "--sweep.initial.density=0.57,0.41,0.42", "--ensemble.members=3",
        f"--sweep.noise.amplitude=1,2,{BLOWN_UP}", "--census.stop_bubble_radius=3nm", status=None))


def curves(axes):
    return {line.get_label(): line for line in axes.lines}


def marked(axes, marker):
    return sorted(x for line in axes.lines if line.get_marker() == marker for x in line.get_xdata())


def test_results_have_a_curve_for_each_second_value_with_errors_and_failures(sweep):
    table, name = sweep.table(), "history.kinetic_energy"
    axes = draw(sweep, "results", new_axes(), quantities=name, units="si")
    assert axes.get_xlabel() == "initial.density (kg/m³)" and axes.get_ylabel().endswith("(J)")
    for amplitude, bars in zip((1, 2), axes.collections):
        rows = np.flatnonzero(table["noise.amplitude"] == amplitude)[[1, 2, 0]]
        x, y = curves(axes)[str(amplitude)].get_data()
        assert x == pytest.approx([410, 420, 570])
        assert y * 1e7 == pytest.approx(table[name][rows], rel=1e-9, abs=0)
        assert [np.ptp(bar[:, 1]) * 1e7 / 2 for bar in bars.get_segments()] == pytest.approx(
            table[f"{name}_error"][rows], rel=1e-9, abs=0)
    assert marked(axes, "x") == pytest.approx([410, 420, 570])

    axes = draw(sweep, "results", new_axes(), quantities=name, against="noise.amplitude")
    assert marked(axes, "x") == [BLOWN_UP] * 3 and "0.57 g/cm³" in curves(axes)
    assert axes.get_xlim()[1] > BLOWN_UP
    with pytest.raises(OptionError, match="Did you mean 'noise.amplitude'"):
        plot(sweep, against="noise.amplitud")


def test_rates_are_logarithmic_and_a_point_without_events_is_an_upper_bound(sweep):
    table, axes = sweep.table(), draw(sweep, "results", new_axes(), quantities="rate")
    assert axes.get_yscale() == "log"
    quiet, = np.flatnonzero((table["noise.amplitude"] == 1) & (table["initial.density"] == 0.57))
    assert table["rate"][quiet] == 0 and np.isnan(curves(axes)["1"].get_ydata()[-1])
    assert (0.57, table["rate_high"][quiet]) in [
        point for line in axes.lines if line.get_marker() == "v" for point in zip(*line.get_data())]


def test_points_have_one_scale_whose_bar_covers_no_title(program):
    sweep = program.run(BUBBLES, "--sweep.initial.density=0.2,0.27,0.57,0.6", "--time.steps=0")
    figure = Figure(figsize=(8, 6))
    renderer = FigureCanvasAgg(figure).get_renderer()
    panels = draw(sweep, "points", figure.subplots())
    limits, = {axes.images[0].get_clim() for axes in panels}
    assert limits == pytest.approx((0.2, 0.6), rel=0.05)
    figure.canvas.draw()
    assert len(figure.axes) == 5
    for axes in panels:
        title = axes.title.get_window_extent(renderer)
        assert not any(title.overlaps(other.get_tightbbox(renderer))
                       for other in figure.axes if other is not axes)


def test_swept_seeds_are_averaged_and_lists_are_ticks(program):
    sweep = binodal.open(program.run(BUBBLES, "--sweep.noise.seed=1,2,3", "--time.steps=5",
                                     "--sweep.grid.length=60nm,60nm|70nm,60nm"))
    table, name = sweep.table(), "history.speed_max"
    axes = draw(sweep, "results", new_axes(), quantities=name)
    assert [tick.get_text() for tick in axes.get_xticklabels()] == ["60, 60", "70, 60"]
    speeds = table[name].reshape(3, 2)
    assert axes.lines[0].get_ydata() == pytest.approx(speeds.mean(axis=0))
    assert [np.ptp(bar[:, 1]) / 2 for bar in axes.collections[0].get_segments()] == pytest.approx(
        speeds.std(axis=0, ddof=1) / np.sqrt(3))


def test_rates_over_swept_seeds_are_those_of_one_ensemble(program):
    options = ("--sweep.initial.density=0.41,0.57", "--census.stop_bubble_radius=3nm")
    whole = binodal.open(program.run(BUBBLES, *options, "--ensemble.members=4", "--noise.seed=1",
                                     output="whole")).table()
    halves = binodal.open(program.run(BUBBLES, *options, "--ensemble.members=2",
                                      "--sweep.noise.seed=1,3"))
    assert whole["events"][0] > 0 == whole["events"][1]
    axes = draw(halves, "results", new_axes(), quantities="rate")
    assert axes.lines[0].get_ydata()[0] == pytest.approx(whole["rate"][0])
    bar, = axes.collections[0].get_segments()
    assert bar[:, 1] == pytest.approx([whole["rate_low"][0], whole["rate_high"][0]])
    bound, = (line for line in axes.lines if line.get_marker() == "v")
    assert bound.get_ydata() == pytest.approx([whole["rate_high"][1]])
    page = plot(halves, figures="results", quantities="rate").page.read_text()
    assert "all seeds together" in page and "standard error" not in page


def test_rates_without_an_exposure_are_averaged_and_the_caption_says_so(tmp_path):
    (tmp_path / "settings.ini").write_text(
        "[sweep]\ninitial.density = 0.4 | 0.5\nnoise.seed = 1 | 2\n")
    (tmp_path / "points.csv").write_text(
        "point,state,initial.density,noise.seed,rate,rate_low,rate_high\n0,finished,0.4,1,2,1,4\n"
        "1,finished,0.4,2,4,2,8\n2,finished,0.5,1,0,0,0.1\n3,finished,0.5,2,0,0,0.2\n")
    sweep = binodal.open(tmp_path)
    axes = draw(sweep, "results", new_axes(), quantities="rate")
    assert axes.collections[0].get_segments()[0][:, 1] == pytest.approx([2, 4])
    assert [list(line.get_ydata()) for line in axes.lines if line.get_marker() == "v"] == [[0.2]]
    assert "bar is the standard error" in plot(sweep, figures="results").page.read_text()


def test_results_have_units_or_say_that_they_are_in_cgs(sweep):
    assert [name for name in list(sweep.table())[4:] if cgs_unit(name) == "CGS"] == []
    assert [result_text(name, 2) for name in ("window", "path_time", "volume", "paths", "a.b")] == [
        "2 s", "2 s", "2 cm³", "2", "2 (CGS)"]
    unit = result_unit("unstable_eigenvalue", np.ones(1), "si")
    assert (unit.name, unit.size) == ("m⁵/(kg s²)", pytest.approx(1e7))
    assert result_unit("a.b", np.ones(1), "si").label("b") == "b (CGS)"


def in_chromium(page, directory):
    """Loads a page as a file, with no name resolving, and reports on it from a frame around it."""
    probe = directory / "probe.html"
    probe.write_text(PROBE.format(page=page.as_uri()))
    done = subprocess.run(
        ["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files",
         f"--user-data-dir={directory / 'profile'}", "--enable-logging=stderr", "--dump-dom",
         probe.as_uri()], capture_output=True, text=True, timeout=200, check=True)
    assert not re.findall(r".*:CONSOLE.*", done.stderr)
    return json.loads(re.search("<title>(.*)</title>", done.stdout)[1])


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
@pytest.mark.parametrize("kind", ["run", "sweep", "failed run"])
def test_the_page_loads_in_a_browser(program, sweep, kind):
    if kind == "run":
        overview = plot(program.run(SLAB), figures=["density", "animation"])
    elif kind == "sweep":
        overview = plot(sweep, program.directory, quantities="rate")
        assert names(overview.pictures) == {"results", "points"}
    else:
        overview = plot(program.run(BUBBLES, f"--noise.amplitude={BLOWN_UP}", status=3),
                        figures="density")
    found = in_chromium(overview.page, program.directory)
    assert not overview.problems
    assert len(found["widths"]) == len(overview.pictures) and min(found["widths"]) > 0
    assert (found["mode"], found["overflow"]) == ("CSS1Compat", 0)
    assert bool(found["failures"]) == ("unphysical" in overview.page.read_text()) == (kind != "run")


def test_the_notebook_finds_laplace_s_law(program, monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    notebook = nbformat.read(program.root / "examples" / "laplace.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    kernel = program.directory / "kernels" / "python3"  # this Python, whatever else is installed
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text(json.dumps({
        "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
        "display_name": "Python 3", "language": "python"}))
    for name, value in (("JUPYTER_PATH", program.directory), ("IPYTHONDIR", program.directory),
                        ("BINODAL", program.path), ("PYTHONPATH", program.root / "scripts")):
        monkeypatch.setenv(name, str(value))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    nbclient.execute(notebook, cwd=program.directory, timeout=200)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    text = "".join(output.get("text", "") for output in outputs)
    assert "Warning" not in text
    theory, measured = map(float, re.findall(r"σ = ([\d.]+)", text))
    assert measured == pytest.approx(theory, rel=0.03)
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert (program.directory / "laplace.pdf").exists()
