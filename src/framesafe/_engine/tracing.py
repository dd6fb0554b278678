"""Records what a kernel does, by calling it on symbols in place of floats."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from types import CellType, FunctionType
from typing import Any, Literal, NamedTuple

from framesafe._kernels import elementary, primitives

# Kernels are annotated for floats and run here on symbols, which no annotation can express.
Kernel = Callable[..., Any]

# What the steps are for: NumPy's calls, C for one item, or a C loop, which cannot call libm.
Target = Literal["numpy", "item", "loop"]

_PACKAGE = primitives.__name__.rpartition(".")[0]
_DIRECT = ("atan2", "copysign", "exp", "log", "maximum", "nearest_integer", "sqrt", "where")


class Step(NamedTuple):
    """`result = operation(*arguments)`. An argument is a name or the repr of a float."""

    result: str
    operation: str
    arguments: tuple[str, ...]


class Program(NamedTuple):
    inputs: tuple[tuple[str, ...], ...]
    steps: tuple[Step, ...]
    outputs: tuple[str, ...]
    accepted: str | None  # false for an item that the kernel refuses
    in_range: str | None  # false for an item beyond the reach of the polynomials


def _operator(operation: str, reflected: bool = False) -> Kernel:
    def method(self: Symbol, *others: object) -> object:
        return self.tape.record(operation, *((*others, self) if reflected else (self, *others)))

    return method


class Symbol:
    def __init__(self, tape: Tape, name: str) -> None:
        self.tape, self.name = tape, name

    def __bool__(self) -> bool:
        raise TypeError("a kernel cannot branch on a number: use where()")

    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply")
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", True)
    __neg__, __abs__ = _operator("negative"), _operator("absolute")
    __lt__, __gt__ = _operator("less"), _operator("less", True)
    __le__, __ge__ = _operator("less_equal"), _operator("less_equal", True)
    __and__, __or__ = _operator("both"), _operator("either")


def _name(argument: object) -> str:
    return argument.name if isinstance(argument, Symbol) else repr(argument)


class Tape:
    def __init__(self, target: Target) -> None:
        self.steps: dict[tuple[str, tuple[str, ...]], Symbol] = {}
        self.in_range: Symbol | None = None
        self._namespaces: dict[int, dict[str, object]] = {}
        table: dict[str, Kernel] = {name: partial(self.record, name) for name in _DIRECT}
        length = elementary.exact_length if target == "item" else elementary.length
        table["hypot"] = lambda *v: self.rebind(length)(*v)
        if target == "loop":
            table["multiply_add"] = partial(self.record, "multiply_add")
            table["sincos"] = partial(self._approximate, elementary.sine_and_cosine)
            table["atan2"] = lambda y, x: self._approximate(elementary.arctangent, y, x)[0]
        else:
            table["sincos"] = lambda x: (self.record("sin", x), self.record("cos", x))
        self.replacements: dict[int, object] = {
            id(getattr(primitives, name)): table[name] for name in table
        }

    def record(self, operation: str, *arguments: object) -> object:
        names = tuple(map(_name, arguments))
        if operation == "multiply" and names[1] == "1.0":
            return arguments[0]
        # A step that was already taken is not taken again.
        return self.steps.setdefault((operation, names), Symbol(self, f"v{len(self.steps)}"))

    def _approximate(self, kernel: Kernel, *arguments: object) -> Any:
        results, in_range = self.rebind(kernel)(*arguments)
        self.in_range = in_range if self.in_range is None else self.in_range & in_range
        return results

    def rebind(self, value: Any) -> Any:
        """A copy of a kernel, or of a module of them, whose primitives record steps."""
        if id(value) in self.replacements:
            return self.replacements[id(value)]
        if isinstance(value, FunctionType) and value.__module__.startswith(_PACKAGE):
            cells = tuple(CellType(self.rebind(c.cell_contents)) for c in value.__closure__ or ())
            namespace = self._namespace(value.__globals__)
            return FunctionType(value.__code__, namespace, None, value.__defaults__, cells)
        if isinstance(value, type(primitives)) and value.__name__.startswith(_PACKAGE):
            return _Module(self._namespace(vars(value)))
        return value

    def _namespace(self, original: dict[str, object]) -> dict[str, object]:
        if id(original) not in self._namespaces:
            copy = self._namespaces[id(original)] = dict(original)
            copy.update({name: self.rebind(value) for name, value in original.items()})
        return self._namespaces[id(original)]


class _Module:
    def __init__(self, namespace: dict[str, object]) -> None:
        self.__dict__ = namespace


def trace(kernel: Kernel, widths: tuple[int, ...], target: Target) -> Program:
    """The steps that `kernel` needs for operands with `widths` components."""
    return trace_on(Tape(target), kernel, widths)


def trace_on(tape: Tape, kernel: Kernel, widths: tuple[int, ...]) -> Program:
    inputs = tuple(tuple(f"x{n}_{i}" for i in range(width)) for n, width in enumerate(widths))
    result = tape.rebind(kernel)(*[tuple(Symbol(tape, x) for x in names) for names in inputs])
    numbers, verdict = result if isinstance(result[0], tuple) else (result, None)
    outputs = tuple(map(_name, numbers))
    accepted, in_range = (None if s is None else s.name for s in (verdict, tape.in_range))

    needed = {*outputs, accepted, in_range}
    steps = []
    for (operation, arguments), symbol in reversed(tape.steps.items()):
        if symbol.name in needed:
            needed.update(arguments)
            steps.append(Step(symbol.name, operation, arguments))
    return Program(inputs, tuple(reversed(steps)), outputs, accepted, in_range)
