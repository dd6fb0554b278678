"""Mutation testing of the kernels and the frame checks: `nox -s mutate [-- FILE_PATTERN]`.

Each mutant is one small change to one module. It is compiled in a forked process, which runs
the tests that reach the changed line, quickest first, until one fails. Those that have killed
other mutants of the module go first. Needs POSIX.
"""

import ast
import gc
import importlib.machinery
import importlib.util
import os
import signal
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import coverage
import pytest

PACKAGE = Path(importlib.util.find_spec("framesafe").origin).parent
# A mutant exists in one process only, and the compiled path replays the same formulas.
LEFT_OUT = "process acceleration test_cli plot million thread history test_docs checker_flags"
LEFT_OUT += " test_released examples mypy ipython"
SLOW = f"not ({' or '.join(LEFT_OUT.split())})"
OPTIONS = [
    "-q",
    "-p",
    "no:cacheprovider",
    "-p",
    "no:unraisableexception",
    "--tb=no",
    "--assert=plain",
]
PATIENCE = 20  # seconds for one test, after which a mutant is taken to loop for ever
SWAPS = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult,
    ast.BitAnd: ast.BitOr, ast.BitOr: ast.BitAnd, ast.USub: ast.UAdd,
    ast.Lt: ast.GtE, ast.LtE: ast.Gt, ast.Gt: ast.LtE, ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq, ast.NotEq: ast.Eq,
}  # fmt: skip
CHECKS = (
    "check_frame",
    "expect_frames",
    "check_frames",
    "check_rate",
    "check_attitude_rate",
    "check_own",
    "_in_target",
    "is_in_target",
    "_check_start",
    "_check_displacement",
    "check_names",
    "check_own_twist",
    "check_tags",
    "_require_same_state",
    "_require_same_frame",
    "expect",
)
REFUSALS = ("mismatch", "chain_error", "carry_error", "pair_error", "FrameMismatchError")
OPPOSITES = {"source": "target", "target": "source", "of": "relative_to", "relative_to": "of"}


def arithmetic(node):
    """Each change as (attribute of the node, new value)."""
    if type(getattr(node, "op", None)) in SWAPS:
        yield "op", SWAPS[type(node.op)]()
    if isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        yield "ops", [SWAPS[type(node.ops[0])]()]
    if isinstance(node, ast.Constant) and type(node.value) is float:
        yield "value", 2 * node.value or 1.0
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "abs":
        yield "func", ast.parse("lambda x: x", mode="eval").body


def frame_checks(node):
    def called(statement):
        call = getattr(statement, "exc", None) or getattr(statement, "value", None)
        return ast.unparse(call.func).split(".")[-1] if isinstance(call, ast.Call) else None

    if isinstance(node, ast.Expr) and called(node) in CHECKS:
        yield "value", ast.Constant(None)
    if isinstance(node, ast.If) and any(called(line) in REFUSALS for line in node.body):
        yield "test", ast.Constant(False)
    if (
        isinstance(node, ast.Attribute)
        and node.attr in OPPOSITES
        and isinstance(node.ctx, ast.Load)
    ):
        yield "attr", OPPOSITES[node.attr]


def mutants(path):
    """Yields (line, description, tree) with the tree changed for the time being."""
    tree = ast.parse(path.read_text())
    # The wording of messages is not under test.
    messages = {
        id(n)
        for node in ast.walk(tree)
        if isinstance(node, ast.Raise | ast.JoinedStr)
        for n in ast.walk(node)
    }
    for node in [node for node in ast.walk(tree) if id(node) not in messages]:
        for attribute, value in list(
            (arithmetic if path.parent.name == "_kernels" else frame_checks)(node)
        ):
            before, old = ast.unparse(node).split("\n")[0], getattr(node, attribute)
            setattr(node, attribute, value)
            after = ast.unparse(node).split("\n")[0]
            yield node.lineno, f"{node.col_offset}: {before[:60]}  ->  {after[:60]}", tree
            setattr(node, attribute, old)


def survey(folder):
    """Runs the tests once, for the lines that each reaches and the time that it takes."""
    report, data = folder / "report.xml", coverage.CoverageData(folder / "coverage")
    measure = [
        "--numprocesses=auto",
        "--cov=framesafe",
        "--engine=floats",  # a batch runs a kernel's lines only once, in whichever test comes first
        "--cov-context=test",
        "--cov-report=",
        "--cov-fail-under=0",
        f"--junitxml={report}",
    ]
    command = [
        sys.executable,
        "-m",
        "pytest",
        *OPTIONS,
        *measure,
        "-k",
        SLOW,
    ]
    subprocess.run(command, env=os.environ | {"COVERAGE_FILE": data.base_filename()}, check=True)
    data.read()
    cases = ElementTree.parse(report).iter("testcase")
    return data, {case.get("name"): float(case.get("time")) for case in cases}


