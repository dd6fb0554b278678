"""Quantities of pint and astropy: what each place takes, and the conversion.

Neither library is imported. An argument takes no unit unless its reader names one from here.
"""

from collections.abc import Mapping
from functools import lru_cache
from inspect import isroutine
from math import isclose, pi
from typing import Any, NamedTuple

import numpy as np

from framesafe.errors import InvalidTypeError

# The exponent of each base unit. The radian is one, or a degree could pass for a plain number.
Powers = Mapping[str, float]

_PINT_BASES = {
    "kilogram": "kg",
    "meter": "m",
    "second": "s",
    "radian": "rad",
    "ampere": "A",
    "kelvin": "K",
    "mole": "mol",
    "candela": "cd",
}
_BASES = tuple(_PINT_BASES.values())
# The units that framesafe fixes everywhere. Those of lengths, masses and the like are the user's.
_FIXED = frozenset({"rad", "s"})
_ROUNDING = 1e-14


class Unit(NamedTuple):
    """What an argument is measured in."""

    meaning: str  # ends the sentence "It must be ..."
    powers: Powers | None  # None for any
    size: float = 1.0  # of the unit that the numbers come out in, in SI
    # Whether lengths and the like may be rescaled. If not, they must be in SI already: the plain
    # numbers that they will meet may be in the very unit that they came in.
    rescales: bool = True


NO_UNIT = Unit("a plain number", {})
ANGLE = Unit("an angle", {"rad": 1})
RATE = Unit("an angle per time", {"rad": 1, "s": -1})
TIME = Unit("a time", {"s": 1})
NANOSECONDS = TIME._replace(size=1e-9)
FREQUENCY = Unit("a number per time", {"s": -1})
# Where a standard fixes the metre: WGS84 and URDF.
LENGTH = Unit("a length", {"m": 1})
SPEED = Unit("a length per time", {"m": 1, "s": -1})
# Where the unit is the user's choice.
METRES = LENGTH._replace(rescales=False)
KILOGRAMS = Unit("a mass", {"kg": 1}, rescales=False)
SI = Unit("in SI units", None, rescales=False)
# Where only the ratios of the numbers matter.
RELATIVE = Unit("in SI units or their multiples", None)


class UnitError(InvalidTypeError):
    """A number came with a unit that its place does not take."""


class Quantity(NamedTuple):
    magnitude: Any  # whatever the library wraps
    name: str  # of the unit
    size: float = 1.0  # of the unit, in SI
    powers: Powers | None = None  # None if it is no multiple of an SI unit, or not understood


def in_degrees(unit: Unit) -> Unit:
    return unit._replace(size=pi / 180)


def is_from(library: str, given: object) -> bool:
    """Whether the class of `given`, or one that it derives from, is of that package."""
    return any(cls.__module__.partition(".")[0] == library for cls in type(given).__mro__)


@lru_cache(maxsize=64)  # pint takes long over a unit, and a list of quantities repeats it
def _pint_unit(make: Any, parts: Any) -> Quantity:
    """`make` is the class of quantities of one registry, or `pint.Quantity` itself."""
    # Base units would depend on the registry's system. Root units do not, but count in grams.
    zero, one = (make(number, make(1).UnitsContainer(dict(parts))) for number in (0, 1))
    name, zero, one = str(one.units), zero.to_root_units(), one.to_root_units()
    powers = {name: float(power) for name, power in one.to_tuple()[1]}
    if grams := powers.pop("gram", 0):
        powers["kilogram"] = grams
    if zero.magnitude != 0 or not powers.keys() <= _PINT_BASES.keys():
        return Quantity(None, name)
    bases = {_PINT_BASES[name]: power for name, power in powers.items()}
    return Quantity(None, name, float(one.magnitude) / 1000**grams, bases)


def _from_pint(given: Any) -> Quantity:
    magnitude, parts = given.to_tuple()
    return _pint_unit(given.__class__, parts)._replace(magnitude=magnitude)


