import numpy as np
import pytest
from support import WB, near, random

from framesafe import EulerAngles, Quaternion, stack
from framesafe.sequences import RPY
from framesafe.sequences._tag import BY_NAME

every_sequence = pytest.mark.parametrize("sequence", BY_NAME.values())


def recovered(degrees, sequence=RPY):
    attitudes = EulerAngles(sequence, degrees, **WB, degrees=True).to(Quaternion)
    angles = attitudes.to(sequence).unwrapped()
    assert np.all(angles.angle_to(attitudes) < 1e-13)
    return angles.degrees


@every_sequence
@pytest.mark.parametrize("start", [30, 31.7], ids=["on the poles", "over the poles"])
@pytest.mark.parametrize("step", [5, -5])
def test_a_tumble_gives_back_the_angles_that_made_it(sequence, start, step):
    path = np.array([20, start, -50]) + np.outer(np.arange(200), [3, step, -7])
    near(recovered(path, sequence), path, 1e-10)


@every_sequence
def test_turns_made_at_gimbal_lock_are_counted(sequence):
    pole = 180 if sequence._axis_order.repeats else 90
    middle = pole + np.r_[-20:0:5, np.zeros(40), 5:25:5]
    spin = np.r_[np.zeros(4), 20 * np.arange(40), np.full(4, 780)]
    path = np.c_[np.full(48, 40), middle, spin][:, :: sequence._axis_order.step]
    near(recovered(path, sequence), path, 1e-10)


@pytest.mark.parametrize("pitch", [[90, 90, 85, 80], [80, 85, 90, 90]])
def test_a_lock_at_either_end_takes_the_roll_of_its_neighbour(pitch):
    path = [[120, angle, 10] for angle in pitch]
    near(recovered(path), path, 1e-11)


def test_a_series_that_is_locked_throughout_turns_in_yaw():
    path = np.outer(np.arange(30), [0, 0, 25]) + np.array([0, -90, 0])
    near(recovered(path), path, 1e-11)


@every_sequence
def test_any_attitudes_are_kept_and_each_column_is_its_own_series(sequence):
    angles = random((20, 2)).to(sequence)
    result = angles.unwrapped()
    assert np.all(result.angle_to(angles) < 1e-13)
    assert np.abs(np.diff(result.radians, axis=0)).max() <= np.pi
    assert result[0] == angles[0]
    assert result == stack([angles[:, n].unwrapped() for n in range(2)], axis=1)


@pytest.mark.parametrize("shape", [(), (0,), (1,), (3, 0)])
def test_fewer_than_two_samples_stay_as_they_are(shape):
    angles = random(shape).to(RPY)
    assert angles.unwrapped() == angles
