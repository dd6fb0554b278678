"""Euler angles: one algorithm for all sequences.

For R = R_i(phi) R_j(theta) R_k(psi), rename the axes so that i is x and j is y, and call z
whichever direction of the remaining axis makes them right-handed. Only two sequences are
then left: XYZ, with psi negated where z was flipped, and XYX.

Each function here takes a `AxisOrder` and returns the kernel for that sequence.
"""

from collections.abc import Callable
from itertools import product
from math import pi
from operator import itemgetter
from typing import NamedTuple

from framesafe._kernels import matrix, vector
from framesafe._kernels.catalogue import family
from framesafe._kernels.primitives import (
    Checked,
    Item,
    atan2,
    maximum,
    sincos,
    sqrt,
    where,
)
from framesafe._kernels.stand_ins import threshold

# A rotation this close to gimbal lock, in radians, is put on it: the distance is only noise.
_SNAP = threshold(1e-15, float32=5e-7)
# Angles this close are singular. It is below _SNAP by the rounding of the middle angle.
_LOCK = threshold(7e-16, float32=3.5e-7)


class AxisOrder(NamedTuple):
    """The axes in matrix order, and whether the angles are stored as (psi, theta, phi)."""

    i: int
    j: int
    k: int
    reverse: bool

    @property
    def repeats(self) -> bool:
        return self.i == self.k

    @property
    def renaming(self) -> tuple[int, int, int, float]:
        """The axes that serve as x, y and z, and the sign of the last."""
        return self.i, self.j, 3 - self.i - self.j, 1.0 if (self.j - self.i) % 3 == 1 else -1.0

    @property
    def step(self) -> int:
        """The slice step between stored order and (phi, theta, psi)."""
        return -1 if self.reverse else 1


_ALL = [
    (AxisOrder(i, j, k, reverse),)
    for i, j, k in product(range(3), repeat=3)
    for reverse in (False, True)
    if i != j != k
]


def _original_order(axis_order: AxisOrder, *leading: int) -> Callable[[Item], Item]:
    """Undoes the renaming of three components, which come after those at `leading`."""
    return itemgetter(
        *leading, *[len(leading) + axis_order.renaming[:3].index(n) for n in range(3)]
    )


@family(_ALL, 3)
def to_quaternion(axis_order: AxisOrder) -> Callable[[Item], Item]:
    sign, repeats, step = axis_order.renaming[3], axis_order.repeats, axis_order.step
    place = _original_order(axis_order, 0)

    def kernel(angles: Item) -> Item:
        phi, theta, psi = angles[::step]
        s1, c1 = sincos(0.5 * phi)
        s2, c2 = sincos(0.5 * theta)
        s3, c3 = sincos(0.5 * psi)
        w, x, y, z = c2 * c1, c2 * s1, s2 * c1, -s2 * s1
        if repeats:
            w, x, y, z = c3 * w - s3 * x, c3 * x + s3 * w, c3 * y - s3 * z, c3 * z + s3 * y
        else:
            s3 = sign * s3
            w, x, y, z = c3 * w - s3 * z, c3 * x - s3 * y, c3 * y + s3 * x, c3 * z + s3 * w
        return place((w, x + 0.0, y + 0.0, sign * z + 0.0))

    return kernel


@family(_ALL, 4)
def from_quaternion(axis_order: AxisOrder) -> Callable[[Item], Item]:
    """The complex numbers u and v below have the arguments (phi + psi)/2 and (phi - psi)/2.

    So phi is the argument of u v, and psi that of u conj(v). Near gimbal lock one of the two
    is tiny, but both angles take the same error from it, which cancels in the rotation.
    """
    i, j, m, sign = axis_order.renaming
    repeats, step = axis_order.repeats, axis_order.step

    def kernel(q: Item) -> Item:
        w, x, y, z = q[0], q[i + 1], q[j + 1], sign * q[m + 1]
        if repeats:
            ur, ui, vr, vi = w, x, y, -z
            along = 0.5 * ((w * w + x * x) - (y * y + z * z))
            lock, v_is_tiny, u_is_tiny = 0.5 * _SNAP, along > 0.0, along < 0.0
        else:
            ur, ui, vr, vi = w - y, x + z, w + y, x - z
            along = 2.0 * (w * y - x * z)
            lock, v_is_tiny, u_is_tiny = _SNAP, along < 0.0, along > 0.0
        across = sqrt((ur * ur + ui * ui) * (vr * vr + vi * vi))
        locked = across < lock
        drop_v, drop_u = locked & v_is_tiny, locked & u_is_tiny
        if repeats:
            # Keep as much of a tiny middle angle as phi = 0 can express.
            kept = where(drop_v, maximum(ur * vr - ui * vi, 0.0), 0.0)
            theta = atan2(where(locked, kept, across), along)
        else:
            theta = atan2(along + 0.0, where(locked, 0.0, across))
        # Making the tiny number the conjugate of the other sets phi to zero.
        vr, vi = where(drop_v, ur, vr), where(drop_v, -ui, vi)
        ur, ui = where(drop_u, vr, ur), where(drop_u, -vi, ui)
        rr, ii, ri, ir = ur * vr, ui * vi, ur * vi, ui * vr
        phi = atan2((ir + ri) + 0.0, rr - ii)
        psi = atan2((ir - ri if repeats else sign * (ir - ri)) + 0.0, rr + ii)
        return (phi, theta, psi)[::step]

    return kernel