def _from_astropy(given: Any, unit: Any) -> Quantity:
    magnitude, name = np.asarray(given), str(unit) or "dimensionless"
    try:
        root = unit.decompose()
        powers = {str(base): float(n) for base, n in zip(root.bases, root.powers, strict=True)}
        size = float(root.scale)
    except (AttributeError, TypeError, ValueError):  # logarithmic, structured or unrecognised
        return Quantity(magnitude, name)
    return Quantity(magnitude, name, size, powers if powers.keys() <= set(_BASES) else None)


def _own_unit(given: object) -> object:
    """Not through `__getattr__`, with which a data frame would give its column "unit"."""
    for name in ("unit", "units"):
        if hasattr(type(given), name) or name in getattr(given, "__dict__", ()):
            unit = getattr(given, name, None)
            is_direction = name == "unit" and (isroutine(unit) or hasattr(unit, "__array__"))
            # Text is a label, or the resolution of pandas' times.
            if not (unit is None or is_direction or isinstance(unit, str)):
                return unit
    return None


def as_quantity(given: Any) -> Quantity | None:
    """None unless `given` has a unit, of whichever library."""
    if type(given).__name__ == "Time" and is_from("astropy", given):
        raise UnitError(
            "times must be real numbers or dates, not an astropy Time: pass .utc.datetime64"
        )
    if type(given).__name__ == "TimeDelta" and is_from("astropy", given):
        return Quantity(given.sec, "s", 1.0, TIME.powers)
    if (unit := _own_unit(given)) is None:
        # pint-pandas keeps the unit in the dtype.
        unit = _own_unit(getattr(given, "dtype", None)) if is_from("pandas", given) else None
        return None if unit is None else Quantity(None, str(unit))
    if is_from("pint", given):
        return _from_pint(given)
    if is_from("astropy", given) and isinstance(given, np.ndarray):
        return _from_astropy(given, unit)
    return Quantity(None, str(unit))


def _spelled(powers: Powers) -> str:
    """As both libraries parse it."""
    present = [(base, powers[base]) for base in _BASES if base in powers]
    return " * ".join(base if n == 1 else f"{base}**{n:g}" for base, n in present)


def _check(quantity: Quantity, what: str, unit: Unit) -> None:
    given, powers = f"{what} is in {quantity.name}", quantity.powers
    if powers is None:
        raise UnitError(
            f"{given}, which framesafe cannot convert: it knows the multiples of SI units in a "
            "Quantity of pint or astropy. Pass plain numbers"
        )
    if unit.powers is not None and powers != unit.powers:
        hint = ""
        if unit.powers == RATE.powers and powers == FREQUENCY.powers:
            hint = ": multiply it by the angle that it counts, a radian or a whole turn"
        elif not unit.powers:
            hint = ": convert it to the unit of your other numbers, and pass its magnitude"
        raise UnitError(f"{given}, but must be {unit.meaning}{hint}")
    if not (unit.rescales or powers.keys() <= _FIXED or _is_near(quantity.size, 1)):
        raise UnitError(
            f"{given}, but values keep no unit, so it could mix with numbers in another: convert "
            f"it with .to({_spelled(powers)!r}), or pass its magnitude "
            "if all yours have that unit"
        )


def _is_near(a: float, b: float) -> bool:
    return isclose(a, b, rel_tol=_ROUNDING)


def factor(quantity: Quantity, what: str, unit: Unit) -> tuple[float, float]:
    """What to multiply the magnitude by, and to divide it by. A whole number is an exact `int`."""
    # A ratio of like quantities, such as an arc over a radius, has no unit to lose.
    if quantity.powers == {} and unit.powers != TIME.powers:
        unit = NO_UNIT
    _check(quantity, what, unit)
    ratio = quantity.size / unit.size
    if _is_near(ratio, round(ratio)):
        return round(ratio), 1
    return (1, round(1 / ratio)) if _is_near(1 / ratio, round(1 / ratio)) else (ratio, 1)
