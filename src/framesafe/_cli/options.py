"""The flags that several commands share."""

import argparse

from framesafe._external.column_names import TIME_UNITS
from framesafe.io._formats import NAMES


def add_output(parser: argparse.ArgumentParser, default: str = "standard output") -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help=f"default: {default}")


def add_skip_invalid(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--skip-invalid", action="store_true", help="drop bad rows or transforms")


def add_log_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a log")
    group.add_argument("--format", choices=NAMES, help="default: recognised from the content")
    group.add_argument("--topic", metavar="NAME", help="of a bag or an autopilot's log")
    group.add_argument(
        "--body", metavar="NAME", help="one of several bodies or devices in the file"
    )
    group.add_argument(
        "--columns",
        metavar="LIST",
        help="a name for every column (time,qw,qx,qy,qz), or for some roles (time=Zeit,qw=q0,...)",
    )
    group.add_argument("--time-unit", choices=TIME_UNITS, help="of the file's times")
    group.add_argument(
        "--angle-unit", choices=("deg", "rad"), help="of the input's angles or rates"
    )
    group.add_argument("--times", metavar="FILE", help="one time for each row, as for KITTI")
    group.add_argument(
        "--rate", type=float, metavar="HZ", help="the sample rate, if there are no times"
    )
    group = parser.add_argument_group("frames")
    group.add_argument("--of", default="body", metavar="NAME", help="default: body")
    group.add_argument("--relative-to", default="world", metavar="NAME", help="default: world")
    group.add_argument(
        "--invert", action="store_true", help="the input gives the world relative to the body"
    )
    group.add_argument(
        "--axes", metavar="FROM:TO", help="relabel the world/body axes: NED/FRD:ENU/FLU"
    )
