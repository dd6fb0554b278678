"""One step along a robot's chain: a fixed pose, and then a joint that turns or slides.

A `link` is that pose and the joint's unit axis: ten numbers.
"""

from framesafe._kernels import quaternion, twists, vector
from framesafe._kernels.catalogue import compiled
from framesafe._kernels.primitives import Item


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
