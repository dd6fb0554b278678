"""From a data frame to a series."""

from __future__ import annotations

from functools import partial
from typing import Any, get_origin, overload

import numpy as np

from framesafe._declaring.signatures import hide_catch_all
from framesafe._external.attitude_columns import make_attitude, own_form
from framesafe._external.column_names import ATTITUDES, POSITION, RATE
from framesafe._external.dataframes import DataFrame, is_dataframe
from framesafe._frame import A, B, E, F, Frame, check_frame
from framesafe._time.series import Series
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.matrix import Matrix
from framesafe._values.linear.state import S, State
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.motion import Motion
from framesafe._values.motion.twist import Twist
from framesafe._values.motion.wrench import Wrench
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rodrigues import ModifiedRodrigues
from framesafe._values.rotations.rotation import Rotation, Seq
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe._values.shared.composite import (
    FRAME_KEYWORDS,
    PartSpec,
    Tags,
    assemble,
    frame_arguments,
)
from framesafe._values.shared.value import describe
from framesafe.errors import InvalidTypeError
from framesafe.interop._tables.columns import (
    KINDS,
    covariance_names,
    has_columns,
    state_names,
    vector_names,
)
from framesafe.interop._tables.lookup import Lookup
from framesafe.sequences import YPR
from framesafe.sequences._tag import EulerSequence
from framesafe.uncertainty import UncertainPoint, UncertainTransform

_WITHOUT_ANGLES = ("wxyz", "matrix", "dcm", "mrp")
_COLUMNS = {Point: (POSITION, "length"), AngularVelocity: (RATE, "rate")}


def _attitude(lookup: Lookup, kind: Any, relative_to: Any, of: Any) -> Rotation[Any, Any]:
    """From the columns of that representation, or else from those of any other."""
    own = own_form(Quaternion.identity(of).to(kind))
    form = lookup.attitude_form("rpy" if own == "ypr" else own)
    numbers = lookup.numbers(ATTITUDES[form], "number" if form in _WITHOUT_ANGLES else "angle")
    if (own, form) == ("ypr", "rpy"):  # a conversion would wrap the angles
        return EulerAngles(YPR, numbers[:, ::-1], of=of, relative_to=relative_to)
    attitude: Rotation[Any, Any] = make_attitude(form, numbers, of, relative_to).to(kind)
    return attitude


def _read_part(lookup: Lookup, part: PartSpec, tags: Tags) -> object:
    kind: Any = part.kind
    if part.name == "covariance":
        size = 3 if kind is Matrix else kind[0]
        triangle, (rows, columns) = (
            lookup.numbers(covariance_names(size), None),
            np.triu_indices(size),
        )
        whole = np.empty((len(triangle), size, size))
        whole[:, rows, columns] = whole[:, columns, rows] = triangle
        return Matrix._from_array(whole, *tags) if kind is Matrix else whole
    if issubclass(kind, Rotation | EulerSequence):
        return _attitude(lookup, kind, *tags)
    if issubclass(kind, State):
        return kind.from_array(lookup.numbers(state_names(kind), None))
    names, measure = _COLUMNS.get(kind, (vector_names(part), None))
    return kind._from_array(lookup.numbers(names, measure), *tags)


def _frames_needed(kind: Any) -> tuple[str, ...]:
    if get_origin(kind) or kind is EulerAngles:
        raise InvalidTypeError(
            "kind must be a bare class such as Transform, or a sequence such as RPY, "
            f"not {kind!r:.80}: the frames are arguments of their own"
        )
    if isinstance(kind, type) and issubclass(kind, Rotation | EulerSequence):
        return frame_arguments(Quaternion)
    if has_columns(kind):
        return frame_arguments(kind)
    raise InvalidTypeError(f"a table holds {KINDS}, not {getattr(kind, '__name__', kind)!s:.60}")


