"""The two decorators that a derivation is written with."""

from __future__ import annotations

import functools
import inspect
import keyword
import re
import sys
import typing
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextvars import ContextVar
from typing import Any, Generic, Literal, ParamSpec, TypeVar

from ..algebra.equality import watching
from ..algebra.kinds import Kind
from ..algebra.trace import record, tracing
from .errors import DerivationError, Location, caller, definition
from .omissions import refuse_lost
from .statements import Fact, Statement, Statements

Verdict = Literal["proved", "conditional", "refuted", "checked"]
Body = Callable[..., Statements]
P = ParamSpec("P")
R = TypeVar("R")


class Claim:
    """A statement as its source prints it, and what the derivation expects to find of it."""

    def __init__(
        self,
        id: str,
        place: str,
        body: Body,
        location: Location,
        *,
        numerical: bool,
        lemmas: bool = False,
    ) -> None:
        self.id = id
        self.place = place
        self.body = body
        self.numerical = numerical
        self.correction: Body | None = None
        self.breakdown: Body | None = None
        self.condition = ""
        self.location = location
        self.modules = {_applying_module(2), body.__module__}  # those that make it what it is
        self.argument = _argument(body, location) if lemmas else ""

    @property
    def title(self) -> str:
        return summary(self.body) or self.id

    @property
    def rests_on(self) -> str:
        if self.argument:
            return "lemmas and an argument"
        return "numbers" if self.numerical else "exact statements"

    @property
    def declared(self) -> Verdict:
        if self.correction:
            return "refuted"
        return "conditional" if self.breakdown else "checked" if self.numerical else "proved"

    def corrected(self, correction: Body) -> Body:
        """Declare the claim false. The decorated function states what is true instead."""
        self.correction = correction
        self.modules |= {_applying_module(1), correction.__module__}
        return correction

    def provided(self, condition: str) -> Callable[[Body], Body]:
        """Declare a `condition`, in plain text, that the claim needs and its source leaves out.

        The claim itself is stated with the condition; denominators are non-zero by themselves.
        The decorated function states a case without it, which must be false or undefined.
        """

        def register(breakdown: Body) -> Body:
            self.condition, self.breakdown = condition, breakdown
            self.modules |= {_applying_module(1), breakdown.__module__}
            return breakdown

        return register

    def _repr_latex_(self) -> str | None:
        """For Jupyter: the equations of the claim, or those of its correction."""
        statements, _ = state(self.correction or self.body)
        rows = [each.latex() for each in statements if not isinstance(each, Fact)]
        lead = [r"\text{False as printed. Corrected:}"] * bool(self.correction)
        return (
            r"$\begin{aligned}&" + r" \\ &".join(lead + rows) + r"\end{aligned}$" if rows else None
        )


def _applying_module(depth: int) -> str:
    return str(sys._getframe(depth + 1).f_globals.get("__name__"))


def _argument(body: Body, location: Location) -> str:
    _, *paragraphs = (inspect.getdoc(body) or "").split("\n\n")
    if not paragraphs:
        message = "with lemmas=True, the docstring must go on to say why the lemmas suffice"
        raise DerivationError(message, location)
    return "\n\n".join(" ".join(each.split()) for each in paragraphs)


def claim(
    id: str, place: str = "", *, numerical: bool = False, lemmas: bool = False
) -> Callable[[Body], Claim]:
    """Declare a claim: a function that returns or yields statements about its parameters.

    `place` says where its source prints it, and the docstring's first paragraph is its title.
    A `numerical` claim holds a `Near` statement, and can only be checked. With `lemmas`, the
    statements are steps towards the title, and the rest of the docstring finishes the argument.
    """
    location = caller(1)  # taken here: Python 3.10 applies a decorator at the line of the `def`
    if not isinstance(id, str) or not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]*", id):
        raise DerivationError(
            f"the id {id!r} must be a string of letters, digits, '-', '_' and '.'", location
        )

    def declare(body: Body) -> Claim:
        return note_in_module(Claim(id, place, body, location, numerical=numerical, lemmas=lemmas))

    return declare


