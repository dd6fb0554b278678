"""What takes the place of a threshold or a function where a kernel runs on tensors.

Tensors may be float32, and their steps are differentiated. Floats, NumPy and C never see a
stand-in: only the tracer for tensors looks here.
"""

from collections.abc import Callable, Sequence
from math import sqrt
from typing import Literal, TypeAlias, TypeVar

from framesafe._kernels.primitives import Item, where

Precision: TypeAlias = Literal["float32", "float64"]
_Function = TypeVar("_Function", bound=Callable[..., object])

# By the identity of the usual object, which is how the tracer finds what it replaces.
STAND_INS: dict[Precision, dict[int, object]] = {"float32": {}, "float64": {}}


def threshold(usual: float, *, float32: float, float64: float | None = None) -> float:
    """`usual`, for a constant of a module. Tensors get the number for their dtype."""
    constant = usual + 0.0  # a new object, which no other constant shares
    STAND_INS["float32"][id(constant)] = float32
    STAND_INS["float64"][id(constant)] = usual if float64 is None else float64
    return constant


def series(coefficients: Sequence[float], *, float32: int) -> Item:
    """`coefficients`, for a constant of a module. Tensors of float32 get only so many of them."""
    constant = tuple(coefficients)
    STAND_INS["float32"][id(constant)] = constant[:float32]
    return constant


def replace_on_tensors(usual: Callable[..., object], stand_in: Callable[..., object]) -> None:
    for table in STAND_INS.values():
        table[id(usual)] = stand_in


def stands_in_for(usual: Callable[..., object]) -> Callable[[_Function], _Function]:
    """`replace_on_tensors` as a decorator."""

    def decorate(stand_in: _Function) -> _Function:
        replace_on_tensors(usual, stand_in)
        return stand_in

    return decorate


def positive_root(x: float) -> float:
    """The root of a number above zero. Unlike `sqrt`, it needs no guard for its derivative."""
    return sqrt(x)


def guarded(is_used: bool, v: Item) -> Item:
    """`v`, for a formula whose result is dropped unless `is_used`.

    Tensors get zeros where it is dropped. An overflow there would make the derivative NaN.
    """
    return v


replace_on_tensors(guarded, lambda is_used, v: tuple([where(is_used, x, 0.0) for x in v]))
