"""From a procedure to a routine: calls of programs, loops of them, and logic on their flags."""

from __future__ import annotations

import inspect
from collections import namedtuple
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

from ..algebra.notation import Scalar
from ..algebra.scalars import unfold
from ..proof.claims import Formula, parameters
from ..proof.procedures import Procedure
from .arrays import Array, flatten
from .names import Names

if TYPE_CHECKING:
    from .program import Program

Compile = Callable[[Formula[Any, Any]], "Program | Routine"]


@dataclass(eq=False)
class Value:
    """A stand-in for a whole argument or result. A constant has its `numbers`."""

    tracer: _Tracer = field(repr=False)
    shape: tuple[int, ...]
    name: str = ""
    is_condition: bool = False
    meaning: str = ""
    numbers: tuple[float, ...] = ()

    @property
    def size(self) -> int:
        return prod(self.shape)

    def stand_in_call(self, formula: Formula[Any, Any], *args: Any, **kwargs: Any) -> Any:
        arguments = inspect.signature(formula.function).bind(*args, **kwargs).args
        return self.tracer.call(formula, arguments)

    def stand_in_loop(
        self,
        step: Formula[Any, Any],
        state: Sequence[Any],
        fixed: Sequence[Any],
        at_most: int,
        usual: int,
    ) -> Any:
        return self.tracer.loop(step, state, fixed, at_most, usual)

    def __and__(self, other: Value) -> Value:
        return self.tracer.logic("&", self, other)

    def __or__(self, other: Value) -> Value:
        return self.tracer.logic("|", self, other)

    def __invert__(self) -> Value:
        return self.tracer.logic("not", self)

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError("a procedure computes nothing by itself; put this into a @formula")

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = _refuse
    __rtruediv__ = __matmul__ = __pow__ = __neg__ = __abs__ = __getitem__ = __bool__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = _refuse


@dataclass(frozen=True)
class Call:
    kind: ClassVar[str] = "call"
    callee: Program | Routine
    arguments: list[Value]
    results: list[Value]


@dataclass(frozen=True)
class Loop:
    """`results` begin as `start`. Each `turn` reads them, and its own results replace them."""

    kind: ClassVar[str] = "loop"
    turn: Call
    start: list[Value]
    fixed: list[Value]
    results: list[Value]
    at_most: int
    usual: int

    @property
    def arguments(self) -> list[Value]:
        return self.start + self.fixed


@dataclass(frozen=True)
class Logic:
    kind: ClassVar[str] = "logic"
    operator: str
    arguments: list[Value]
    results: list[Value]


@dataclass(frozen=True)
class Routine:
    """The `outputs` are copies of the values that are `returned`."""

    name: str
    description: str
    inputs: list[Value]
    outputs: list[Value]
    constants: list[Value]
    steps: list[Call | Loop | Logic]
    returned: list[Value]
    fields: list[str]

    @property
    def calls(self) -> list[Call]:
        steps = (step.turn if isinstance(step, Loop) else step for step in self.steps)
        return [step for step in steps if isinstance(step, Call)]

    @property
    def parts(self) -> list[str]:
        return list(dict.fromkeys(call.callee.name for call in self.calls))

    @property
    def depth(self) -> int:
        return 1 + max((call.callee.depth for call in self.calls), default=0)

    @property
    def has_loop(self) -> bool:
        loops = (isinstance(step, Loop) for step in self.steps)
        return any(loops) or any(call.callee.has_loop for call in self.calls)

    @property
    def needs_library(self) -> bool:
        """Whether it has constants, loops or negations, for which Python has no operator."""
        kinds = {getattr(step, "operator", step.kind) for step in self.steps}
        return bool(self.constants or kinds & {"loop", "not"})

    @property
    def operation_count(self) -> int:
        """With one turn of each loop."""
        return sum(call.callee.operation_count for call in self.calls)


def compile_procedure(procedure: Procedure[Any, Any], compile_part: Compile) -> Routine:
    """Run `procedure` on stand-ins, and note what it calls."""
    tracer = _Tracer(compile_part)
    kinds = parameters(procedure.function)
    inputs = [Value(tracer, k.shape, name, meaning=k.meaning) for name, k in kinds.items()]
    result = procedure.function(*inputs)
    results = result._asdict() if hasattr(result, "_asdict") else {"result": result}
    results = {name: tracer.value(each) for name, each in results.items()}
    outputs = [Value(tracer, v.shape, name, v.is_condition) for name, v in results.items()]
    routine = Routine(
        name=procedure.name,
        description=inspect.getdoc(procedure.function) or procedure.name,
        inputs=inputs,
        outputs=outputs,
        constants=list(tracer.constants.values()),
        steps=tracer.steps,
        returned=list(results.values()),
        fields=list(results),
    )
    _name_values(routine)
    return routine


