"""mjcf.pickle and mjcf_without_qpos.pickle must never be written again.

Both hold this model. The second has neither the order of `qpos` nor the camera.

    <mujoco model="probe"><worldbody>
      <body name="hull"><freejoint name="free"/><geom size="1" mass="2"/>
        <body name="dish" pos="1 0 0"><joint name="ball" type="ball"/><geom size="1" mass="1"/>
          <body name="feed" pos="0 1 0"><joint name="focus" type="slide"/><geom size="1" mass="1"/>
            <camera name="eye" pos="0 0 1"/>
    </body></body></body></worldbody></mujoco>
"""

import pickle
from pathlib import Path

import pytest
from support import near

from framesafe import Frame
from framesafe.errors import InvalidValueError

World, Hull, Dish, Feed, Eye = map(Frame.named, ["world", "hull", "dish", "feed", "eye"])
# The dish is turned by a half turn about x.
QPOS = [10, 20, 30, 1, 0, 0, 0, 0, 1, 0, 0, 0.5]


def load(name):
    return pickle.loads((Path(__file__).parent / name).read_bytes())


def test_a_robot_keeps_the_order_of_qpos():
    probe = load("mjcf.pickle")
    near(probe.pose(World, Eye, QPOS).position.xyz, [11, 19, 28.5])
    near(probe.inertia(Hull, QPOS).centre.xyz, [0.5, -0.25, -0.125])


def test_a_robot_without_it_takes_its_joints_by_name():
    probe = load("mjcf_without_qpos.pickle")
    near(probe.pose(Dish, Feed, [0.5]).position.xyz, [0, 1, 0.5])
    near(probe.inertia(Hull, {"ball": probe.joints["ball"].origin}).centre.xyz, [0.5, 0.25, 0])
    with pytest.raises(InvalidValueError, match="order of `actuated`"):
        probe.pose(World, Feed, QPOS)