def _elementary(axis: int, angle: float) -> Item:
    s, c = sincos(angle)
    a, b = (axis + 1) % 3, (axis + 2) % 3
    entries = {(axis, axis): 1.0, (a, a): c, (a, b): s, (b, a): -s, (b, b): c}
    return tuple([entries.get(divmod(n, 3), 0.0) for n in range(9)])


@family(_ALL, 3)
def to_matrix(axis_order: AxisOrder) -> Callable[[Item], Item]:
    def kernel(angles: Item) -> Item:
        phi, theta, psi = angles[:: axis_order.step]
        inner = matrix.product(_elementary(axis_order.j, theta), _elementary(axis_order.k, psi))
        return matrix.product(_elementary(axis_order.i, phi), inner)

    return kernel


def _last_axis(axis_order: AxisOrder, theta: float) -> tuple[float, float]:
    """The x and z components of R_j(theta) e_k. The second vanishes at gimbal lock."""
    s, c = sincos(theta)
    sign = axis_order.renaming[3]
    return (c, s) if axis_order.repeats else (-sign * s, sign * c)


@family(_ALL, 3)
def singular(axis_order: AxisOrder) -> Callable[[Item], Item]:
    def kernel(angles: Item) -> Item:
        return (where(abs(_last_axis(axis_order, angles[1])[1]) < _LOCK, 1.0, 0.0),)

    return kernel


def _wrap(angle: float, half_turn: bool) -> float:
    """`angle` in [-pi, pi], after an optional half turn. One in range is left as it is."""
    s, c = sincos(angle)
    plain = where(abs(angle) <= pi, angle, atan2(s, c))
    return where(half_turn, atan2(0.0 - s, -c), plain)


def _positive(angle: float) -> float:
    turned = where(angle < 0.0, angle + 2.0 * pi, angle)
    return where(turned < 2.0 * pi, turned, 0.0)


@family([(axis_order, positive) for (axis_order,) in _ALL for positive in (False, True)], 3)
def wrapped(axis_order: AxisOrder, positive: bool) -> Callable[[Item], Item]:
    def kernel(angles: Item) -> Item:
        first, theta, last = angles
        s, c = sincos(theta)
        if axis_order.repeats:
            in_range, flips, middle = (theta >= 0.0) & (theta <= pi), s < 0.0, atan2(abs(s), c)
        else:
            in_range, flips, middle = abs(theta) <= pi / 2, c < 0.0, atan2(s, abs(c))
        outer = _wrap(first, flips), _wrap(last, flips)
        if positive:
            outer = _positive(outer[0]), _positive(outer[1])
        return outer[0], where(in_range, theta, middle), outer[1]

    return kernel


@family(_ALL, 3)
def to_reversed(axis_order: AxisOrder) -> Callable[[Item], Item]:
    """To the sequence that lists the same angles backwards. Exact for angles in range."""
    wrap, is_singular = wrapped(axis_order, False), singular(axis_order)
    forth, back = to_quaternion(axis_order), from_quaternion(axis_order)

    def kernel(angles: Item) -> Item:
        return vector.choose(is_singular(angles)[0] > 0.0, back(forth(angles)), wrap(angles))[::-1]

    return kernel


@family(_ALL, 3, 3)
def to_velocity(axis_order: AxisOrder) -> Callable[[Item, Item], Item]:
    """The angular velocity in the target frame, from the rates of the angles."""
    sign, place = axis_order.renaming[3], _original_order(axis_order)

    def kernel(angles: Item, rates: Item) -> Item:
        phi, theta, _ = angles[:: axis_order.step]
        dphi, dtheta, dpsi = rates[:: axis_order.step]
        along, across = _last_axis(axis_order, theta)
        s, c = sincos(phi)
        z = dpsi * across
        return place((dphi + dpsi * along, c * dtheta + s * z, sign * (c * z - s * dtheta)))

    return kernel


@family(_ALL, 3)
def rate_matrix(axis_order: AxisOrder) -> Callable[[Item], Item]:
    """The matrix of `to_velocity`."""
    apply = to_velocity(axis_order)

    def kernel(angles: Item) -> Item:
        x, y, z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
        return matrix.transpose(apply(angles, x) + apply(angles, y) + apply(angles, z))

    return kernel


@family(_ALL, 3, 3)
def to_rates(axis_order: AxisOrder) -> Callable[[Item, Item], Checked]:
    """The inverse of `to_velocity`. Refuses gimbal lock."""
    i, j, m, sign = axis_order.renaming

    def kernel(angles: Item, w: Item) -> Checked:
        phi, theta, _ = angles[:: axis_order.step]
        x, y, z = w[i], w[j], sign * w[m]
        along, across = _last_axis(axis_order, theta)
        s, c = sincos(phi)
        free = abs(across) >= _LOCK
        dpsi = (s * y + c * z) / where(free, across, 1.0)
        rates, fits = vector.finite((x - dpsi * along, c * y - s * z, dpsi)[:: axis_order.step])
        return rates, free & fits

    return kernel
