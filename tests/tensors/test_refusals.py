"""All that does not work on tensors refuses them, and names `to_numpy`.

Every public function and method is called with every mix of the samples below. Where a call
works on NumPy's values, it is made again with tensors in the place of each.
"""

import importlib
import inspect
import pickle
import pkgutil
import re
import types
from itertools import product

import numpy as np
import pytest
import torch
from support.entries import ENTRIES
from support.values import MAKERS, pose, xyz
from tensors.covered import CLASSES

import framesafe
from framesafe import (
    Displacement,
    FrameGraph,
    Inertia,
    Matrix,
    Motion,
    Point,
    Quaternion,
    Series,
    Transform,
    Twist,
    Vector,
    Wrench,
    registry,
    sequences,
)
from framesafe.errors import InvalidTypeError
from framesafe.frames import ECEF
from framesafe.torch import keep, to
from framesafe.uncertainty import UncertainPoint, UncertainTransform

WORKING = {"stack", "concatenate", "slerp", "step", "ConversionRegistry.convert"}
# Records of what a file declares. They compute nothing.
WORKING |= {"Joint", "Views"}
TAKES_VALUES = re.compile(
    r"\b(Rotation|Quaternion|DCM|EulerAngles|RotationVector|ModifiedRodrigues|Vector|Point"
    r"|Transform|AngularVelocity|Twist|Motion|Wrench|Value|Pose|V|V_co)\b"
)
OPERATORS = [
    f"__{side}{name}__" for name in ("add", "sub", "mul", "matmul", "truediv") for side in ("", "r")
]
TIMES = [0, 1, 2, 3, 4]


def samples(shape):
    """A value of each class. All are in one frame, so that all fit each other."""
    frames = {"of": ECEF, "relative_to": ECEF}
    q, vector = Quaternion.random(shape, **frames, rng=0), Vector(xyz(shape), ECEF)
    point, rate = (
        Point(1e6 * xyz(shape), ECEF),
        framesafe.AngularVelocity.from_vector(vector, **frames),
    )
    transform, twist = Transform(q, point), Twist(rate, vector)
    held = [q, q.to(sequences.RPY), vector, point, rate, transform, twist]
    return [*held, Motion(transform, twist), Wrench(vector, vector)]


def others():
    """Objects of the classes that hold no tensors."""
    _, _, vector, point, _, transform, *_ = samples(())
    unit = Matrix.identity(ECEF)
    return [
        *(unit, Inertia(1, point, unit), Displacement(turn=vector, shift=vector), FrameGraph()),
        *(UncertainPoint(point, unit), MAKERS["QuaternionNumber"](()), registry.conversions),
        UncertainTransform(transform, np.eye(6), order="position first", expressed_in="source"),
        *(Series(TIMES, batch) for batch in samples((5,))),
    ]


def by_name():
    """The arguments that are no values."""
    vector = types.SimpleNamespace(x=0.0, y=0.0, z=0.0)
    return {
        "times": TIMES,
        "mass": 1,
        "sigma": 1,
        "rate": np.ones(3),
        "t": 0.5,
        "space": ECEF,
        "covariance": np.eye(6),
        "order": "position first",
        "expressed_in": "source",
        "message": vector,
    }


def public_callables():
    modules = pkgutil.walk_packages(framesafe.__path__, "framesafe.")
    names = [m.name for m in modules if not re.search(r"\._|\.(torch|jax)$", m.name)]
    found = {}
    for module in map(importlib.import_module, ["framesafe", *names]):
        found |= {name: getattr(module, name) for name in module.__all__}
    for name, thing in found.items():
        if inspect.isfunction(thing):
            yield name, thing
        elif inspect.isclass(thing) and thing not in (*CLASSES, framesafe.Rotation):
            yield name, thing
            for member in dir(thing):
                if member[0] != "_" or member in OPERATORS:
                    yield f"{name}.{member}", getattr(thing, member, None)


def parameters(function):
    """Those without a default, and those that may take a value."""
    target = function.__init__ if inspect.isclass(function) else function
    if not (inspect.isfunction(target) or inspect.ismethod(target)):
        return []
    listed = list(inspect.signature(target).parameters.values())[target is not function :]
    return [
        p for p in listed
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
        and (p.default is p.empty or names_value(p) or p.name in ("order", "expressed_in"))
    ]  # fmt: skip


