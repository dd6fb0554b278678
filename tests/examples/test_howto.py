"""The recipes of "How do I...?" agree with SciPy and with trigonometry, on tilted poses too."""

from itertools import product

import numpy as np
from support import Body, World, near, random, scipy_transform
from support.howto import recipe
from support.values import normal, pose, xyz

from framesafe import Frame, Point, Vector

FRAMES = {"World": World, "Body": Body}


class Desired(Frame): ...


def to_scipy(attitude):
    return scipy_transform().Rotation.from_quat(attitude.xyzw.copy())


def test_the_heading_error_is_the_bearing_minus_the_yaw():
    poses, goals = pose((50,)), xyz((50,), 1)
    east, north, _ = (goals - poses.position.xyz).T
    difference = np.arctan2(north, east) - to_scipy(poses.attitude).as_euler("xyz")[:, 2]
    error = recipe(
        "The heading error", **FRAMES, world_body=poses, q=poses.attitude, goal=Point(goals, World)
    )
    near(error, np.angle(np.exp(1j * difference)), 1e-13)


def test_the_attitude_error_turns_the_body_about_its_own_axes_onto_the_desired_frame():
    q, desired = random((50,)), random((50,), 1, {"of": Desired, "relative_to": World})
    error = recipe("A controller's attitude error", **FRAMES, q=q, world_desired=desired)
    near(error, (to_scipy(q).inv() * to_scipy(desired)).as_rotvec(), 1e-14)


def test_a_laser_scan_keeps_each_finite_beam_at_its_own_angle():
    ranges, angles = np.array([1, np.inf, 2, np.nan, -np.inf, 3]), normal(6)
    y = recipe("A laser scan", ranges=ranges, angles=angles)
    near(y, [1, 2, 3] * np.sin(angles[[0, 2, 5]]))


def test_the_corners_of_a_box_turn_with_the_body():
    box = pose()
    corners = to_scipy(box.attitude).apply(list(product([-1.5, 1.5], [-1, 1], [-0.5, 0.5])))
    x = recipe("The eight corners", **FRAMES, world_body=box, size=[3, 2, 1])
    near(x, corners[:, 0] + box.position.x, 1e-14)


def test_a_point_turns_about_an_axis_through_the_pivot():
    point, pivot, axis = xyz((3,))
    turn = scipy_transform().Rotation.from_rotvec(axis / np.linalg.norm(axis) * np.pi / 2)
    turned = recipe(
        "Turn a point", point=Point(point, World), pivot=Point(pivot, World), up=Vector(axis, World)
    )
    near(turned, pivot + turn.apply(point - pivot), 1e-14)


def test_stacked_keyframes_keep_their_positions_in_order():
    keyframes = [pose((), k, {"of": Body.instance(k), "relative_to": World}) for k in range(4)]
    x = recipe("Stack the poses", **FRAMES, keyframes=keyframes)
    near(x, [xyz((), k)[0] for k in range(4)])
