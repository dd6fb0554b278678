"""How often `diagnose` is wrong or undecided. As a script, it prints the table in docs/check.md.

PYTHONPATH=tests python tests/oracles/test_verdicts.py [FIRST_SEED SEEDS]
"""

import sys
from collections import Counter
from functools import cache

import pytest
from support.flights import MISTAKES, MOTIONS, SENSORS, trial

SCORES = ("right", "rejected", "inconclusive", "wrong")
SEEDS = range(60)
# The measured numbers of right and of inconclusive verdicts: of 60 logs, and of 75.
BY_MOTION = {
    "handheld": {"gyro": (60, 0), "accelerometer": (56, 3), "both": (60, 0)},
    "flying": {"gyro": (60, 0), "accelerometer": (9, 50), "both": (60, 0)},
    "hovering": {"gyro": (38, 6), "accelerometer": (3, 53), "both": (43, 6)},
    "driving": {"gyro": (30, 14), "accelerometer": (4, 53), "both": (37, 13)},
    # A gyro at rest tells nothing, so it has no power to lose.
    "still": {"accelerometer": (3, 55), "both": (3, 55)},
}
BY_MISTAKE = {
    "none": (30, 45),
    "clock offset": (36, 39),
    "inverted": (28, 30),
    "xyzw for wxyz": (33, 30),
    "wxyz for xyzw": (37, 21),
    "yaw first": (34, 29),
    "deg/s for rad/s": (37, 38),
    "rad/s for deg/s": (45, 30),
    "degrees for radians": (43, 31),
    "radians for degrees": (43, 32),
    "relabelled axes": (49, 21),
    "skew mount": (51, 22),
}
# Another platform's rounding may move a log across a threshold.
SLACK = 2


@cache
def results(motion, sensors, seeds):
    found = [trial(motion, sensors, seed) for seed in seeds]
    for seed, (mistake, score) in zip(seeds, found, strict=True):
        if score == "wrong":
            print(f"wrong: {motion}, {sensors}, seed {seed}, {mistake}", file=sys.stderr)
    return found


def scores(motion, sensors, seeds):
    return Counter(score for _, score in results(motion, sensors, seeds))


@pytest.mark.parametrize("motion", MOTIONS)
def test_fewer_than_one_verdict_in_a_hundred_is_wrong(motion):
    counts = sum((scores(motion, sensors, SEEDS) for sensors in SENSORS), Counter())
    assert counts["wrong"] < counts.total() / 100


@pytest.mark.parametrize(("motion", "sensors"), [(m, s) for m in MOTIONS for s in BY_MOTION[m]])
def test_each_motion_is_decided_as_often_as_was_measured(motion, sensors):
    counts, (right, inconclusive) = scores(motion, sensors, SEEDS), BY_MOTION[motion][sensors]
    assert counts["inconclusive"] <= inconclusive + SLACK
    assert counts["right"] >= right - SLACK


@pytest.mark.parametrize("mistake", MISTAKES)
def test_each_mistake_is_found_as_often_as_was_measured(mistake):
    everything = (one for m in MOTIONS for s in SENSORS for one in results(m, s, SEEDS))
    counts = Counter(score for made, score in everything if made == mistake)
    right, inconclusive = BY_MISTAKE[mistake]
    assert counts["inconclusive"] <= inconclusive + SLACK
    assert counts["right"] >= right - SLACK


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:] or (12_000, 360))
    print(f"| Motion | Sensors | {' | '.join(SCORES).title()} |\n{'| --- ' * 6}|")
    for motion in MOTIONS:
        for sensors in SENSORS:
            counts = scores(motion, sensors, range(first, first + count))
            cells = [motion, sensors, *(str(counts[score]) for score in SCORES)]
            print(f"| {' | '.join(cells)} |", flush=True)
