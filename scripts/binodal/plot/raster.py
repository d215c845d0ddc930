"""Triangles as pixels, by a depth buffer in NumPy."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..formats import Array

_BATCH = 20_000  # triangles, which bounds the memory


@dataclass(frozen=True)
class Hits:
    """What is nearest to the eye at each pixel that any triangle covers."""

    pixel: Array
    """row · width + column"""
    triangle: Array
    weights: Array
    """Of the triangle's three corners, in a row for each pixel."""
    nearness: Array


def _runs(starts: Array, ends: Array) -> tuple[Array, Array]:
    """All the integers of each interval [start, end), and the interval that each is in."""
    counts = np.maximum(ends - starts, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner], owner


def _covered(corners: Array, width: int, height: int) -> tuple[Array, Array, Array]:
    """The column, the row and the triangle of each pixel whose centre is in a triangle. Two that
    share an edge compute the same crossings, so there are no gaps."""
    def after(position: Array, limit: int) -> Array:
        return np.asarray(np.clip(np.ceil(position), 0, limit).astype(np.int64))

    def crossing(start: Array, end: Array) -> Array:
        fraction = (row - start[:, 1]) / (end[:, 1] - start[:, 1])
        return np.asarray(start[:, 0] + fraction * (end[:, 0] - start[:, 0]))

    rising = np.take_along_axis(corners[..., :2], corners[..., 1].argsort(axis=1)[..., None], 1)
    row, triangle = _runs(after(rising[:, 0, 1], height), after(rising[:, 2, 1], height))
    low, middle, high = (rising[triangle, i] for i in range(3))
    is_below = (row < middle[:, 1])[:, None]
    one = crossing(low, high)
    other = crossing(np.where(is_below, low, middle), np.where(is_below, middle, high))
    column, span = _runs(after(np.minimum(one, other), width), after(np.maximum(one, other), width))
    return column, row[span], triangle[span]


def signed_areas(corners: Array) -> Array:
    """Twice the areas on the page; positive if the corners go round anticlockwise."""
    one, other = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return np.asarray(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])


def _weights(corners: Array, column: Array, row: Array, triangle: Array) -> Array:
    area = signed_areas(corners)[triangle]
    x, y = (corners[..., i][triangle] - place[:, None] for i, place in enumerate((column, row)))
    first = (x[:, 1] * y[:, 2] - x[:, 2] * y[:, 1]) / area
    second = (x[:, 2] * y[:, 0] - x[:, 0] * y[:, 2]) / area
    return np.stack([first, second, 1 - first - second], axis=1)


def rasterise(corners: Array, width: int, height: int) -> Hits:
    """`corners[triangle, corner]` is (column, row, nearness), with pixels' centres at integers."""
    nearest, owner = np.full(width * height, -np.inf), np.full(width * height, -1)
    order = np.flatnonzero(abs(signed_areas(corners)) > 1e-9)
    order = order[corners[order, :, 2].sum(axis=1).argsort()]
    for end in range(len(order), 0, -_BATCH):
        batch = order[max(0, end - _BATCH):end]
        part = corners[batch]
        column, row, triangle = _covered(part, width, height)
        normal = np.cross(part[:, 1] - part[:, 0], part[:, 2] - part[:, 0])
        normal /= normal[:, 2:]
        nearness = ((normal * part[:, 0]).sum(axis=1)[triangle]
                    - normal[:, 0][triangle] * column - normal[:, 1][triangle] * row)
        pixel = row * width + column
        # One of several writes to a pixel stays, so repeat with those that are nearer still. With
        # the far ones first, hardly any are.
        left = np.flatnonzero(nearness > nearest[pixel])
        while left.size:
            nearest[pixel[left]] = nearness[left]
            owner[pixel[left]] = batch[triangle[left]]
            left = left[nearness[left] > nearest[pixel[left]]]
    pixel = np.flatnonzero(owner >= 0)
    weights = _weights(corners, pixel % width, pixel // width, owner[pixel])
    return Hits(pixel, owner[pixel], weights, nearest[pixel])
