"""A step of the Kalman filter example, against the same filter in plain NumPy."""

import runpy
from pathlib import Path

import derived_filter
import numpy as np
import plain_filter
from timing import figure, race

from framesafe import Vector

EXAMPLE = Path(__file__).parents[1] / "docs/examples/kalman_filter.py"
STEPS = 200


def rows():
    example = runpy.run_path(str(EXAMPLE))
    logs = example["made_up_logs"]()
    gyros, forces = logs.gyro.values[:STEPS], logs.force.values[:STEPS]
    attitude, bias = logs.true_attitude[0], Vector([0, 0, 0], example["Imu"])
    covariance = example["FIRST_COVARIANCE"]

    def steps(predict, correct, first, gyros, forces):
        samples = list(zip(gyros, forces, strict=True))

        def call():
            estimate = first
            for gyro, force in samples:
                estimate = correct(predict(estimate, gyro, 0.005), force)
            return estimate

        return call

    start = attitude, bias, covariance
    ours = steps(example["predict"], example["correct"], start, gyros, forces)
    derived = steps(*derived_filter.steps(example), start, gyros, forces)
    first = attitude.wxyz, bias.xyz, covariance.array
    theirs = steps(plain_filter.predict, plain_filter.correct, first, gyros.xyz, forces.xyz)
    # The F that was derived by hand holds only to first order in the turn of one step.
    for call, tolerance in ((ours, 1e-9), (derived, 1e-4)):
        q, b, p = call()
        for typed, plain in zip((q.wxyz, b.xyz, p.array), theirs(), strict=True):
            np.testing.assert_allclose(typed, plain, rtol=0, atol=tolerance)
    times = race({"ours": ours, "derived": derived, "theirs": theirs}, seconds=2)
    what = "a step of the Kalman filter example vs the same in plain NumPy"
    return [
        [what, figure(times["theirs"] / times["ours"])],
        ["that step with `jacobian` for F and H", figure(times["theirs"] / times["derived"])],
    ]
