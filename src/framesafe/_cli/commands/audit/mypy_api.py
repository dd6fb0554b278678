"""Runs mypy, and turns its syntax trees and inferred types into a `Program`.

This is the only module that uses mypy's private API. It is tested with the versions in `_TESTED`.
"""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from io import StringIO
from pathlib import Path

from mypy import build, nodes, types
from mypy.argmap import map_formals_to_actuals
from mypy.errors import CompileError
from mypy.main import process_options
from mypy.modulefinder import BuildSource
from mypy.options import Options
from mypy.server.subexpr import get_subexpressions
from mypy.util import DecodeError, count_stats, decode_python_encoding
from mypy.version import __version__

from framesafe._cli.commands.audit.program import Frames, Kind, Node, Program
from framesafe.errors import InvalidValueError, MissingExtraError

_TESTED = ((1, 15), (2, 5))
_RECURSION_LIMIT = 2**14  # what the command `mypy` sets, for deeply nested code
# A type parameter with one of these bounds holds frames.
_BOUNDS = re.compile(r"framesafe\.[\w.]+\.(Frame|State|Value|Rotation)\b")
_STATE = "framesafe._values.linear.state.State"
# What mypy adds to the names in a type: their modules, and the numbers of type variables.
_QUALIFIERS = re.compile(r"\w+\.|`-?\d+")
_IMPORT = re.compile(rb"^\s*(from|import) framesafe\b", re.MULTILINE)
# The attributes of mypy's statements that hold other statements.
_BLOCKS = ("defs", "body", "else_body", "handlers", "finally_body", "bodies", "items", "func")
_ARITHMETIC = ("+", "-", "*", "/", "@", "**")
# The methods that put a value into a container.
_STORING = ("add", "append", "appendleft", "extend", "insert", "put", "setdefault", "update")


def check(paths: list[str], config_file: str | None) -> Program:
    """Checks `paths` as the command `mypy` would."""
    if tuple(map(int, re.findall(r"\d+", __version__)[:2])) < _TESTED[0]:
        raise _misfit("it is too old")
    sys.setrecursionlimit(max(_RECURSION_LIMIT, sys.getrecursionlimit()))
    try:
        return _check(paths, config_file)
    except (AttributeError, TypeError) as error:
        raise _misfit(str(error)) from error


def _misfit(cause: str) -> MissingExtraError:
    oldest, newest = (f"{major}.{minor}" for major, minor in _TESTED)
    return MissingExtraError(
        f"the audit does not work with mypy {__version__} ({cause}). It is tested with mypy "
        f"{oldest} and {newest}: run `pip install 'mypy=={newest}.*'`"
    )


def _check(paths: list[str], config_file: str | None) -> Program:
    flags = [] if config_file is None else [f"--config-file={config_file}"]
    complaints = StringIO()
    try:
        sources, options = process_options([*flags, "--", *paths], stderr=complaints)
    except SystemExit:
        cause = complaints.getvalue().rpartition("error: ")[2].strip()
        raise InvalidValueError(f"mypy cannot start: {cause}") from None
    sys.stderr.write(complaints.getvalue())
    # Neither a worker process nor the cache gives the types of expressions. mypy never takes a
    # source from its cache if it is given the text.
    if hasattr(options, "num_workers"):  # mypy 1.15 has no workers
        options.num_workers = 0
    for source in sources:
        source.text = _text(source.path or "")
    options.export_types = options.preserve_asts = True
    # The setting above keeps the trees. For each module, it would also make mypy check the
    # function bodies of libraries, which takes several times as long.
    options.per_module_options.setdefault("*.*", {})["preserve_asts"] = False
    options.build_per_module_cache()
    try:
        result = _build(sources, options)
    except CompileError as error:
        return Program(len(sources), max(1, count_stats(error.messages)[0]), error.messages, [])
    if any(_is_framesafe(name) for state in result.graph.values() for name in state.suppressed):
        raise InvalidValueError(
            "mypy cannot find framesafe or does not follow it, so no frame is checked: install "
            "framesafe for the Python that mypy uses, and do not set follow_imports to skip"
        )
    found = _Reader(result).read([result.graph[source.module] for source in sources])
    return Program(len(sources), count_stats(result.errors)[0], result.errors, found)


