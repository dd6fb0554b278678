"""All that does not work on tensors refuses them, with advice that works.

Every public function and method is called with every mix of the samples below. Where a call
works on NumPy's values, it is made again with tensors in the place of each.
"""

import importlib
import inspect
import pkgutil
import re
import types
from itertools import product
from operator import attrgetter

import numpy as np
import pytest
import torch
from support import Body, World, near
from support.entries import ENTRIES
from support.values import MAKERS, Error, pose, xyz
from tensors.covered import CLASSES, COVERED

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
from framesafe.testing import assert_close
from framesafe.torch import keep, to
from framesafe.uncertainty import UncertainPoint, UncertainTransform

WORKING = {"stack", "concatenate", "slerp", "screw", "step", "ConversionRegistry.convert"}
# Records of what a file declares. They compute nothing.
WORKING |= {"Joint", "Views"}
TAKES_VALUES = re.compile(
    r"\b(Rotation|Quaternion|DCM|EulerAngles|RotationVector|ModifiedRodrigues|Vector|Point"
    r"|Transform|AngularVelocity|Twist|Motion|Wrench|Displacement|State|Value|Pose|V|V_co)\b"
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
    displacement = Displacement(turn=vector, shift=vector)
    return [*held, Motion(transform, twist), Wrench(vector, vector), displacement]


def others():
    """Objects of the classes that hold no tensors."""
    _, _, _, point, _, transform, *_ = samples(())
    unit = Matrix.identity(ECEF)
    return [
        *(unit, Inertia(1, point, unit), FrameGraph()),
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


def refusal(function, *arguments):
    """The message with which the call is refused, or none."""
    try:
        function(*arguments)
    except InvalidTypeError as error:
        return str(error)
    return ""


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", CALLABLES)
def test_a_function_that_takes_numpys_values_refuses_tensors(name):
    function, tried = CALLABLES[name], 0
    for arguments in working_calls(function):
        for n, argument in enumerate(arguments):
            if isinstance(argument, CLASSES):
                tried += 1
                given = [*arguments[:n], to(argument), *arguments[n + 1 :]]
                assert "framesafe.torch.to_numpy" in refusal(call, function, given), (
                    f"{name} must check its values with check_numpy_value. If it is meant to work "
                    "on tensors, add it to WORKING here, and to OPERATIONS in covered.py"
                )
    assert tried or not any(map(names_value, parameters(function))), (
        f"no arguments fit {name}: add some to samples(), others() or by_name() here"
    )


REFUSED = {
    "number": lambda pose: pose.attitude.number,
    "unwrapped": lambda pose: pose.attitude.to(sequences.RPY).unwrapped(),
    "cross_matrix": lambda pose: pose.position.vector.cross_matrix,
    "outer": lambda pose: pose.position.vector.outer(pose.position.vector),
    "adjoint": lambda pose: pose.adjoint,
    "matrix @ vector": lambda pose: Matrix.identity(World) @ pose.position.vector,
    "matrix @ displacement": lambda pose: Displacement.of(Body).turn @ pose.minus(pose),
    "solve": lambda pose: Matrix.identity(World).solve(pose.position.vector),
    "mean": lambda pose: framesafe.fitting.mean([pose.attitude, pose.attitude]),
    "jacobian": lambda pose: framesafe.jacobian(lambda v: pose @ v, pose.source),
    "state": lambda pose: Error(
        attitude=pose @ pose.position.vector, height=0, velocity=pose.position.vector
    ),
}


@pytest.mark.parametrize("name", REFUSED)
def test_so_does_what_would_give_a_class_that_holds_none(lib, name):
    use, plain = REFUSED[name], pose((2,))
    for held in (lib.module.to(plain[0]), batch := lib.module.to(plain)):
        with pytest.raises(InvalidTypeError, match=rf"{lib.module.__name__}\.to_numpy\(value\)"):
            use(held)
    assert_close(use(lib.to_numpy(batch)), use(plain), atol=1e-9)


@pytest.mark.parametrize("name", sorted(MAKERS.keys() - COVERED))
def test_such_a_class_names_the_numbers_to_compute_with(lib, name):
    value = MAKERS[name](())
    with pytest.raises(InvalidTypeError, match=r"cannot hold tensors.*plain tensor") as caught:
        lib.module.to(value)
    path = re.search(r"use \.([\w.]*\w)", str(caught.value))[1]
    numbers = attrgetter(path)(value)
    near(lib.read(lib.make(numbers)), numbers, 0)


def test_nor_does_it_take_a_mask_that_is_kept(lib):
    matrices, mask = MAKERS["Matrix"]((2,)), lib.make([True, False], "bool")
    with pytest.raises(InvalidTypeError, match=r"tensor\.tolist\(\)"):
        matrices.where(lib.keep(mask), matrices[0])
    assert matrices.where(mask.tolist(), matrices[0]) == matrices[[0, 0]]


KEEPING = re.compile(
    rf"({'|'.join(cls.__name__ for cls in CLASSES)}|Rotation|slerp|screw|step"
    r"|Robot\.(pose|velocity|jacobian))\b(?!\.isclose)"
)


# The readers' rate= is one plain number, with an error of its own for all else.
@pytest.mark.parametrize("name", [n for n in ENTRIES if not re.search(r"^read_|\(mask\)", n)])
def test_an_argument_for_numbers_keeps_the_gradient_or_refuses_it(name):
    call, numbers, _ = ENTRIES[name]
    given = torch.tensor(np.array(numbers, float), requires_grad=True)
    advice = f"if {name} is meant to take tensors, or no longer does, change KEEPING here"
    if KEEPING.match(name):
        assert "keep(tensor)" in refusal(call, given)
        assert not refusal(call, keep(given)), advice
        # No Jacobian in the tool's axes depends on the first joint.
        sign = "tensor(" if name == "Robot.jacobian(positions) to turn" else "grad_fn"
        assert sign in repr(call(keep(given)))
    else:
        assert "tensor.tolist()" in refusal(call, given)
        assert "tensor.tolist()" in refusal(call, keep(given)), advice
        assert not refusal(call, given.tolist())
