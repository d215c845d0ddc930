"""What a run averages over time: spectra and layers, each against its theory."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..formats import Array, DataFile
from ..grid import AXES, Grid
from ..run import Directory, Run
from .canvas import Canvas, Picture
from .labels import Unit, label, length_unit, words
from .options import Options
from .series import plain_log_axes
from .sources import runs_of
from .style import NM, NS

_FIELDS = ("density", "temperature", "pressure", "velocity_x", "velocity_y", "velocity_z")
_KNOWN_FILES = ("checkpoint", "structure_factor", "interface", "layers", "dynamic_structure_factor")
_THEORY = {"color": "black", "linewidth": 1.0, "label": "theory", "zorder": 3}
_WAVENUMBER = "$k$ (1/nm)"


class Average:
    """One kind of HDF5 file, of a run or averaged over the members that have written it."""

    def __init__(self, runs: Sequence[Run], name: str, options: Options) -> None:
        self.runs, self.options = runs, options
        self.files: list[DataFile] = [run.data(name) for run in runs if run.has(f"{name}.h5")]

    def __bool__(self) -> bool:
        return bool(self.files)

    def __contains__(self, name: str) -> bool:
        return all(name in file for file in self.files)

    def __getitem__(self, name: str) -> Array:
        return np.asarray(np.mean([file[name] for file in self.files], axis=0))

    def error(self, name: str) -> Array:
        """From the blocks of a single run, or from the scatter of several."""
        if len(self.files) == 1:
            return self.files[0][f"{name}_error"]
        scatter = np.std([file[name] for file in self.files], axis=0, ddof=1)
        return np.asarray(scatter / np.sqrt(len(self.files)))

    def unit(self, name: str) -> Unit:
        return self.options.unit(self.files[0].units(name))

    def measured(self, name: str) -> tuple[Array, Array, Array]:
        """The values, their errors and their theory, or NaN for none, in `unit(name)`."""
        values, size = self[name], self.unit(name).size
        theory = self[f"{name}_theory"] if f"{name}_theory" in self else values * np.nan
        return values / size, self.error(name) / size, theory / size

    def axis(self) -> str:
        axis = self.files[0].attributes["axis"]
        return axis if isinstance(axis, str) else AXES[axis]

    @property
    def source(self) -> str:
        if len(self.files) > 1:
            return f"The mean of {len(self.files)} members, with its standard error."
        return f"{self.files[0].attributes['samples']} samples; standard errors from blocks."


def _points(axes: Any, x: Array, y: Array, error: Array, name: str = "measured") -> None:
    axes.errorbar(x, y, np.nan_to_num(error), fmt="o", markersize=2.5, linewidth=0.8, label=name)


def _share_x(column: Sequence[Any], xlabel: str) -> None:
    for axes in column[:-1]:
        axes.sharex(column[-1])
        axes.tick_params(labelbottom=False)
    column[-1].set_xlabel(xlabel)


def _chosen(fields: list[str], options: Options) -> list[str]:
    return [field for field in options.quantities or fields if field in fields]


def _draw_shells(data: Average, fields: list[str], canvas: Canvas) -> str:
    kinds = list(dict.fromkeys(field.split("_")[0] for field in fields))
    grid = canvas.grid(2, len(kinds), (max(4.4, 3.4 * len(kinds)), 4.4), heights=(2, 1))
    k = data["shells/k"] / NM
    for kind, upper, lower in zip(kinds, grid, grid[len(kinds):]):
        for field in (field for field in fields if field.startswith(kind)):
            measured, error, theory = data.measured(f"shells/{field}")
            known = np.where(theory > 0, theory, np.nan)
            _points(upper, k, measured, error, words(field))
            _points(lower, k, measured / known, error / known)
        upper.plot(k, theory, **_THEORY)
        upper.set_ylabel(label("S", data.unit(f"shells/{field}")))
        if measured.size and 0 < measured.min() < measured.max() / 30:
            upper.set_yscale("log")
        else:
            upper.set_ylim(0, 1.3 * upper.get_ylim()[1])
        upper.legend()
        lower.axhline(1, **_THEORY)
        lower.set_ylabel("ratio to theory")
        _share_x([upper, lower], _WAVENUMBER)
    return f"Static structure factors by shells. {data.source}"


def _mode_ratios(data: Average) -> Array:
    """The density's ratio to theory for each mode of the plane k_z = 0."""
    theory = data["density_theory"]
    ratio = data["density"] / np.where((theory > 0) & (data["frozen"] == 0), theory, np.nan)
    return np.fft.fftshift(ratio[0] if ratio.ndim == 3 else ratio)


def _draw_modes(grid: Grid, plane: Array, canvas: Canvas) -> str:
    kx, ky = (np.fft.fftshift(np.fft.fftfreq(cells, spacing)) * 2 * np.pi / NM
              for cells, spacing in zip(grid.cells[:2], grid.spacing))
    width = min(1.0, float(np.nanpercentile(abs(plane - 1), 99)))
    axes = canvas.axes(5.2, 4.2)
    mesh = axes.pcolormesh(kx, ky, plane, shading="nearest", cmap="coolwarm", vmin=1 - width,
                           vmax=1 + width, rasterized=True)
    axes.set(xlabel="$k_x$ (1/nm)", ylabel="$k_y$ (1/nm)")
    canvas.figure.colorbar(mesh, ax=axes, label=r"$S_\rho$ over theory", extend="both")
    return ("The density's structure factor over theory, mode by mode" + " in the plane kz = 0"
            * (grid.dimension == 3) + ". Frozen and unstable modes are white.")


