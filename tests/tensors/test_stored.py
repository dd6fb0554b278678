"""tests/stored/tensors.pickle must never be written again. It holds float32 on the CPU."""

import pickle

import numpy as np
from support import ROOT, near

from framesafe import Displacement, Transform
from framesafe.frames import FRD, NED


def test_values_that_were_stored_with_tensors_load_with_tensors(lib):
    stored = pickle.loads((ROOT / "tests/stored/tensors.pickle").read_bytes())
    pose, displacement = stored[lib.module.__name__]
    assert (type(pose), type(displacement)) == (Transform, Displacement.of(FRD))
    pose.expect(NED, FRD)
    near(lib.read(pose.attitude.wxyz), [[0.8, 0, 0, 0.6]] * 2, 1e-7)
    np.testing.assert_equal(lib.read(displacement.array), [np.arange(6), [np.nan] * 6])
    np.testing.assert_equal(lib.read(pose.position.xyz), [[1, 2, 3], [4, 5, 6]])
    assert lib.read(pose.position.xyz).dtype == np.float32
