"""Turns a kernel into a function of tensors, whose derivatives are finite.

The libraries give no derivative for a root of zero or for `atan2(0, 0)`, and they disagree on
`abs(0)` and on the sign of zero. So those primitives are spelled out here with `where`.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from framesafe._engine.tracing import Kernel, Program, Symbol, Tape, trace_on
from framesafe._kernels import primitives, tensor_series  # noqa: F401 (it adds stand-ins)
from framesafe._kernels.stand_ins import STAND_INS, Precision, positive_root
from framesafe._kernels.tensor_checks import FOR_BFLOAT16

_OPERATORS = {
    "absolute": "abs({})",
    "add": "{} + {}",
    "both": "{} & {}",
    "divide": "{} / {}",
    "either": "{} | {}",
    "less": "{} < {}",
    "less_equal": "{} <= {}",
    "multiply": "{} * {}",
    "negative": "-{}",
    "subtract": "{} - {}",
}
# In place of the library's own function, which is quicker, for a step that is differentiated.
_ONE_SIDED = {
    "absolute": "xp.where({0} < 0.0, -{0}, {0})",
    "maximum": "xp.where({0} > {1}, {0}, {1})",
}
_MASKS = frozenset({"both", "either", "less", "less_equal"})
# XLA computes a step anew for each use, which takes exponential time in a long kernel. So after
# this many steps, the numbers that are still needed are stored.
_STAGE = 100


class Variant(NamedTuple):
    """All that the steps of a kernel depend on."""

    widths: tuple[int, ...]
    precision: Precision
    was_bfloat16: bool
    # The components that are known to be 0 or 1, by their place among all components.
    known: tuple[tuple[int, float], ...]


class _TensorTape(Tape):
    """Each step costs a call into the library, so steps with a known result are left out."""

    def __init__(self, variant: Variant) -> None:
        super().__init__("numpy")
        self.known: dict[Symbol, float] = {}
        self._negated: dict[Symbol, Symbol] = {}
        for name in ("atan2", "copysign", "hypot", "sqrt"):
            self.replacements[id(getattr(primitives, name))] = getattr(self, name)
        self.replacements[id(positive_root)] = partial(self.record, "sqrt")
        stand_ins = STAND_INS[variant.precision] | (FOR_BFLOAT16 if variant.was_bfloat16 else {})
        for key, stand_in in stand_ins.items():
            self.replacements[key] = (
                partial(self.call, stand_in) if callable(stand_in) else stand_in
            )

    def call(self, function: Kernel, *arguments: object) -> object:
        """Rebinds `function` only now, when all replacements are there: it may use some."""
        return self.rebind(function)(*arguments)

    # `Any` stands for a symbol or a float, here and below.
    def record(self, operation: str, *arguments: Any) -> Any:
        if not any(isinstance(argument, Symbol) for argument in arguments):
            return getattr(primitives, operation)(*arguments)
        # Beside a float, a known symbol is not looked up. The result would be a float, and in the
        # end the kernel's verdict could be a plain bool.
        known = self.known if all(isinstance(a, Symbol) for a in arguments) else {}
        # The numbers of tensors are finite, so a product with zero is zero: see `Tensors`.
        match operation, [known.get(argument, argument) for argument in arguments]:
            case "where", (bool(condition), _, _):
                return arguments[1 if condition else 2]
            case ("multiply", (_, 0.0) | (1.0, _)) | ("add", (0.0, _)):
                return arguments[1]
            case ("multiply", (0.0, _) | (_, 1.0)) | ("add" | "subtract", (_, 0.0)):
                return arguments[0]
            case "negative", (0.0,):
                return arguments[0]
            case "subtract", (0.0, _):
                return -arguments[1]
            case "multiply", (x, y) if x is y and x in self._negated:
                return self._negated[x] * self._negated[x]
        result: Any = super().record(operation, *arguments)
        if operation == "negative":
            self._negated[result] = arguments[0]
        return result

    def where(self, condition: Any, if_true: Any, if_false: Any) -> Any:
        return self.record("where", condition, if_true, if_false)

    def sqrt(self, x: Any) -> Any:
        is_zero = x <= 0.0
        return self.where(is_zero, 0.0, self.record("sqrt", self.where(is_zero, 1.0, x)))

    def hypot(self, *v: Any) -> Any:
        return self.sqrt(sum(x * x for x in v))

    def copysign(self, size: Any, sign: Any) -> Any:
        return self.where(sign < 0.0, -abs(size), abs(size))

    def atan2(self, y: Any, x: Any) -> Any:
        angle = self.record("atan2", y, self.where(x * x + y * y <= 0.0, 1.0, x))
        # A half turn is pi, also where y is a negative zero.
        return self.where((y >= 0.0) & (angle < 0.0), angle + 2.0 * math.pi, angle)


def _differentiated(program: Program) -> set[str]:
    """The names that reach the outputs as numbers, and not only through a comparison."""
    names = set(program.outputs)
    for result, operation, arguments in reversed(program.steps):
        if result in names and operation not in _MASKS:
            names.update(arguments)
    return names


def _source(program: Program) -> str:
    """A function that drops each tensor after its last use, so that its memory is used again."""
    inputs = [name for names in program.inputs for name in names]
    tensors = {*inputs, *(step.result for step in program.steps)}
    last_use = {name: n for n, step in enumerate(program.steps) for name in step.arguments}
    kept, differentiated = {*program.outputs, program.accepted}, _differentiated(program)

    def tensor(name: str) -> str:
        return name if name in tensors else f"constant({name})"

    lines = []
    alive: list[str] = []
    for n, (result, operation, arguments) in enumerate(program.steps):
        if operation in _ONE_SIDED and result in differentiated:
            call = _ONE_SIDED[operation].format(*arguments)
        elif operation in _OPERATORS:
            call = _OPERATORS[operation].format(*arguments)
        elif operation == "where" and not tensors.isdisjoint(arguments[1:]):
            call = f"xp.where({', '.join(arguments)})"
        else:
            call = f"xp.{operation}({', '.join(map(tensor, arguments))})"
        lines.append(f"{result} = {call}")
        dead = [name for name in sorted(tensors & {*arguments} - kept) if last_use[name] == n]
        lines += [f"del {name}" for name in dead]
        alive = [name for name in alive if name not in dead]
        alive += [] if operation in _MASKS else [result]
        if alive and n % _STAGE == _STAGE - 1:
            lines.append(f"[{', '.join(alive)}] = store([{', '.join(alive)}])")
    lines.append(f"return [{', '.join(map(tensor, program.outputs))}], {program.accepted}")
    return "\n    ".join([f"def steps(xp, constant, store, {', '.join(inputs)}):", *lines])


def tensor_function(kernel: Kernel, variant: Variant) -> Callable[..., tuple[list[Any], Any]]:
    """Its arguments are the library's module, a maker of constants, `store` and the components.

    It gives the result's components, and which items the kernel accepts, or None for all.
    """
    tape = _TensorTape(variant)

    def with_known(*operands: tuple[Symbol, ...]) -> object:
        components = sum(operands, ())
        tape.known = {components[place]: number for place, number in variant.known}
        return tape.call(kernel, *operands)

    source = _source(trace_on(tape, with_known, variant.widths))
    functions: dict[str, Callable[..., tuple[list[Any], Any]]] = {}
    code = compile(source, f"<{kernel.__qualname__} on tensors>", "exec")
    exec(code, {"inf": math.inf}, functions)
    return functions["steps"]
