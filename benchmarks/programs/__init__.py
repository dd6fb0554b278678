"""Whole programs, written as a new user would, beside their twins in plain NumPy.

Each module has `typed()` and `plain()`, which run the program and give the same arrays.
"""

from timing import agree, figure, race

from framesafe import acceleration
from programs import icp, quadrotor, quadruped, spacecraft


def rows():
    found = []
    for program in (quadrotor, spacecraft, quadruped, icp):
        for ours, theirs in zip(program.typed(), program.plain(), strict=True):
            agree(ours, theirs)
        calls = {"C": program.typed, "without C": program.typed, "twin": program.plain}
        times = race(calls, 2, lambda name: acceleration.set_enabled(name != "without C"))
        ratios = (figure(times["twin"] / times[path]) for path in ("C", "without C"))
        found.append([program.TITLE, "{} ({})".format(*ratios)])
    return found
