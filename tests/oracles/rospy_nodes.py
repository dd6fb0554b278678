"""The programs that test_rospy.py runs: `master PORT`, `publisher` and `listener`."""

import json
import sys
import time

# Debian installs ROS 1 for its own Python, which another of that version can import.
sys.path.append("/usr/lib/python3/dist-packages")

import numpy as np
import rospy
import tf2_ros
from geometry_msgs.msg import TransformStamped
from rosmaster.master import Master
from tf2_msgs.msg import TFMessage

from framesafe import Frame, FrameGraph, Point, Quaternion, Transform
from framesafe.interop import add_tf, from_ros, to_ros

MAP, ODOM, BASE, CAMERA, CUP = map(Frame.named, ["map", "odom", "base", "camera", "cup"])
# Near zero, tf2's times as floats are exact enough to compare poses between samples.
START, STEP, SAMPLES = 100, 0.01, 200
END = START + STEP * (SAMPLES - 1)
TIMEOUT = 60


def master(port):
    Master(int(port)).start()
    print("ready", flush=True)
    time.sleep(10 * TIMEOUT)


def publisher():
    """A robot with a camera, which picks up a cup half way."""
    rospy.init_node("publisher", disable_rosout=True)
    rng = np.random.default_rng(0)

    def message(parent, child, seconds):
        attitude = Quaternion.random(of=child, relative_to=parent, rng=rng)
        pose = Transform(attitude, Point(rng.normal(size=3), parent))
        return to_ros(pose, TransformStamped, at=seconds)

    static = tf2_ros.StaticTransformBroadcaster()
    static.sendTransform(message(BASE, CAMERA, 0))
    topic = rospy.Publisher("/tf", TFMessage, queue_size=SAMPLES)
    while not topic.get_num_connections():
        time.sleep(0.05)
    for n in range(SAMPLES):
        edges = (MAP, ODOM), (ODOM, BASE), (MAP if n < SAMPLES // 2 else BASE, CUP)
        topic.publish([message(*edge, START + STEP * n) for edge in edges])
        time.sleep(0.002)
    rospy.spin()


def listener():
    """Prints, for each lookup, the poses that framesafe and tf2 give."""
    rospy.init_node("listener", disable_rosout=True)
    graph, buffer = FrameGraph(history=10), tf2_ros.Buffer(debug=False)
    # Both callbacks share one connection, so they are in place before the publisher starts.
    theirs = tf2_ros.TransformListener(buffer, queue_size=SAMPLES)
    rospy.Subscriber("/tf", TFMessage, lambda message: add_tf(graph, message))
    rospy.Subscriber("/tf_static", TFMessage, lambda message: add_tf(graph, message, static=True))
    print("ready", flush=True)
    # This waits while rospy's threads fill the graph.
    graph.lookup(MAP, CAMERA, END, timeout=TIMEOUT)
    rows = []
    for source, target in ((MAP, CAMERA), (CAMERA, CUP), (CUP, ODOM)):
        for seconds in (None, *np.random.default_rng(1).uniform(START, END, 100).round(4)):
            stamp = rospy.Time(nsecs=round((seconds or 0) * 1e9))
            message = buffer.lookup_transform(source.name, target.name, stamp)
            poses = (
                graph.lookup(source, target, seconds),
                from_ros(message, of=target, relative_to=source),
            )
            rows.append([pose.matrix.tolist() for pose in poses])
    theirs.unregister()
    print(json.dumps({"rows": rows, "dropped": graph.dropped}))


if __name__ == "__main__":
    {"master": master, "publisher": publisher, "listener": listener}[sys.argv[1]](*sys.argv[2:])
