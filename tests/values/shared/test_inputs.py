"""Awkward and bad input, through every constructor."""

from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from support import WB, Body, World, build, numbers
from support.values import pose

from framesafe import (
    DCM,
    AngularVelocity,
    EulerAngles,
    Frame,
    FramesafeError,
    InvalidRotationError,
    ModifiedRodrigues,
    Point,
    Quaternion,
    Rotation,
    RotationVector,
    Transform,
    Vector,
)
from framesafe.algebra import QuaternionNumber
from framesafe.earth import local_tangent
from framesafe.errors import InvalidTypeError
from framesafe.frames import axis_change
from framesafe.interop import from_ros, from_scipy
from framesafe.io import read_accelerations, read_vectors
from framesafe.sequences import RPY

THREE = [1.0, 2.0, 3.0]
CONSTRUCTORS = {
    "wxyz": (lambda raw: Quaternion(wxyz=raw, **WB), [0.0, 1.0, 0.0, 0.0]),
    "xyzw": (lambda raw: Quaternion(xyzw=raw, **WB, normalize=True), [0.0, 2.0, 0.0, 0.0]),
    "number": (lambda raw: QuaternionNumber(xyzw=raw), [1.0, 2.0, 3.0, 4.0]),
    "matrix": (lambda raw: build(DCM, raw), np.eye(3)[[1, 2, 0]].tolist()),
    "angles": (lambda raw: EulerAngles(RPY, raw, **WB, degrees=True), THREE),
    "rotvec": (lambda raw: build(RotationVector, raw), THREE),
    "rodrigues": (lambda raw: build(ModifiedRodrigues, raw), THREE),
    "vector": (lambda raw: Vector(raw, World), THREE),
    "rate": (lambda raw: AngularVelocity(raw, **WB, expressed_in=Body), THREE),
}
every_constructor = pytest.mark.parametrize(
    ("make", "item"), CONSTRUCTORS.values(), ids=CONSTRUCTORS
)


@every_constructor
@pytest.mark.parametrize("batch", [(), (2,), (30,)])
def test_any_kind_of_real_array_gives_the_same_value(make, item, batch, engine):
    plain = np.broadcast_to(item, (*batch, *np.shape(item))).copy()
    unaligned = np.frombuffer(b"x" + plain.tobytes(), offset=1).reshape(plain.shape)
    forms = [plain.astype(dtype) for dtype in ("f4", ">f8", "i2", "u1", object, np.longdouble)]
    forms += [plain.tolist(), np.asfortranarray(plain), plain.repeat(2, -1)[..., ::2], unaligned]
    forms += [np.broadcast_to(item, plain.shape), np.ma.array(plain)]
    forms += [np.vectorize(cls)(plain) for cls in (Fraction, Decimal)]
    for form in forms:
        assert make(form) == make(plain)


@every_constructor
@pytest.mark.parametrize("batch", [(), (1,), (30,)])
def test_input_is_copied(make, item, batch):
    raw = np.broadcast_to(item, (*batch, *np.shape(item))).copy()
    value = make(raw)
    before = numbers(value).copy()
    raw[...] = 7
    assert (numbers(value) == before).all()


@every_constructor
def test_bad_input_is_described(make, item):
    item = np.array(item)
    huge = item.astype(object)
    huge.flat[0] = 10**400
    for raw, error, words in (
        (item[..., :2], ValueError, r"must have shape .* not \(.*2,?\)"),
        (1.0, ValueError, r"must have shape .* not \(\)"),
        ([[1, 2, 3], [1]], ValueError, "rows differ in length"),
        (item.astype(str).tolist(), TypeError, "real numbers, not text"),
        (item + 0j, TypeError, "not complex numbers"),
        (item > 0, TypeError, "not booleans"),
        ([None] * 3, TypeError, "real numbers"),
        (Vector(THREE, World), TypeError, r"use \.xyz|takes plain numbers, not Vector"),
        (huge.tolist(), ValueError, "too large"),
        (np.ma.array(item, mask=item == item.max()), ValueError, "masked entry"),
    ):
        with pytest.raises(error, match=words) as caught:
            make(raw)
        assert isinstance(caught.value, FramesafeError)


