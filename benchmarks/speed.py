"""Times the public API, checks included, beside other libraries: `nox -s bench [-- PART ...]`."""

import argparse
import os
import platform
from functools import partial
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import census
import numpy as np
import scaling
import single
from operations import OPERATIONS, PEERS, Inputs, framesafe
from timing import figure, race, table

from framesafe import acceleration

SIZES = (1, 100, 10_000, 1_000_000)
OURS, PLAIN = "framesafe", "without C"
# Each of these modules has `rows()`: what is compared with what, and the ratio.
TASKS = {
    "programs": ("Whole programs, and in brackets without C", "Times faster than the twin"),
    "tasks": ("Whole tasks, and in brackets without C", "Ratio"),
    "filters": ("A filter", "Times faster"),
    "moving": ("Robots", "Times faster"),
    "graph": ("The frame graph", "Ratio"),
    "scipy_features": ("SciPy's other features", "Times faster"),
}
PACKAGES = [
    *("numpy", "scipy", "numpy-quaternion", "quaternionic", "transforms3d", "pytransform3d"),
    *("pyglm", "gtsam", "pin", "evo", "mujoco"),
]


def measure(count):
    """For each operation, the seconds per call of each library whose result agrees."""
    inputs = Inputs(count)
    libraries = dict.fromkeys((OURS, PLAIN), framesafe(inputs))
    libraries |= {name: make(inputs) for name, make in PEERS.items()}
    results = []
    for index, operation in enumerate(OPERATIONS):
        entries = {name: entry[index] for name, entry in libraries.items() if entry[index]}
        answers = {}
        for name, (call, read) in entries.items():
            choose_path(name)
            answers[name] = np.asarray(read(call()))
        for name, answer in answers.items():
            error = np.abs(answer - answers["SciPy"]).max()
            if not error < (1e-12 if name in (OURS, PLAIN) else 1e-7):
                raise SystemExit(
                    f"{name} is {error:.2g} from SciPy on {operation}, at {count} items"
                )
        results.append(
            race({name: call for name, (call, _) in entries.items()}, before=choose_path)
        )
    return results


def choose_path(name):
    acceleration.set_enabled(name != PLAIN)


def ratios(results, title, cell):
    rows = [
        [operation, *(cell(results[count][n]) for count in SIZES)]
        for n, operation in enumerate(OPERATIONS)
    ]
    table(title, ["Items at a time", *(f"{count:,}" for count in SIZES)], rows)


def against_scipy(times):
    return f"{figure(times['SciPy'] / times[OURS])} ({figure(times['SciPy'] / times[PLAIN])})"


def against_the_fastest(times):
    peer = min((name for name in PEERS if name in times), key=times.get)
    return f"{figure(times[peer] / times[OURS])} {peer}"


def operations():
    results = {count: measure(count) for count in SIZES}
    ratios(results, "Times faster than SciPy, and in brackets without C", against_scipy)
    ratios(results, "Times faster than the fastest peer", against_the_fastest)


def tasks(name):
    title, ratio = TASKS[name]
    table(title, ["Task", ratio], import_module(name).rows())


def main():
    parts = {name: partial(tasks, name) for name in TASKS}
    parts |= {"census": census.report, "operations": operations}
    parts |= {"single": single.report, "scaling": scaling.report}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(parts)}")
    parser.add_argument("--data", type=Path, help="the folder of real files that the tests use")
    options = parser.parse_args()
    if not acceleration.is_enabled():
        raise SystemExit("the extension is not in use: see `framesafe info`")
    if options.data:
        os.environ["FRAMESAFE_TEST_DATA"] = str(options.data.resolve())
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    print(f"Python {platform.python_version()}, {versions}.")
    for name in options.parts or parts:
        acceleration.set_enabled(True)
        parts[name]()


if __name__ == "__main__":
    main()
