import numpy as np
import pytest
from support import BC, WB, Body, Camera, World, near, random, rpy

from framesafe import AngularVelocity, FrameMismatchError, Vector
from framesafe.errors import InvalidTypeError
from framesafe.kinematics import step

GYRO = AngularVelocity([1, 2, 3], **WB, expressed_in=Body)
GIMBAL = AngularVelocity([0.5, 0, -1], **BC, expressed_in=Body)


def test_rates_that_chain_add_up_to_the_rate_of_the_product():
    attitude, mount, h = random(), random((), 1, BC), 1e-7
    total = mount @ (GYRO + GIMBAL)
    assert (total.relative_to, total.of, total.expressed_in) == (World, Camera, Camera)
    moved = step(mount, GIMBAL, h) @ step(attitude, GYRO, h)
    assert moved.isclose(step(mount @ attitude, total, h), atol=1e-13)


def test_a_rotation_changes_only_the_coordinates():
    w = rpy(0, 0, 90).inverse() @ GYRO
    near(w.expect(World, Body, World).xyz, [-2, 1, 3])


def test_arithmetic():
    assert GYRO.inverse() == AngularVelocity(
        [-1, -2, -3], of=World, relative_to=Body, expressed_in=Body
    )
    assert GYRO.minus_bias(Vector([1, 1, 1], Body)) == AngularVelocity(
        [0, 1, 2], **WB, expressed_in=Body
    )
    assert GYRO.cross(Vector([1, 0, 0], Body)) == Vector([0, 3, -2], Body)
    assert 2 * GYRO == GYRO / 0.5 != GYRO
    assert GYRO.isclose(GYRO * [1, 2]).tolist() == [True, False]
    assert GYRO.isclose(GYRO * 2, atol=4)
    near(GYRO.norm, np.sqrt(14))
    near(AngularVelocity(GYRO.degrees, **WB, expressed_in=Body, degrees=True).xyz, GYRO.xyz)
    near(GYRO.degrees[0], 57.29577951308232, 1e-14)
    for method in (GYRO.__add__, GYRO.__mul__, GYRO.__truediv__):
        assert method("text") is NotImplemented
    assert GYRO.plus(GYRO.vector) == 2 * GYRO
    bias = Vector([0.5, 0, -1], Body)
    assert GYRO + bias == AngularVelocity([1.5, 2, 2], **WB, expressed_in=Body)
    assert GYRO - bias == AngularVelocity([0.5, 2, 4], **WB, expressed_in=Body)
    near((GYRO.cross_matrix @ bias).xyz, np.cross([1, 2, 3], [0.5, 0, -1]))


def test_frames_that_do_not_fit_are_named():
    for mistake, words in (
        (lambda: GYRO + GYRO, r"To average samples, use mean\(\)"),
        (lambda: GYRO + GIMBAL.inverse(), r"must be relative to Body\. Its inverse"),
        (lambda: GYRO.plus(Vector([0, 0, 0], World)), "correction is"),
        (lambda: GIMBAL + GYRO, "swap the two"),
        (lambda: GIMBAL + GYRO.inverse(), "relative to Camera$"),
        (lambda: GYRO + random((), 0, BC) @ GIMBAL, "expressed in different frames"),
        (lambda: random() @ GYRO, "is in Body"),
        (lambda: GYRO.minus_bias(Vector([0, 0, 0], World)), r"bias is Vector\[World\]"),
        (lambda: GYRO.cross(Vector([0, 0, 0], World)), r"arm is Vector\[World\]"),
        (lambda: GYRO.isclose(GIMBAL), r"expected AngularVelocity\[World, Body, Body\]"),
    ):
        with pytest.raises(FrameMismatchError, match=words):
            mistake()
    with pytest.raises(InvalidTypeError, match="bias must be a Vector"):
        GYRO.minus_bias([0, 0, 0])


def test_a_mount_takes_only_the_rate_of_the_frame_that_it_is_on():
    other = AngularVelocity([1, 2, 3], of=World, relative_to=Camera, expressed_in=Body)
    with pytest.raises(FrameMismatchError):
        other.then(random(frames=BC))
