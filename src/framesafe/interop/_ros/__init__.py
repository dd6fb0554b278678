"""ROS messages. They are recognised by their fields, so any library's classes will do."""

from framesafe.interop._ros.covariance import ros_covariance
from framesafe.interop._ros.read import from_ros, ros_time
from framesafe.interop._ros.write import to_ros

__all__ = ["from_ros", "ros_covariance", "ros_time", "to_ros"]
