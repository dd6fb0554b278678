import io
import os
import pickle
import runpy
import threading
from pathlib import Path

import numpy as np
import pytest
from support import World, near
from support.mjcf import AWKWARD, REAL, gripper, load

from framesafe import DCM, Point, Quaternion, Transform
from framesafe._cli.main import main
from framesafe.errors import DataWarning, FileFormatError
from framesafe.io import read_mjcf, read_urdf

mujoco = pytest.importorskip("mujoco")


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    """MuJoCo writes its own warnings to a file in the current folder."""
    monkeypatch.chdir(tmp_path)


def agrees_with_mujoco(robot, model, bodies, sites):
    rng, state = np.random.default_rng(0), mujoco.MjData(model)
    moving = [joint for joint in robot.joints.values() if joint.kind != "fixed"]
    assert len(moving) == model.njnt
    for _ in range(3):
        state.qpos = rng.uniform(-3, 3, model.nq)
        mujoco.mj_normalizeQuat(model, state.qpos)
        mujoco.mj_kinematics(model, state)
        values = {joint.name: state.joint(n).qpos for n, joint in enumerate(moving)}
        graph = robot.at({name: values[name][0] for name in robot.actuated})
        for joint in moving:
            qpos, parent, child = values[joint.name], joint.origin.source, joint.origin.target
            if len(qpos) == 4:
                turn = Quaternion(wxyz=qpos, of=child, relative_to=child)
                graph.add(joint.origin * Transform.from_rotation(turn))
            elif len(qpos) == 7:
                turn = Quaternion(wxyz=qpos[3:], of=child, relative_to=parent)
                graph.add(Transform(turn, Point(qpos[:3], parent)))
        places, axes = np.r_[state.xpos, state.site_xpos], np.r_[state.xmat, state.site_xmat]
        for name, place, matrix in zip([*bodies, *sites], places, axes, strict=True):
            pose = graph.lookup(robot.links["world"], robot.links[name])
            near(pose.position.xyz, place, 1e-13)
            near(pose.attitude.to(DCM).active_matrix, matrix.reshape(3, 3), 1e-13)


@pytest.mark.parametrize("path", REAL, ids=lambda path: path.stem)
def test_a_real_model_has_the_poses_of_mj_kinematics(path):
    model = mujoco.MjModel.from_xml_path(str(path))
    bodies = [model.body(n).name or f"body_{n}" for n in range(model.nbody)]
    sites = [model.site(n).name for n in range(model.nsite)]
    agrees_with_mujoco(read_mjcf(path), model, bodies, sites)


def test_an_awkward_model_has_the_poses_of_mj_kinematics():
    bodies = ["world", "arm", "body_2_", "body_2", "box", "lid"]
    sites = ["world_site", "arm_site", "site_2", "pan_frame"]
    robot = load(AWKWARD, frames={"world": World})
    agrees_with_mujoco(robot, mujoco.MjModel.from_xml_string(AWKWARD), bodies, sites)
    between = {"lift_frame", "pan_frame_", "joint_2_frame", "wrist_frame", "hinge_frame"}
    assert set(robot.links) == {*bodies, *sites, *between}
    assert (robot.name, robot.links["world"]) == ("awkward", World)
    assert pickle.loads(pickle.dumps(robot)) == robot


def test_joints_have_their_kinds_and_limits_in_si_units():
    robot = load(AWKWARD)
    assert robot.actuated == ("lift", "pan", "joint_2", "pull")
    names = "lift", "pan", "joint_2", "wrist", "box_free", "arm_fixed"
    kinds = "prismatic", "revolute", "continuous", "floating", "floating", "fixed"
    assert tuple(robot.joints[name].kind for name in names) == kinds
    assert (robot.joints["lift"].limits, robot.joints["pull"].limits) == ((-1, 2), None)
    near(robot.joints["pan"].limits, [-np.pi / 2, np.pi / 4])


def test_the_jacobian_is_that_of_mujoco():
    robot, model = load(AWKWARD), mujoco.MjModel.from_xml_string(AWKWARD)
    state, linear, angular = mujoco.MjData(model), *np.zeros((2, 3, model.nv))
    state.qpos[:3] = 0.1, 0.2, 0.3
    mujoco.mj_forward(model, state)
    mujoco.mj_jacSite(model, state, linear, angular, 1)
    values = dict(zip(robot.actuated[:3], state.qpos[:3], strict=True))
    ours = robot.jacobian(robot.links["world"], robot.links["arm_site"], values)
    axes = state.site_xmat[1].reshape(3, 3)
    near(ours.linear.xyz[:3], linear.T[:3] @ axes, 1e-14)
    near(ours.angular.xyz[:3], angular.T[:3] @ axes, 1e-14)


