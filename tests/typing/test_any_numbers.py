"""any_numbers.py, which test_checkers.py gives to the checkers, leaves no argument out."""

import ast
import inspect
import pkgutil
import re
import runpy
from importlib import import_module
from pathlib import Path
from typing import get_origin

import pytest
from typing_extensions import get_overloads

import framesafe

TABLE = Path(__file__).with_name("any_numbers.py")
NUMERIC = re.compile(r"ArrayLike|SupportsArray|JointValues|TimeLike|Shape|Seed|\b(float|int)\b")


def public_functions():
    """Functions, methods and constructors. `keep`, of PyTorch and JAX, takes no frames."""
    found = (module.name for module in pkgutil.iter_modules(framesafe.__path__))
    names = [name for name in found if not name.startswith("_") and name not in ("torch", "jax")]
    for module in (framesafe, *(import_module(f"framesafe.{name}") for name in names)):
        for thing in (getattr(module, name) for name in module.__all__):
            if inspect.isclass(thing):
                members = ["__init__", *(name for name in dir(thing) if not name.startswith("_"))]
                yield from (getattr(thing, name, None) for name in members)
            else:
                yield thing


def numeric_arguments():
    for function in public_functions():
        if not (inspect.isfunction(function) or inspect.ismethod(function)):
            continue
        for variant in (function, *get_overloads(function)):
            annotations = getattr(inspect.unwrap(variant), "__annotations__", {})
            for name, annotation in annotations.items():
                if name != "return" and NUMERIC.search(str(annotation)):
                    yield f"{function.__qualname__}({name})"


def arguments_that_are_given_any():
    names = runpy.run_path(str(TABLE))
    for group in ast.parse(TABLE.read_text()).body:
        if not isinstance(group, ast.FunctionDef):
            continue
        # A parameter stands for its class, so that `v.scaled` finds `Vector.scaled`.
        annotations = names[group.name].__annotations__
        scope = names | {name: get_origin(kind) or kind for name, kind in annotations.items()}
        for call in (node for node in ast.walk(group) if isinstance(node, ast.Call)):
            given = [*enumerate(call.args), *((word.arg, word.value) for word in call.keywords)]
            for key in (key for key, value in given if ast.unparse(value) == "n"):
                callee = eval(ast.unparse(call.func), scope)
                function = callee.__init__ if inspect.isclass(callee) else callee
                parameters = [p for p in inspect.signature(function).parameters if p != "self"]
                yield f"{function.__qualname__}({key if isinstance(key, str) else parameters[key]})"


def test_every_public_argument_that_takes_numbers_is_given_any():
    pytest.importorskip("matplotlib")
    numeric = set(numeric_arguments())
    assert {"Matrix.covariance(array)", "State.from_array(array)", "step(dt)"} <= numeric
    missing = sorted(numeric - set(arguments_that_are_given_any()))
    assert not missing, f"add a line to tests/typing/{TABLE.name} that passes `n` for {missing}"
