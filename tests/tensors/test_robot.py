import io

import numpy as np
import pytest
import torch
from support import near
from support.mjcf import AWKWARD, load
from tensors.covered import pulled_back

from framesafe import Transform
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.io import read_urdf

LIMIT = '<limit lower="-9" upper="9" effort="1" velocity="1"/>'
LINKS = "".join(f'<link name="{name}"/>' for name in "abcde")
ARM = f"""<robot name="arm">{LINKS}
<joint name="turn" type="continuous"><parent link="a"/><child link="b"/>
  <origin xyz="0.1 0.2 0.3" rpy="0.4 0.5 0.6"/><axis xyz="0 0 1"/></joint>
<joint name="slide" type="prismatic"><parent link="b"/><child link="c"/>
  <axis xyz="0.6 0.8 0"/>{LIMIT}</joint>
<joint name="copy" type="continuous"><parent link="c"/><child link="d"/>
  <origin xyz="1 0 0"/><mimic joint="turn" multiplier="2" offset="0.1"/></joint>
<joint name="wrist" type="continuous"><parent link="d"/><child link="e"/>
  <origin xyz="0 1 0"/></joint></robot>"""
ROBOT = read_urdf(io.StringIO(ARM))
A, B, _, D, E = (ROBOT.links[name] for name in "abcde")
STATES = np.array([[0, 0, 0], [0.5, -1, 2]])


@pytest.mark.parametrize("form", ["array", "names"])
def test_a_pose_and_its_gradient_agree_with_numpy(lib, form):
    def matrix(q, keep=lib.keep):
        given = {"turn": keep(q[:, 0]), "slide": 0.5, "wrist": keep(q[:, 2])}
        return ROBOT.pose(E, A, keep(q) if form == "array" else given).matrix

    weights = np.random.default_rng(0).normal(size=(2, 4, 4))
    result, (gradient,) = lib.pull_back(matrix, [lib.make(STATES)], weights)
    near(lib.read(result), matrix(STATES, np.array), 4e-15)
    (expected,) = pulled_back(lambda q: matrix(q, np.array), STATES[None], weights)
    near(lib.read(gradient), expected, 1e-8)


def numbers_of(twist, xp):
    return xp.concatenate([twist.angular.xyz, twist.linear.xyz], -1)


def agrees_with_numpy(lib, function, *inputs):
    """`function` takes `keep`, the library's module and the inputs."""
    expected = function(np.array, np, *inputs)
    weights = np.random.default_rng(0).normal(size=expected.shape)
    result, gradients = lib.pull_back(
        lambda *x: function(lib.keep, lib.xp, *x), [lib.make(x) for x in inputs], weights
    )
    near(lib.read(result), expected, 1e-13)
    slopes = pulled_back(lambda *x: function(np.array, np, *x), np.array(inputs), weights)
    near([lib.read(gradient) for gradient in gradients], slopes, 1e-7)


def test_a_velocity_and_its_gradient_agree_with_numpy(lib):
    def velocity(keep, xp, q, rates):
        return numbers_of(ROBOT.velocity(A, D, keep(q), rates), xp)

    agrees_with_numpy(lib, velocity, STATES, STATES[::-1] + 1)


def test_a_jacobian_and_its_gradient_agree_with_numpy(lib):
    agrees_with_numpy(
        lib, lambda keep, xp, q: numbers_of(ROBOT.jacobian(A, D, keep(q)), xp), STATES
    )


def test_qpos_and_qvel_may_be_tensors(lib):
    pytest.importorskip("mujoco")
    robot = load(AWKWARD)
    ends = robot.links["world"], robot.links["box"]

    def motion(keep, xp, qpos, qvel):
        twist = robot.velocity(*ends, keep(qpos), qvel[:16])
        return xp.concatenate([numbers_of(twist, xp), robot.pose(*ends, keep(qpos)).position.xyz])

    agrees_with_numpy(lib, motion, *np.random.default_rng(0).normal(size=(2, 19)))
    states = np.array([np.ones(19), np.zeros(19)])
    places = lib.read(robot.pose(*ends, lib.keep(lib.make(states))).position.xyz)
    np.testing.assert_equal(places, [[1, 1, 1], [np.nan] * 3])


def test_a_floating_joint_takes_a_pose_that_holds_tensors(lib):
    rover = read_urdf(
        io.StringIO(ARM.replace('"wrist" type="continuous"', '"wrist" type="planar"'))
    )
    pose = Transform.planar([1, 2], 3, 0.4, of=E, relative_to=D)
    held = {"wrist": lib.module.to(pose)}
    near(lib.read(rover.pose(D, E, held).matrix), pose.matrix)
    with pytest.raises(InvalidTypeError, match="to_numpy"):
        rover.at(held)
    assert rover.at({"wrist": lib.to_numpy(held["wrist"])}).lookup(D, E).isclose(pose).all()


def test_links_that_no_tensor_moves_give_tensors_too(lib):
    one, two = (lib.make(np.ones(shape), "float32") for shape in (3, (2, 3)))
    for result, shape in (
        (ROBOT.pose(A, A, lib.keep(one)).position, ()),
        (ROBOT.pose(A, A, lib.keep(two)).position, (2,)),
        (ROBOT.pose(A, B, {"wrist": lib.keep(two[:, 0])}).position, (2,)),
        (ROBOT.velocity(A, A, {}, lib.keep(two)).linear, (2,)),
        (ROBOT.jacobian(A, A, lib.keep(two)).linear, (2, 3)),
    ):
        assert (lib.read(result.x).shape, result.x.dtype) == (shape, two.dtype)


@pytest.mark.parametrize("spell", [lambda q: q, lambda q: {"turn": q[0]}])
def test_a_method_that_takes_no_tensors_says_what_works(spell):
    q = torch.ones(3, dtype=torch.float64, requires_grad=True)
    with pytest.raises(InvalidTypeError, match=r"only pose, velocity and jacobian .*tolist\(\)"):
        ROBOT.linearize(A, E, spell(q))
    assert ROBOT.linearize(A, E, spell(q.tolist())) == ROBOT.linearize(A, E, spell(np.ones(3)))


def test_a_joint_outside_the_chain_still_gives_its_shape(lib):
    poses = ROBOT.pose(A, B, {"turn": lib.keep(lib.make(0.5)), "wrist": [1, 2]})
    near(lib.read(poses.matrix), ROBOT.pose(A, B, {"turn": [0.5, 0.5]}).matrix)


def test_a_mimic_joint_cannot_be_checked_so_it_must_be_left_out(lib):
    with pytest.raises(InvalidValueError, match="leave out the mimic joint 'copy'"):
        ROBOT.pose(A, E, {"turn": lib.keep(lib.make(0.5)), "copy": 1.1})