def test_a_linear_equality_is_a_mimic_that_satisfies_mujocos_constraint():
    text = gripper(
        '<joint joint1="b" joint2="a" polycoef="0.1 -2 0 0 0"/><joint joint1="c" joint2="b"/>'
    )
    robot, model = load(text), mujoco.MjModel.from_xml_string(text)
    assert robot.actuated == ("a",)
    graph, state = robot.at({"a": 0.7}), mujoco.MjData(model)
    for name in "abc":
        w, _, _, z = graph.lookup(robot.links["world"], robot.links[name]).attitude.wxyz
        state.joint(name).qpos = model.joint(name).qpos0 + 2 * np.arctan(z / w)
    mujoco.mj_forward(model, state)
    near(state.qpos[0], 0.7)
    near(state.efc_pos, [0, 0])
    assert state.ne == 2


@pytest.mark.parametrize(
    ("equalities", "words", "actuated"),
    [
        ('<joint joint1="b" joint2="a" polycoef="0 1 1 0 0"/>', "<joint> for 'b'", "abc"),
        ('<joint joint1="b"/>', "<joint> for 'b'", "abc"),
        ('<joint joint1="b" joint2="a"/><joint joint1="b" joint2="c"/>', "for 'b'", "ac"),
        ('<joint joint1="b" joint2="a"/><joint joint1="a" joint2="b"/>', "for 'a'", "ac"),
        ('<connect body1="a" anchor="0 0 0"/><weld body1="b"/>', "<connect> and 1 more", "abc"),
    ],
)
def test_any_other_equality_gets_a_warning(equalities, words, actuated):
    with pytest.warns(DataWarning, match=f"not applied.*{words}"):
        assert load(gripper(equalities)).actuated == tuple(actuated)


@pytest.mark.parametrize(
    ("active", "flag"),
    [("false", ""), ("true", 'equality="disable"'), ("true", 'constraint="disable"')],
)
def test_an_equality_that_is_switched_off_is_not_followed(active, flag):
    equality = f'<joint joint1="b" joint2="a" active="{active}"/>'
    assert load(gripper(equality, f"<option><flag {flag}/></option>")).actuated == tuple("abc")


def test_includes_are_found_from_the_folder_of_the_file(tmp_path):
    (tmp_path / "robot.xml").write_text(AWKWARD)
    (tmp_path / "scene").write_text('<mujoco model="awkward"><include file="robot.xml"/></mujoco>')
    assert read_mjcf(tmp_path / "scene") == load(AWKWARD)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_read(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=pipe.write_text, args=[AWKWARD])
    writer.start()
    assert read_mjcf(pipe) == load(AWKWARD)
    writer.join()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (AWKWARD[:-20], "Line number=22.* well-formed XML"),
        (AWKWARD.replace("zaxis", "zaxs"), "unrecognized attribute: 'zaxs'.* line 10"),
        (AWKWARD.replace('pos="1 2 3"', 'pos="inf 2 3"'), "not valid|cannot load"),
        (AWKWARD.replace("lid", "tür").encode("cp1252"), "XML in UTF-8"),
        (AWKWARD.encode("utf-16"), "XML in UTF-8"),
        ('<mujoco><include file="lost.xml"/></mujoco>', "lost.xml"),
        ('<!-- <mujoco> --><robot name="r"><link name="a"/></robot>', "use read_urdf"),
        ("1 2 3", "not XML"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_bad_model_gets_an_error_with_the_cause(text, words):
    with pytest.raises(FileFormatError, match=words):
        load(text)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", "</mujoco>"),
        ("", "\0\0<"),
        ("some text", ""),
        ('<?xml version="1.0" encoding="unknown"?>', ""),
        ('<!DOCTYPE mujoco [<!ENTITY unused "x">]>', ""),
        ("", " " * 2**24),
    ],
    ids=range(6),
)
def test_what_mujoco_loads_is_read(before, after):
    assert load(before + AWKWARD + after) == load(AWKWARD)


