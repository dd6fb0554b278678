"""The pose graph in docs/examples, against GTSAM's optimiser."""

import runpy
from types import SimpleNamespace

import numpy as np
import pytest
from support import ROOT, near

gtsam = pytest.importorskip("gtsam")


def matrix(pose):
    return pose.as_pose_matrix(of=pose.target, relative_to=pose.source).copy()


def test_it_finds_the_optimum_of_gtsam():
    example = SimpleNamespace(**runpy.run_path(str(ROOT / "docs/examples/pose_graph.py")))
    truth, edges = example.made_up_drive()
    poses = example.dead_reckoning(truth[edges[0].source], edges)
    keys = {frame: key for key, frame in enumerate(poses)}
    graph, values = gtsam.NonlinearFactorGraph(), gtsam.Values()
    for frame, pose in poses.items():
        values.insert(keys[frame], gtsam.Pose3(matrix(pose)))
    graph.add(gtsam.NonlinearEqualityPose3(0, values.atPose3(0)))
    noise = gtsam.noiseModel.Diagonal.Sigmas(np.array(example.SIGMAS))
    for edge in edges:
        ends = keys[edge.source], keys[edge.target]
        graph.add(gtsam.BetweenFactorPose3(*ends, gtsam.Pose3(matrix(edge)), noise))
    options = gtsam.GaussNewtonParams()
    options.setRelativeErrorTol(1e-14)
    options.setAbsoluteErrorTol(0)
    optimum = gtsam.GaussNewtonOptimizer(graph, values, options).optimize()
    for _ in range(8):
        poses = example.improve(poses, edges)
    # GTSAM's residual follows a screw, and ours a line. That moves the optimum by 3e-7 m.
    gaps = [matrix(poses[frame]) - optimum.atPose3(key).matrix() for frame, key in keys.items()]
    near(gaps, 0, 1e-6)