class Formula(Generic[P, R]):
    """A function that becomes generated code, once the claims that call it are proved.

    An `internal` one stays in its module, and is left out of the package's names.
    """

    def __init__(
        self,
        function: Callable[P, R],
        proved_by: tuple[str, ...],
        name: str,
        location: Location,
        tested: Mapping[str, str] | None = None,
        *,
        internal: bool = False,
    ) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self.proved_by = proved_by
        self.name = name
        self.location = location
        self.tested = dict(tested or {})
        self.is_internal = internal

    @property
    def signature(self) -> str:
        """What tells this formula from any other, in every process."""
        return f"{self.function.__module__}:{self.location.line} {self.name}"

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        for argument in (*args, *kwargs.values()):
            if hasattr(argument, "stand_in_call"):  # a procedure is being traced
                return argument.stand_in_call(self, *args, **kwargs)
        record(self)
        if intercept := INTERCEPTOR.get():
            return intercept(self, *args, **kwargs)
        return self.function(*args, **kwargs)


# What is called in place of each formula, with the formula as its first argument.
INTERCEPTOR: ContextVar[Callable[..., Any] | None] = ContextVar("interceptor", default=None)


def formula(
    *proved_by: str, name: str = "", tested: Mapping[str, str] | None = None, internal: bool = False
) -> Callable[[Callable[P, R]], Formula[P, R]]:
    """Declare a formula, with the ids of the claims that prove it. Each of them must call it.

    It returns a scalar, vector, matrix, algebra element or condition, or a named tuple of these.
    The generated function has its name, or the given `name`. If it is `internal`, the package does
    not export it.

    A flag or a threshold that is about rounding has no proof. `tested` maps its name, as an
    output or in a `let`, to the test that fails when it is inverted.
    """
    location = caller(1)
    if not proved_by or not all(isinstance(id, str) for id in proved_by):
        raise DerivationError('name the claims that prove it: @formula("an-id")', location)
    if tested is not None and not (
        isinstance(tested, Mapping) and all(isinstance(t, str) and t for t in tested.values())
    ):
        raise DerivationError('name the test of each flag: tested={"flag": "a test"}', location)

    def declare(function: Callable[P, R]) -> Formula[P, R]:
        declared = Formula(
            function, proved_by, name or function.__name__, location, tested, internal=internal
        )
        if not (declared.name.isidentifier() and declared.name.isascii()) or keyword.iskeyword(
            declared.name
        ):
            raise DerivationError(f"the name {declared.name!r} is no identifier", location)
        return note_in_module(declared)

    return declare


D = TypeVar("D")
DECLARATIONS = "__declarations__"


def note_in_module(declaration: D) -> D:
    """In the one that applies the decorator, so that none is lost to a reused name."""
    sys._getframe(2).f_globals.setdefault(DECLARATIONS, []).append(declaration)
    return declaration


def summary(function: Callable[..., Any]) -> str:
    """The first paragraph of the docstring, on one line."""
    return " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())


def parameters(function: Callable[..., Any]) -> dict[str, Kind]:
    """The kind of each parameter, from its annotation."""
    hints = typing.get_type_hints(function, include_extras=True)
    kinds = {}
    for name in inspect.signature(function).parameters:
        extras = getattr(hints.get(name), "__metadata__", ())
        kinds[name] = next((extra for extra in extras if isinstance(extra, Kind)), None)
        if kinds[name] is None:
            message = f"annotate the parameter {name} with a kind, such as kinds.Real"
            raise DerivationError(message, definition(function))
    return typing.cast(dict[str, Kind], kinds)


def _all_of(stated: Any) -> Iterator[Any]:
    """What is yielded, and then what is returned."""
    if not isinstance(stated, Iterable) or isinstance(stated, str):
        yield stated
        return
    returned = yield from typing.cast(Any, stated)
    if returned is not None:
        yield from _all_of(returned)


def state(body: Body) -> tuple[list[Statement], list[object]]:
    """The statements of a claim's function, and the trace of its call."""
    with tracing() as trace, watching(sets="Fact" in body.__code__.co_names):
        stated = body(**{name: kind.general(name) for name, kind in parameters(body).items()})
        statements = list(_all_of(stated))
    if not statements or not all(isinstance(each, Statement) for each in statements):
        raise DerivationError(
            "a claim must return or yield statements, such as an Equation", definition(body)
        )
    refuse_lost(body, statements, trace)
    return statements, list(trace)
