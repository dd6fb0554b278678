"""Floating joints take poses and twists by name."""

import io

from typing_extensions import assert_type

from framesafe import AngularVelocity, Frame, Transform, Twist, Vector
from framesafe.io import read_urdf


class World(Frame): ...


class Base(Frame): ...


class Wheel(Frame): ...


ROVER = """<robot name="rover"><link name="a"/><link name="b"/><link name="c"/>
<joint name="drive" type="planar"><parent link="a"/><child link="b"/></joint>
<joint name="axle" type="continuous"><parent link="b"/><child link="c"/></joint></robot>"""
robot = read_urdf(io.StringIO(ROVER), frames={"a": World, "b": Base, "c": Wheel})

base = Transform.planar(1, 2, 0.3, of=Base, relative_to=World)
turning = AngularVelocity([0, 0, 1], of=Base, relative_to=World, expressed_in=Base)
moving = Twist(turning, Vector([1, 0, 0], Base))

wheel = robot.pose(World, Wheel, {"drive": base, "axle": 0.5})
twist = robot.velocity(World, Wheel, {"drive": base}, {"drive": moving, "axle": 2})

assert_type(wheel, Transform[World, Wheel])
assert_type(twist, Twist[World, Wheel, Wheel])

wheel * moving.linear  # wrong: frames
