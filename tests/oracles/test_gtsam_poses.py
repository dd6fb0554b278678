"""Products, views and Jacobians against GTSAM's and GLM's."""

import numpy as np
import pytest
from support import BC, WB, Body, Camera, World, near
from support.values import pose, xyz

from framesafe import ArrayPart, Displacement, Frame, Point, State, Transform, Vector, jacobian

gtsam = pytest.importorskip("gtsam")
seeds = pytest.mark.parametrize("seed", range(10))
MOVE = Displacement.of(Body)


class OpenGL(Frame, axes="RUB"): ...


class Pixel(State):
    uv = ArrayPart(2)


def theirs(ours):
    return gtsam.Pose3(gtsam.Rot3.Quaternion(*ours.attitude.wxyz), ours.position.xyz.copy())


def blank(rows, columns):
    return np.zeros((rows, columns), order="F")


@seeds
def test_the_product_and_the_pose_matrix_are_gtsams(seed):
    a, b, p = pose(seed=seed), pose(seed=seed + 10, frames=BC), xyz(seed=seed + 20)
    product = (theirs(a) * theirs(b)).matrix()
    near((a * b).as_pose_matrix(of=Camera, relative_to=World), product, 1e-14)
    near((a * Point(p, Body)).xyz, theirs(a).transformFrom(p), 1e-14)
    assert Transform.from_pose_matrix(theirs(a).matrix(), **WB).isclose(a, atol=1e-14)
    planar = gtsam.Pose3(gtsam.Pose2(*p)).matrix()
    near(Transform.planar(*p, **WB).as_pose_matrix(**WB), planar, 1e-14)


@seeds
def test_look_at_is_gtsams_for_opencv_and_glms_for_opengl(seed):
    glm = pytest.importorskip("pyglm.glm")
    eye, at, up = xyz((3,), seed)
    given = {"eye": Point(eye, World), "at": Point(at, World), "up": Vector(up, World)}
    camera = gtsam.PinholeCameraCal3_S2.Lookat(eye, at, up, gtsam.Cal3_S2())
    ours = Transform.look_at(**given, of=Camera).as_pose_matrix(of=Camera, relative_to=World)
    near(ours, camera.pose().matrix(), 1e-14)
    view = glm.lookAt(*(glm.dvec3(*v) for v in (eye, at, up)))
    ours = Transform.look_at(**given, of=OpenGL).as_matrix(source=World, target=OpenGL)
    near(ours, np.transpose(view.to_list()), 1e-14)


@seeds
def test_jacobians_of_poses_are_gtsams(seed):
    a, b, p = pose(seed=seed), pose(seed=seed + 10, frames=BC), xyz(seed=seed + 20)
    first, second, by_pose, by_point = blank(6, 6), blank(6, 6), blank(3, 6), blank(3, 3)
    theirs(a).compose(theirs(b), first, second)
    near(jacobian(lambda d: (a.plus(d) * b).minus(a * b), MOVE).array, first, 1e-10)
    near(b.adjoint.array, first, 1e-14)
    near(b.adjoint.array, theirs(b).inverse().AdjointMap(), 1e-14)
    theirs(a).inverse(first)
    near(jacobian(lambda d: a.plus(d).inverse().minus(a.inverse()), MOVE).array, first, 1e-10)
    theirs(a).transformTo(p, by_pose, by_point)
    near(jacobian(lambda d: a.plus(d) @ Point(p, World), MOVE).array, by_pose, 1e-10)
    near(jacobian(lambda v: a @ (Point(p, World) + v), World).array, by_point, 1e-10)


@seeds
def test_the_jacobian_of_a_distorting_camera_is_gtsams(seed):
    eye = pose(seed=seed)
    point = eye * Point([*0.5 * xyz(seed=seed)[:2], 3], Body)
    by_pose = blank(2, 6)
    lens = gtsam.Cal3DS2(500, 500, 0, 320, 240, -0.2, 0.05, 0, 0)
    gtsam.PinholeCameraCal3DS2(theirs(eye), lens).project(
        point.xyz.copy(), by_pose, blank(2, 3), blank(2, 9)
    )

    def project(d):
        x, y, z = (eye.plus(d) @ point).xyz
        squared = (x * x + y * y) / (z * z)
        return Pixel(uv=500 * (1 - 0.2 * squared + 0.05 * squared**2) * np.array([x, y]) / z)

    near(jacobian(project, MOVE).array, by_pose, 1e-8)
