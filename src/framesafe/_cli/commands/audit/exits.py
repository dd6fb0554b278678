"""Finds the exits: the reads of numbers that depend on a frame, where no `expect` states it."""

from framesafe._cli.commands.audit.program import Frames, Kind, Node

# Lengths, angles between values, and methods that name their frames are not among these.
MEMBERS = {
    *("x", "y", "z", "xyz", "skew", "array"),
    *("w", "wxyz", "xyzw", "number", "dual_wxyz", "dual_xyzw"),
    *("matrix", "active_matrix", "axis"),
    *("radians", "degrees", "roll", "pitch", "yaw", "davenport_angles"),
}
_FUNCTIONS = {"to_scipy", "attitude_rate", "euler_rate_matrix"}


def find_exits(nodes: list[Node]) -> list[str]:
    """A line for each exit, in the order of the files and their lines."""
    found = {
        (node.path, node.line, _text(node, value))
        for node in nodes
        if (value := _value_read_by(node)) and not _is_stated(value)
    }
    return [f"{path}:{line}: exit: {text}" for path, line, text in sorted(found)]


def _value_read_by(node: Node) -> Node | None:
    if not node.is_library:
        return None
    if node.kind is Kind.EXPRESSION and node.name in MEMBERS:
        values = [node.receiver] if node.receiver else []
    elif node.kind is Kind.CALL and node.name in _FUNCTIONS:
        values = node.operands
    else:
        return None
    # A state without type parameters has no frames to state: its class fixes them.
    return next((value for value in values if "[" in value.type_name), None)


def _is_stated(value: Node | None) -> bool:
    """Whether `value` is the result of `expect`, or a conversion, part or item of that result."""
    if value is None:
        return False
    if value.kind is Kind.ITEM:
        return _is_stated(value.source)
    if not value.is_library or value.name == "retag":
        return False
    if value.name == "expect":
        return True
    # Another value would bring frames that `expect` has not seen.
    is_alone = all(operand.frames < Frames.KNOWN for operand in value.operands)
    return is_alone and _is_stated(value.receiver)


def _text(node: Node, value: Node) -> str:
    is_displacement = value.type_name.startswith("Displacement[")
    remedy = "on its `shift` and its `turn`" if is_displacement else "first"
    return (
        f"`{node.name}` reads the numbers of {value.type_name}: "
        f"call `.expect(...)` {remedy}, with the frames that the numbers must have here"
    )
