"""The functions and constants of ``defs``, with all that they refer to, as one file of Python."""

import ast
import builtins
import functools
import importlib
import re
import symtable
import sys
import warnings
from collections.abc import Iterable, Iterator
from types import FunctionType, ModuleType
from typing import Any, NoReturn

from ._builtins import Builtin, language_names
from ._error import Error
from ._numbers import library_of
from ._sources import WAY_OUT, definition_of, place, refuse
from ._text import literal

FILE_NAME = "defs.py"
PARAMETERS = ("n", "m", "c", "k")
LIBRARIES = ("math", "itertools", "functools", "collections", "fractions")
# The functions of these are not the user's own, and are not followed.
FOREIGN = {"sage", "sympy", "numpy", "networkx", "skeletal"}
# The functions of SageMath and SymPy that mean what the language's built-ins of these names do.
SAME_AS_BUILT_IN = {
    "abs", "binomial", "ceil", "factorial", "floor", "gcd", "isqrt", "lcm", "prod", "sqrt", "sum",
}  # fmt: skip
UNBOUND = object()

Origin = tuple[str, int]


class Module:
    """A file in the making. What is brought along gets another name where its own is in use."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = {*taken, *PARAMETERS, "q", "t", "z", "G", *language_names()}
        self._names: dict[tuple[str, int], str] = {}
        self._pending: list[tuple[str, object, Origin]] = []
        self._imports: list[str] = []
        self._functions: list[tuple[str, Origin]] = []
        self._constants: list[tuple[str, Origin]] = []
        # An id is unique only while its object lives.
        self._alive: list[object] = []

    def add(self, name: str, value: object) -> None:
        """Defines a name that claims can use."""
        if not name.isidentifier():
            raise Error(
                f"error: `{name}` is no name; name a lambda as in defs={{'f': lambda g: g[0]}}"
            )
        self._bind(name, name, value, ("defs", 1))

    def text(self) -> str:
        while self._pending:
            self._write(*self._pending.pop(0))
        return "".join(f"{line}\n" for line, _ in self._lines())

    def explain(self, message: str) -> str:
        """Rewrites an error in this file to speak of the lines that the user wrote."""
        origins = [origin for _, origin in self._lines()]

        def original(match: re.Match[str]) -> str:
            return place(*origins[min(int(match[1]), len(origins)) - 1])

        if f"--> {FILE_NAME}:" in message:
            message = re.sub(r"(?m)^ *\d+(?= \|)", lambda number: " " * len(number[0]), message)
            if "= in the case" not in message:
                message += f"\n  = {WAY_OUT}"
        return re.sub(rf"(?<![\w/\\]){FILE_NAME}(?::|, line )(\d+)(?::\d+)?", original, message)

    def _lines(self) -> list[tuple[str, Origin]]:
        imports = [(line, ("defs", 1)) for line in self._imports]
        return imports + self._functions + self._constants

    def _bind(self, wanted: str, name: str, value: object, origin: Origin) -> None:
        self._names[wanted, id(value)] = name
        self._taken.add(name)
        self._alive.append(value)
        self._pending.append((name, value, origin))

    def _bring(self, wanted: str, value: object, origin: Origin) -> str:
        """The name under which the file has a value that a function calls ``wanted``."""
        if (wanted, id(value)) not in self._names:
            name, number = wanted, 1
            while name in self._taken:
                number += 1
                name = f"{wanted}__{number}"
            self._bind(wanted, name, value, origin)
        return self._names[wanted, id(value)]

    def _write(self, name: str, value: object, origin: Origin) -> None:
        function = _own_function(value)
        if function is not None:
            self._write_function(name, function, is_cached=function is not value)
        elif (statement := _import_of(value)) is not None:
            self._imports.append(
                statement if statement.endswith(f" {name}") else f"{statement} as {name}"
            )
        else:
            self._constants.append((f"{name} = {self._literal(name, value, origin)}", origin))

    def _literal(self, name: str, value: object, origin: Origin) -> str:
        def other(part: object) -> str:
            if _own_function(part) is None and _import_of(part) is None:
                _refuse_value(name, part, origin)
            return self._bring(f"{name}_function", part, origin)

        try:
            return literal(value, other)
        except RecursionError:
            refuse(f"`{name}` is nested too deeply, or holds itself", *origin)

    def _write_function(self, name: str, function: FunctionType, is_cached: bool) -> None:
        file = function.__code__.co_filename
        node = definition_of(function)
        node.args.defaults = []
        node.args.kw_defaults = [None for _ in node.args.kwonlyargs]
        self._bring_references(node, function)
        node.name = name
        origin = (file, node.lineno)

        def default(value: object) -> ast.expr:
            text = self._literal(f"{name}_default", value, origin)
            # As a name, it is written out as it stands.
            return ast.copy_location(ast.Name(f"({text})"), node)

        # Python evaluated the defaults when it ran the `def`.
        given = function.__kwdefaults__ or {}
        node.args.defaults = [default(value) for value in function.__defaults__ or ()]
        node.args.kw_defaults = [
            default(given[arg.arg]) if arg.arg in given else None for arg in node.args.kwonlyargs
        ]
        if is_cached:
            self._functions.append((f"@{self._bring('cache', functools.cache, origin)}", origin))
        self._functions += [(text, (file, line)) for text, line in _numbered_lines(node)]

    def _bring_references(self, node: ast.FunctionDef, function: FunctionType) -> None:
        file = function.__code__.co_filename
        # Its own name is a reference like any other, which may have been bound anew.
        node.name = "_"
        try:
            outer = _outer_names(symtable.symtable(ast.unparse(node), file, "exec"))
            values = {name: _lookup(function, name) for name in outer}
        except SyntaxError:
            refuse("a function cannot change a variable outside itself", file, node.lineno)
        _ModuleAttributes(values).visit(node)
        renamed = {}
        for use in ast.walk(node):
            if isinstance(use, ast.Name) and use.id in values and use.id not in renamed:
                renamed[use.id] = self._reference(use.id, values[use.id], (file, use.lineno))
        for part in ast.walk(node):
            _rename(part, renamed)

    def _reference(self, name: str, value: object, origin: Origin) -> str:
        is_sages_n = name == "n" and callable(value) and _home(value) == "sage"
        if value is UNBOUND or value is getattr(builtins, name, UNBOUND) or is_sages_n:
            return name
        if name in SAME_AS_BUILT_IN and callable(value) and _home(value) in ("sage", "sympy"):
            return name
        if isinstance(value, Builtin) and value.__name__ == name:
            return name
        if name in PARAMETERS and not callable(value):
            warnings.warn(
                f"at {place(*origin)}, `{name}` is your variable {name} = {value!r}, as in Python; "
                f"if you meant the case's {name}, make it an argument or `del {name}`",
                stacklevel=2,
            )
        return self._bring(name, value, origin)


def _home(value: object) -> str:
    return str(getattr(value, "__module__", None) or library_of(value)).partition(".")[0]


def _own_function(value: Any) -> FunctionType | None:
    """A function of the user's, out of its cache if it has one."""
    if hasattr(value, "cache_info") and library_of(value) == "functools":
        value = value.__wrapped__
    elif type(value).__name__ == "CachedFunction" and library_of(value) == "sage":
        value = value.f
    if not isinstance(value, FunctionType):
        return None
    module = str(value.__globals__.get("__name__")).partition(".")[0]
    file = value.__code__.co_filename
    # A user's own file may well be called `statistics.py`.
    is_standard = module in sys.stdlib_module_names and file.startswith(
        (sys.base_prefix, "<frozen")
    )
    # A session of SageMath may run in the namespace of one of its modules.
    is_typed = file.startswith(("<ipython", "<doctest")) or file.endswith(".sage.py")
    return None if is_standard or (module in FOREIGN and not is_typed) else value


