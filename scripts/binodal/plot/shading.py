"""Lit surfaces in a box, as an image in parallel projection."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.colors import to_rgb
from scipy.ndimage import uniform_filter

from ..formats import Array
from .meshes import Mesh
from .raster import rasterise, signed_areas

# Towards the lamps, as right, up and towards the eye.
_KEY = np.array([-0.42, 0.62, 0.66], np.float32)
_FILL = np.array([0.75, -0.1, 0.65], np.float32)
_GLINT = (_KEY + [0, 0, 1]) / np.linalg.norm(_KEY + [0, 0, 1])
# The box's axes as right, away and up, for each choice of the upright one.
_UPRIGHT = {0: [[0, 1, 0], [0, 0, 1], [1, 0, 0]], 1: [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
            2: [[1, 0, 0], [0, 1, 0], [0, 0, 1]]}


class Camera:
    """Looks at a box from an azimuth and an elevation in degrees; 0 and 0 face its front."""

    def __init__(self, extent: Sequence[float], up: tuple[int, int], azimuth: float,
                 elevation: float) -> None:
        a, e = math.radians(azimuth), math.radians(elevation)
        right = np.array([math.cos(a), math.sin(a), 0])
        eye = np.array([math.sin(a) * math.cos(e), -math.cos(a) * math.cos(e), math.sin(e)])
        axis, sign = up
        turn = np.diag([sign, 1, sign])  # a half turn, since one sign alone would mirror the box
        self.rotation = np.array([right, np.cross(eye, right), eye]) @ turn @ _UPRIGHT[axis]
        self.corners = np.array(list(itertools.product((0, 1), repeat=3))) * extent
        outline = self.project(self.corners)
        self.low, self.size = outline.min(axis=0), np.ptp(outline, axis=0)

    def project(self, points: Array) -> Array:
        """(x, y, z) as (right, up, nearness)."""
        return np.asarray(points @ self.rotation.T)


@dataclass(frozen=True)
class Paint:
    """How to draw a part of a mesh."""

    mesh: Mesh
    part: str
    """"caps", "outside", or "inside", which is the surface as seen from within the region."""
    colour: str
    opacity: float = 1.0
    gloss: float = 0.0
    lift: float = 0.0
    """Towards the eye, as a fraction of the box's depth: it decides between parts in one plane."""
    creased: bool = False
    """Whether it has sharp edges, which are not to be smoothed."""


@dataclass(frozen=True)
class _Layer:
    nearness: Array
    colour: Array
    opacity: float


def _unit(vectors: Array) -> Array:
    lengths = np.sqrt(np.einsum("...i,...i", vectors, vectors))
    return np.asarray(vectors / np.maximum(lengths, 1e-30)[..., None])


def _lit(normals: Array, paint: Paint) -> Array:
    diffuse = 0.46 + 0.58 * np.maximum(normals @ _KEY, 0) + 0.27 * np.maximum(normals @ _FILL, 0)
    glint = paint.gloss * np.maximum(normals @ _GLINT.astype(np.float32), 0.5)**40
    return np.outer(diffuse, np.array(to_rgb(paint.colour), np.float32)) + glint[:, None]


def _layer(paint: Paint, camera: Camera, scale: float, width: int, height: int) -> _Layer:
    mesh, side = paint.mesh, -1 if paint.part == "inside" else 1
    points = (camera.project(mesh.points) - camera.low) * scale - [0.5, 0.5, 0]
    triangles = mesh.triangles[mesh.is_cap == (paint.part == "caps")]
    triangles = triangles[side * signed_areas(points[triangles]) > 0]
    corners = points[triangles]
    hits = rasterise(corners, width, height)
    flat = _unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))[:, None]
    normals = camera.project(mesh.normals)[triangles]
    is_flat = (normals * flat).sum(axis=2, keepdims=True) < (
        2 if paint.part == "caps" else 0.95 if paint.creased else 0)
    normals = (side * np.where(is_flat, flat, normals)).astype(np.float32)
    smooth = _unit(np.einsum("pc,pci->pi", hits.weights.astype(np.float32), normals[hits.triangle]))
    nearness = np.full(width * height, -np.inf, np.float32)
    colour = np.zeros((width * height, 3), np.float32)
    nearness[hits.pixel] = hits.nearness + paint.lift * camera.size[2] * scale
    colour[hits.pixel] = _lit(smooth, paint)
    return _Layer(nearness, colour, paint.opacity)


def _openness(nearness: Array) -> Array:
    """Less light reaches what lies deeper than its surroundings on the page."""
    seen = np.isfinite(nearness)
    depth, cover = np.where(seen, nearness, 0), seen.astype(np.float32)
    reach = max(3, round(0.035 * math.sqrt(nearness.size)) | 1)
    around, filled = (uniform_filter(uniform_filter(each, reach), reach) for each in (depth, cover))
    sunk = (around - depth * filled) / (2 * reach)
    return np.asarray(1 - 0.5 * np.tanh(np.maximum(sunk, 0)))


def render(paints: Sequence[Paint], camera: Camera, width: int) -> tuple[Array, Array]:
    """The image in RGBA, with its lowest row first; and how near what is opaque lies, as
    `camera.project` measures it. A pixel is `camera.size[0] / width` wide and high."""
    scale = width / camera.size[0]
    height = math.ceil(camera.size[1] * scale)
    layers = [_layer(paint, camera, scale, width, height) for paint in paints]
    front = np.full(width * height, -np.inf, np.float32)
    colour = np.zeros((width * height, 3), np.float32)
    for layer in (layer for layer in layers if layer.opacity == 1):
        colour = np.where((layer.nearness > front)[:, None], layer.colour, colour)
        front = np.maximum(front, layer.nearness)
    colour *= _openness(front.reshape(height, width)).reshape(-1, 1)
    alpha = np.isfinite(front).astype(np.float32)
    # Panes of glass are pale, so their order hardly shows.
    for layer in (layer for layer in layers if layer.opacity < 1):
        fraction = np.float32(layer.opacity) * (layer.nearness > front)
        colour += fraction[:, None] * (layer.colour - colour)
        alpha += fraction * (1 - alpha)
    image = np.column_stack([colour / np.maximum(alpha, 1e-6)[:, None], alpha]).clip(0, 1)
    return ((255 * image + 0.5).astype(np.uint8).reshape(height, width, 4),
            front.reshape(height, width) / scale + camera.low[2])