def _name_values(routine: Routine) -> None:
    """A value is named after the field that it comes from, or else after its first use."""
    pool = Names(routine.parts)
    for value in routine.inputs + routine.outputs:
        value.name = pool.fresh(value.name)
    uses: list[tuple[Value, Any]]
    uses = [pair for c in routine.calls for pair in zip(c.arguments, c.callee.inputs, strict=True)]
    uses += zip(routine.returned, routine.outputs, strict=True)
    first_use = {value: parameter.name for value, parameter in reversed(uses)}
    for value in routine.constants + [each for step in routine.steps for each in step.results]:
        value.name = pool.fresh(value.name or first_use.get(value, "value"))
    for loop in (step for step in routine.steps if isinstance(step, Loop)):
        for value, state in zip(loop.turn.results, loop.results, strict=True):
            value.name = pool.fresh(f"next_{state.name}")


class _Tracer:
    def __init__(self, compile_part: Compile) -> None:
        self.compile_part = compile_part
        self.steps: list[Call | Loop | Logic] = []
        self.constants: dict[tuple[object, ...], Value] = {}

    def call(self, formula: Formula[Any, Any], arguments: Sequence[Any]) -> Any:
        self.steps.append(call := self._call(formula, arguments))
        return _as_returned(call.callee, call.results)

    def loop(
        self,
        step: Formula[Any, Any],
        state: Sequence[Any],
        fixed: Sequence[Any],
        at_most: int,
        usual: int,
    ) -> Any:
        start, others = ([self.value(each) for each in values] for values in (state, fixed))
        results = self._results(self.compile_part(step))
        read = len(parameters(step.function)) - len(others)
        given, returned = ([(v.shape, v.is_condition) for v in each] for each in (start, results))
        if given not in (returned, returned[:read]):
            raise TypeError(f"the state of the loop must be like the results of {step.name}")
        if not results[-1].is_condition or type(at_most) is not int or at_most < 1:
            raise TypeError("a loop needs a step that ends in a condition, and a whole bound")
        turn = self._call(step, results[:read] + others)
        self.steps.append(Loop(turn, start, others, results, at_most, int(usual)))
        return _as_returned(turn.callee, results)

    def logic(self, operator: str, *operands: Value) -> Value:
        if not all(isinstance(each, Value) and each.is_condition for each in operands):
            raise TypeError("&, | and ~ combine the conditions that formulas return")
        result = Value(self, (), is_condition=True)
        self.steps.append(Logic(operator, list(operands), [result]))
        return result

    def _call(self, formula: Formula[Any, Any], arguments: Sequence[Any]) -> Call:
        callee, values = self.compile_part(formula), [self.value(each) for each in arguments]
        given = ["a condition" if each.is_condition else each.shape for each in values]
        if given != (shapes := [each.shape for each in callee.inputs]):
            raise TypeError(f"{formula.name} takes the shapes {shapes}, not {given}")
        return Call(callee, values, self._results(callee))

    def _results(self, callee: Program | Routine) -> list[Value]:
        names = (name * (name != "result") for name in callee.fields)
        outputs: Sequence[Array | Value] = callee.outputs
        pairs = zip(names, outputs, strict=True)
        return [Value(self, output.shape, name, output.is_condition) for name, output in pairs]

    def value(self, argument: Any) -> Value:
        if isinstance(argument, Value):
            return argument
        shape, entries = flatten(argument)
        numbers = tuple(map(_number, entries))
        return self.constants.setdefault((shape, numbers), Value(self, shape, numbers=numbers))


def _number(entry: Scalar) -> float:
    value = unfold(entry)
    if not value.is_Rational:
        raise TypeError(f"a constant in a procedure must be rational, not {value}")
    return value.p / value.q


def _as_returned(callee: Program | Routine, results: list[Value]) -> Any:
    if callee.fields == ["result"]:
        return results[0]
    named: Any = namedtuple("Results", callee.fields)  # type: ignore[misc]
    return named(*results)
