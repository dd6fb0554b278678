"""Turns a kernel into a function of tensors, whose derivatives are finite.

The libraries give no derivative for a root of zero or for `atan2(0, 0)`, and they disagree on
`abs(0)` and on the sign of zero. So those primitives are spelled out here with `where`.
"""

import math
from collections.abc import Callable
from typing import Any

from framesafe._engine.tracing import Kernel, Program, Symbol, Tape, trace_on
from framesafe._kernels import primitives
from framesafe._kernels.stand_ins import STAND_INS, Precision

_OPERATORS = {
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
_MASKS = frozenset({"both", "either", "less", "less_equal"})
# XLA computes a step anew for each use, which takes exponential time in a long kernel. So after
# this many steps, the numbers that are still needed are stored.
_STAGE = 100


class _TensorTape(Tape):
    """Each step costs a call into the library, so steps with a known result are left out."""

    def __init__(self, precision: Precision) -> None:
        super().__init__("numpy")
        for name in ("atan2", "copysign", "hypot", "maximum", "sqrt"):
            self.replacements[id(getattr(primitives, name))] = getattr(self, name)
        self.replacements |= STAND_INS[precision]
        # A stand-in may call primitives too.
        self.replacements |= {key: self.rebind(s) for key, s in STAND_INS[precision].items()}

    # `Any` stands for a symbol or a float, here and below.
    def record(self, operation: str, *arguments: Any) -> Any:
        match operation, arguments:
            case "absolute", (x,):
                return self.where(x < 0.0, -x, x)
            case "where", (bool(condition), if_true, if_false):
                return if_true if condition else if_false
            case "multiply", (_, 0.0):
                return 0.0  # the numbers of tensors are finite: see `Tensors`
            case ("add" | "subtract", (x, 0.0)) | ("add", (0.0, x)):
                return x
            case "subtract", (0.0, x):
                return -x
        if any(isinstance(argument, Symbol) for argument in arguments):
            return super().record(operation, *arguments)
        return getattr(math, operation)(*arguments)

    def where(self, condition: Any, if_true: Any, if_false: Any) -> Any:
        return self.record("where", condition, if_true, if_false)

    def sqrt(self, x: Any) -> Any:
        is_zero = x <= 0.0
        return self.where(is_zero, 0.0, self.record("sqrt", self.where(is_zero, 1.0, x)))

    def hypot(self, *v: Any) -> Any:
        return self.sqrt(sum(x * x for x in v))

    def maximum(self, a: Any, b: Any) -> Any:
        return self.where(a > b, a, b)

    def copysign(self, size: Any, sign: Any) -> Any:
        return self.where(sign < 0.0, -abs(size), abs(size))

    def atan2(self, y: Any, x: Any) -> Any:
        angle = self.record("atan2", y, self.where(x * x + y * y <= 0.0, 1.0, x))
        # A half turn is pi, also where y is a negative zero.
        return self.where((y >= 0.0) & (angle < 0.0), angle + 2.0 * math.pi, angle)


def _source(program: Program) -> str:
    """A function that drops each tensor after its last use, so that its memory is used again."""
    inputs = [name for names in program.inputs for name in names]
    tensors = {*inputs, *(step.result for step in program.steps)}
    last_use = {name: n for n, step in enumerate(program.steps) for name in step.arguments}
    kept = {*program.outputs, program.accepted}

    def tensor(name: str) -> str:
        return name if name in tensors else f"constant({name})"

    lines = []
    alive: list[str] = []
    for n, (result, operation, arguments) in enumerate(program.steps):
        if operation in _OPERATORS:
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


def tensor_function(
    kernel: Kernel, widths: tuple[int, ...], precision: Precision
) -> Callable[..., tuple[list[Any], Any]]:
    """Its arguments are the library's module, a maker of constants, `store` and the components.

    It gives the result's components, and which items the kernel accepts, or None for all.
    """
    source = _source(trace_on(_TensorTape(precision), kernel, widths))
    functions: dict[str, Callable[..., tuple[list[Any], Any]]] = {}
    exec(compile(source, f"<{kernel.__qualname__} on tensors>", "exec"), {}, functions)
    return functions["steps"]
