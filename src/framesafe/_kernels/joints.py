"""One step along a robot's chain: a fixed pose, and then a joint that turns or slides.

A `link` is that pose and the joint's unit axis: ten numbers. A call into C costs more than a
joint does, so some kernels take three joints at once. Each of their `links` has two more numbers,
`TURNS` or `SLIDES`, so that one kernel serves every mix of joints.

A floating joint has a pose for its value and a twist for its rate. Its `link` is only a pose.
"""

from collections.abc import Callable

from framesafe._kernels import quaternion, rigid, twists, vector
from framesafe._kernels.catalogue import compiled, family
from framesafe._kernels.primitives import Checked, Item

TURNS, SLIDES = (1.0, 0.0), (0.0, 1.0)
# Fills a place among three links. It changes no pose, whatever its value.
NO_LINK = rigid.IDENTITY + (0.0,) * 5


@compiled(1, 2)
def follow(leader: Item, rule: Item) -> Item:
    """The value of a mimic joint, by its multiplier and offset."""
    return (rule[0] * leader[0] + rule[1],)


@compiled(10, 1)
def turned(link: Item, angle: Item) -> Item:
    return quaternion.compose(link[:4], quaternion.from_axis_angle(link[7:], angle)) + link[4:7]


@compiled(10, 1)
def slid(link: Item, distance: Item) -> Item:
    shift = quaternion.carry_back(link[:4], vector.scale(link[7:], distance))
    return link[:4] + vector.add(link[4:7], shift)


def side_by_side(*parts: Item) -> Item:
    return sum(parts, ())


def _moved(link: Item, value: float) -> Item:
    """The pose after one of three `links`. Its quaternion is not brought back to unit length."""
    axis, (turns, slides) = link[7:10], link[10:]
    turn = quaternion.from_axis_angle(axis, (turns * value,))
    slide = vector.scale(quaternion.carry_back(link[:4], axis), (slides * value,))
    return quaternion.product(link[:4], turn) + vector.add(link[4:7], slide)


def _prepend(rest: Item, link: Item, value: float, is_last: bool) -> Item:
    """One step back to unit length is enough for three joints, and JAX compiles it sooner."""
    moved = _moved(link, value)
    return quaternion.product(moved[:4], rest[:4], is_last) + rigid.carry_back(moved, rest[4:])


def _screw_axis(link: Item) -> Item:
    """The twist that a rate of 1 gives the frame after the joint."""
    return vector.scale(link[7:10], link[10:11]) + vector.scale(link[7:10], link[11:])


def _each(links: Item) -> tuple[Item, ...]:
    return links[:12], links[12:24], links[24:]


@compiled(7, 36, 3, fixed=(1,))
def prepend_three(rest: Item, links: Item, values: Item) -> Item:
    """The pose of the chain's end before three joints, from its pose `rest` after them.

    The joint that is nearest to the end comes first.
    """
    for n, link in enumerate(_each(links)):
        rest = _prepend(rest, link, values[n], is_last=n == 2)
    return rest


@compiled(7, 36, 3, fixed=(1,))
def prepend_three_with_twists(rest: Item, links: Item, values: Item) -> Item:
    """`prepend_three`, and then the twist that each joint gives the end at a rate of 1."""
    columns: Item = ()
    for n, link in enumerate(_each(links)):
        columns += twists.transfer(_screw_axis(link), rest)
        rest = _prepend(rest, link, values[n], is_last=n == 2)
    return rest + columns


@compiled(6, 36, 3, 3, fixed=(1,))
def twist_after_three(twist: Item, links: Item, values: Item, rates: Item) -> Item:
    """The twist of the frame after three joints, from that of the frame before their links.

    The joints are listed as for `prepend_three`.
    """
    for n in (2, 1, 0):
        link = _each(links)[n]
        own = vector.scale(_screw_axis(link), (rates[n],))
        twist = twists.chain(twist, _moved(link, values[n]), own)
    return twist


@family([(False,), (True,)], 7, 7, 7)
def prepend_floating(is_upwards: bool) -> Callable[[Item, Item, Item], Item]:
    """Like `prepend_three`. A path that goes upwards leads from the child link to the parent."""

    def kernel(rest: Item, link: Item, pose: Item) -> Item:
        return rigid.compose(link, rigid.compose(rigid.inverse(pose) if is_upwards else pose, rest))

    return kernel


@family([(False,), (True,)], 6, 7, 7, 6)
def twist_after_floating(is_upwards: bool) -> Callable[[Item, Item, Item, Item], Item]:
    def kernel(twist: Item, link: Item, pose: Item, rate: Item) -> Item:
        if is_upwards:
            pose, rate = rigid.inverse(pose), twists.reverse(pose, rate)
        return twists.chain(twists.transfer(twist, link), pose, rate)

    return kernel


@compiled(7, 7)
def free_pose(origin: Item, qpos: Item) -> Checked:
    """MuJoCo gives a free joint's position first. The pose replaces the joint's `origin`."""
    attitude, nonzero = vector.unit(qpos[3:])
    return attitude + qpos[:3], nonzero


@compiled(7, 6)
def free_twist(pose: Item, qvel: Item) -> Item:
    """MuJoCo gives the linear velocity first, and in the parent's axes."""
    return qvel[3:] + quaternion.carry(pose[:4], qvel[:3])


@compiled(7, 4)
def ball_pose(origin: Item, qpos: Item) -> Checked:
    turn, nonzero = vector.unit(qpos)
    return quaternion.compose(origin[:4], turn) + origin[4:], nonzero