def names_value(parameter):
    """Whether its annotation has a value that is not inside a series, a function or a tuple."""
    text = re.sub(r"[\w.]+\.|~", "", str(parameter.annotation))
    while (
        shorter := re.sub(r"(Series|Callable|type)\[([^][]|\[([^][]|\[[^][]*\])*\])*\]", "", text)
    ) != text:
        text = shorter
    return bool(TAKES_VALUES.search(text))


def may_take_value(parameter):
    is_open = parameter.annotation in ("object", "Any", object) and parameter.name != "message"
    return is_open or names_value(parameter)


CALLABLES = {
    name: function
    for name, function in public_callables()
    if name not in WORKING and any(map(may_take_value, parameters(function)))
}


def working_calls(function):
    """Each list of arguments with which `function` works on NumPy's values."""
    batches = samples((5,))
    values, listed = [*samples(()), *batches, batches[5].inverse()], parameters(function)
    choices = []
    for p in listed:
        plain = [by_name()[p.name]] if p.name in by_name() else []
        optional = [] if p.default is p.empty else [p.default]
        candidates = [*optional, *(values if may_take_value(p) else []), *others()]
        choices.append(plain if p.name in ("order", "expressed_in") else [*plain, *candidates])
    for arguments in product(*choices):
        try:
            result = call(function, arguments)
        except Exception:
            continue
        if result is not NotImplemented:
            yield arguments


def call(function, arguments):
    pairs = list(zip(parameters(function), arguments, strict=True))
    keywords = {p.name: x for p, x in pairs if p.kind is p.KEYWORD_ONLY or p.default is not p.empty}
    return function(*[x for p, x in pairs if p.name not in keywords], **keywords)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", CALLABLES)
def test_a_function_that_takes_numpys_values_refuses_tensors(name):
    function, tried = CALLABLES[name], 0
    for arguments in working_calls(function):
        for n, argument in enumerate(arguments):
            if isinstance(argument, CLASSES):
                tried += 1
                with pytest.raises(InvalidTypeError, match=r"framesafe\.torch\.to_numpy"):
                    call(function, [*arguments[:n], to(argument), *arguments[n + 1 :]])
    assert tried or not any(map(names_value, parameters(function))), "no samples fit: add some"


@pytest.mark.parametrize(
    "use",
    [
        pickle.dumps,
        lambda pose: pose.attitude.number,
        lambda pose: pose.attitude.to(sequences.RPY).unwrapped(),
        lambda pose: pose.position.vector.cross_matrix,
        lambda pose: pose.position.vector.outer(pose.position.vector),
        lambda pose: pose.adjoint,
        lambda pose: pose.minus(framesafe.torch.to_numpy(pose)),
        lambda pose: framesafe.torch.to_numpy(pose).minus(pose),
        lambda pose: framesafe.fitting.mean([pose.attitude, pose.attitude]),
        lambda pose: framesafe.jacobian(lambda v: pose @ v, pose.source),
        lambda pose: MAKERS["State"](()).__class__(
            attitude=pose @ pose.position.vector, height=0, velocity=pose.position.vector
        ),
    ],
)
@pytest.mark.parametrize("shape", [(), (2,)])
def test_so_does_what_would_give_a_class_that_holds_none(lib, use, shape):
    with pytest.raises(InvalidTypeError, match="to_numpy"):
        use(lib.module.to(pose(shape)))


COVERED_ENTRIES = re.compile(
    rf"({'|'.join(cls.__name__ for cls in CLASSES)}|Rotation|slerp|step|Robot\.pose)\b(?!\.isclose)"
)


# The readers' rate= is one plain number, with an error of its own for all else.
@pytest.mark.parametrize("name", [name for name in ENTRIES if not name.startswith("read_")])
def test_an_argument_for_numbers_keeps_the_gradient_or_refuses_it(name):
    entry = ENTRIES[name]
    given = torch.tensor(np.array(entry.numbers, float), requires_grad=True)
    if COVERED_ENTRIES.match(name):
        assert "grad_fn" in repr(entry.call(keep(given)))
    else:
        with pytest.raises(InvalidTypeError, match="to_numpy"):
            entry.call(keep(given))
    with pytest.raises(InvalidTypeError, match="keep"):
        entry.call(given)
