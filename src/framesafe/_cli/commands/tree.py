"""`framesafe tree`."""

from argparse import ArgumentParser, Namespace

from framesafe._cli.console import emit_lines, printable
from framesafe._cli.graphs import add_graph_arguments, load_graph

SUMMARY = "the frames of a URDF or MJCF file, a bag or a calibration"
EXAMPLES = ["tree robot.urdf", "tree drive.mcap", "tree camchain-imucam.yaml"]


def add_arguments(parser: ArgumentParser) -> None:
    add_graph_arguments(parser)


def run(options: Namespace) -> None:
    emit_lines(map(printable, str(load_graph(options)).split("\n")), options.output)
