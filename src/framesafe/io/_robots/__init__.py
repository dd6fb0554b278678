"""URDF and MJCF files, which give a robot."""
