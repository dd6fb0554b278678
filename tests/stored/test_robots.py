"""robots.pickle and robots.json must never be written again."""

import io
import json
import pickle
from pathlib import Path

from framesafe import Displacement, Frame, Matrix, Series, Transform
from framesafe.frames import NED
from framesafe.interop import from_dict
from framesafe.interpolation import PoseSpline, RotationSpline
from framesafe.io import Joints, read_urdf

HERE = Path(__file__).parent
Tool = Frame.named("tool")
ROBOT = read_urdf(
    io.BytesIO(
        b"""<robot name="arm"><link name="base"><visual/></link><link name="boom"/>
        <link name="tool"><inertial><mass value="2"/><origin xyz="1 0 0"/>
          <inertia ixx="2" iyy="3" izz="4" ixy="0.5" ixz="0" iyz="0"/></inertial></link>
        <joint name="array" type="continuous"><parent link="base"/><child link="boom"/></joint>
        <joint name="reach-1" type="prismatic"><parent link="boom"/><child link="tool"/></joint>
        </robot>"""
    )
)
JOINTS = Joints.of(ROBOT).from_array([0.5, 2])
MATRIX = ROBOT.linearize(ROBOT.links["base"], Tool, [0, 2])
POSES = Series([0, 1, 3], Transform.planar([0, 1, 2], [0, 3, 1], 0, of=Tool, relative_to=NED))
SPLINES = [
    PoseSpline(POSES),
    PoseSpline(POSES, ends="rest"),
    RotationSpline(POSES.with_values(POSES.values.attitude), ends="rest"),
]


def test_the_pickle_loads():
    loaded = pickle.loads((HERE / "robots.pickle").read_bytes())
    assert loaded == [ROBOT, JOINTS, MATRIX, *SPLINES]
    assert loaded[0]._inertials == ROBOT._inertials


def test_dictionaries_load():
    joints, matrix = json.loads((HERE / "robots.json").read_text("utf-8"))
    assert from_dict(joints, type(JOINTS)) == JOINTS
    assert from_dict(matrix, Matrix[type(JOINTS), Displacement[Tool]]) == MATRIX
