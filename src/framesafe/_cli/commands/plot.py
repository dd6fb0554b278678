"""`framesafe plot`."""

from argparse import ArgumentParser, Namespace

from framesafe._cli.options import add_log_options, add_output, add_skip_invalid

SUMMARY = "a picture of a log, a robot, a bag, a calibration or a set of cameras"
EXAMPLES = ["plot flight.ulg -o flight.png", "plot robot.urdf -o robot.svg"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    add_output(parser, "a window")
    add_skip_invalid(parser)
    parser.add_argument("--root", metavar="NAME", help="draw only this frame and those below")
    add_log_options(parser)


def run(options: Namespace) -> None:
    from framesafe._cli import picture  # needs Matplotlib

    picture.run(options)
