"""From voxels to a smooth distance from the solid's surface, at the cells' centres."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from .scan import Scan, listed

Mask = NDArray[np.bool_]
Field = NDArray[np.floating[Any]]

BLUR = 1.4  # voxels: the standard deviation that takes the staircase out of a slope
BLUR_REACH = 4


def _contents(scan: Scan) -> str:
    """What a user needs to choose the solid."""
    shown = scan.colours if scan.is_indirect and scan.colours is not None else scan.values
    by_colour = shown is scan.colours
    values, counts = np.unique(shown, return_counts=True)
    if len(values) > 8:
        return f"it has {len(values)} values from {scan.values.min():g} to {scan.values.max():g}"
    return "it has " + ", ".join(
        (f"#{value:06x}" if by_colour else f"{value:g}") + f" ({count / counts.sum():.1%})"
        for value, count in zip(values, counts))


def _above_threshold(scan: Scan, threshold: Any) -> tuple[Mask, float]:
    values = scan.values
    low, high = values.min(), values.max()
    if threshold is None and ((values == low) | (values == high)).all():
        threshold = (float(low) + float(high)) / 2
    elif threshold in (None, "otsu"):
        from skimage.filters import threshold_otsu  # slow to import
        otsu = float(threshold_otsu(values.ravel()))
        if threshold is None:
            raise ValueError(f"{_contents(scan)}. Give the --threshold above which they are high, "
                             f"or --threshold=otsu for {otsu:g}, or list the solid's in --solid")
        threshold = otsu
    try:
        return values > float(threshold), float(threshold)
    except ValueError:
        raise ValueError(f"--threshold={threshold} is neither a number nor otsu") from None


def solid_voxels(scan: Scan, solid: Any, threshold: Any) -> tuple[Mask, str]:
    """The mask, and the rule that gave it."""
    if is_missing := np.count_nonzero(~np.isfinite(scan.values)):
        raise ValueError(f"{is_missing} of its values are missing or not finite")
    choices = "white or black" + ", or its colours" * (scan.colours is not None) \
        if scan.is_indirect else "high or low (white or black), or its values"
    words = [] if solid is None else [str(word).lower() for word in listed(solid)]
    if words in (["white"], ["black"]) or (words in (["high"], ["low"]) and not scan.is_indirect):
        is_high, threshold = _above_threshold(scan, threshold)
        what = "brightness" if scan.is_indirect else "value"
        mask, rule = (is_high, f"a {what} above {threshold:g}") if words[0] in ("white", "high") \
            else (~is_high, f"a {what} of at most {threshold:g}")
    elif words and threshold is not None and not scan.is_indirect:
        raise ValueError("--threshold goes with --solid=high or low")
    elif words and scan.colours is not None and all(re.fullmatch("#[0-9a-f]{6}", w) for w in words):
        mask, rule = np.isin(scan.colours, [int(word[1:], 16) for word in words]), ", ".join(words)
    elif words and not scan.is_indirect and all(re.fullmatch(r"-?\d+\.?\d*", w) for w in words):
        mask, rule = np.isin(scan.values, [float(word) for word in words]), ", ".join(words)
    else:
        why = "It shows other colours than the numbers that it stores. " * scan.is_indirect
        raise ValueError(f"{_contents(scan)}. {why}Say which is solid, with --solid: {choices}. "
                         "If they are heights, give --heights")
    if mask.all() or not mask.any():
        raise ValueError(f"{_contents(scan)}, so with {rule} as the solid, "
                         f"{'all' if mask.all() else 'none'} of it is solid")
    return mask, rule


def _steps(mask: Mask) -> Mask:
    """Voxels at a step one voxel high, as slopes and curves have and square corners have not."""
    found = np.zeros_like(mask)
    for normal in range(mask.ndim):
        beyond = np.roll(mask, -1, normal)
        pairs = mask.astype(np.int8) + beyond
        for along in set(range(mask.ndim)) - {normal}:
            found |= (pairs == 1) & (abs(np.roll(pairs, 1, along) - np.roll(pairs, -1, along)) == 2)
    return found


def smooth_distance(mask: Mask, spacing: Sequence[float], periodic: Sequence[bool],
                    reach: float) -> Field:
    """Negative in just the solid voxels, and cut off at `reach`. All is in the array's order."""
    margins = [math.ceil(reach / step) + BLUR_REACH + 2 for step in spacing]
    for axis, margin in enumerate(margins):
        widths = [(margin, margin) if other == axis else (0, 0) for other in range(mask.ndim)]
        mask = np.pad(mask, widths, "wrap") if periodic[axis] else np.pad(mask, widths, "symmetric")

    # To a voxel's face, not its centre: the nearest one of the other kind ends half a voxel sooner.
    distance = np.zeros(mask.shape, np.float32)
    for side, sign in ((mask, -1), (~mask, 1)):
        nearest = scipy.ndimage.distance_transform_edt(side, spacing, False, True)
        square = np.zeros_like(distance)
        for own, other, step in zip(np.indices(mask.shape, sparse=True), nearest, spacing):
            square += (np.maximum(np.abs(own - other) - 0.5, 0) * (step / reach)) ** 2
        distance += sign * np.sqrt(np.minimum(square, 1))

    # A blur alone would shrink a curved body. Putting back the blur of what it took undoes that.
    blurred = scipy.ndimage.gaussian_filter(distance, BLUR)
    blurred += scipy.ndimage.gaussian_filter(distance - blurred, BLUR)
    slight = 0.02 * min(spacing) / reach  # so that no voxel changes sides, however thin its part
    blurred = np.where(mask, np.minimum(blurred, -slight), np.maximum(blurred, slight))
    on_slope = scipy.ndimage.maximum_filter(_steps(mask), 2 * BLUR_REACH + 1)
    inner = tuple(slice(margin, -margin) for margin in margins)
    return np.asarray(reach * np.where(on_slope, blurred, distance)[inner], np.float32)


def resampled(values: Field, places: Sequence[Field], periodic: Sequence[bool]) -> Field:
    """Linear interpolation, at `places` along each axis in units of its entries."""
    for axis, (place, wraps) in enumerate(zip(places, periodic)):
        place = np.round(place, 6)  # so that a cell on a voxel takes just its value
        below = np.floor(place).astype(int)
        low, high = (values.take(index, axis, mode="wrap") if wraps else
                     values.take(index, axis, mode="clip") for index in (below, below + 1))
        fraction = np.expand_dims(place - below, tuple(range(1, values.ndim - axis)))
        values = low + fraction.astype(values.dtype) * (high - low)
    return values


def ends_differ(values: NDArray[Any], axis: int) -> bool:
    """Whether the last slice is far less like the first than any other is like its next."""
    slices = np.moveaxis(values, axis, 0)
    changes = [np.abs(np.asarray(a, float) - b).sum()
               for a, b in zip(slices, np.roll(slices, -1, 0))]
    return len(changes) > 2 and bool(changes[-1] > 1.5 * max(changes[:-1]))
