"""The closed surface of the region in which a 3D field is positive."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import map_coordinates
from skimage.measure import marching_cubes

from ..formats import Array


@dataclass(frozen=True)
class Mesh:
    points: Array
    """(x, y, z) from the box's low corner, in a row for each."""
    normals: Array
    """At the points, outwards, from the field's gradient."""
    triangles: Array
    """Three points each, anticlockwise as seen from outside."""
    is_cap: Array
    """Whether a triangle closes the region where a face of the box cuts it."""


def _extended(values: Array, periodic: Sequence[bool], reach: float) -> Array:
    """With a layer more on each side, `reach` cells beyond the outermost centres. The field goes on
    in a straight line into a wall, which keeps the contact angle."""
    for axis, wraps in enumerate(periodic):
        ends = values.take([0, -1], axis)
        slope = (np.flip(ends, axis) - ends if wraps else
                 ends - values.take([1, values.shape[axis] - 2], axis, mode="clip"))
        low, high = np.split(ends + reach * slope, 2, axis)
        values = np.concatenate([low, values, high], axis)
    return values


def _normals(values: Array, cells: Array, spacing: Sequence[float],
             periodic: Sequence[bool]) -> Array:
    """At positions in cells, a column for each."""
    values = _extended(values, periodic, 1.0)

    def at(shift: Array) -> Array:
        return np.asarray(map_coordinates(values, cells + 1 + shift[:, None], order=1,
                                          mode="nearest"))

    descent = np.stack([(at(-step) - at(step)) * (min(spacing) / size)
                        for step, size in zip(np.eye(3) * 0.75, spacing)], axis=1)
    return np.asarray(descent / np.maximum(np.linalg.norm(descent, axis=1, keepdims=True), 1e-30))


def enclose(field: Array, spacing: Sequence[float], periodic: Sequence[bool]) -> Mesh | None:
    """`field` has x last, and the lists x first. None if it is nowhere positive."""
    if not (field > 0).any():
        return None
    values = (field.T / abs(field).max()).astype(np.float32)
    values[values == 0] = -1e-6
    # The outermost layer is negative and lies on the faces too, so what closes the region is flat.
    padded = np.pad(_extended(values, periodic, 0.5), 1, constant_values=-1)
    indices, triangles, _, _ = marching_cubes(padded, 0, gradient_direction="ascent")
    cells = np.stack([np.interp(index, np.arange(n + 4), [0, 0, *np.arange(0.5, n), n, n])
                      for index, n in zip(indices.T, values.shape)])
    middles = indices[triangles].astype(float).mean(axis=1)
    is_cap = ((middles < 1) | (middles > np.add(values.shape, 2))).any(axis=1)
    return Mesh(cells.T * spacing, _normals(values, cells - 0.5, spacing, periodic), triangles,
                is_cap)
