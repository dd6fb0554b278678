"""`diagnose`, and its result."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, final

import attrs

from framesafe._frame import A, B, Frame, label
from framesafe._time.series import Series, check_series
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.rate import remount_hint
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.value import Value, describe, mismatch
from framesafe.diagnostics._analysis import Log, Result, analyze
from framesafe.diagnostics._attitudes import candidates_for
from framesafe.diagnostics._python import as_python
from framesafe.diagnostics._released_pickles import register_former_modules
from framesafe.diagnostics._remedy import Verdict
from framesafe.diagnostics._report import report
from framesafe.errors import InvalidTypeError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

register_former_modules()


@final
@attrs.frozen(eq=False, repr=False, match_args=False)
class Diagnosis:
    """What `diagnose` found. Print it for the evidence, and for what to write instead."""

    # Only `diagnose` calls the constructor, so its argument is private too.
    _result: Result = attrs.field(alias="_result")

    @property
    def verdict(self) -> Verdict:
        """The simplest fault that fits. Of several faults, it names the one in the attitudes."""
        return self._result.verdict

    @property
    def is_mislabelled(self) -> bool:
        """Whether the labels are ruled out. This can be true of an "inconclusive" verdict."""
        return self._result.is_mislabelled

    @property
    def clock_offset(self) -> float | None:
        """The seconds to add to the sensors' times: 0 if none helps, and None if it is unknown."""
        return self._result.clock_offset

    @property
    def remedies(self) -> tuple[str, ...]:
        """Python that mends `attitudes`, `rates` and `accelerations`, for each likely fault.

        The tuple is empty if nothing needs mending or nothing is known. It has at most four
        remedies, and at most one is right. The report says if more faults fit.
        """
        programs = ("\n".join(as_python(h.remedy, self._result.log)) for h in self._result.advised)
        return tuple(filter(None, programs))

    def plot(self, figure: Figure | None = None) -> Figure:
        """Draws the sensors over what the attitudes predict, as labelled and once mended."""
        from framesafe.diagnostics._plot import draw  # needs Matplotlib

        return draw(self._result, figure)

    def __repr__(self) -> str:
        log = self._result.log
        return report(self._result, lambda remedy: as_python(remedy, log), "To mend the series:")

    def __reduce__(self) -> tuple[type[Diagnosis], tuple[Result]]:
        return Diagnosis, (self._result,)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Loads a pickle of version 0.2. See `_released_pickles`."""
        object.__setattr__(self, "_result", diagnose(*state["_log"])._result)


def diagnose(
    attitudes: Series[Rotation[A, B]],
    rates: Series[AngularVelocity[A, B, B]] | None = None,
    accelerations: Series[Vector[B]] | None = None,
) -> Diagnosis:
    """Tests the labels of `attitudes` against a gyro or an accelerometer of the same body.

    The series need not share their times, or even their clock.

    Args:
        attitudes: As they were read. If they came as angles, pass the `EulerAngles`: degrees
            that were taken for radians cannot be recovered from a quaternion.
        rates: The gyro. It may have a constant bias of up to 20 deg/s.
        accelerations: The accelerometer, with gravity, in any unit: at rest it points up.
    """
    check_series(attitudes, Value, "attitudes", 1)
    if hasattr(attitudes.values, "attitude"):
        raise InvalidTypeError(
            "attitudes must be rotations: for poses, pass poses.with_values(poses.values.attitude)"
        )
    check_series(attitudes, Rotation, "attitudes")
    if rates is None and accelerations is None:
        raise InvalidTypeError("pass rates= from a gyro, accelerations=, or both")
    world, body = attitudes.values.source, attitudes.values.target
    frames: tuple[type[Frame], ...]
    for name, series, kind, frames in (
        ("rates", rates, AngularVelocity, (world, body, body)),
        ("accelerations", accelerations, Vector, (body,)),
    ):
        if series is not None:
            check_series(series, kind, name)
            if series.values._tags() != frames:
                wanted = f"{kind.__name__}[{', '.join(label(frame) for frame in frames)}]"
                message = (
                    f"to test {describe(attitudes.values)}, {name} must be {wanted}, "
                    f"not {describe(series.values)}{remount_hint(series.values, body, world)}"
                )
                raise mismatch(message, attitudes.values, series.values)
    log = Log(attitudes, rates, accelerations)
    return Diagnosis(analyze(log, candidates_for(attitudes.values)))
