"""Stands for the private classes that a `Diagnosis` names, if version 0.2 pickled it.

Only the log in such a pickle is used: `Diagnosis.__setstate__` analyzes the log again.
"""

import sys


class _Record(tuple[object, ...]):
    """Takes the fields of any named tuple."""

    def __new__(cls, *fields: object) -> "_Record":
        return super().__new__(cls, fields)


class _Object:
    """Takes the attributes of any plain class."""


Log = Finding = Reading = Explanation = Windows = Pairs = _Record
GravityTest = Sensor = _Object


def register_former_modules() -> None:
    for name in ("_explanation", "_gravity", "_inquiry", "_readings", "_windows"):
        sys.modules[f"framesafe.diagnostics.{name}"] = sys.modules[__name__]