def test_fixed_cameras_are_links_where_mujoco_has_them():
    text = """<mujoco><worldbody><camera pos="1 2 3" xyaxes="0 1 0 -1 0 1"/>
      <body name="hand" pos="0 0 1" euler="10 20 30"><geom size="0.1"/><joint pos="1 0 0"/>
        <camera name="wrist" pos="0.1 0 0" euler="0 90 0"/><camera name="hand" zaxis="1 1 0"/>
        <camera name="chase" mode="trackcom" pos="0 -3 0"/>
      </body></worldbody></mujoco>"""
    robot, model = load(text), mujoco.MjModel.from_xml_string(text)
    state = mujoco.MjData(model)
    state.qpos = [0.7]
    mujoco.mj_forward(model, state)
    cameras = ["camera_0", "wrist", "hand_camera"]
    assert set(robot.links) == {"world", "hand", "joint_0_frame", *cameras}
    for n, name in enumerate(cameras):
        pose = robot.pose(robot.links["world"], robot.links[name], state.qpos)
        near(pose.position.xyz, state.cam_xpos[n], 1e-14)
        near(pose.attitude.to(DCM).active_matrix.ravel(), state.cam_xmat[n], 1e-14)


def test_other_mistakes_are_named(tmp_path):
    with pytest.raises(FileNotFoundError):
        read_mjcf(tmp_path / "lost.xml")
    with pytest.raises(FileFormatError, match="use read_mjcf"):
        read_urdf(io.StringIO(AWKWARD))
    with pytest.warns(DataWarning, match="is it 'arm_site'"):
        load(AWKWARD, frames={"arm_sit": World})


def test_the_commands_show_a_model_as_one_tree(capsys):
    Path("a").write_text(AWKWARD)
    assert main(["tree", "a"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line for line in lines if line[0].isalpha()] == ["world"]
    assert main(["declare", "a", "-o", "model.py"]) == 0
    frames = runpy.run_path("model.py")["frames"]
    assert read_mjcf("a", frames=frames).links == frames
    pytest.importorskip("matplotlib")
    assert main(["plot", "a", "-o", "a.svg"]) == 0
    assert "lid" in Path("a.svg").read_text("utf-8")


def test_the_inertia_in_a_scene_is_that_of_the_robot_that_holds_the_frame():
    scene = load("""<mujoco><worldbody><site name="mark"/>
      <body name="table"><geom size="1" mass="2000"/></body>
      <body name="base"><geom size="0.1" mass="0.75"/>
        <body name="arm"><joint pos="1 0 0"/><geom size="0.1" mass="0.25"/><site name="tip"/></body>
      </body>
      <body name="cube"><freejoint/><geom size="0.1" mass="5"/></body></worldbody></mujoco>""")
    for robot in (scene, pickle.loads(pickle.dumps(scene))):
        for link, mass in {"base": 1, "tip": 1, "table": 2000, "cube": 5}.items():
            near(robot.inertia(robot.links[link], [0.3]).mass, mass)
        for link in ("world", "mark"):
            near(robot.inertia(robot.links[link], [0.3, 0, 0, 0, 1, 0, 0, 0]).mass, 2006)


def test_the_inertia_is_that_of_mujoco():
    text = """<mujoco><worldbody><geom type="plane" size="1 1 1"/>
      <body name="base" pos="1 2 3" euler="10 20 30"><geom size="0.1"/><site name="mark"/>
        <body pos="0 1 0"><joint type="slide" axis="1 2 3"/><joint pos="0.3 0 0" ref="20"/>
          <geom type="box" size="0.1 0.2 0.3" pos="0.5 0 0.1" euler="40 50 60"/><body/>
          <body pos="0 0 1"><joint axis="1 1 0"/>
            <inertial mass="3" pos="0.1 0.2 0" fullinertia="2 3 4 0.1 -0.2 0.3"/>
          </body>
        </body>
      </body></worldbody></mujoco>"""
    robot, model = load(text), mujoco.MjModel.from_xml_string(text)
    state = mujoco.MjData(model)
    state.qpos = [0.4, -1.1, 2.0]
    mujoco.mj_forward(model, state)
    whole = robot.inertia(robot.links["world"], state.qpos)
    # The composite inertia of the base: about the centre of mass, in the world's axes.
    xx, yy, zz, xy, xz, yz, *_, mass = state.crb[1]
    near(whole.mass, mass, 1e-12)
    near(whole.centre.xyz, state.subtree_com[1], 1e-13)
    near(whole.tensor.array, [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]], 1e-12)
