"""`framesafe info`."""

import platform
from argparse import ArgumentParser, Namespace

import numpy as np

from framesafe import __version__
from framesafe._engine import switch

SUMMARY = "the versions in use, and whether the mathematics runs as C"
EXAMPLES = ["info"]


def add_arguments(parser: ArgumentParser) -> None:
    """This command has no arguments."""


def run(options: Namespace) -> None:
    print(f"framesafe {__version__}, Python {platform.python_version()}, NumPy {np.__version__}")
    if switch.level:
        print(f"Runs as C, with {switch.level} instructions on {platform.machine()}.")
    else:
        reason = switch.absence or "is switched off by FRAMESAFE_FAST"
        print(f"Runs on Python and NumPy: the extension {reason}.")