@every_constructor
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_the_first_item_that_is_not_finite_is_named(make, item, bad, engine):
    for position in range(np.size(item)):
        raw = np.broadcast_to(item, (3, 7, *np.shape(item))).copy()
        raw[1, 4].flat[position] = raw[2, 0].flat[position] = bad
        for part, words in ((raw, r"index \(1, 4\)"), (raw[1], "index 4"), (raw[1, 4], "finite")):
            with pytest.raises(ValueError, match=words) as caught:
                make(part)
            assert "finite" in str(caught.value)
            assert isinstance(caught.value, InvalidRotationError) == isinstance(
                make(item), Rotation
            )


@pytest.mark.parametrize("bad", ["Body", Frame, int, None, 3], ids=repr)
def test_only_frames_are_frames(bad):
    q = build(Quaternion, [1, 0, 0, 0])
    v, rate = Vector(THREE, World), AngularVelocity(THREE, **WB, expressed_in=Body)
    message = SimpleNamespace(x=0, y=0, z=0, w=1, header=SimpleNamespace(frame_id="World"))

    class Bare(Rotation): ...

    for name, call in (
        ("of", lambda: Quaternion(wxyz=q.wxyz, of=bad, relative_to=World)),
        ("relative_to", lambda: EulerAngles(RPY, THREE, of=Body, relative_to=bad)),
        ("source", lambda: DCM(np.eye(3), source=bad, target=Body)),
        ("target", lambda: DCM(np.eye(3), source=World, target=bad)),
        ("source", lambda: q.retag(source=bad, target=Body)),
        ("target", lambda: q.retag(source=World, target=bad)),
        ("source", lambda: q.expect(bad, Body)),
        ("target", lambda: q.expect(World, bad)),
        ("frame", lambda: Vector(THREE, bad)),
        ("frame", lambda: v.retag(bad)),
        ("frame", lambda: v.expect(bad)),
        ("frame", lambda: Quaternion.identity(bad)),
        ("frame", lambda: Transform.identity(bad)),
        ("frame", lambda: Point.origin(World).retag(bad)),
        ("frame", lambda: local_tangent(bad, "checked later", 0, 0)),
        ("frame", lambda: read_vectors("unread", bad)),
        ("frame", lambda: read_accelerations("unread", bad)),
        ("of", lambda: Transform.from_dual_quaternion(wxyz=[], of=bad, relative_to=World)),
        ("of", lambda: Quaternion.from_davenport([v], [1], order="intrinsic", of=bad)),
        ("source", lambda: pose().retag(source=bad, target=Body)),
        ("target", lambda: pose().retag(source=World, target=bad)),
        ("source", lambda: Bare(source=bad, target=Body)),
        ("target", lambda: Bare(source=World, target=bad)),
        ("source", lambda: axis_change(bad, World)),
        ("target", lambda: axis_change(World, bad)),
        ("source", lambda: from_scipy(None, source=bad, target=Body)),
        ("target", lambda: from_scipy(None, source=World, target=bad)),
        ("of", lambda: DCM.from_axes(x=v, y=v.rotated("x", 1), of=bad, normalize=True)),
        ("of", lambda: rate.retag(of=bad, relative_to=World, expressed_in=Body)),
        ("of", lambda: AngularVelocity(THREE, of=bad, relative_to=World, expressed_in=Body)),
        (
            "relative_to",
            lambda: AngularVelocity(THREE, of=Body, relative_to=bad, expressed_in=Body),
        ),
        ("expressed_in", lambda: AngularVelocity(THREE, **WB, expressed_in=bad)),
    ):
        with pytest.raises(InvalidTypeError, match=f"^{name} must be a frame") as caught:
            call()
        assert ("Frame.named('Body')" in str(caught.value)) == (bad == "Body")
    # Which frames from_ros needs depends on the message, so None means that one was left out.
    words = "takes the frames of=, relative_to=" if bad is None else "^relative_to must be a frame"
    with pytest.raises(InvalidTypeError, match=words):
        from_ros(message, of=Body, relative_to=bad)


def test_rotation_is_abstract():
    with pytest.raises(InvalidTypeError, match="abstract"):
        Rotation(source=World, target=Body)
