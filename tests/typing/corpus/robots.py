"""Robots and pose splines."""

from pathlib import Path
from tempfile import TemporaryDirectory

from typing_extensions import assert_type

from framesafe import Displacement, Frame, Inertia, Matrix, Motion, Series, Transform
from framesafe.interpolation import PoseSpline, RotationSpline
from framesafe.io import Joints, read_urdf


class Base(Frame): ...


class Tool(Frame): ...


with TemporaryDirectory() as folder:
    file = Path(folder, "arm.urdf")
    file.write_text(
        """<robot name="arm"><link name="a"/>
        <link name="b"><inertial><mass value="0"/></inertial></link>
        <joint name="j" type="continuous"><parent link="a"/><child link="b"/></joint></robot>"""
    )
    robot = read_urdf(file, frames={"a": Base, "b": Tool})

joints = Joints.of(robot).from_array([0.5])
pose = robot.pose(Base, Tool, joints)
J = robot.linearize(Base, Tool, [0.5])
error = robot.pose(Base, Tool, {"j": 0.6}).minus(pose)
in_base = robot.pose(Tool, Base, {"j": 0.6}).minus(pose.inverse())
poses = Series([0, 1], robot.pose(Base, Tool, [[0.0], [1.0]]))
path = PoseSpline(poses, ends="rest")

assert_type(joints, Joints)
assert_type(pose, Transform[Base, Tool])
assert_type(J, Matrix[Joints, Displacement[Tool]])
assert_type(J @ joints, Displacement[Tool])
assert_type(J.source.zero(), Joints)
assert_type(joints + (J.T @ J).solve(J.T @ error), Joints)
assert_type(Joints.of(robot).from_array([[0.5]])[0], Joints)
assert_type(robot.inertia(Tool, joints), Inertia[Tool])
assert_type(path, PoseSpline[Base, Tool])
assert_type(path.at(0.5), Transform[Base, Tool])
assert_type(path.motion([0.5]), Motion[Base, Tool])
twice = joints["j"] * 2

J.T @ in_base  # wrong: frames
J @ error  # wrong: frames
J @ J  # wrong: frames
joints + error  # wrong: frames
pose.plus(joints)  # wrong: raises
robot.inertia(Base, joints) + robot.inertia(Tool, joints)  # wrong: frames
path.at(0.5).minus(pose.inverse())  # wrong: frames
RotationSpline(poses)  # wrong: raises
PoseSpline(poses.with_values(poses.values.attitude))  # wrong: raises