@overload
def from_dataframe(
    table: DataFrame, kind: type[Quaternion[Any, Any]], *, of: type[B], relative_to: type[A]
) -> Series[Quaternion[A, B]]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[DCM[Any, Any]], *, of: type[B], relative_to: type[A]
) -> Series[DCM[A, B]]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[Seq], *, of: type[B], relative_to: type[A]
) -> Series[EulerAngles[Seq, A, B]]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[RotationVector[Any, Any]], *, of: type[B], relative_to: type[A]
) -> Series[RotationVector[A, B]]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[ModifiedRodrigues[Any, Any]], *, of: type[B], relative_to: type[A]
) -> Series[ModifiedRodrigues[A, B]]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[Transform[Any, Any]], *, of: type[B], relative_to: type[A]
) -> Series[Transform[A, B]]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[Motion[Any, Any]], *, of: type[B], relative_to: type[A]
) -> Series[Motion[A, B]]: ...
@overload
def from_dataframe(
    table: DataFrame,
    kind: type[AngularVelocity[Any, Any, Any]],
    *,
    of: type[B],
    relative_to: type[A],
    expressed_in: type[E],
) -> Series[AngularVelocity[A, B, E]]: ...
@overload
def from_dataframe(
    table: DataFrame,
    kind: type[Twist[Any, Any, Any]],
    *,
    of: type[B],
    relative_to: type[A],
    expressed_in: type[E],
) -> Series[Twist[A, B, E]]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[Vector[Any]], *, frame: type[F]
) -> Series[Vector[F]]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[Point[Any]], *, frame: type[F]
) -> Series[Point[F]]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[Wrench[Any]], *, frame: type[F]
) -> Series[Wrench[F]]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[UncertainPoint[Any]], *, frame: type[F]
) -> Series[UncertainPoint[F]]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[UncertainTransform[Any, Any]], *, of: type[B], relative_to: type[A]
) -> Series[UncertainTransform[A, B]]: ...
@overload
def from_dataframe(table: DataFrame, kind: type[S]) -> Series[S]: ...
@overload
def from_dataframe(
    table: DataFrame, kind: type[Rotation[Any, Any]], *, of: type[B], relative_to: type[A]
) -> Series[Rotation[A, B]]: ...
@hide_catch_all
def from_dataframe(
    table: DataFrame,
    kind: Any,
    *,
    frame: type[Frame] | None = None,
    of: type[Frame] | None = None,
    relative_to: type[Frame] | None = None,
    expressed_in: type[Frame] | None = None,
    **frames: type[Frame],  # any other keyword gets the error that names the right ones
) -> Series[Any]:
    """The inverse of `to_pandas` and `to_polars`, for a data frame of either.

    Columns are found by their names, in any order, and others are ignored. A unit in a name is
    applied. The units g and mg are refused, since they may mean grams or gauss. The time may be
    pandas' index. Nothing is sorted or dropped: for a raw log, pass the data frame to a reader of
    `framesafe.io`.

    Args:
        table: The data frame.
        kind: The class of the values, a sequence such as `RPY`, or your own `State`.
        frame: For a point, a vector or a wrench. A state takes no frames.
        of: For a rotation, a pose, a motion or a rate: the frame that moves.
        relative_to: The reference frame that goes with `of`.
        expressed_in: The axes of an angular velocity or a twist.
    """
    if not is_dataframe(table):
        hint = ": call its collect()" if hasattr(type(table), "collect") else ""
        raise InvalidTypeError(
            f"table must be a DataFrame of pandas or Polars, not {describe(table)}{hint}"
        )
    needed = _frames_needed(kind)
    given = {"frame": frame, "of": of, "relative_to": relative_to, "expressed_in": expressed_in}
    frames |= {name: value for name, value in given.items() if value is not None}
    if frames.keys() != set(needed):
        wanted = (
            " and ".join(f"{name}=" for name in sorted(needed, key=FRAME_KEYWORDS.index))
            or "no frames"
        )
        raise InvalidTypeError(f"for {kind.__name__}, pass {wanted}")
    for name, value in frames.items():
        check_frame(value, name)
    lookup = Lookup(table, own_names=issubclass(kind, State))
    times = lookup.times()
    tags = [frames[name] for name in needed]
    return Series(times, assemble(kind, tags, partial(_read_part, lookup)))
