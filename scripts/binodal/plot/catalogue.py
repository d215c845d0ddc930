"""Every picture that a directory offers, and the choice among them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from ..run import Directory
from . import averages, barrier, fields, members, phases, rate, series, sweeps
from .canvas import Picture
from .options import OptionError, Options, unknown

# In the order of the page. Each is asked about every directory, and yields what it finds there.
FINDERS: list[Callable[[Directory, Options], Iterator[Picture]]] = [
    rate.pictures,
    fields.pictures,
    phases.pictures,
    series.growth,
    averages.structure_factors,
    averages.dynamic_spectra,
    averages.interface,
    averages.layers,
    averages.other_files,
    series.time_series,
    series.sizes,
    members.results,
    members.events,
    sweeps.results,
    sweeps.states,
    barrier.pictures,
]

DAMAGE = (OSError, KeyError, ValueError)
"""What a damaged file raises, which costs only its own pictures."""

_SCOPES = {"time": "stills of the fields, and with several times to sequences",
           "range": "fields in colours; in 3D, give a slice",
           "against": "the results of a sweep", "view": "3D surfaces", "opacity": "3D surfaces",
           **dict.fromkeys(("arrows", "contour"), "maps; in 3D, give a slice"),
           **dict.fromkeys(("slice", "line", "mirror", "smooth"), "pictures of the fields")}


def offered(source: Directory, options: Options, problems: list[str]) -> Iterator[Picture]:
    """Notes in `problems` what could not be read."""
    for find in FINDERS:
        try:
            for picture in find(source, options):
                yield replace(picture, name=re.sub(r"[^\w.-]", "_", picture.name))
        except OptionError:
            raise
        except DAMAGE as error:
            problems.append(str(error))


def _named(source: Directory, options: Options) -> list[Picture]:
    """Looks no further than it must, since a long series takes a while to read."""
    found: dict[str, Picture] = {}
    problems: list[str] = []
    for picture in offered(source, options, problems):
        found.setdefault(picture.name, picture)
        if all(name in found for name in options.figures):
            return [found[name] for name in options.figures]
    missing = next(name for name in options.figures if name not in found)
    raise OptionError("\n".join([f"{source.path} has no figure {unknown(missing, found)}",
                                 *problems]))


def choose(source: Directory, options: Options, problems: list[str]) -> list[Picture]:
    """Those to draw. Refuses options that none of them would heed."""
    pictures = (_named(source, options) if options.figures else
                [each for each in offered(source, options, problems) if not each.on_request])
    for option in options.given:
        if option in _SCOPES and not any(option in picture.heeds for picture in pictures):
            raise OptionError(f"{option} changes none of these figures: it applies to "
                              f"{_SCOPES[option]}")
    known = [name for picture in pictures for name in picture.quantities]
    for name in options.quantities:
        if name not in known:
            raise OptionError(f"quantities: these figures have no {unknown(name, known)}")
    return [picture for picture in pictures if not (options.quantities and picture.quantities)
            or set(options.quantities).intersection(picture.quantities)]
