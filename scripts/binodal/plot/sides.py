"""What a run's settings say of its box's sides: which are planes of symmetry, and which is up."""

from __future__ import annotations

from ..grid import AXES
from ..settings import Settings

# The keys of a group exclude each other. A plane of symmetry has these values, and no other key.
_SYMMETRIC: list[dict[str, object]] = [
    {"velocity": "slip", "slip_length": None},
    {"temperature": "adiabatic", "heat_flux": 0, "temperature_formula": None,
     "heat_flux_formula": None},
    {"density": "neutral", "contact_angle": 90, "contact_angle_formula": None},
]


def kind_of(settings: Settings, side: str) -> str:
    """Whether a side such as "y_low" is "periodic", a "wall" or "open"."""
    both = settings.get(f"boundary.{side[0]}", "periodic")
    if both == "periodic" and any(f"boundary.{side[0]}_{end}" in settings
                                  for end in ("low", "high")):
        both = "wall"
    return str(settings.get(f"boundary.{side}", both))


def _gravity(settings: Settings) -> tuple[float, ...]:
    name = "gravity.acceleration"
    return (*(settings.numbers(name) if name in settings else ()), 0, 0, 0)[:3]


def asymmetry(settings: Settings, side: str) -> str:
    """Why a side is not a plane of symmetry; empty if it is one."""
    if (kind := kind_of(settings, side)) != "wall":
        return f"it is {kind}"
    for group in _SYMMETRIC:
        own = any(f"wall.{side}.{key}" in settings for key in group)
        for key, value in group.items():
            name = f"wall.{side}.{key}" if own else f"wall.{key}"
            if name in settings and settings[name] != value:
                return f"it has {name} = {settings.text(name)}"
    return "gravity acts across it" if _gravity(settings)[AXES.index(side[0])] else ""


def any_is_wetted(settings: Settings) -> bool:
    """Whether a wall or a solid is other than neutral to the two phases."""
    neutral = _SYMMETRIC[-1]
    return any(name.startswith("wall.") and (key := name.split(".")[-1]) in neutral
               and settings[name] != neutral[key] for name in settings)


def upwards(settings: Settings) -> tuple[int, int]:
    """An axis and a sign. Against gravity; else along y, if it alone has a floor, as in a case made
    from a 2D one; else along z."""
    gravity = _gravity(settings)
    if strongest := max(gravity, key=abs):
        return gravity.index(strongest), 1 if strongest < 0 else -1
    floors = [i for i, axis in enumerate(AXES) if kind_of(settings, f"{axis}_low") == "wall"
              and asymmetry(settings, f"{axis}_low")]
    return 1 if floors == [1] else 2, 1
