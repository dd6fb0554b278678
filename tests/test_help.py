"""`help` and `inspect.signature` show what a user may write. test_docs.py runs the examples."""

import inspect
import io
import pkgutil
import pydoc
from importlib import import_module
from importlib.util import find_spec

import pytest
from support import Body
from support.values import MAKERS, Error, Sighting

import framesafe
from framesafe import Displacement, Quaternion, Scalar, ScalarPart, State
from framesafe._values.shared.value import Value
from framesafe.io import Joints, read_urdf

# The suite runs without PyTorch and JAX.
ABSENT = {"torch", "jax"} if find_spec("matplotlib") else {"torch", "jax", "plot"}
MODULES = [framesafe] + [
    import_module(f"framesafe.{module.name}")
    for module in pkgutil.iter_modules(framesafe.__path__)
    if not module.name.startswith("_") and module.name not in ABSENT
]
PUBLIC = {name: getattr(module, name) for module in MODULES for name in module.__all__}


def public_callables():
    """Errors take what Python's own take, so they are left out."""
    for name, thing in PUBLIC.items():
        if inspect.isclass(thing) and not issubclass(thing, Exception):
            yield name, thing
            for key in set(dir(thing)) - set(dir(tuple)):
                if not key.startswith("_") and callable(member := getattr(thing, key, None)):
                    yield f"{name}.{key}", member
        elif inspect.isroutine(thing):
            yield name, thing


def keywords(function):
    parameters = inspect.signature(function).parameters.values()
    assert all(parameter.kind is parameter.KEYWORD_ONLY for parameter in parameters)
    return [parameter.name for parameter in parameters]


def test_only_abstract_states_show_a_catch_all():
    found = {
        name
        for name, function in public_callables()
        for parameter in inspect.signature(function).parameters.values()
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    }
    assert found == {"State", "Joints"}, "name the arguments, or use `hide_catch_all`"


def test_a_quaternion_shows_its_keywords():
    assert keywords(Quaternion) == ["wxyz", "xyzw", "of", "relative_to", "normalize"]
    assert "unnamed" not in pydoc.render_doc(Quaternion)


def test_a_state_shows_its_parts():
    assert str(inspect.signature(Sighting)) == "(*, pixel: 'ArrayLike', ray: 'Vector[Body]')"
    assert "velocity: 'Vector[World]'" in pydoc.render_doc(Error)
    assert keywords(Displacement) == keywords(Displacement.of(Body)) == ["turn", "shift"]


def test_a_state_with_its_own_constructor_shows_that():
    class Height(State):
        metres = ScalarPart()

        def __init__(self, feet):
            super().__init__(metres=feet * 0.3048)

    assert list(inspect.signature(Height).parameters) == ["feet"]
    assert list(inspect.signature(Scalar).parameters) == ["value"]


@pytest.mark.parametrize(("joint", "shown"), [("elbow", "elbow"), ("arm/elbow", "parts")])
def test_joints_show_their_names_if_those_can_be_keywords(joint, shown):
    text = f"""<robot name="arm"><link name="a"/><link name="b"/>
    <joint name="{joint}" type="continuous"><parent link="a"/><child link="b"/></joint></robot>"""
    assert list(inspect.signature(Joints.of(read_urdf(io.StringIO(text)))).parameters) == [shown]


VALUES = {
    name: kind for name, kind in PUBLIC.items() if inspect.isclass(kind) and issubclass(kind, Value)
}


def test_every_value_class_has_an_example():
    assert len(VALUES) >= 19
    missing = [name for name, kind in VALUES.items() if ">>>" not in (kind.__doc__ or "")]
    assert not missing, f"add an `Examples:` section to the docstrings of {missing}"


def test_every_value_class_has_a_maker():
    made = {base for make in MAKERS.values() for base in type(make(())).__mro__}
    made.add(Joints)  # it needs a robot, and is otherwise a `State` like any other
    missing = [name for name, kind in VALUES.items() if kind not in made]
    assert not missing, f"add {missing} to MAKERS in tests/support/values.py"
