import io

import numpy as np
import pytest
from support import near
from tensors.covered import pulled_back

from framesafe.errors import InvalidValueError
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
A, B, _, _, E = (ROBOT.links[name] for name in "abcde")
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


def test_a_joint_outside_the_chain_still_gives_its_shape(lib):
    poses = ROBOT.pose(A, B, {"turn": lib.keep(lib.make(0.5)), "wrist": [1, 2]})
    near(lib.read(poses.matrix), ROBOT.pose(A, B, {"turn": [0.5, 0.5]}).matrix)


def test_a_mimic_joint_cannot_be_checked_so_it_must_be_left_out(lib):
    with pytest.raises(InvalidValueError, match="leave out the mimic joint 'copy'"):
        ROBOT.pose(A, E, {"turn": lib.keep(lib.make(0.5)), "copy": 1.1})
