"""`add_tf` in a real rospy node, beside tf2's listener. All of it stays on the loopback."""

import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
from support import near

NODES = [sys.executable, str(Path(__file__).with_name("rospy_nodes.py"))]
LOOPBACK, TIMEOUT = "127.0.0.1", 90


@pytest.fixture
def start(tmp_path):
    """Starts a master, and gives a function that starts a node. All are stopped afterwards."""
    probe = "import sys; sys.path.append('/usr/lib/python3/dist-packages'); "
    probe += "import rosmaster, tf2_ros"
    if subprocess.run([sys.executable, "-c", probe], capture_output=True).returncode:
        pytest.skip("it needs Debian's python3-rosmaster and python3-tf2-ros")
    with socket.create_server((LOOPBACK, 0)) as free:
        port = free.getsockname()[1]
    # With ROS_IP on the loopback, ROS binds its servers to that address alone.
    environment = {name: text for name, text in os.environ.items() if not name.startswith("ROS")}
    environment |= {
        "ROS_IP": LOOPBACK,
        "ROS_MASTER_URI": f"http://{LOOPBACK}:{port}",
        "ROS_HOME": str(tmp_path),
    }
    with ExitStack() as stack:

        def start(*arguments):
            command = [*NODES, *arguments]
            process = subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        assert start("master", str(port)).stdout.readline() == "ready\n"
        yield start


def test_a_node_gives_what_tf2s_listener_gives(start):
    listener = start("listener")
    assert listener.stdout.readline() == "ready\n"
    start("publisher")
    result = json.loads(listener.communicate(timeout=TIMEOUT)[0])
    ours, theirs = np.swapaxes(result["rows"], 0, 1)
    assert (ours.shape, result["dropped"]) == ((303, 4, 4), 0)
    near(ours, theirs, 1e-9)
