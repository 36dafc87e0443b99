"""Errors in a derivation, with the file and the line that they come from."""

from __future__ import annotations

import ast
import inspect
import sys
import sysconfig
import textwrap
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

_PACKAGE = Path(__file__).resolve().parent.parent
_MACHINERY = [_PACKAGE / name for name in ("algebra", "proof", "codegen", "latex", "cli")]
_LIBRARIES = [Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "purelib")]
_INSTEAD = {
    "cot": "1 / tan(x)",
    "sec": "1 / cos(x)",
    "csc": "1 / sin(x)",
    "coth": "1 / tanh(x)",
    "sech": "1 / cosh(x)",
    "csch": "1 / sinh(x)",
    "acot": "atan(1 / x)",
    "asec": "acos(1 / x)",
    "acsc": "asin(1 / x)",
    "acoth": "atanh(1 / x)",
    "asech": "acosh(1 / x)",
    "acsch": "asinh(1 / x)",
    "sinc": "guarded(sin(x) / x, when=Eq(x, 0), use=1)",
    "sign": "where(x < 0, -1, where(x > 0, 1, 0))",
    "Heaviside": "where(x < 0, 0, 1)",
    "Max": "where(a > b, a, b)",
    "Min": "where(a < b, a, b)",
    "Piecewise": "where(condition, a, b)",
    "arg": "atan2(y, x)",
} | dict.fromkeys(("re", "im", "conjugate"), "real and imaginary parts as values of their own")


class Location(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        path = Path(self.file).resolve()
        shown = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
        return f"{shown}:{self.line}"


class DerivationError(Exception):
    """A derivation cannot be loaded, decided or turned into code."""

    def __init__(self, message: str, location: Location | None = None) -> None:
        super().__init__(f"{location}: {message}" if location else message)


class UnsupportedError(Exception):
    """An expression holds a float (`function` is None) or a function that cannot be handled."""

    def __init__(self, message: str, function: str | None = None) -> None:
        super().__init__(message)
        self.function = function


def inexact(number: Any) -> UnsupportedError:
    advice = "write x / 2 or sympy.Rational(1, 2)"
    return UnsupportedError(f"the float {float(number)} is not exact; {advice}")


def unsupported(node: Any, place: str = "proofs") -> UnsupportedError:
    name = type(node).__name__
    if getattr(node, "is_Pow", False):
        kind = (
            "an exponent with an unknown" if node.exp.free_symbols else f"the exponent {node.exp}"
        )
        message = f"{kind} is not supported in {place}; for a ** b, write exp(b * log(a))"
        return UnsupportedError(message, "cbrt" if node.exp.is_Rational else "pow")
    name = "Piecewise" if name == "ExprCondPair" else name
    way = f"write {_INSTEAD[name]}" if name in _INSTEAD else "make its value a parameter"
    return UnsupportedError(f"the function {name} is not supported in {place}; {way}", name)


def is_derivation(file: str) -> bool:
    path = Path(file).resolve()
    if file.startswith("<") or any(map(path.is_relative_to, _MACHINERY)):
        return False
    return path.is_relative_to(_PACKAGE) or not any(map(path.is_relative_to, _LIBRARIES))


def caller(depth: int) -> Location:
    """The place from which the function `depth` levels up was called."""
    frame = sys._getframe(depth + 1)
    return Location(frame.f_code.co_filename, frame.f_lineno)


def explain(error: Exception, function: Callable[..., Any] | None = None) -> DerivationError:
    """`error`, placed at the line of the derivation that caused it."""
    if isinstance(error, DerivationError):
        return error
    if isinstance(error, UnsupportedError) and function:
        return DerivationError(str(error), _find(error, function))
    if isinstance(error, SyntaxError) and error.filename:
        return DerivationError(error.msg, Location(error.filename, error.lineno or 1))
    frames = [f for f in traceback.extract_tb(error.__traceback__) if is_derivation(f.filename)]
    location = Location(frames[-1].filename, frames[-1].lineno or 1) if frames else None
    message = f"{type(error).__name__}: {error}"
    if frames and message.endswith("is not callable") and ".scalar(" in (frames[-1].line or ""):
        message += "; .scalar is no method here, so leave out the brackets"  # it is in galgebra
    return DerivationError(message, location or definition(function))


def definition(function: Callable[..., Any] | None) -> Location | None:
    return function and Location(function.__code__.co_filename, function.__code__.co_firstlineno)


def _find(error: UnsupportedError, function: Callable[..., Any]) -> Location | None:
    """The line that holds the float or the function: in `function`, or in one that it calls."""

    def is_culprit(node: ast.AST) -> bool:
        if error.function in ("pow", "cbrt") and isinstance(getattr(node, "op", None), ast.Pow):
            return not isinstance(vars(node)["right"], (ast.Constant, ast.UnaryOp))
        if error.function:
            return error.function in (getattr(node, "id", None), getattr(node, "attr", None))
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
            return isinstance(node.left, ast.Constant) and isinstance(node.right, ast.Constant)
        return isinstance(node, ast.Constant) and isinstance(node.value, float)

    functions = [function]
    for each in functions:
        try:
            lines, first = inspect.getsourcelines(each)
        except OSError:
            continue
        for node in ast.walk(ast.parse(textwrap.dedent("".join(lines)))):
            if isinstance(node, ast.expr) and is_culprit(node):
                return Location(each.__code__.co_filename, first + node.lineno - 1)
        for name in each.__code__.co_names:
            callee = inspect.unwrap(each.__globals__.get(name, len))
            is_new = inspect.isfunction(callee) and callee not in functions
            if is_new and is_derivation(callee.__code__.co_filename):
                functions.append(callee)
    return definition(function)
