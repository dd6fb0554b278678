"""What an Euler sequence tag is."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, NoReturn

from framesafe._declaring.signatures import hide_catch_all
from framesafe._kernels.euler import AxisOrder
from framesafe.errors import InvalidTypeError

BY_NAME: dict[str, type[EulerSequence]] = {}


class EulerSequence:
    """The base of the 24 tags in `framesafe.sequences`. A tag is never instantiated."""

    _axis_order: ClassVar[AxisOrder]
    _family: ClassVar[type]  # see `_wiring`

    def __init_subclass__(cls) -> None:
        if cls.__module__ != "framesafe.sequences":
            raise InvalidTypeError("there are only 24 Euler sequences: see framesafe.sequences")
        intrinsic = cls.__name__.startswith("Intrinsic")
        i, j, k = map("XYZ".index, cls.__name__[-3:])
        cls._axis_order = AxisOrder(k, j, i, True) if intrinsic else AxisOrder(i, j, k, False)
        BY_NAME[cls.__name__] = cls

    if not TYPE_CHECKING:  # mypy would take the class for a function that never returns

        @hide_catch_all
        def __new__(cls, *args: object, **kwargs: object) -> NoReturn:
            raise InvalidTypeError(
                f"a sequence is never instantiated: write EulerAngles({cls.__name__}, angles, ...)"
            )


def is_sequence(tag: object) -> bool:
    return isinstance(tag, type) and tag.__base__ is EulerSequence


def check_sequence(tag: object) -> None:
    if not is_sequence(tag):
        raise InvalidTypeError(
            "the sequence must be a tag from framesafe.sequences, such as RPY or IntrinsicZXZ, "
            f"not {tag!r:.80}"
        )
