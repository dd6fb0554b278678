"""Small robots, written as URDF."""

import numpy as np

from framesafe.io import read_urdf

LIMITS = '<limit lower="-3" upper="3" effort="1" velocity="1"/>'


def joint(name, kind, parent, child, inside=""):
    ends = f'<parent link="{parent}"/><child link="{child}"/>'
    return f'<joint name="{name}" type="{kind}">{ends}{inside}</joint>'


def mimic(leader, multiplier=1, offset=0):
    return f'<mimic joint="{leader}" multiplier="{multiplier}" offset="{offset}"/>'


def inertial(mass, moments=(0, 0, 0), origin="", products=(0, 0, 0)):
    names = "ixx", "iyy", "izz", "ixy", "ixz", "iyz"
    tensor = " ".join(f'{n}="{x}"' for n, x in zip(names, (*moments, *products), strict=True))
    return f'<inertial><mass value="{mass}"/>{origin}<inertia {tensor}/></inertial>'


def urdf(folder, links, *joints):
    """`links` are names, or map each name to what is inside the link."""
    path = folder / "robot.urdf"
    inside = links if isinstance(links, dict) else dict.fromkeys(links, "")
    declared = "".join(f'<link name="{link}">{text}</link>' for link, text in inside.items())
    path.write_text(f'<robot name="r">{declared}{"".join(joints)}</robot>')
    return path


def robot(folder, links, *joints):
    return read_urdf(urdf(folder, links, *joints))


def branched(folder):
    """Two branches with every kind of joint, on oblique axes."""
    draws = iter(np.random.default_rng(0).normal(size=(21, 3)))
    rng = np.random.default_rng(1)

    def placed():
        xyz, rpy, axis = (" ".join(map(str, next(draws))) for _ in range(3))
        return f'<origin xyz="{xyz}" rpy="{rpy}"/><axis xyz="{axis}"/>{LIMITS}'

    def body():
        xyz, rpy = (" ".join(map(str, row)) for row in rng.normal(size=(2, 3)))
        origin = f'<origin xyz="{xyz}" rpy="{rpy}"/>'
        return inertial(rng.uniform(1, 5), rng.uniform(2, 3, 3), origin, rng.uniform(-0.1, 0.1, 3))

    return urdf(
        folder,
        {link: body() for link in "abcdefgh"},
        joint("waist", "revolute", "a", "b", placed()),
        joint("bracket", "fixed", "b", "c", placed()),
        joint("lift", "prismatic", "c", "d", placed()),
        joint("twin", "revolute", "d", "e", placed() + mimic("waist", -1.5, 0.2)),
        joint("pan", "revolute", "b", "f", placed()),
        joint("finger", "prismatic", "f", "g", placed() + mimic("lift", 0.5, 0.1)),
        joint("tip", "fixed", "g", "h", placed()),
    )


def states(robot, shape=(), seed=0):
    """Positions and rates."""
    numbers = np.random.default_rng(seed).uniform(-2, 2, (2, len(robot.actuated), *shape))
    return [dict(zip(robot.actuated, rows, strict=True)) for rows in numbers]