def _build(sources: list[BuildSource], options: Options) -> build.BuildResult:
    try:
        return build.build(sources, options)
    except Exception:  # A damaged cache fails in many ways. Any other fault comes again.
        options.incremental, options.cache_dir = False, os.devnull
        return build.build(sources, options)


def _text(path: str) -> str:
    try:
        return decode_python_encoding(Path(path).read_bytes())
    except (DecodeError, UnicodeDecodeError) as error:
        raise InvalidValueError(f"{path}: cannot be decoded ({error})") from None


def _is_framesafe(fullname: str) -> bool:
    return fullname.partition(".")[0] == "framesafe"


def _frames(given: types.Type | None, enclosing: tuple[types.Type, ...] = ()) -> Frames:
    """What a type says about frames. `enclosing` ends a recursive type."""
    if given is None or given in enclosing:
        return Frames.NONE
    typ = types.get_proper_type(given)
    parts: Iterable[types.Type] = ()
    least = Frames.NONE
    if isinstance(typ, types.AnyType):
        return Frames.ANY_ITEMS if enclosing else Frames.ANY
    if isinstance(typ, types.TypeVarType):
        return Frames.KNOWN if _BOUNDS.search(str(typ.upper_bound)) else Frames.NONE
    if isinstance(typ, types.TypeType):
        return Frames.ANY_CLASS if isinstance(typ.item, types.AnyType) else Frames.NONE
    if isinstance(typ, types.TupleType) and typ.partial_fallback.type.is_named_tuple:
        # Frames that a field lacks are found at the field.
        return min(_frames(types.UnionType(typ.items), (*enclosing, given)), Frames.KNOWN)
    if isinstance(typ, types.UnionType | types.TupleType):
        parts = typ.items
    elif isinstance(typ, types.TypedDictType):
        parts = typ.items.values()
    # The shape of an array is Any, and an array holds no frames.
    elif isinstance(typ, types.Instance) and not typ.type.fullname.startswith("numpy."):
        slots = map(_slot_frames, typ.type.defn.type_vars, typ.args)
        least = Frames.KNOWN if typ.type.has_base(_STATE) else max(slots, default=Frames.NONE)
        parts = typ.args
    return max([least, *(_frames(part, (*enclosing, given)) for part in parts)])


def _slot_frames(parameter: types.TypeVarLikeType, argument: types.Type) -> Frames:
    if _frames(parameter) is Frames.NONE:
        return Frames.NONE
    typ, default = types.get_proper_type(argument), parameter.default
    if isinstance(typ, types.UnionType) and Frames.ANY in map(_frames, typ.items):
        return Frames.ERASED  # `Vector[Body | Any]` passes for any frame
    if not isinstance(typ, types.AnyType):
        return Frames.KNOWN
    # `EulerAngles[RPY]` gets the `Any` that framesafe wrote as the default.
    is_default = (typ.line, typ.column) == (default.line, default.column)
    is_written = (typ.source_any or typ).type_of_any == types.TypeOfAny.explicit
    return Frames.DECLARED_ANY if is_written and not is_default else Frames.ERASED


def _signature_frames(given: types.Type | None) -> Frames:
    """As `_frames`, but a function counts as its parameters and its result."""
    typ = types.get_proper_type(given)
    if not isinstance(typ, types.FunctionLike):
        return _frames(typ)
    return max(_frames(part) for item in typ.items for part in (*item.arg_types, item.ret_type))


def _takes_only_frames(given: types.Type) -> bool:
    """Whether a parameter takes a frame or a value with frames, and no plain numbers."""
    typ = types.get_proper_type(given)
    if isinstance(typ, types.UnionType):
        items = [item for item in typ.items if not isinstance(item, types.NoneType)]
        return all(map(_takes_only_frames, items))
    return _frames(typ.item if isinstance(typ, types.TypeType) else typ) >= Frames.KNOWN


def _functions(symbol: nodes.Node | None) -> list[nodes.FuncItem]:
    """What calling `symbol` runs: one function, or its overloads."""
    if isinstance(symbol, nodes.TypeInfo):
        return _functions(symbol.get_method("__init__"))
    if isinstance(symbol, nodes.OverloadedFuncDef):
        items = symbol.items[:1] if symbol.is_property else symbol.items
        return [function for item in items for function in _functions(item)]
    if isinstance(symbol, nodes.Decorator):
        return [symbol.func]
    return [symbol] if isinstance(symbol, nodes.FuncItem) else []


