"""To and from SciPy, pandas, Polars, ROS messages and JSON."""

from framesafe.interop._dicts import from_dict, to_dict
from framesafe.interop._ros import from_ros, ros_covariance, ros_time, to_ros
from framesafe.interop._scipy import from_scipy, to_scipy
from framesafe.interop._tables import from_dataframe, to_pandas, to_polars
from framesafe.interop._tf import add_tf

__all__ = [
    "add_tf",
    "from_dataframe",
    "from_dict",
    "from_ros",
    "from_scipy",
    "ros_covariance",
    "ros_time",
    "to_dict",
    "to_pandas",
    "to_polars",
    "to_ros",
    "to_scipy",
]
