"""The ways to build a frame from directions, and to split a rotation about an axis."""

from itertools import permutations

import numpy as np
import pytest
from support import FEW_KINDS, WB, Body, Camera, World, each, near, random, rpy, same_rotation
from support.values import xyz

from framesafe import (
    DCM,
    AngularVelocity,
    Frame,
    FrameMismatchError,
    InvalidRotationError,
    Point,
    Quaternion,
    RotationVector,
    Transform,
    Vector,
)
from framesafe.errors import DataWarning, InvalidTypeError, InvalidValueError
from framesafe.sequences import RPY

UP = Vector([0, 0, 1], World)


class Mid(Frame): ...


def unit(rows):
    return rows / np.linalg.norm(rows, axis=-1, keepdims=True)


@pytest.mark.parametrize(("exact", "other"), list(permutations("xyz", 2)))
@pytest.mark.parametrize("shape", [(), (0,), (20,)])
def test_an_exact_axis_gives_gram_schmidts_rows(engine, exact, other, shape):
    a, b = xyz(shape), xyz(seed=1)
    given = {exact: Vector(a * 1e7, World), other: Vector(b, World)}
    rows = DCM.from_axes(**given, of=Body, exact=exact).expect(World, Body).matrix
    near(rows[..., "xyz".index(exact), :], unit(a))
    near(rows[..., "xyz".index(other), :], unit(b - unit(a) * (unit(a) @ b)[..., None]), 1e-14)
    near(np.linalg.det(rows), 1)


def test_nearly_parallel_axes_still_give_a_rotation_and_parallel_ones_an_error():
    a = Vector([0.1, 0.2, 0.3], World)
    rows = DCM.from_axes(x=a, y=a * 3 + UP * 1e-10, of=Body, exact="x").matrix
    near(rows @ rows.T, np.eye(3))
    for b in (a * 3, a * -7):
        with pytest.raises(InvalidRotationError, match="x and y are parallel"):
            DCM.from_axes(x=a, y=b, of=Body, exact="x")


def test_oblique_axes_are_offered_exact_which_keeps_the_axis():
    axes = {"z": Vector([1, 0, 1], World), "y": UP}
    with pytest.raises(InvalidRotationError, match=r"y and z are 45 degrees apart.*exact='z'"):
        DCM.from_axes(**axes, of=Body)
    near(DCM.from_axes(**axes, of=Body, exact="z").matrix[2], [0.5**0.5, 0, 0.5**0.5])


def test_an_orbits_axes_get_a_warning_and_rounded_axes_none():
    axes = {"z": Vector([-7e6, 0, 0], World), "x": Vector([[0, 1, 0], [67.5, 7500, 0]], World)}
    with pytest.warns(DataWarning, match=r"at index 1 are 90.52 degrees apart.*exact='z'"):
        DCM.from_axes(**axes, of=Body)
    near(DCM.from_axes(**axes, of=Body, exact="z").matrix[:, 2], [-1, 0, 0])
    rounded = random((100,)).to(DCM).matrix.round(4)
    DCM.from_axes(x=Vector(rounded[:, 0], World), y=Vector(rounded[:, 1], World), of=Body)


def test_exact_needs_two_axes_and_names_one_of_them():
    x, y = Vector([1, 0.1, 0], World), Vector([0, 1, 0], World)
    with pytest.raises(InvalidRotationError, match="pass only x= and y=, and exact='x'"):
        DCM.from_axes(x=x, y=y, z=UP, of=Body)
    with pytest.raises(InvalidTypeError, match="leave out the axis"):
        DCM.from_axes(x=x, y=y, z=UP, of=Body, exact="x")
    with pytest.raises(InvalidValueError, match="'x' or 'y', not 'z'"):
        DCM.from_axes(x=x, y=y, of=Body, exact="z")
    with pytest.raises(FrameMismatchError):
        DCM.from_axes(x=x, y=y.retag(Camera), of=Body, exact="x")


@pytest.mark.parametrize(
    ("axes", "columns"),
    [
        ("FLU", [[0, 1, 0], [-1, 0, 0], [0, 0, 1]]),
        ("FRD", [[0, 1, 0], [1, 0, 0], [0, 0, -1]]),
        ("RDF", [[1, 0, 0], [0, 0, -1], [0, 1, 0]]),
        ("RUB", [[1, 0, 0], [0, 0, 1], [0, -1, 0]]),
    ],
)
def test_look_at_follows_the_axes_of_the_frame(axes, columns):
    frame = type("Eye", (Frame,), {}, axes=axes)
    eye, leaning = Point([1, 2, 3], World), Vector([0, 5, 2], World)
    pose = Transform.look_at(eye=eye, at=Point([1, 9, 3], World), up=leaning, of=frame)
    near(pose.attitude.as_matrix(source=frame, target=World).T, columns)
    assert pose.expect(World, frame).position == eye


def test_look_at_puts_each_target_on_the_optical_axis(engine):
    eyes, target = Point(xyz((20,)), World), Point([0.1, 0.2, 0.3], World)
    pose = Transform.look_at(eye=eyes, at=target, up=UP, of=Camera)
    near((pose @ target).xyz, np.outer((target - eyes).norm, [0, 0, 1]), 1e-14)
    near((pose @ UP).x, 0)
    assert ((pose @ UP).y < 0).all()


