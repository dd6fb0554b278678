"""Euler angles without jumps.

An attitude has two sets of angles, each up to whole turns. At gimbal lock it has a line of them.
"""

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray
from framesafe._kernels.euler import AxisOrder

_TURN = 2 * np.pi
# This close to gimbal lock, in radians, rounding has decided how the outer angles share their sum.
_LOCK = 1e-12


def continuous(angles: FloatArray, axis_order: AxisOrder) -> FloatArray:
    """For a shape of `(3, samples, ...)`, with one sample or more."""
    result = np.array(angles[:: axis_order.step], order="C")
    tracks = result.reshape(3, result.shape[1], -1)
    for index in range(tracks.shape[2]):
        _mend(tracks[:, :, index], axis_order)
    return np.ascontiguousarray(result[:: axis_order.step])


def _mend(track: FloatArray, axis_order: AxisOrder) -> None:
    """Makes the rows phi, theta and psi continuous, in place."""
    sine, cosine = np.sin(track[1]), np.cos(track[1])
    along, across = (
        (cosine, sine) if axis_order.repeats else (-axis_order.renaming[3] * sine, cosine)
    )
    is_locked = np.abs(across) < _LOCK
    locked, free = np.flatnonzero(is_locked), np.flatnonzero(~is_locked)
    if not free.size:
        free = locked[:1]
    # Holding phi through a lock lets psi count the turns made in it.
    previous = free[np.maximum(np.searchsorted(free, locked) - 1, 0)]
    _set_phi(track, locked, track[0, previous], along)

    other = track + np.pi
    other[1] = (0.0 if axis_order.repeats else np.pi) - track[1]
    switches = _distance(other[:, 1:], track[:, :-1]) < _distance(track[:, 1:], track[:, :-1])
    # Not logical_xor.accumulate, which NumPy 1.24 gets wrong.
    np.copyto(track[:, 1:], other[:, 1:], where=switches.cumsum() % 2 == 1)
    track[:, 1:] -= _TURN * np.rint(np.diff(track) / _TURN).cumsum(axis=1)

    _set_phi(track, locked, np.interp(locked, free, track[0, free]), along)


def _set_phi(
    track: FloatArray, locked: NDArray[np.intp], phi: FloatArray, along: FloatArray
) -> None:
    """At gimbal lock, the attitude depends only on phi + along psi, where along is 1 or -1."""
    track[2, locked] -= np.sign(along[locked]) * (phi - track[0, locked])
    track[0, locked] = phi


def _distance(a: FloatArray, b: FloatArray) -> FloatArray:
    turns = (a - b) / _TURN
    distance: FloatArray = np.abs(turns - np.rint(turns)).sum(axis=0)
    return distance
