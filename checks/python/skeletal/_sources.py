"""The syntax tree of a live function, from a file, a notebook or SageMath."""

import ast
import copy
import linecache
import os
import warnings
from collections.abc import Iterator
from types import CodeType, FunctionType
from typing import NoReturn

from ._error import Error

WAY_OUT = "any Python code can instead loop over a family: `for g in skeletal.members(...)`"


def refuse(reason: str, file: str, line: int, advice: str = WAY_OUT) -> NoReturn:
    text = linecache.getline(file, line).strip()
    shown = f"\n   | {text}" if text else ""
    notes = "".join(f"\n  = {note}" for note in dict.fromkeys([advice, WAY_OUT]))
    raise Error(f"error: {reason}\n --> {place(file, line)}{shown}{notes}")


def place(file: str, line: int) -> str:
    """A notebook's cell has a file name that means nothing to its author."""
    is_cell = file.startswith("<ipython-input") or "ipykernel_" in file
    return f"line {line} of its cell" if is_cell else f"{file}:{line}"


def definition_of(function: FunctionType) -> ast.FunctionDef:
    """The function as a bare ``def``: no decorators, annotations, docstring or preparsing."""
    node = copy.deepcopy(_node_of(function))
    if isinstance(node, ast.Lambda):
        template = ast.parse("def f(): pass").body[0]
        assert isinstance(template, ast.FunctionDef)
        template.args = node.args
        template.body = [ast.copy_location(ast.Return(node.body), node.body)]
        node = ast.copy_location(template, node)
    node.decorator_list = []
    if ast.get_docstring(node) is not None and len(node.body) > 1:
        del node.body[0]
    _Unannotated().visit(node)
    _Unpreparsed(function).visit(node)
    return ast.fix_missing_locations(node)


def _node_of(function: FunctionType) -> ast.FunctionDef | ast.Lambda:
    code = function.__code__
    file, line = code.co_filename, code.co_firstlineno
    text = "".join(linecache.getlines(file, function.__globals__))
    if not text:
        advice = (
            "Python keeps no source for `exec`, its plain prompt or SageMath's `load`; "
            "give `defs` the file's path, or the function's text"
        )
        refuse(f"the source of `{code.co_name}` cannot be found", file, line, advice)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        tree = _parsed(text)
        is_current = tree is not None and _is_compiled_from(code, text)
    found = [node for node in ast.walk(tree) if _could_be(node, code)] if tree else []
    if not is_current or not found:
        advice = "reload the module, or give `defs` the file's path"
        refuse(
            f"the source of `{code.co_name}` has changed since it was loaded", file, line, advice
        )
    if len(found) > 1:
        refuse("this line has several lambdas", file, line, "give each a line of its own")
    assert isinstance(found[0], ast.FunctionDef | ast.Lambda)
    return found[0]


def _parsed(text: str) -> ast.Module | None:
    try:
        return ast.parse(text)
    except SyntaxError:
        return None


def _could_be(node: ast.AST, code: CodeType) -> bool:
    if isinstance(node, ast.FunctionDef):
        first_line = min([node.lineno, *(part.lineno for part in node.decorator_list)])
        return (node.name, first_line) == (code.co_name, code.co_firstlineno)
    return (
        isinstance(node, ast.Lambda)
        and ("<lambda>", node.lineno) == (code.co_name, code.co_firstlineno)
        and [arg.arg for arg in node.args.args] == list(code.co_varnames[: code.co_argcount])
    )


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _behaviour(code: CodeType) -> list[object]:
    return [
        (part.co_code, part.co_names, [c for c in part.co_consts if not isinstance(c, CodeType)])
        for part in _nested(code)
    ]


def _is_compiled_from(code: CodeType, text: str) -> bool:
    """A file may have been edited since it was imported. A verdict must be of the live function."""
    # pytest rewrites the `assert` statements of a test's module.
    is_rewritten = any("@pytest_ar" in part.co_names for part in _nested(code))
    if is_rewritten or "ipykernel_" in code.co_filename or not os.path.isfile(code.co_filename):
        return True
    try:
        module = compile(text, code.co_filename, "exec", dont_inherit=True)
    except SyntaxError:
        return False
    return any(
        other.co_firstlineno == code.co_firstlineno and _behaviour(other) == _behaviour(code)
        for other in _nested(module)
    )


class _Unannotated(ast.NodeTransformer):
    def visit_arg(self, node: ast.arg) -> ast.AST:
        node.annotation = None
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        if node.value is None:
            return ast.copy_location(ast.Pass(), node)
        return ast.copy_location(ast.Assign([node.target], self.visit(node.value)), node)


class _Unpreparsed(ast.NodeTransformer):
    """Undoes SageMath's preparser, which wraps every number and rewrites ``[1..n]``."""

    def __init__(self, function: FunctionType) -> None:
        self.namespace = function.__globals__

    def _is_sages(self, name: str) -> bool:
        value = self.namespace.get(name)
        # Without its real numbers, SageMath reads a decimal as a float.
        return value is float or str(getattr(value, "__module__", "")).startswith("sage.")

    def visit_Name(self, node: ast.Name) -> ast.AST:
        digits = node.id.removeprefix("_sage_const_")
        if digits == node.id:
            return node
        return _located(digits.replace("p", ".").replace("n", "-"), node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.func, ast.Name) or not self._is_sages(node.func.id):
            return node
        texts = [ast.unparse(argument) for argument in node.args]
        match node.func.id, texts:
            case "Integer", [text]:
                return _located(text, node)
            case "RealNumber", [text]:
                return _located(text.strip("'"), node)
            case "ellipsis_range" | "ellipsis_iter", [first, "Ellipsis", last] if not node.keywords:
                # Its ends need not be integers.
                steps = f"range((({last}) - ({first})) // 1 + 1)"
                return _located(f"[({first}) + _step for _step in {steps}]", node)
        return node


def _located(expression: str, original: ast.AST) -> ast.expr:
    node = ast.parse(expression, mode="eval").body
    for part in ast.walk(node):
        ast.copy_location(part, original)
    return node