def _signatures(symbol: nodes.Node | None) -> list[types.CallableType]:
    return [f.type for f in _functions(symbol) if isinstance(f.type, types.CallableType)]


def _parts(expression: nodes.Expression) -> list[nodes.Expression]:
    """The items of a display, or the branches of a choice."""
    match expression:
        case nodes.ListExpr() | nodes.TupleExpr() | nodes.SetExpr():
            return expression.items
        case nodes.DictExpr():
            return [value for _, value in expression.items]
        case nodes.ListComprehension() | nodes.SetComprehension():
            return [expression.generator.left_expr]
        case nodes.GeneratorExpr():
            return [expression.left_expr]
        case nodes.DictionaryComprehension() | nodes.AssignmentExpr():
            return [expression.value]
        case nodes.ConditionalExpr():
            return [expression.if_expr, expression.else_expr]
        case nodes.OpExpr(op="and" | "or"):
            return [expression.left, expression.right]
        case nodes.StarExpr() | nodes.AwaitExpr() | nodes.UnaryExpr():
            return [expression.expr]
    return []


def _name(expression: nodes.Expression) -> str:
    match expression:
        case nodes.NameExpr() | nodes.MemberExpr():
            return expression.name
        case nodes.CallExpr():
            return _name(expression.callee)
        case nodes.IndexExpr():
            return f"{_name(expression.base)}[...]"
        case nodes.OpExpr():
            return expression.op
    return "..."