class Order:
    """A pytest plugin that keeps only `tests`, in their order."""

    def __init__(self, tests, killers):
        self.tests, self.killers = tests, killers

    def pytest_runtest_logreport(self, report):
        if report.failed:
            with open(self.killers, "a") as file:
                print(report.nodeid, file=file)

    def pytest_collection_modifyitems(self, items):
        by_id = {item.nodeid: item for item in items}
        items[:] = [by_id[test] for test in self.tests]

    def pytest_runtest_logstart(self):
        signal.alarm(PATIENCE)


def try_mutant(path, tree, tests, killers):
    """In a child process: exits with 0 if every test passes."""
    load = importlib.machinery.SourceFileLoader.get_code

    def get_code(loader, name):
        return (
            compile(ast.fix_missing_locations(tree), str(path), "exec")
            if loader.path == str(path)
            else load(loader, name)
        )

    importlib.machinery.SourceFileLoader.get_code = get_code
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    signal.alarm(PATIENCE)
    try:
        # Collecting every file takes longer than the few tests that kill most mutants.
        known = Counter(killers.read_text().splitlines())
        for group in (sorted(known.keys() & tests, key=known.get, reverse=True), tests):
            for file in dict.fromkeys(test.split("::")[0] for test in group):
                chosen = Order([test for test in group if test.startswith(f"{file}::")], killers)
                if pytest.main([*OPTIONS, "-p", "no:xdist", "-x", file], [chosen]):
                    os._exit(1)
        os._exit(0)
    finally:
        os._exit(1)


def main(pattern="*.py"):
    os.environ["FRAMESAFE_FAST"] = "0"
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        data, seconds = survey(Path(folder))
        paths = [
            path
            for path in sorted(PACKAGE.rglob(pattern))
            if {"_cli", "_declaring"}.isdisjoint(path.parts)
            and path.name not in ("plot.py", "catalogue.py")
        ]
        reach = {path: data.contexts_by_lineno(str(path)) for path in paths}
        every_test = {c.rpartition("|")[0] for c in data.measured_contexts() if c}
    for shared in ("hypothesis.extra.numpy", "mpmath", "scipy.spatial.transform"):
        importlib.import_module(shared)
    # A test that failed here for another reason would seem to kill every mutant that it met.
    scratch = tempfile.TemporaryDirectory()
    (killers := Path(scratch.name, "killers")).touch()
    gc.freeze()  # or every child would walk, and so copy, all that was loaded here
    for share in range(cores := os.cpu_count()):
        if not os.fork():
            tests = sorted(every_test)[share::cores]
            try_mutant(paths[0], ast.parse(paths[0].read_text()), tests, killers)
    if any([os.wait()[1] for _ in range(cores)]):  # noqa: C419 - it must wait for all
        raise SystemExit(f"the tests fail without any mutation: {killers.read_text()}")
    running, tally = {}, Counter()

    def collect():
        process, status = os.wait()
        kind, words = running.pop(process)
        tally[kind, "killed" if status else "survived"] += 1
        if not status:
            print(words, flush=True)

    # The frame checks first: they matter most.
    for path in sorted(paths, key=lambda path: path.parent.name == "_kernels"):
        killers.write_text("")
        everywhere = {context for contexts in reach[path].values() for context in contexts}
        for line, description, tree in mutants(path):
            contexts = set(reach[path].get(line, ())) - {""} or everywhere - {""}
            tests = sorted(
                {c.rpartition("|")[0] for c in contexts},
                key=lambda test: (seconds.get(test.split("::")[-1], 1), test),
            )
            if len(running) >= cores:
                collect()
            if not (process := os.fork()):
                try_mutant(path, tree, tests, killers)
            kind = "kernels" if path.parent.name == "_kernels" else "frame checks"
            running[process] = kind, f"{path.relative_to(PACKAGE)}:{line}:{description}"
    while running:
        collect()
    scratch.cleanup()
    for (kind, outcome), count in sorted(tally.items()):
        print(f"{kind}: {count} {outcome}")


if __name__ == "__main__":
    main(*sys.argv[1:])
