import gc
import json
import pickle
import weakref

import numpy as np
import pytest
from support import BC, Body, Camera, World, near, through_another_process
from support.values import GTSAM, Sighting, normal, pose, spread, twist, xyz

from framesafe import (
    ArrayPart,
    Displacement,
    Frame,
    FrameMismatchError,
    Matrix,
    Series,
    State,
    Transform,
    Vector,
)
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.frames import NED
from framesafe.interop import from_dict, to_dict
from framesafe.testing import assert_close, assert_jacobian
from framesafe.uncertainty import UncertainTransform

SPACE = Displacement.of(Body)
FRAMES = {"World": World, "NED": NED, "base_link": Body}


def test_a_pose_turns_in_place_and_shifts_along_its_old_axes():
    start = Transform.planar(1, 2, 90, of=Body, relative_to=World, degrees=True)
    step = Displacement(turn=Vector([0, 0, np.pi / 2], Body), shift=Vector([3, 0, 0], Body))
    assert_close(start.plus(step), Transform.planar(1, 5, np.pi, of=Body, relative_to=World))
    near(step.array, [0, 0, np.pi / 2, 3, 0, 0])


@pytest.mark.parametrize("shape", [(), (20,), (2, 3)])
def test_minus_undoes_plus(engine, shape):
    a, b = pose(shape), pose(seed=1)
    assert_close(b.plus(a.minus(b)), a, atol=1e-14)
    assert_close(a.minus(b).turn, a.attitude.minus(b.attitude), atol=1e-14)
    assert type(a.minus(b)) is SPACE


def test_the_adjoint_moves_a_second_frame_of_the_same_body(engine):
    base, mount = pose(), pose((20,), 1, BC)
    assert_jacobian(mount.adjoint, lambda d: (base.plus(d) * mount).minus(base * mount))
    velocity = Displacement(turn=twist().angular.vector, shift=twist().linear)
    near((mount.adjoint @ velocity).shift.xyz, twist().then(mount).linear.xyz, 1e-14)


def test_a_displacement_of_another_frame_is_refused():
    world = Displacement.of(World).from_array(xyz((2,)).ravel())
    with pytest.raises(FrameMismatchError, match=r"Displacement\[World\]. Carry it .*adjoint"):
        pose().plus(world)
    assert pose().plus(pose().adjoint @ world).target is Body
    with pytest.raises(FrameMismatchError, match=r"not Displacement\[Camera\]$"):
        pose().plus(Displacement.of(Camera).zero())
    with pytest.raises(FrameMismatchError, match="different states"):
        world + SPACE.zero()
    with pytest.raises(FrameMismatchError, match="shift is in Body"):
        Displacement(turn=Vector.zero(Body), shift=Vector.zero(World))
    with pytest.raises(FrameMismatchError, match=r"inverse\(\) would fit"):
        pose().minus(pose().inverse())
    with pytest.raises(InvalidTypeError, match="must be a Displacement"):
        pose().plus(Vector.zero(Body))
    with pytest.raises(InvalidTypeError, match="turn must be a Vector"):
        Displacement(turn=[0, 0, 0], shift=Vector.zero(Body))


@pytest.mark.parametrize("space", [Displacement, Displacement[Body]])
def test_the_type_is_no_space_and_says_how_to_get_one(space):
    for mistake in (space.zero, lambda: Matrix.identity(space)):
        with pytest.raises(InvalidTypeError, match=r"write Displacement\.of\(frame\)"):
            mistake()
    with pytest.raises(InvalidTypeError, match="frame must be a frame"):
        Displacement.of("body")


@pytest.mark.parametrize("frame", [NED, NED.instance(3), Frame.named("arm")], ids=repr)
def test_each_frame_has_one_class_which_is_stored_like_any_other(frame):
    space = Displacement.of(frame)
    value, matrix = space.from_array(normal(2, 6)), Matrix.covariance(spread(6), space)
    assert space is Displacement.of(frame) is not Displacement.of(frame.instance(1))
    assert through_another_process((space, value, matrix)) == (space, value, matrix)
    for thing in (value, matrix, Series([0, 1], value)):
        assert from_dict(json.loads(json.dumps(to_dict(thing))), frames=FRAMES) == thing
    cloudpickle = pytest.importorskip("cloudpickle")
    assert pickle.loads(cloudpickle.dumps((space, matrix))) == (space, matrix)
    assert b"_make_skeleton_class" not in cloudpickle.dumps(space)


