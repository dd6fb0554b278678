"""Follows each value whose frames are `Any` back to the place that lost them.

A plain `Any` is usually a number. It counts only if it is given a value with frames, is used as
such a value, or is computed from such a value.
"""

from collections import defaultdict
from collections.abc import Iterator

import attrs

from framesafe._cli.commands.audit.program import Frames, Kind, Node

_TYPE = "a type that names the frames, such as `Vector[Body]` or `list[Vector[Body]]`"
_EXPECT = "`value.expect(...)` checks them, and gives them back to mypy"
_ADVICE = {
    Kind.SCALING: "the factor is Any, and so is the result of `{name}`: write `value.scaled(k)`, "
    "or `float(k)` for one number; to divide, `value.scaled(1 / k)`",
    Kind.VARIABLE: f"the variable `{{name}}` has no frames: annotate it with {_TYPE}",
    Kind.PARAMETER: f"the parameter `{{name}}` has no frames: annotate it with {_TYPE}. "
    "For any frame, use a TypeVar, and for anything at all, `object`",
    Kind.LAMBDA_PARAMETER: "the lambda's parameter `{name}` has no frames: "
    "write a `def` with annotations",
    Kind.RESULT: f"the result of `{{name}}` has no frames: write `->` and {_TYPE}",
    Kind.DECORATED: "a decorator makes `{name}` Any: annotate the decorator, as in "
    "`def decorator(function: T) -> T`",
    Kind.UNCHECKED_FUNCTION: "mypy does not check `{name}`: annotate its parameters and its result",
    Kind.UNCHECKED_FILE: "mypy ignores this file: remove `ignore_errors`, or the comment at the "
    "top that turns mypy off",
}
_NEEDS_KIND = {
    "from_dict": "`from_dict` needs a kind with frames: write `from_dict(data, Vector[Body])`",
    "from_ros": "`from_ros` needs a kind for a message without a type: "
    "write `from_ros(message, Transform, ...)`",
}
_NESTED = (
    "mypy does not check the frames of the nested call `{name}(...)`, and drops its errors: "
    "assign it to a variable first"
)
_ANY_OPERAND = (
    "an operand of `{name}` is Any, and so the result has no frames: give the operand a type, "
    "as in `int(i)`, `np.asarray(x)` or an annotated variable"
)
_ANY_VALUE = f"`{{name}}` gives a value without frames: assign it to a variable with {_TYPE}"


@attrs.frozen(order=True)
class Finding:
    path: str
    line: int
    fails: bool
    text: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}: {'lost' if self.fails else 'note'}: {self.text}"


def find(nodes: list[Node]) -> list[Finding]:
    """The findings, in the order of the files and their lines."""
    tracer = _Tracer(nodes)
    origins = {origin for node in nodes if (origin := tracer.origin(node))}
    findings = set()
    for node in origins:
        if tracer.is_deliberate(node):
            findings.add(Finding(node.path, node.line, False, _note(node)))
        elif not node.has_error or node.kind in _ADVICE:  # else mypy's own error is the cause
            advice = _NESTED if node in tracer.nested else _advice(node)
            findings.add(Finding(node.path, node.line, True, advice.format(name=node.name)))
    return sorted(findings)


def _note(node: Node) -> str:
    if node.kind is Kind.RETAG:
        return "`retag` changes frames without a check"
    name = "Frame.named" if node.is_library and node.name == "named" else node.name
    return f"the frames from `{name}` are known only at run time: {_EXPECT}"


def _advice(node: Node) -> str:
    if node.kind in _ADVICE:
        return _ADVICE[node.kind]
    if node.is_library and node.name in _NEEDS_KIND:
        return _NEEDS_KIND[node.name]
    has_any_operand = any(operand.is_lost for operand in node.operands)
    return _ANY_OPERAND if has_any_operand and node.declared >= Frames.KNOWN else _ANY_VALUE


def _with_sources(node: Node | None) -> Iterator[Node]:
    seen = set()
    while node and node.is_lost and node not in seen:
        seen.add(node)
        yield node
        node = node.source


def _link_reassignments(nodes: list[Node]) -> None:
    """After `v = anything`, mypy takes `v` for Any, whatever its declaration says.

    So the source of such a `v` is the last assignment of an Any above it.
    """
    assigned = defaultdict(list)
    for node in nodes:
        if node.frames is Frames.ANY and not node.is_argument:
            assigned[node.path, node.destination].append(node)
    for node in nodes:
        variable = node.source
        if node.frames is not Frames.ANY or variable is None or variable.frames is not Frames.KNOWN:
            continue
        above = [value for value in assigned[node.path, variable] if value.line < node.line]
        if above and variable.kind in (Kind.VARIABLE, Kind.PARAMETER):
            node.source = max(above, key=lambda value: value.line)
            node.source.needs_frames = True


class _Tracer:
    def __init__(self, nodes: list[Node]) -> None:
        _link_reassignments(nodes)
        self._origins: dict[Node, Node | None] = {}
        self._used = {lost for node in nodes if node.needs_frames for lost in _with_sources(node)}
        self.nested: set[Node] = set()
        for node in nodes:
            self._undo_context(node)
        self._given_frames = {
            lost
            for node in nodes
            if node.frames is Frames.KNOWN
            for lost in _with_sources(node.destination)
        }

    def _undo_context(self, node: Node) -> None:
        """mypy infers `Vector(xyz, Body)` as `Vector[Any]` where `Any` is asked for.

        The frames were known, and the destination lost them.
        """
        is_stored = node.destination is not None and node.destination.is_lost
        if (
            not node.is_erased
            or node.kind not in (Kind.CALL, Kind.OPERATOR, Kind.DISPLAY)
            or node.declared > Frames.KNOWN
            or (node.is_library and node.name in _NEEDS_KIND)
            or not (is_stored or node.is_argument)
            or any(n.is_erased or (n.is_lost and n in self._used) for n in node.inputs)
        ):
            return
        values = sum(operand.frames is Frames.KNOWN for operand in node.operands)
        # Frames can conflict only between two values.
        if node.kind is Kind.CALL and values > 1 and not is_stored:
            self.nested.add(node)
        else:
            node.frames = Frames.KNOWN

    def is_deliberate(self, node: Node) -> bool:
        """Whether the program chose to leave these frames to the checks at run time."""
        if node.kind in (Kind.RETAG, Kind.NAMED, Kind.NARROWED):
            return True
        if node in self._given_frames or node in self.nested or node.kind is Kind.SCALING:
            return False
        return node.frames in (Frames.DECLARED_ANY, Frames.ANY_CLASS)

    def origin(self, node: Node) -> Node | None:
        """The place that lost the frames of `node`, or None if it has lost none."""
        if node not in self._origins:
            self._origins[node] = None  # ends a cycle
            self._origins[node] = self._trace(node)
        return self._origins[node]

    def _trace(self, node: Node) -> Node | None:
        if node.kind in (Kind.RETAG, Kind.NAMED, Kind.UNCHECKED_FILE):
            return node
        if not node.is_lost:
            return None
        for origin in filter(None, map(self.origin, node.inputs)):
            # A factor loses the frames that are known, even beside frames that are not.
            if not (node.kind is Kind.SCALING and self.is_deliberate(origin)):
                return origin
        is_value = (
            node.is_erased
            or node.declared >= Frames.KNOWN
            or node in self._used
            or node in self._given_frames
            or (node.is_library and (node.frames is Frames.ANY_CLASS or node.name in _NEEDS_KIND))
        )
        return node if is_value else None