def test_look_at_refuses_what_has_no_answer():
    eye = Point.origin(World)
    usual = {"eye": eye, "at": Point([1, 0, 0], World), "up": UP, "of": Camera}
    for change, error, words in (
        ({"at": eye - UP}, InvalidRotationError, "the view is along up"),
        ({"at": eye}, InvalidRotationError, "at - eye is zero"),
        ({"up": UP * 0}, InvalidRotationError, "up is zero"),
        ({"of": Mid}, InvalidValueError, "Mid has no axes. Declare axes='RDF'"),
        ({"of": World}, InvalidValueError, "World has the axes NED"),
        ({"of": "camera"}, InvalidTypeError, "of must be a frame"),
        ({"up": UP.retag(Body)}, FrameMismatchError, "Body"),
        ({"at": Point([1, 0, 0], Body)}, FrameMismatchError, "Body"),
        ({"at": UP}, InvalidTypeError, "at must be a Point"),
    ):
        with pytest.raises(error, match=words):
            Transform.look_at(**usual | change)


def test_a_planar_pose_has_the_usual_matrix(engine):
    yaw = np.linspace(-400, 400, 21)
    c, s = np.cos(np.radians(yaw)), np.sin(np.radians(yaw))
    pose = Transform.planar(3, yaw / 10, yaw, **WB, degrees=True)
    near((pose * Point([1, 0, 2], Body)).xyz, np.c_[3 + c, yaw / 10 + s, 0 * c + 2], 1e-14)
    near(Transform.planar(1, 2, 0.5, **WB).attitude.to(RPY).radians, [0, 0, 0.5])


def test_a_pose_from_a_rotation_keeps_the_origin():
    pose, v = Transform.from_rotation(rpy(10, 20, 30)), xyz()
    near((pose * Point(v, Body)).expect(World).xyz, (rpy(10, 20, 30) * Vector(v, Body)).xyz)
    with pytest.raises(InvalidTypeError, match=r"its \.attitude"):
        Transform.from_rotation(pose)


@each("kind", FEW_KINDS)
@pytest.mark.parametrize("shape", [(), (20,)])
def test_a_limb_splits_into_the_swing_and_twist_that_made_it(engine, kind, shape):
    axis, angle = unit(xyz(seed=1)), np.tanh(xyz(shape, 2)[..., 0]) * 3
    across = np.cross(axis, np.tanh(xyz(shape)))
    swing = RotationVector(across, of=Mid, relative_to=World)
    twist = RotationVector.from_axis_angle(axis, angle, of=Body, relative_to=Mid)
    found = (swing * twist).to(kind).swing_twist(Vector(axis * 5, Body), via=Mid)
    same_rotation(found[0], swing, 1e-14)
    same_rotation(found[1], twist, 1e-14)


def test_an_axis_in_the_source_gives_a_heading_and_then_a_tilt():
    for attitude in (rpy(25, 0, 70), -rpy(25, 0, 70).to(Quaternion)):
        tilt, heading = attitude.swing_twist(UP, via=Mid)
        near(heading.expect(World, Mid).to(RPY).degrees, [0, 0, 70], 1e-13)
        near(tilt.expect(Mid, Body).to(RPY).degrees, [25, 0, 0], 1e-13)
        assert heading.w > 0


@pytest.mark.parametrize("frame", [World, Body])
def test_a_swing_of_a_half_turn_has_no_twist(frame):
    swing, twist = rpy(180, 0, 70).swing_twist(UP.retag(frame), via=Mid)
    assert twist.angle == 0
    near(swing.wxyz, rpy(180, 0, 70).to(Quaternion).wxyz)


def test_swing_twist_checks_its_arguments():
    for axis, via, error, words in (
        (UP.retag(Camera), Mid, FrameMismatchError, "must be in Body or World"),
        (UP * 0, Mid, InvalidValueError, "zero length"),
        ([0, 0, 1], Mid, InvalidTypeError, "axis must be a Vector"),
        (UP, "mid", InvalidTypeError, "via must be a frame"),
    ):
        with pytest.raises(error, match=words):
            random().swing_twist(axis, via=via)


@pytest.mark.parametrize("frame", [World, Body])
def test_vectors_become_turns_and_rates_with_their_frame(frame):
    vector = Vector([0, 0, 0.5], frame)
    same_rotation(RotationVector.from_vector(vector, **WB), rpy(0, 0, np.degrees(0.5)))
    same_rotation(RotationVector.from_axis_angle(vector, 30, **WB, degrees=True), rpy(0, 0, 30))
    rate = AngularVelocity.from_vector(vector, **WB)
    assert rate == AngularVelocity([0, 0, 0.5], **WB, expressed_in=frame)


def test_an_axis_in_a_third_frame_is_refused():
    with pytest.raises(FrameMismatchError, match="must be in Body or World"):
        RotationVector.from_vector(UP.retag(Camera), **WB)
    with pytest.raises(FrameMismatchError, match="must be in Body or World"):
        RotationVector.from_axis_angle(UP.retag(Camera), 1, **WB)


def test_a_value_in_place_of_numbers_is_told_the_typed_way():
    rate, point = AngularVelocity.from_vector(UP, **WB), Point.origin(World) + UP
    for mistake, words in (
        (lambda: AngularVelocity(UP, **WB, expressed_in=Body), "AngularVelocity.from_vector"),
        (lambda: AngularVelocity(rate, **WB, expressed_in=Body), "rotation @ rate"),
        (lambda: RotationVector(UP, **WB), "RotationVector.from_vector"),
        (lambda: RotationVector(rate, **WB), r"from_vector\(rate.vector"),
        (lambda: Point(UP, World), r"Point.origin\(frame\) \+ vector"),
        (lambda: Point(point, Body), "transform @ point"),
        (lambda: Vector(point, World), r"its \.vector"),
        (lambda: Vector(rate, World), r"its \.vector"),
        (lambda: Vector(UP, Body), "rotation @ vector"),
    ):
        with pytest.raises(InvalidTypeError, match=words) as caught:
            mistake()
        assert ".xyz" not in str(caught.value)
    with pytest.raises(InvalidTypeError, match=r"DCM\.from_axes"):
        DCM([UP, UP, UP], source=World, target=Body)