def test_from_dict_holds_a_displacement_to_the_kind():
    value, adjoint = SPACE.zero(), pose().adjoint
    assert (
        from_dict(to_dict(value), Displacement[Body]) == from_dict(to_dict(value), SPACE) == value
    )
    assert from_dict(to_dict(adjoint), Matrix[Displacement[World], Displacement[Body]]) == adjoint
    for stored, kind in (
        (value, Displacement[World]),
        (value, Displacement.of(World)),
        (Sighting.zero(), Displacement[Body]),
        (Matrix.identity(Body), Matrix[Displacement[Body], Body]),
    ):
        with pytest.raises(FrameMismatchError):
            from_dict(to_dict(stored), kind)


def test_the_class_of_an_instance_frame_is_freed_with_it():
    frame = weakref.ref(Displacement.of(Body.instance("gone")).zero().turn.frame)
    for _ in range(3):
        gc.collect()
    assert frame() is None


def test_an_uncertain_pose_takes_and_gives_a_matrix_on_it():
    entries = spread(6, (2,)) * 1e-4
    uncertain = UncertainTransform(pose(), Matrix.covariance(entries, SPACE))
    assert uncertain == UncertainTransform(pose(), entries, **GTSAM)
    assert_close(uncertain.displacement_covariance, Matrix.covariance(entries, SPACE), atol=1e-18)
    errors = uncertain[0].sample(20_000, rng=0).minus(pose()).array
    near(np.cov(errors.T), entries[0], 1e-5)


def test_a_covariance_on_another_displacement_or_with_half_the_options_is_refused():
    in_world = Matrix.identity(Displacement.of(World))
    for options in ({}, {"order": "rotation first", "expressed_in": World}):
        with pytest.raises(FrameMismatchError, match=r"mean\.adjoint @ P @ mean\.adjoint\.T"):
            UncertainTransform(pose(), in_world, **options)
    UncertainTransform(pose(), pose().adjoint @ in_world @ pose().adjoint.T)
    with pytest.raises(FrameMismatchError, match=r"Displacement\[World\]\]$"):
        UncertainTransform(pose(), pose().inverse().adjoint)
    with pytest.raises(InvalidTypeError, match="leave out order="):
        UncertainTransform(pose(), Matrix.identity(SPACE), order="position first")
    for mistake in (
        lambda: UncertainTransform(pose(), np.eye(6)),
        lambda: UncertainTransform(pose(), np.eye(6), order="position first"),
    ):
        with pytest.raises(InvalidTypeError, match="needs both order= and expressed_in="):
            mistake()


def test_an_array_part_holds_numbers_and_selects_them():
    seen = Sighting(pixel=[[320, 240], [1, 2]], ray=Vector([0, 0, 1], Body))
    near(seen.pixel, [[320, 240], [1, 2]], 0)
    near(seen.array[0], [320, 240, 0, 0, 1], 0)
    near((Sighting.pixel @ seen).array, seen.pixel, 0)
    block = Sighting.pixel @ Matrix.diagonal([1, 2, 3, 4, 5], Sighting) @ Sighting.pixel.T
    near(block.array, np.diag([1, 2]), 0)
    assert from_dict(to_dict(block)) == through_another_process(block) == block
    assert str(seen[0]) == "Sighting: pixel (0=320, 1=240), ray in Body (0, 0, 1)"
    with pytest.raises(InvalidValueError, match=r"pixel must have shape \(2,\)"):
        Sighting(pixel=[1, 2, 3], ray=Vector.zero(Body))


def test_an_array_of_another_length_is_not_loaded():
    other = type("Sighting", (State,), {"pixel": ArrayPart(3), "ray": ArrayPart(2)})
    with pytest.raises(FrameMismatchError, match="pixel is of 2 numbers, but now it is of 3"):
        from_dict(to_dict(Sighting.zero()), other)


@pytest.mark.parametrize("length", [0, -1, 2.0, True, Body])
def test_the_length_of_an_array_part_is_a_positive_integer(length):
    with pytest.raises((InvalidTypeError, InvalidValueError), match="length of an ArrayPart"):
        ArrayPart(length)
