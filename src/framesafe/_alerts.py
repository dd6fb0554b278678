"""Warns of doubtful data."""

import inspect
import warnings

from framesafe.errors import DataWarning


def warn_caller(message: str) -> None:
    """A `DataWarning` that points at the line from which framesafe was called."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("framesafe.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DataWarning, stacklevel=level)
