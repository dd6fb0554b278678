"""One step along a robot's chain: a fixed pose, and then a joint that turns or slides.

A `link` is that pose and the joint's unit axis: ten numbers. A call into C costs more than a
joint does, so two kernels take three joints at once. Each of their `links` has two more numbers,
`TURNS` or `SLIDES`, so that one kernel serves every mix of joints.
"""

from framesafe._kernels import quaternion, rigid, twists, vector
from framesafe._kernels.catalogue import compiled
from framesafe._kernels.primitives import Item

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


@compiled(6, 10, 1, 1)
def twist_after_turn(twist: Item, link: Item, angle: Item, rate: Item) -> Item:
    """The twist of the frame after the joint, from that of the frame before the link."""
    carried = twists.transfer(twist, turned(link, angle))
    return vector.add(carried[:3], vector.scale(link[7:], rate)) + carried[3:]


@compiled(6, 10, 1, 1)
def twist_after_slide(twist: Item, link: Item, distance: Item, rate: Item) -> Item:
    carried = twists.transfer(twist, slid(link, distance))
    return carried[:3] + vector.add(carried[3:], vector.scale(link[7:], rate))


def _prepend(rest: Item, link: Item, value: Item) -> Item:
    axis, (turns, slides) = link[7:10], link[10:]
    turn = quaternion.from_axis_angle(axis, (turns * value[0],))
    motion = turn + vector.scale(axis, (slides * value[0],))
    return rigid.compose(link[:7], rigid.compose(motion, rest))


@compiled(7, 36, 1, 1, 1)
def prepend_three(rest: Item, links: Item, a: Item, b: Item, c: Item) -> Item:
    """The pose of the chain's end before three joints, from its pose `rest` after them.

    The joint that is nearest to the end comes first.
    """
    for n, value in enumerate((a, b, c)):
        rest = _prepend(rest, links[12 * n : 12 * n + 12], value)
    return rest


@compiled(7, 36, 1, 1, 1)
def prepend_three_with_twists(rest: Item, links: Item, a: Item, b: Item, c: Item) -> Item:
    """`prepend_three`, and then the twist that each joint gives the end at a rate of 1."""
    columns: Item = ()
    for n, value in enumerate((a, b, c)):
        link = links[12 * n : 12 * n + 12]
        screw_axis = vector.scale(link[7:10], link[10:11]) + vector.scale(link[7:10], link[11:])
        columns += twists.transfer(screw_axis, rest)
        rest = _prepend(rest, link, value)
    return rest + columns
