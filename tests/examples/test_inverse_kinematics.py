import runpy

import numpy as np
import pytest
from support import ROOT, near

from framesafe import Vector
from framesafe.io import Joints, read_urdf


@pytest.fixture
def example():
    return runpy.run_path(str(ROOT / "docs/examples/inverse_kinematics.py"))


def table(example, capsys, *arguments):
    example["main"](list(arguments))
    return np.loadtxt(capsys.readouterr().out.splitlines()[1:])


def test_the_arm_passes_the_taught_joint_values_from_rest_to_rest(example, capsys):
    rows = table(example, capsys)
    near(rows[::4, 2:], example["TAUGHT"], 1e-4)
    assert rows[0, 1] == rows[-1, 1] == 0
    assert rows[1:-1, 1].min() > 0.05


def test_the_real_file_gives_the_same_motion(example, capsys, data):
    near(table(example, capsys, data / "urdf/ur5.urdf"), table(example, capsys), 2e-4)


def test_a_goal_out_of_reach_is_an_error(example, tmp_path):
    base, tool = example["Base"], example["Tool"]
    robot = read_urdf(example["write_urdf"](tmp_path / "a"), frames={"base": base, "tool0": tool})
    joints = Joints.of(robot).from_array(example["TAUGHT"][0])
    pose = robot.pose(base, tool, joints)
    far = type(pose)(pose.attitude, pose.position + Vector([0, 0, 5], base))
    with pytest.raises(RuntimeError, match="out of reach"):
        example["solve"](robot, far, joints)
