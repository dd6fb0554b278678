"""The recipe for `solvePnP` in "How do I...?"."""

import numpy as np
import pytest
from support import Camera, near
from support.howto import recipe
from support.values import xyz

from framesafe import Point


def test_the_pose_from_solvepnp_carries_the_boards_points_to_where_the_camera_saw_them():
    cv2 = pytest.importorskip("cv2")
    on_board = xyz((12,))
    turn = np.array([[0.36, 0.48, -0.8], [-0.8, 0.6, 0], [0.48, 0.64, 0.6]])
    in_camera = on_board @ turn.T + [0.3, -0.2, 8]
    pixels = 500 * in_camera[:, :2] / in_camera[:, 2:]
    _, rvec, tvec = cv2.solvePnP(on_board, pixels, np.diag([500.0, 500, 1]), None)
    pose = recipe("OpenCV's solvePnP", Camera=Camera, rvec=rvec, tvec=tvec)
    near((pose * Point(on_board, pose.target)).expect(Camera).xyz, in_camera, 1e-5)
