"""Every public call on one item and on four, beside the plain NumPy that it replaces."""

import inspect
import re
from pathlib import Path

import numpy as np
from timing import figure, race, table

from census import inputs
from framesafe import DCM, Rotation, Transform, Twist, Wrench
from framesafe.uncertainty import UncertainPoint, UncertainTransform

SHAPES = (), (4,)
AIM = 2
_LINES = Path(__file__).with_name("calls.txt").read_text().splitlines()
CALLS = [(*line.split(" | "), None)[:2] for line in _LINES if line and not line.startswith("#")]


def numbers(result):
    """The arrays that a twin gives for this result, in one row."""
    if isinstance(result, Rotation):
        result = result.to(DCM).active_matrix
    elif isinstance(result, Transform):
        result = result.as_pose_matrix(of=result.target, relative_to=result.source)
    elif isinstance(result, Twist):
        result = np.concatenate([result.angular.xyz, result.linear.xyz], -1)
    elif isinstance(result, Wrench):
        result = np.concatenate([result.force.xyz, result.torque.xyz], -1)
    elif isinstance(result, UncertainPoint):
        result = result.mean, result.covariance
    elif isinstance(result, UncertainTransform):
        result = result.mean, result.covariance(order="position first", expressed_in="source")
    if isinstance(result, tuple | list):
        return np.concatenate([numbers(part) for part in result])
    name = next((name for name in ("xyz", "array", "wxyz") if hasattr(result, name)), None)
    return np.ravel(getattr(result, name) if name else result).astype(float)


def variants(call, shape):
    """Each spelling of the call's placeholder, with the names that give it."""
    for placeholder, spellings in inputs.spellings(shape).items():
        if re.search(rf"\b{placeholder}\b", call):
            return {spelling: {placeholder: given} for spelling, given in spellings.items()}
    return {"": {}}


def measure(call, twin, shape, names):
    """The ratio to the twin, the seconds and the spelling, for the spelling that does worst."""
    found = []
    for spelling, given in variants(call, shape).items():
        calls = {code: eval(f"lambda: ({code})", names | given) for code in (call, twin) if code}
        if twin:
            # A twin that is given float32 computes in it.
            digits = 1e-6 if spelling == "float32" else 1e-9
            ours, theirs = (numbers(function()) for function in calls.values())
            np.testing.assert_allclose(ours, theirs, rtol=digits, atol=digits, err_msg=call)
        times = race(calls, seconds=0.02)
        found.append((times[call] / times[twin] if twin else 0, times[call], spelling))
    return max(found)


def cell(ratio, seconds, spelling):
    return (
        figure(seconds * 1e6)
        + (f" ({figure(ratio)})" if ratio else "")
        + (f", {spelling}" if spelling else "")
    )


def untimed():
    """The public functions and methods that no call names."""
    public = set()
    for thing in (getattr(module, name) for module in inputs.MODULES for name in module.__all__):
        if inspect.isfunction(thing):
            public.add(thing.__name__)
        elif inspect.isclass(thing) and not issubclass(thing, Exception):
            public |= {
                name for name, member in inspect.getmembers(thing, callable) if name[0] != "_"
            }
    return sorted(public - set(re.findall(r"\w+", " ".join(call for call, _ in CALLS))))


def report():
    names = {shape: inputs.names(shape) for shape in SHAPES}
    results = {call: [measure(call, twin, s, names[s]) for s in SHAPES] for call, twin in CALLS}
    ranked = sorted(results, key=lambda call: max(results[call]), reverse=True)
    rows = [[f"`{call}`", *(cell(*found) for found in results[call])] for call in ranked]
    title = "Microseconds for a call in its slowest spelling, and in brackets over its twin's"
    table(title, ["Call", "One item", "Four items"], rows)
    for n, size in enumerate(("one item", "four items")):
        ratios = [results[call][n][0] for call, twin in CALLS if twin]
        print(
            f"\nOn {size}, {sum(ratio <= AIM for ratio in ratios)} of {len(ratios)} calls take at "
            f"most {AIM} times as long as their twins. The median is {figure(np.median(ratios))}."
        )
    print(f"\nNot timed: {', '.join(untimed())}.")
