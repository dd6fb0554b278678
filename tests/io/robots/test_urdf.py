import numpy as np
import pytest
from support import Body, near, through_another_process

from framesafe import Frame, Point
from framesafe.errors import FileFormatError, InvalidTypeError, InvalidValueError, NotConnectedError
from framesafe.io import read_urdf

A, B, C, D = map(Frame.named, "abcd")


def joint(name, kind, parent, child, more=""):
    links = f'<parent link="{parent}"/><child link="{child}"/>'
    return f'<joint name="{name}" type="{kind}">{links}{more}</joint>'


def robot(*parts):
    return "\n".join(
        ['<robot name="r">', "".join(f'<link name="{n}"/>' for n in "abcd"), *parts, "</robot>"]
    )


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "robot.urdf").write_text(text, encoding)
        return read_urdf(tmp_path / "robot.urdf", **options)

    return read


@pytest.mark.parametrize("name", ["ur5", "panda"])
def test_every_link_agrees_with_yourdfpy(data, name):
    yourdfpy = pytest.importorskip("yourdfpy")
    path = data / f"urdf/{name}.urdf"
    ours, theirs = read_urdf(path), yourdfpy.URDF.load(str(path), load_meshes=False)
    assert list(ours.actuated) == theirs.actuated_joint_names
    values = np.random.default_rng(0).uniform(-3, 3, (len(ours.actuated), 5))
    graph = ours.at(dict(zip(ours.actuated, values, strict=True)))
    for n in range(5):
        theirs.update_cfg(values[:, n])
        for link in theirs.link_map:
            found = graph.lookup(ours.links[link], ours.links[theirs.base_link]).matrix
            near(np.broadcast_to(found, (5, 4, 4))[n], theirs.get_transform(link), 1e-12)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("origin", "expected"),
    [
        (
            '<origin xyz="1  2 3" rpy=" .1 .2  .3 "/>',
            [1.936293363584199, 2.289629477625516, 2.801330669204939],
        ),
        ('<origin xyz="1  2 3"/>', [2, 2, 3]),
        ("", [1, 0, 0]),
    ],
)
def test_origins(read, origin, expected, encoding):
    graph = read(
        robot(joint("j", "fixed", "a", "b", origin + '<axis xyz="0 0 0"/>')),
        encoding,
        frames={"a": Body},
    ).at()
    near((graph.lookup(B, Body) @ Point([1, 0, 0], B)).xyz, expected)


def test_joints_move_and_mimic(read):
    arm = read(
        robot(
            joint("k", "continuous", "a", "d", '<mimic joint="j" multiplier="-2" offset="1"/>'),
            joint("i", "revolute", "a", "b", '<limit upper="1"/>'),
            joint(
                "j",
                "prismatic",
                "a",
                "c",
                '<axis xyz="0 0 5"/><mimic joint="i" multiplier="3" offset="-5"/>',
            ),
        )
    )
    assert (arm.actuated, arm.joints["i"].limits, arm.joints["k"].limits) == (("i",), (0, 1), None)
    graph = arm.at({"i": 2})
    near(graph.lookup(A, B).log()[0].radians, [2, 0, 0])
    near(graph.lookup(A, C).position.xyz, [0, 0, 1])
    near(graph.lookup(A, D).log()[0].radians, [-1, 0, 0])
    near(arm.at().lookup(A, C).position.z, -5)
    assert arm.at({"i": [[1, 2]]}).lookup(B, D).shape == (1, 2)
    moving = arm.over([0, 4], {"i": [0, 2]})
    assert moving.lookup(B, C, 1).isclose(arm.at({"i": 0.5}).lookup(B, C), atol=1e-14)
    with pytest.raises(InvalidValueError, match=r"shape \(2,\), but the times \(3,\)"):
        arm.over([0, 1, 2], {"i": [0, 2]})
    assert through_another_process(arm) == arm
    assert repr(arm) == "<Robot 'r' of 4 links and 3 joints>"
    for values, words in (
        ({"ii": 0}, "unknown; the nearest name is 'i'"),
        ({"j": 0}, "follows 'i'"),
        ({"i": np.nan}, "'i' must be finite"),
    ):
        with pytest.raises(InvalidValueError, match=words):
            arm.at(values)
    with pytest.raises(InvalidValueError, match="order of `actuated`"):
        arm.at([0, 0])


@pytest.mark.parametrize("kind", ["floating", "planar"])
def test_a_free_joint_without_a_value_is_for_the_user_to_add(read, kind):
    rover = read(robot(joint("free", kind, "a", "b")))
    graph = rover.at()
    with pytest.raises(NotConnectedError):
        graph.lookup(A, B)
    graph.add(rover.joints["free"].origin, at=0)
    assert graph.lookup(A, B).attitude.angle == 0


REFUSED = {
    "line 3: <xacro:include> is unexpanded": robot("<xacro:include/>"),
    "line 3: .* unexpanded xacro": robot(joint("j", "fixed", "a", "b", '<origin xyz="${x} 0 0"/>')),
    "line 4: broken XML": robot("<link>"),
    "line 1: broken XML": "",
    "entity declarations": '<!DOCTYPE r [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + robot(),
    "encoding": '<?xml version="1.0" encoding="klingon"?>' + robot(),
    "limit of 16 MiB": robot(" " * 2**24),
    "not <launch>": "<launch/>",
    "no links": "<robot/>",
    "second link": robot('<link name="a"/>'),
    "needs the attribute link": robot('<joint name="j" type="fixed"/>'),
    "unknown type 'ball'": robot(joint("j", "ball", "a", "b")),
    "child link 'z' is not": robot(joint("j", "fixed", "a", "z")),
    "must be 3 numbers": robot(joint("j", "fixed", "a", "b", '<origin xyz="1,2,3"/>')),
    "must be a number": robot(joint("j", "revolute", "a", "b", '<limit lower="nan"/>')),
    "quat_xyzw": robot(joint("j", "fixed", "a", "b", '<origin quat_xyzw="0 0 1 0"/>')),
    "is zero": robot(joint("j", "revolute", "a", "b", '<axis xyz="0 0 0"/>')),
    "same child": robot(joint("j", "fixed", "a", "b"), joint("k", "fixed", "c", "b")),
    "loop of links": robot(joint("j", "fixed", "a", "b"), joint("k", "fixed", "b", "a")),
    "mimics 'z'": robot(joint("j", "revolute", "a", "b", '<mimic joint="z"/>')),
    "mimicking itself": robot(joint("j", "revolute", "a", "b", '<mimic joint="j"/>')),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(read, words):
    with pytest.raises(FileFormatError, match=f"robot.urdf.*{words}"):
        read(REFUSED[words])


def test_an_array_for_one_joint_makes_every_link_a_batch(read):
    arm = read(robot(joint("j", "fixed", "a", "b"), joint("k", "continuous", "b", "c")))
    graph = arm.at({"k": [1, 2]})
    assert graph.lookup(A, B).shape == graph.lookup(A, C).shape == (2,)
    assert "b  [static batch of (2,)]" in str(graph)


def test_the_frames_mapping_is_checked(read):
    with pytest.raises(InvalidValueError, match="Body for both 'a' and 'b'"):
        read(robot(), frames={"a": Body, "b": Body})
    for frames in ([Body], {"a": "Body"}):
        with pytest.raises(InvalidTypeError, match="frames"):
            read(robot(), frames=frames)