def structure_factors(source: Directory, options: Options) -> Iterator[Picture]:
    if data := Average(runs_of(source), "structure_factor", options):
        fields = [field for field in _FIELDS if field in data]
        yield Picture("structure_factor", partial(_draw_shells, data, _chosen(fields, options)),
                      quantities=fields)
        if source.grid.dimension > 1 and np.isfinite(plane := _mode_ratios(data)).any():
            yield Picture("structure_factor_modes", partial(_draw_modes, source.grid, plane))


def _draw_interface(data: Average, canvas: Canvas) -> str:
    sides = [side for side in ("low", "high")
             if f"shells/{side}" in data and np.any(data[f"shells/{side}"] > 0)]
    axes = canvas.panels(1 + bool(sides), size=(4.0, 3.1))
    unit, density = length_unit(max(data.runs[0].grid.length)), data.options.unit("g/cm^3")
    axes[0].plot(data["profile/position"] / unit.size, data["profile/density"] / density.size, ".-")
    axes[0].set(xlabel=unit.label(f"${data.axis()}$"),
                ylabel=density.label("mean density of a layer"))
    caption = "The density profile at the last sample."
    if sides:
        k = data["shells/k"] / NM
        for side in sides:
            name = f"shells/{side}"
            _points(axes[1], k, data[name] * NM**2, data.error(name) * NM**2, f"{side} face")
        axes[1].plot(k, data["shells/theory"] * NM**2, **_THEORY)
        plain_log_axes(axes[1])
        axes[1].set(xlabel=_WAVENUMBER, ylabel=r"$\langle |h_k|^2 \rangle$ (nm²)")
        axes[1].legend()
        caption += f" On the right, the spectrum of capillary waves. {data.source}"
    return caption


def interface(source: Directory, options: Options) -> Iterator[Picture]:
    if data := Average(runs_of(source), "interface", options):
        yield Picture("interface_profile", partial(_draw_interface, data))


def _draw_layers(data: Average, fields: list[str], canvas: Canvas) -> str:
    unit = length_unit(max(data.runs[0].grid.length))
    position = data["position"] / unit.size
    grid = canvas.grid(len(fields), 2, (7.6, max(2.8, 1.9 * len(fields))))
    for moment, column in (("mean", grid[::2]), ("variance", grid[1::2])):
        for field, axes in zip(fields, column):
            name = f"{field}_{moment}"
            measured, error, theory = data.measured(name)
            _points(axes, position, measured, error)
            axes.set_ylabel(label(f"{moment} of\n{field}", data.unit(name)))
            if f"{name}_theory" in data:
                axes.plot(position, theory, **_THEORY)
                axes.legend()
        _share_x(column, unit.label(f"${data.axis()}$"))
    canvas.figure.align_ylabels(grid)
    return f"Means and variances by layer. {data.source}"


def layers(source: Directory, options: Options) -> Iterator[Picture]:
    if data := Average(runs_of(source), "layers", options):
        fields = [field for field in _FIELDS if f"{field}_mean" in data]
        yield Picture("layers", partial(_draw_layers, data, _chosen(fields, options)),
                      quantities=fields)


def _draw_datasets(data: Average, arrays: dict[str, Array], canvas: Canvas) -> str:
    for axes, (name, values) in zip(canvas.panels(min(len(arrays), 12)), arrays.items()):
        unit = data.unit(name)
        if values.ndim == 1:
            axes.plot(values / unit.size)
        else:
            canvas.figure.colorbar(axes.imshow(values / unit.size, aspect="auto"), ax=axes)
        axes.set(title=label(name, unit), xlabel="index")
    return f"The datasets of {data.files[0].path.name}."


def other_files(source: Directory, options: Options) -> Iterator[Picture]:
    """The curves and maps in any HDF5 file that is not one of the program's own: a plug-in's."""
    runs = runs_of(source)
    names = {path.stem for run in runs for path in run.path.glob("[!.]*.h5")}
    for name in sorted(name for name in names if name.split(".")[0] not in _KNOWN_FILES):
        data = Average(runs, name, options)
        arrays = {key: values for key, values in data.files[0].items()
                  if values.ndim in (1, 2) and values.size > 1 and values.dtype.kind in "iuf"}
        if arrays:
            yield Picture(f"{name}_datasets", partial(_draw_datasets, data, arrays))


def _draw_dynamic_spectra(data: Average, canvas: Canvas) -> str:
    omega = data["omega"] / NS
    panels = canvas.panels(len(data["modes"]), size=(3.8, 2.8))
    for axes, mode, measured, error, theory in zip(panels, data["modes"],
                                                   *data.measured("density")):
        axes.fill_between(omega, measured - error, measured + error, alpha=0.3, linewidth=0)
        axes.plot(omega, measured, linewidth=1, label="measured")
        axes.plot(omega, theory, **_THEORY)
        axes.set(title=f"mode ({', '.join(f'{n:g}' for n in mode)})", xlabel="$ω$ (rad/ns)",
                 ylabel=label("S", data.unit("density")))
        if measured.max() > 0:
            axes.set_yscale("log")
    panels[0].legend()
    return "The dynamic structure factor S(k, ω) of the density, with a band of one standard error."


def dynamic_spectra(source: Directory, options: Options) -> Iterator[Picture]:
    if data := Average(runs_of(source), "dynamic_structure_factor", options):
        yield Picture("dynamic_structure_factor", partial(_draw_dynamic_spectra, data))
