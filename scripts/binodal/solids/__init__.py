"""Solids from scans: images, voxels and height maps, as a file for `solid.file`."""

from .convert import ConvertedSolid, convert_solid

__all__ = ["ConvertedSolid", "convert_solid"]
