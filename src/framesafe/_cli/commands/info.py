"""`framesafe info`."""

import platform
import sysconfig
from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from framesafe import __version__
from framesafe._engine import switch

SUMMARY = "the versions in use, and whether the mathematics runs as C"
EXAMPLES = ["info"]

# Both installers cache the wheel that they built without the extension, and would use it again.
_REINSTALL = """\
To build it, you need a C compiler. Repeat the command that installed framesafe, and add:
  for pip: --force-reinstall --no-deps --no-cache-dir
  for uv:  --reinstall-package framesafe --no-cache
With FRAMESAFE_BUILD=always in the environment, a build that fails shows its error."""


def add_arguments(parser: ArgumentParser) -> None:
    """This command has no arguments."""


def run(options: Namespace) -> None:
    print(f"framesafe {__version__}, Python {platform.python_version()}, NumPy {np.__version__}")
    if switch.level:
        print(f"Runs as C, with {switch.level} instructions on {platform.machine()}.")
    else:
        reason = switch.absence or "is switched off by FRAMESAFE_FAST"
        print(f"Runs on Python and NumPy: the extension {reason}.")
        if switch.absence and switch.absence != switch.STALE:
            print(_advice())


def _advice() -> str:
    if platform.python_implementation() != "CPython" or sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "It needs CPython with the GIL."
    header = Path(sysconfig.get_path("include"), "Python.h")
    if header.exists():
        return _REINSTALL
    return (
        f"There is no {header}. First install Python's headers: the package python3-dev on Debian "
        f"and Ubuntu, or python3-devel on Fedora.\n{_REINSTALL}"
    )
