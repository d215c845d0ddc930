"""What a run averages over time: spectra and layers, each against its theory."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..formats import Array, DataFile
from ..grid import AXES
from ..run import Run
from .gallery import Gallery, panels
from .labels import label, length_unit, words
from .series import plain_log_axes
from .style import NM, NS, new_figure

_FIELDS = ("density", "temperature", "pressure", "velocity_x", "velocity_y", "velocity_z")
_KNOWN_FILES = ("checkpoint", "structure_factor", "interface", "layers", "dynamic_structure_factor")
_THEORY = {"color": "black", "linewidth": 1.0, "label": "theory", "zorder": 3}
_WAVENUMBER = "$k$ (1/nm)"


class Average:
    """One kind of HDF5 file, of a run or averaged over the members that have written it."""

    def __init__(self, runs: Sequence[Run], name: str) -> None:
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

    def label(self, quantity: str, name: str) -> str:
        return label(quantity, self.files[0].units(name))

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


def _shell_spectra(data: Average, fields: list[str], gallery: Gallery) -> None:
    kinds = list(dict.fromkeys(field.split("_")[0] for field in fields))
    figure = new_figure(3.4 * len(kinds), 4.4)
    grid = figure.subplots(2, len(kinds), sharex=True, squeeze=False,
                           gridspec_kw={"height_ratios": (2, 1)})
    k = data["shells/k"] / NM
    for kind, (upper, lower) in zip(kinds, grid.T):
        for field in (field for field in fields if field.startswith(kind)):
            name = f"shells/{field}"
            measured, error, theory = data[name], data.error(name), data[f"{name}_theory"]
            known = np.where(theory > 0, theory, np.nan)
            _points(upper, k, measured, error, words(field))
            _points(lower, k, measured / known, error / known)
        upper.plot(k, theory, **_THEORY)
        upper.set_ylabel(data.label("S", field))
        if measured.size and 0 < measured.min() < measured.max() / 30:
            upper.set_yscale("log")
        else:
            upper.set_ylim(0, 1.3 * upper.get_ylim()[1])
        upper.legend()
        lower.axhline(1, **_THEORY)
        lower.set(xlabel=_WAVENUMBER, ylabel="ratio to theory")
    gallery.save(figure, "structure_factor", f"Static structure factors by shells. {data.source}")


def _mode_map(run: Run, data: Average, gallery: Gallery) -> None:
    """The density's ratio to theory for each mode of the plane k_z = 0."""
    theory = data["density_theory"]
    ratio = data["density"] / np.where((theory > 0) & (data["frozen"] == 0), theory, np.nan)
    plane = np.fft.fftshift(ratio[0] if ratio.ndim == 3 else ratio)
    if not np.isfinite(plane).any():
        return
    kx, ky = (np.fft.fftshift(np.fft.fftfreq(cells, spacing)) * 2 * np.pi / NM
              for cells, spacing in zip(run.grid.cells[:2], run.grid.spacing))
    width = min(1.0, float(np.nanpercentile(abs(plane - 1), 99)))
    figure = new_figure(5.2, 4.2)
    axes = figure.subplots()
    mesh = axes.pcolormesh(kx, ky, plane, shading="nearest", cmap="coolwarm", vmin=1 - width,
                           vmax=1 + width, rasterized=True)
    axes.set(xlabel="$k_x$ (1/nm)", ylabel="$k_y$ (1/nm)")
    figure.colorbar(mesh, label=r"$S_\rho$ over theory", extend="both")
    gallery.save(figure, "structure_factor_modes", "The density's structure factor over theory, "
                 f"mode by mode{' in the plane kz = 0' * (ratio.ndim == 3)}. Frozen and unstable "
                 "modes are white.")


def draw_structure_factors(runs: Sequence[Run], gallery: Gallery) -> None:
    if data := Average(runs, "structure_factor"):
        _shell_spectra(data, [field for field in _FIELDS if field in data], gallery)
        if runs[0].grid.dimension > 1:
            _mode_map(runs[0], data, gallery)


