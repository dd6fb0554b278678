"""Hand-eye calibration.

The board stands still, so `arm.then(mount).then(seen)` is one pose at every station. A closed
form gives a first mount and board, and Gauss-Newton steps refine the two together.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from framesafe._alerts import warn_caller
from framesafe._engine.arrays import FloatArray
from framesafe._frame import A, B, C, D
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe._values.shared.value import check_numpy_value
from framesafe.errors import InvalidValueError, NotUniqueError
from framesafe.fitting._hand_eye_refinement import Pose, refine
from framesafe.fitting._mean import mean

# The steps below hold for any four frames, which `hand_eye` alone names.
_Turn = Rotation[Any, Any]

# A tilt or misfit below this, in radians or as a fraction of the size, may be rounding.
_ROUNDING = 1e-6
# Another reading of the input is the true one if its misfit is this many times smaller.
_FAR_BETTER = 10
# A station that is off by less than a degree does little harm, however exact the others are.
_MIN_OUTLIER = np.radians(1)
# Outliers are sought among this share of the stations, with the rest as the standard.
_OUTLIER_SHARE = 0.25
_MIN_STANDARD = 4  # stations; three fit too well by chance
_MAX_NAMED = 10  # stations in a message
# A printer or an arm may be off by this fraction of a length.
_MIN_SCALE_ERROR = 0.01


def hand_eye(arm: Transform[A, B], seen: Transform[C, D]) -> Transform[B, C]:
    """The pose of a camera on a tool, from views of a board that stands still.

    `arm` is a batch of poses of the tool in the base, and `seen` has the board's pose in the
    camera at each of them. For a fixed camera that watches a board on the tool, pass
    `arm.inverse()`: the result is then the camera's pose in the base.

    It takes three or more stations, between which the tool turns about two different axes, by
    clearly more than the noise. Anything less is a `NotUniqueError`. Input that fits far better
    with `arm` inverted, or in another unit of length, is an `InvalidValueError`.

    Lengths that clearly differ by a smaller factor, as for a board of the wrong size, give a
    `DataWarning`. A station whose attitude contradicts the others is named, in the error or in a
    warning, but is not left out.
    """
    check_numpy_value(arm, Transform, "arm")
    check_numpy_value(seen, Transform, "seen")
    if arm.shape != seen.shape:
        raise InvalidValueError(
            f"there must be one view for each pose of the arm, but arm has shape {arm.shape} "
            f"and seen {seen.shape}"
        )
    arm, seen = arm.reshape(-1), seen.reshape(-1)
    if len(arm) < 3:
        raise NotUniqueError(f"hand_eye needs 3 or more stations, but has {len(arm)}")
    turns = _fit_turns(arm.attitude, seen.attitude)
    _check_turns(arm.attitude, seen.attitude, turns)
    mount, board = _fit_positions(arm, seen, turns)
    return refine(arm, seen, mount, board)


class _Turns(NamedTuple):
    mount: _Turn
    board: _Turn
    angles: FloatArray  # by which each station misses the board
    misfit: float  # the noise that the residuals imply, in radians about each axis


def _active(attitudes: _Turn) -> FloatArray:
    return attitudes.to(DCM).active_matrix


def _rms(residuals: FloatArray, unknowns: int) -> float:
    return float(np.sqrt(np.sum(residuals**2) / (residuals.size - unknowns)))


def _fit_turns(arm: _Turn, seen: _Turn, used: NDArray[np.intp] | slice = slice(None)) -> _Turns:
    """The X for which all A X S agree best is the first singular vector of a Kronecker sum."""
    products = np.einsum("nij,nkl->iljk", _active(arm)[used], _active(seen)[used]).reshape(9, 9)
    left, _, right = np.linalg.svd(np.linalg.svd(products)[2][0].reshape(3, 3))
    nearest = left @ right
    mount = DCM(nearest.T * np.sign(np.linalg.det(nearest)), source=arm.target, target=seen.source)
    boards = arm.then(mount).then(seen)
    try:
        board = mean(boards[used])
    except NotUniqueError:
        board = boards[0]  # which fits so badly that it is refused
    residuals = board.inverse().then(boards).to(RotationVector).radians
    return _Turns(mount, board, np.linalg.norm(residuals, axis=1), _rms(residuals[used], 6))


def _outliers(arm: _Turn, seen: _Turn, turns: _Turns) -> tuple[list[int], float]:
    """The stations that miss the fit of the others by far, and the misfit of the others."""
    count = len(arm)
    if count <= _MIN_STANDARD:
        return [], turns.misfit
    trimmed = turns
    for _ in range(2):  # outliers bend the first fit, so the best stations are chosen again
        best = trimmed.angles.argsort()[: count - int(_OUTLIER_SHARE * count)]
        trimmed = _fit_turns(arm, seen, best)
    limit = max(_FAR_BETTER * np.sqrt(3) * trimmed.misfit, _MIN_OUTLIER)
    is_far = trimmed.angles > limit
    if not is_far.any():
        return [], turns.misfit
    rest = _fit_turns(arm, seen, np.flatnonzero(~is_far))
    # The only station that tilts is far from a fit without it, but does not spoil the whole fit.
    if np.sum(turns.angles**2) - np.sum(rest.angles[~is_far] ** 2) < limit**2:
        return [], turns.misfit
    return np.flatnonzero(is_far).tolist(), rest.misfit


def _tilt(attitudes: _Turn) -> float:
    """How far the line of the target that moves least is swung about, in radians.

    A line and not a direction, since half turns across one axis leave two answers.
    """
    m = _active(attitudes)
    # A line is a tensor. The identity is the one tensor that no turn moves; the next tells.
    pairs = np.einsum("nij,nkl->ikjl", m, m).reshape(9, 9) / len(m)
    steadiest = np.linalg.svd(pairs, compute_uv=False)[1]
    return float(np.sqrt(max(1.0 - steadiest, 0.0)))


def _check_turns(arm: _Turn, seen: _Turn, turns: _Turns) -> None:
    tilt, count, misfit = min(_tilt(arm), _tilt(seen)), len(arm), turns.misfit
    outliers, rest = _outliers(arm, seen, turns)
    _, if_inverted = _outliers(arm.inverse(), seen, _fit_turns(arm.inverse(), seen))
    # Outliers alone make `misfit` large, so the inverse must also beat the fit without them.
    if tilt > _ROUNDING < rest and if_inverted < min(misfit / _FAR_BETTER, rest / 2):
        raise InvalidValueError(
            f"the views miss the arm's poses by {np.degrees(misfit):.2g} degrees, but fit "
            "arm.inverse(). Pass that if the camera is fixed and the board is on the tool; "
            "otherwise one of the two batches holds the inverse of what its frames say"
        )
    # Noise tilts the axis too. Few stations give only a rough idea of it, and need more margin.
    is_determined = tilt > max(_ROUNDING, (2 + 6 / (count - 2)) * misfit)
    if outliers:
        more = f" and {len(outliers) - _MAX_NAMED} more" if len(outliers) > _MAX_NAMED else ""
        named = ", ".join(map(str, outliers[:_MAX_NAMED]))
        message = (
            f"the attitude is far off at station {named}{more} "
            f"(counted from 0), while the others agree within {np.degrees(rest):.2g} degrees. "
            "A symmetric board may be seen turned by half a turn. Leave each such station out"
        )
        if not is_determined:
            raise NotUniqueError(f"there is no unique fit: {message}")
        warn_caller(message)
    if is_determined:
        return
    cause = "the stations turn about one axis only, which leaves the camera's place along it free"
    if tilt > _ROUNDING:
        cause = (
            f"the stations turn about a second axis by {np.degrees(tilt):.2g} degrees, which is "
            f"too little beside their misfit of {np.degrees(misfit):.2g} degrees. Check that the "
            "two batches are in the same order, and that no view has the board turned around"
        )
    raise NotUniqueError(f"there is no unique fit: {cause}. Add stations that tilt the tool")


def _fit_positions(arm: Pose, seen: Pose, turns: _Turns) -> tuple[Pose, Pose]:
    """With the attitudes known, the two positions are linear."""
    lever = _active(arm.attitude)
    design = np.concatenate([lever, np.broadcast_to(-np.eye(3), lever.shape)], 2).reshape(-1, 6)
    reach = (arm.attitude.then(turns.mount).inverse() @ seen.position.vector).xyz
    travel = arm.position.xyz - arm.position.xyz.mean(axis=0)
    parts = np.column_stack([travel.ravel(), reach.ravel()])
    solutions = np.linalg.lstsq(design, -parts, rcond=None)[0]
    if len(arm) > 3:
        _check_units(design @ solutions + parts, float(np.abs(parts).max()))
    mount, board = solutions.sum(axis=1).reshape(2, 3)
    return (
        Transform(turns.mount, Point(mount, arm.target)),
        Transform(turns.board, Point(board + arm.position.xyz.mean(axis=0), arm.source)),
    )


def _check_units(unexplained: FloatArray, size: float) -> None:
    """The columns are what is left of the arm's positions and the camera's. They should cancel."""
    of_arm, of_camera = unexplained.T / (size or 1.0)
    misfit = _rms(of_arm + of_camera, 6)
    if misfit < _ROUNDING or not of_arm.any():
        return
    ratio = -(of_arm @ of_camera) / (of_arm @ of_arm)
    rest = _rms(ratio * of_arm + of_camera, 7)
    if ratio > 0 and not 0.5 < ratio < 2 and rest * _FAR_BETTER < _rms(of_camera, 6):
        raise InvalidValueError(
            f"the camera's distances are {ratio:.3g} times the arm's: give both in one unit, "
            "for instance with position.scaled(), and check the size of the board"
        )
    if ratio <= 0:
        return
    # Noise in the arm makes `ratio` too small. Noise in the camera makes the reverse fit too large.
    reverse = (of_camera @ of_camera) / -(of_arm @ of_camera)
    # Four standard errors, and more where few stations give only a rough idea of the noise.
    doubt = (4 + 30 / (len(of_arm) - 7)) * rest / np.linalg.norm(of_arm)
    margin = max(doubt, _MIN_SCALE_ERROR)
    if not ratio - margin < 1 < reverse + margin:
        warn_caller(
            f"the camera's distances are {ratio:.3g} times the arm's, which shifts the result: "
            "check the size of the board, and the camera's focal length"
        )
