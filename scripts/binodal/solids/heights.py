"""A height map, as from an atomic-force microscope, made ready to be the floor of a box."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy

from .scan import Scan, length_of, listed
from .voxels import Field


def apply_units(scan: Scan, unit: Any) -> None:
    """`unit` is that of the heights, after that of the coordinates if it differs."""
    if unit is not None:
        sizes = [length_of(f"1 {name}" if str(name).isalpha() else name) for name in listed(unit)]
        if len(sizes) > 2 or min(sizes) <= 0:
            raise ValueError("--unit is one positive length or unit, or two, as in um,nm")
        scan.height_unit = sizes[-1]
        if scan.bare_spacing:
            scan.spacing = tuple(sizes[0] * step for step in scan.bare_spacing)
    if scan.is_indirect:
        raise ValueError("its colours are no heights. Export the numbers, or grey levels")
    if scan.height_unit is None:
        raise ValueError(f"its heights run from {np.nanmin(scan.values):g} to "
                         f"{np.nanmax(scan.values):g}, and have no unit. Give --unit, as nm or as "
                         "0.05nm for each grey level; um,nm if the coordinates have another")


def filled(values: Field, missing: Any, notes: list[str]) -> Field:
    """`missing` is "fill", or the number that marks a missing point; those take the nearest's."""
    is_missing = ~np.isfinite(values)
    if missing not in (None, "fill"):
        try:
            is_missing |= np.isclose(values, float(missing), rtol=1e-6, atol=0)
        except ValueError:
            raise ValueError(f"--missing={missing} is neither a number nor fill") from None
    if not is_missing.any():
        return values
    count = f"{np.count_nonzero(is_missing)} of its {values.size} heights are missing"
    if is_missing.all() or missing is None:
        raise ValueError(count + ". --missing=fill gives each the nearest" * (not is_missing.all()))
    notes.append(f"{count}, and have been given the nearest")
    nearest = scipy.ndimage.distance_transform_edt(is_missing, None, False, True)
    return np.asarray(values[tuple(nearest)])


def levelled(heights: Field, tilt: str | None, cell_height: float) -> tuple[Field, str]:
    """Without its best plane if `tilt` is "remove". A marked tilt needs that or "keep"."""
    if tilt not in (None, "remove", "keep"):
        raise ValueError("--tilt is remove or keep")
    plane = np.zeros_like(heights)
    for index in np.indices(heights.shape):  # which are orthogonal about their means
        centred = index - index.mean()
        plane += centred * (centred * heights).sum() / max((centred**2).sum(), 1e-9)
    rise = f"a tilt of {np.ptp(plane) / 1e-7:.3g} nm from end to end"
    if tilt is None and np.ptp(plane) > max(cell_height, np.std(heights - plane)):
        raise ValueError(f"it has {rise}, which is more than its roughness. Give --tilt=remove if "
                         "that is the microscope's, or --tilt=keep")
    return (heights - plane, f"{rise} is removed") if tilt == "remove" else (
        heights, f"{rise} is kept")