def draw_interface(runs: Sequence[Run], gallery: Gallery) -> None:
    if not (data := Average(runs, "interface")):
        return
    sides = [side for side in ("low", "high")
             if f"shells/{side}" in data and np.any(data[f"shells/{side}"] > 0)]
    figure, axes = panels(1 + bool(sides), size=(4.0, 3.1))
    unit = length_unit(max(runs[0].grid.length))
    axes[0].plot(data["profile/position"] / unit.size, data["profile/density"], ".-")
    axes[0].set(xlabel=unit.label(f"${data.axis()}$"), ylabel="mean density of a layer (g/cm³)")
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
    gallery.save(figure, "interface_profile", caption)


def draw_layers(runs: Sequence[Run], gallery: Gallery) -> None:
    if not (data := Average(runs, "layers")):
        return
    fields = [field for field in _FIELDS if f"{field}_mean" in data]
    unit = length_unit(max(runs[0].grid.length))
    position = data["position"] / unit.size
    figure = new_figure(7.6, 1.9 * len(fields))
    grid = figure.subplots(len(fields), 2, sharex=True, squeeze=False)
    for field, row in zip(fields, grid):
        for axes, moment in zip(row, ("mean", "variance")):
            name = f"{field}_{moment}"
            _points(axes, position, data[name], data.error(name))
            axes.set_ylabel(data.label(f"{moment} of\n{field}", name))
            if f"{name}_theory" in data:
                axes.plot(position, data[f"{name}_theory"], **_THEORY)
                axes.legend()
    for axes in grid[-1]:
        axes.set_xlabel(unit.label(f"${data.axis()}$"))
    figure.align_ylabels()
    gallery.save(figure, "layers", f"Means and variances by layer. {data.source}")


def draw_other_files(runs: Sequence[Run], gallery: Gallery) -> None:
    """The curves and maps in any HDF5 file that is not one of the program's own: a plug-in's."""
    names = {path.stem for run in runs for path in run.path.glob("[!.]*.h5")}
    for name in sorted(name for name in names if name.split(".")[0] not in _KNOWN_FILES):
        file = Average(runs, name).files[0]
        arrays = {key: values for key, values in file.items()
                  if values.ndim in (1, 2) and values.size > 1 and values.dtype.kind in "iuf"}
        if not arrays:
            continue
        figure, all_axes = panels(min(len(arrays), 12))
        for axes, (key, values) in zip(all_axes, arrays.items()):
            if values.ndim == 1:
                axes.plot(values)
            else:
                figure.colorbar(axes.imshow(values, aspect="auto"))
            axes.set(title=label(key, file.units(key)), xlabel="index")
        gallery.save(figure, f"{name}_datasets", f"The datasets of {file.path.name}.")


def draw_dynamic_spectra(runs: Sequence[Run], gallery: Gallery) -> None:
    if not (data := Average(runs, "dynamic_structure_factor")):
        return
    omega = data["omega"] / NS
    figure, all_axes = panels(len(data["modes"]), size=(3.8, 2.8))
    for axes, mode, measured, error, theory in zip(
            all_axes, data["modes"], data["density"], data.error("density"),
            data["density_theory"]):
        axes.fill_between(omega, measured - error, measured + error, alpha=0.3, linewidth=0)
        axes.plot(omega, measured, linewidth=1, label="measured")
        axes.plot(omega, theory, **_THEORY)
        axes.set(title=f"mode ({', '.join(f'{n:g}' for n in mode)})", xlabel="$ω$ (rad/ns)",
                 ylabel=data.label("S", "density"))
        if measured.max() > 0:
            axes.set_yscale("log")
    all_axes[0].legend()
    gallery.save(figure, "dynamic_structure_factor", "The dynamic structure factor S(k, ω) of the "
                 "density, with a band of one standard error.")
