"""Makes `help` and `inspect.signature` show what a user may write."""

import inspect
from collections.abc import Callable
from typing import TypeVar

_Function = TypeVar("_Function", bound=Callable[..., object])


def hide_catch_all(function: _Function) -> _Function:
    """For a function that takes `*args` or `**kwargs` only to refuse them with a helpful error."""
    signature = inspect.signature(function)
    named = [
        parameter
        for parameter in signature.parameters.values()
        if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    ]
    vars(function)["__signature__"] = signature.replace(parameters=named)
    return function