def _import_of(value: object) -> str | None:
    name = getattr(value, "__name__", None)
    if isinstance(value, Builtin):
        return f"from skeletal import {name}"
    for library in LIBRARIES:
        module = importlib.import_module(library)
        if value is module:
            return f"import {library}"
        if isinstance(name, str) and getattr(module, name, None) is value:
            return f"from {library} import {name}"
    return None


def _refuse_value(name: str, value: object, origin: Origin) -> NoReturn:
    name = re.sub(r"__\d+$", "", name).replace("__", ".")
    if isinstance(value, float):
        refuse(
            f"`{name}` has the float {value}, but arithmetic is exact", *origin, "use a Fraction"
        )
    if isinstance(value, ModuleType):
        refuse(f"`{name}` is the module {value.__name__}, which cannot be compiled", *origin)
    kind = "function or class" if callable(value) else type(value).__name__
    refuse(f"`{name}`, a {kind} from {_home(value)}, cannot be compiled", *origin)


def _outer_names(scope: symtable.SymbolTable) -> Iterator[str]:
    for inner in scope.get_children():
        yield from (symbol.get_name() for symbol in inner.get_symbols() if symbol.is_global())
        yield from _outer_names(inner)


def _lookup(function: FunctionType, name: str) -> object:
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
    try:
        return cells[name].cell_contents if name in cells else function.__globals__[name]
    except (KeyError, ValueError):
        return UNBOUND


class _ModuleAttributes(ast.NodeTransformer):
    """Turns ``stats.area`` into a name of its own, for a module that the language does not know."""

    def __init__(self, values: dict[str, object]) -> None:
        self.values = values

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.value, ast.Name):
            return node
        module = self.values.get(node.value.id)
        if (
            not isinstance(module, ModuleType)
            or module.__name__ in LIBRARIES
            or not hasattr(module, node.attr)
        ):
            return node
        name = f"{node.value.id}__{node.attr}"
        self.values[name] = getattr(module, node.attr)
        return ast.copy_location(ast.Name(name, node.ctx), node)


def _rename(node: ast.AST, names: dict[str, str]) -> None:
    """A local variable that hides one of the names is renamed with it, and so hides it still."""
    if isinstance(node, ast.Name):
        node.id = names.get(node.id, node.id)
    elif isinstance(node, ast.arg):
        node.arg = names.get(node.arg, node.arg)
    elif isinstance(node, ast.FunctionDef):
        node.name = names.get(node.name, node.name)
    elif isinstance(node, ast.Nonlocal | ast.Global):
        node.names = [names.get(name, name) for name in node.names]


def _statements(tree: ast.AST) -> list[ast.stmt]:
    return [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]


def _numbered_lines(node: ast.FunctionDef) -> Iterator[tuple[str, int]]:
    """The function's text, each line with the number of the line that it came from."""
    text = ast.unparse(node)
    pairs = zip(_statements(ast.parse(text).body[0]), _statements(node), strict=True)
    origins = {written.lineno: original.lineno for written, original in pairs}
    origin = node.lineno
    for number, line in enumerate(text.split("\n"), start=1):
        origin = origins.get(number, origin)
        yield line, origin
