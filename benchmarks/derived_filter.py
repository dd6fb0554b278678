"""The two steps of docs/examples/kalman_filter.py, with `jacobian` for F and H."""

from framesafe import jacobian
from framesafe.kinematics import step


def steps(example):
    """`predict` and `correct`, for the names that the example defines."""
    Error, at_rest, identity = example["Error"], example["AT_REST"], example["IDENTITY"]
    process_noise, noise = example["PROCESS_NOISE"], example["MEASUREMENT_NOISE"]

    def predict(estimate, gyro, dt):
        attitude, bias, p = estimate
        rate = gyro.minus_bias(bias)
        turned = step(attitude, rate, dt)

        def next_error(e):
            truth = step(attitude.plus(e.attitude), rate.minus_bias(e.bias), dt)
            return Error(attitude=turned * truth.minus(turned), bias=e.bias)

        f = jacobian(next_error, Error)
        return turned, bias, f @ p @ f.T + process_noise * dt

    def correct(estimate, force):
        attitude, bias, p = estimate
        h = jacobian(lambda e: attitude.plus(e.attitude) @ at_rest, Error)
        shared = p @ h.T
        gain = shared @ (h @ shared + noise).inverse()
        error = gain @ (force - attitude @ at_rest)
        rest = identity - gain @ h
        p = rest @ p @ rest.T + gain @ noise @ gain.T
        return attitude.plus(error.attitude), bias + error.bias, p

    return predict, correct