class _Reader:
    """Makes a node for each expression and declaration of all files, and then links the nodes."""

    def __init__(self, result: build.BuildResult) -> None:
        self._types = result.types
        self._errors = result.manager.errors.error_info_map
        self._declared: dict[nodes.Node | None, Node] = {}
        self._expressions: dict[nodes.Expression, Node] = {}
        self._narrowed: dict[Node, Node] = {}
        self._listed: list[Node] = []
        self._lambdas: dict[nodes.Node | None, nodes.LambdaExpr] = {}
        # Each statement, with the function that it is in.
        self._statements: list[tuple[nodes.Node, nodes.FuncDef | None]] = []

    def read(self, states: list[build.State]) -> list[Node]:
        for state in states:
            self._read_file(state)
        for expression, node in self._expressions.items():
            self._link_expression(expression, node)
        for statement, function in self._statements:
            self._link_statement(statement, function)
        # get_subexpressions gives an expression before its operands.
        return [*self._declared.values(), *reversed(self._expressions.values()), *self._listed]

    def _node(self, place: nodes.Context, kind: Kind, name: str, frames: Frames) -> Node:
        return Node(self._path, place.line, kind, name, frames, place.line in self._error_lines)

    def _read_file(self, state: build.State) -> None:
        assert state.tree is not None
        self._path = os.path.normpath(state.xpath)
        errors = self._errors.get(state.xpath, [])
        self._error_lines = {error.line for error in errors if error.severity == "error"}
        self._checks_untyped = state.options.check_untyped_defs
        self._unchecked: set[nodes.Expression] = set()
        # With `# type: ignore` at its top, a file seems to import nothing.
        is_ignored = state.options.ignore_errors or not any(map(_is_framesafe, state.dependencies))
        if _IMPORT.search(Path(state.xpath).read_bytes()):
            if is_ignored:
                self._listed.append(Node(self._path, 1, Kind.UNCHECKED_FILE, "", Frames.ANY))
                return
            if not state.tree.defs:
                raise _misfit("it does not keep the syntax trees")
        first = len(self._statements)
        self._read_statement(state.tree, None)
        for expression in get_subexpressions(state.tree):
            if expression in self._types:
                self._read_expression(expression)
        for statement, _ in self._statements[first:]:
            if isinstance(statement, nodes.ClassDef) and statement.info.is_named_tuple:
                self._read_fields(statement)

    def _read_fields(self, named_tuple: nodes.ClassDef) -> None:
        """mypy replaces the variables that the body of a named tuple declares."""
        for field in named_tuple.defs.body:
            target = field.lvalues[0] if isinstance(field, nodes.AssignmentStmt) else None
            if isinstance(target, nodes.NameExpr) and target.node in self._declared:
                self._declared[named_tuple.info[target.name].node] = self._declared[target.node]

    def _read_statement(self, statement: nodes.Node, function: nodes.FuncDef | None) -> None:
        self._statements.append((statement, function))
        if isinstance(statement, nodes.FuncDef):
            member = statement.info.names.get(statement.name) if statement.info else None
            if member and member.plugin_generated:  # such as a dataclass's __init__
                return
            if statement.is_dynamic() and not self._checks_untyped:
                self._read_unchecked(statement)
                return
            function = statement
            frames = max((_frames(s.ret_type) for s in _signatures(function)), default=Frames.ANY)
            self._declared[function] = self._node(function, Kind.RESULT, function.name, frames)
            self._read_parameters(function, Kind.PARAMETER)
        elif isinstance(statement, nodes.Decorator) and _frames(statement.var.type) is Frames.ANY:
            node = self._node(statement, Kind.DECORATED, statement.name, Frames.ANY)
            node.declared = _signature_frames(statement.func.type)
            self._declared[statement] = node
        elif isinstance(statement, nodes.AssignmentStmt):
            target, value = statement.lvalues[0], statement.rvalue
            if isinstance(target, nodes.RefExpr) and isinstance(value, nodes.LambdaExpr):
                self._lambdas[target.node] = value
        children = [getattr(statement, name, None) for name in _BLOCKS]
        if isinstance(statement, nodes.OverloadedFuncDef):
            children.append(statement.impl)
        for child in children:
            for inner in child if isinstance(child, list) else [child]:
                if isinstance(inner, nodes.Statement):
                    self._read_statement(inner, function)

    def _read_parameters(self, function: nodes.FuncItem, kind: Kind) -> None:
        for argument in function.arguments:
            variable = argument.variable
            frames = _signature_frames(variable.type) if variable.type else Frames.ANY
            place = argument if argument.line > 0 else function
            self._declared[variable] = self._node(place, kind, variable.name, frames)

    def _read_unchecked(self, function: nodes.FuncDef) -> None:
        """One node stands for the function, its parameters and its result."""
        node = self._node(function, Kind.UNCHECKED_FUNCTION, function.name, Frames.ANY)
        for declaration in (function, *(argument.variable for argument in function.arguments)):
            self._declared[declaration] = node
        for expression in get_subexpressions(function):
            self._unchecked.add(expression)
            symbol = self._symbol(expression)
            typ = symbol.type if isinstance(symbol, nodes.Var) else self._types.get(expression)
            node.declared = max(node.declared, *map(_signature_frames, [typ, *_signatures(symbol)]))

    def _read_expression(self, expression: nodes.Expression) -> None:
        name, symbol = _name(expression), self._symbol(expression)
        if isinstance(expression, nodes.MemberExpr) and name in ("retag", "named"):
            is_library = symbol is not None and _is_framesafe(symbol.fullname)
            if is_library or (name == "retag" and symbol is None):
                kind = Kind.RETAG if name == "retag" else Kind.NAMED
                self._listed.append(self._node(expression, kind, name, Frames.NONE))
                self._listed[-1].is_library = True
        if expression in self._unchecked:
            return
        frames = _frames(self._types[expression])
        node = self._expressions[expression] = self._node(expression, Kind.EXPRESSION, name, frames)
        if frames >= Frames.KNOWN:
            node.type_name = _QUALIFIERS.sub("", str(self._types[expression]))
        if isinstance(expression, nodes.LambdaExpr):
            self._read_parameters(expression, Kind.LAMBDA_PARAMETER)
        is_new = isinstance(expression, nodes.RefExpr) and expression.is_new_def
        if is_new and isinstance(symbol, nodes.Var):
            frames = (_frames if symbol.is_inferred else _signature_frames)(symbol.type)
            self._declared.setdefault(symbol, self._node(expression, Kind.VARIABLE, name, frames))

    def _class(self, expression: nodes.Expression) -> nodes.TypeInfo | None:
        """The class in which the attributes of `expression` are found."""
        typ = types.get_proper_type(self._types.get(expression))
        if isinstance(typ, types.UnionType):
            typ = types.get_proper_type(typ.items[0])
        if isinstance(typ, types.TypeVarType):
            typ = types.get_proper_type(typ.upper_bound)
        if isinstance(typ, types.TupleType):
            return typ.partial_fallback.type
        if isinstance(typ, types.FunctionLike) and typ.is_type_obj():
            return typ.type_object()
        return typ.type if isinstance(typ, types.Instance) else None

    def _symbol(self, expression: nodes.Expression) -> nodes.SymbolNode | None:
        """The variable, function or class that a name or an attribute refers to."""
        if isinstance(expression, nodes.MemberExpr) and expression.node is None:
            owner = self._class(expression.expr)
            member = owner.get(expression.name) if owner else None
            return member.node if member else None
        return expression.node if isinstance(expression, nodes.RefExpr) else None

    def _nodes(self, expressions: Iterable[nodes.Expression]) -> list[Node]:
        return [self._expressions[e] for e in expressions if e in self._expressions]

    def _link_expression(self, expression: nodes.Expression, node: Node) -> None:
        if isinstance(expression, nodes.RefExpr):
            self._link_reference(expression, node)
        elif isinstance(expression, nodes.CallExpr):
            self._link_call(expression, node)
        elif isinstance(expression, nodes.OpExpr) and expression.op in _ARITHMETIC:
            self._link_operator(expression.op, [expression.left, expression.right], node)
        elif isinstance(expression, nodes.IndexExpr):
            node.kind, node.source = Kind.ITEM, self._expressions.get(expression.base)
            node.operands = self._nodes([expression.index])
            owner = self._class(expression.base)
            if node.source and owner and _is_framesafe(owner.fullname):
                node.declared = min(node.source.frames, Frames.KNOWN)
        elif parts := _parts(expression):
            node.kind, node.operands = Kind.DISPLAY, self._nodes(parts)
        loop = getattr(expression, "generator", expression)  # of a list or set comprehension
        if isinstance(loop, nodes.GeneratorExpr | nodes.DictionaryComprehension):
            for target, sequence in zip(loop.indices, loop.sequences, strict=True):
                self._assign(target, sequence)
        elif isinstance(expression, nodes.AssignmentExpr):
            self._assign(expression.target, expression.value)

    def _link_reference(self, expression: nodes.RefExpr, node: Node) -> None:
        symbol = self._symbol(expression)
        node.is_library = symbol is not None and _is_framesafe(symbol.fullname)
        # A property is declared by the result of its function.
        candidates = [symbol, *_functions(symbol)[:1]]
        node.source = next((self._declared[c] for c in candidates if c in self._declared), None)
        if isinstance(expression, nodes.MemberExpr):
            node.receiver = self._expressions.get(expression.expr)
        elif node.source and node.is_erased and not node.source.is_erased:
            if node.source not in self._narrowed:
                self._narrowed[node.source] = Node(
                    node.path, node.line, Kind.NARROWED, node.name, node.frames
                )
            node.source = self._narrowed[node.source]

    def _link_operator(self, operator: str, operands: list[nodes.Expression], node: Node) -> None:
        node.kind, node.operands = Kind.OPERATOR, self._nodes(operands)
        values = [e for e in operands if _frames(self._types.get(e)) >= Frames.KNOWN]
        owner = self._class(values[0]) if values else None
        if owner is None or not any(_is_framesafe(base.fullname) for base in owner.mro):
            return
        node.declared = Frames.KNOWN
        if operator in ("*", "/") and owner.get("scaled") and len(values) == 1:
            node.kind = Kind.OPERATOR if node.is_erased else Kind.SCALING
        elif operator != "**":
            for operand in node.operands:
                operand.needs_frames = True

    def _link_call(self, call: nodes.CallExpr, node: Node) -> None:
        symbol = self._symbol(call.callee)
        functions = _functions(self._lambdas.get(symbol, symbol))
        signatures = _signatures(symbol)
        node.kind, node.operands = Kind.CALL, self._nodes(call.args)
        node.is_library = symbol is not None and _is_framesafe(symbol.fullname)
        node.declared = min((_frames(s.ret_type) for s in signatures), default=Frames.NONE)
        node.source = self._declared.get(symbol)
        if len(functions) == 1 and not isinstance(symbol, nodes.TypeInfo):
            if isinstance(functions[0], nodes.LambdaExpr):
                node.source = self._expressions.get(functions[0].expr())
            node.source = node.source or self._declared.get(functions[0])
        node.receiver = self._expressions.get(call.callee)
        container = None
        if isinstance(call.callee, nodes.MemberExpr):
            node.receiver = self._expressions.get(call.callee.expr)
            if node.name in _STORING and node.receiver and node.receiver.frames is not Frames.ANY:
                container = node.receiver
        parameters: dict[str, nodes.Node | None] = {}
        if functions and (functions[0] in self._declared or symbol in self._lambdas):
            parameters = {a.variable.name: a.variable for a in functions[0].arguments}
        elif isinstance(symbol, nodes.TypeInfo):  # the fields of a dataclass
            parameters = {name: member.node for name, member in symbol.names.items()}
        for argument, name, formal in self._arguments(call):
            destination = self._declared.get(parameters.get(name), container)
            self._send(argument, destination, is_argument=True)
            # An argument that is Any fits every overload.
            formals = [a.typ for s in signatures if (a := s.argument_by_name(name))] or [formal]
            for operand in self._nodes([argument]):
                operand.needs_frames = all(map(_takes_only_frames, formals))

    def _arguments(
        self, call: nodes.CallExpr
    ) -> Iterator[tuple[nodes.Expression, str, types.Type]]:
        """Each argument, with the name and the type of its parameter."""
        callee = types.get_proper_type(self._types.get(call.callee))
        unknown = types.AnyType(types.TypeOfAny.special_form)
        if not isinstance(callee, types.CallableType):
            yield from ((argument, "", unknown) for argument in call.args)
            return
        matches = map_formals_to_actuals(
            call.arg_kinds,
            call.arg_names,
            callee.arg_kinds,
            callee.arg_names,
            lambda n: self._types.get(call.args[n], unknown),
        )
        for argument, formals in zip(call.args, matches, strict=True):
            # `*numbers` may reach several parameters, or stop before them.
            if len(formals) == 1:
                yield argument, callee.arg_names[formals[0]] or "", callee.arg_types[formals[0]]

    def _link_statement(self, statement: nodes.Node, function: nodes.FuncDef | None) -> None:
        match statement:
            case nodes.AssignmentStmt():
                for target in statement.lvalues:
                    self._assign(target, statement.rvalue)
            case nodes.ForStmt():
                self._assign(statement.index, statement.expr)
            case nodes.ReturnStmt(expr=value) if value:
                self._send(value, self._declared.get(function))
            case nodes.ExpressionStmt(expr=nodes.YieldExpr(expr=value)) if value:
                self._send(value, self._declared.get(function))
            case nodes.OperatorAssignmentStmt():
                self._link_in_place(statement.op, statement.lvalue, statement.rvalue)

    def _link_in_place(self, op: str, target: nodes.Expression, value: nodes.Expression) -> None:
        """mypy records no type for `v *= k`. It is Any if an operand is Any."""
        if left := self._expressions.get(target):
            is_any = any(operand.frames is Frames.ANY for operand in self._nodes([target, value]))
            frames = Frames.ANY if is_any else Frames.NONE
            node = Node(left.path, left.line, Kind.OPERATOR, f"{op}=", frames, left.has_error)
            node.destination = self._declared.get(self._symbol(target))
            self._link_operator(op, [target, value], node)
            self._listed.append(node)
        self._send(value, left)

    def _assign(self, target: nodes.Expression, value: nodes.Expression) -> None:
        if isinstance(target, nodes.TupleExpr | nodes.ListExpr | nodes.StarExpr):
            targets = _parts(target)
            is_paired = isinstance(value, nodes.TupleExpr) and len(value.items) == len(targets)
            for n, inner in enumerate(targets):
                self._assign(inner, _parts(value)[n] if is_paired else value)
        elif isinstance(target, nodes.RefExpr):
            variable = self._declared.get(self._symbol(target))
            if variable and target.is_inferred_def:
                variable.source = variable.source or self._expressions.get(value)
            else:
                self._send(value, variable)
        elif isinstance(target, nodes.IndexExpr):
            container = self._expressions.get(target.base)
            if container and container.frames is not Frames.ANY:
                self._send(value, container)

    def _send(
        self, value: nodes.Expression, destination: Node | None, is_argument: bool = False
    ) -> None:
        if node := self._expressions.get(value):
            node.destination, node.is_argument = destination, is_argument
        for part in _parts(value):
            self._send(part, destination, is_argument)
