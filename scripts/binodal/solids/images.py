"""Pictures and stacks of them, through Pillow."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, ImageSequence

from .scan import Scan, length_of

SUFFIXES = (".tif", ".tiff", ".png", ".bmp", ".gif", ".jpg", ".jpeg", ".pbm", ".pgm", ".ppm")
PHOTOMETRIC, DESCRIPTION, X_RESOLUTION, Y_RESOLUTION = 262, 270, 282, 283  # tags of TIFF
BITS, ORIENTATION, SAMPLE_FORMAT = 258, 274, 339


def _slices(folder: Path) -> list[Path]:
    """In the order of their numbers, so that 10 follows 9."""
    paths = [path for path in folder.iterdir()
             if path.suffix.lower() in SUFFIXES and not path.name.startswith(".")]
    if not paths:
        raise ValueError(f"{folder} has no images ({', '.join(SUFFIXES)})")
    series = {re.sub(r"\d+", "#", path.name) for path in paths}
    if len(series) > 1:
        raise ValueError(f"{folder} has several series of images ({', '.join(sorted(series)[:4])})."
                         " Keep only the slices there, with names that differ in a number")
    numbers = {path: [int(digits) for digits in re.findall(r"\d+", path.name)] for path in paths}
    paths.sort(key=numbers.__getitem__)
    steps = [tuple(np.subtract(numbers[b], numbers[a])) for a, b in zip(paths, paths[1:])]
    if len(set(steps)) > 1:
        before = paths[steps.index(max(steps))]
        raise ValueError(f"the slices are not evenly numbered: is one missing after {before.name}?")
    return paths


def _imagej_spacing(image: Any) -> tuple[float, ...] | None:
    """Refuses an ImageJ file whose pages are not the slices of one volume."""
    tags = getattr(image, "tag_v2", {})
    text = str(tags.get(DESCRIPTION, ""))
    if not text.startswith("ImageJ"):
        return None
    facts = dict(line.split("=", 1) for line in text.splitlines() if "=" in line)
    pages = int(facts.get("images", 1))
    if pages != image.n_frames:
        raise ValueError(f"only {image.n_frames} of its {pages} slices have a page. Save it from "
                         "ImageJ as an image sequence, and give the folder")
    if pages not in (int(facts.get(kind, 1)) for kind in ("slices", "frames", "channels")) \
            and facts.keys() & {"slices", "frames", "channels"}:
        raise ValueError("it mixes slices with channels or times. Save one channel at one time")
    try:
        unit = length_of("1 " + facts["unit"].replace("\\u00B5", "u"))
        return (unit / float(tags[X_RESOLUTION]), unit / float(tags[Y_RESOLUTION]),
                unit * float(facts.get("spacing", 1)))
    except (KeyError, ValueError, ZeroDivisionError):
        return None


def _numbers(image: Any) -> NDArray[Any]:
    """Pillow takes a TIFF's 8 bits for unsigned and its 32 bits for signed, whatever it says."""
    tags = getattr(image, "tag_v2", {})
    values = np.asarray(image)
    stored = (image.mode, tags.get(BITS), tags.get(SAMPLE_FORMAT, (1,)))
    if stored == ("L", (8,), (2,)):
        return values.view(np.int8)
    if stored == ("I", (32,), (1,)):
        return values.view(np.uint32)
    return values


def _page(image: Any) -> Scan:
    tags = getattr(image, "tag_v2", {})
    if tags.get(ORIENTATION, 1) > 4:  # Pillow scrambles most of these
        raise ValueError(f"its tag Orientation = {tags[ORIENTATION]} exchanges rows and columns. "
                         "Save it upright, or as .npy")
    is_inverted = tags.get(PHOTOMETRIC) == 0
    if image.format == "JPEG":
        image = ImageOps.exif_transpose(image)
    if image.mode in ("1", "L", "F") or image.mode.startswith("I"):
        values = _numbers(image)
        if is_inverted and image.mode not in ("1", "L"):  # which Pillow inverts itself
            values = values.max() - values if image.mode == "F" else 65535 - values
        return Scan(values.astype(np.uint8) if image.mode == "1" else values, "",
                    is_indirect=is_inverted)
    shown = image.convert("RGBA")
    notes = ["what is transparent counts as white"] * (shown.getextrema()[3][0] < 255)
    shown = Image.alpha_composite(Image.new("RGBA", shown.size, "white"), shown).convert("RGB")
    brightness = np.asarray(shown.convert("L"))
    colours = np.asarray(shown, dtype=np.int32) @ np.array([1 << 16, 1 << 8, 1], dtype=np.int32)
    is_indirect = (colours != brightness.astype(np.int32) * 0x010101).any() or (
        image.mode == "P" and (np.asarray(image) != brightness).any())
    return Scan(brightness, "", colours=colours, is_indirect=bool(is_indirect), notes=notes)


def _pages(paths: list[Path]) -> Iterator[Scan]:
    for path in paths:
        try:
            with Image.open(path) as image:
                spacing = _imagej_spacing(image)
                for frame in ImageSequence.Iterator(image):
                    page = _page(frame)
                    page.spacing = spacing
                    yield page
        except (OSError, SyntaxError, EOFError, TypeError, Image.DecompressionBombError) as error:
            raise ValueError(f"{path} is damaged, or no image that Pillow reads, as with 64 bits "
                             f"a value: {error}. Save its array as .npy") from None


def read_images(source: Path) -> Scan:
    """A picture, a stack or a folder of slices. Rows run down in those, and y runs up."""
    pages = list(_pages(_slices(source) if source.is_dir() else [source]))
    for number, page in enumerate(pages, 1):
        if (page.values.shape, page.values.itemsize) != (
                pages[0].values.shape, pages[0].values.itemsize):
            raise ValueError(f"slice {number} has another size or depth of bits than the first")

    def stacked(planes: list[Any]) -> NDArray[Any]:
        return np.flip(planes[0] if len(planes) == 1 else np.stack(planes), -2)

    values = stacked([page.values for page in pages])
    has_colours = all(page.colours is not None for page in pages)
    return Scan(values, "the top row has the highest y" + ", and the first slice the lowest z"
                * (values.ndim == 3), pages[0].spacing and pages[0].spacing[:values.ndim],
                colours=stacked([page.colours for page in pages]) if has_colours else None,
                is_indirect=any(page.is_indirect for page in pages),
                notes=sorted({note for page in pages for note in page.notes}))
