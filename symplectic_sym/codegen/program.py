"""From a formula to a straight-line program: inputs, named steps, outputs."""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, product
from typing import Any
from weakref import WeakKeyDictionary

import sympy

from ..algebra.kinds import Kind
from ..algebra.notation import Scalar
from ..algebra.scalars import Named, nodes_in_order
from ..algebra.trace import tracing
from ..proof.claims import Formula, parameters
from ..proof.decision import refuse_floats
from ..proof.errors import DerivationError
from ..proof.procedures import Procedure
from .arrays import Array, flatten
from .names import NO_FUNCTION, Names
from .operations import Lowering, Operation
from .routine import Routine, compile_procedure


@dataclass(frozen=True)
class Program:
    """`steps` are the operations that are assigned to a variable, in order; others are inline."""

    name: str
    description: str
    inputs: list[Array]
    outputs: list[Array]
    intermediates: list[Scalar]
    operation: dict[Scalar, Operation]
    names: dict[Operation | Scalar, str]
    steps: list[Operation]
    operation_count: int
    fields: list[str]  # of the results, as the derivation calls them

    # What a routine is asked, too.
    parts = ()
    depth = 0
    has_loop = False
    needs_library = True


# A formula is a part of many procedures, and is written in several languages.
_compiled: WeakKeyDictionary[Formula[Any, Any], Program | Routine] = WeakKeyDictionary()


def compile_formula(formula: Formula[Any, Any]) -> Program | Routine:
    """The program of a formula, or the routine of a procedure."""
    if formula not in _compiled:
        has_parameters = bool(parameters(formula.function))
        if not has_parameters or formula.name in NO_FUNCTION:
            reserved = f"the name {formula.name!r} is reserved"
            problem = reserved if has_parameters else "it needs a parameter"
            raise DerivationError(f"this formula cannot be generated: {problem}", formula.location)
        if isinstance(formula, Procedure):
            _compiled[formula] = compile_procedure(formula, compile_formula)
        else:
            _compiled[formula] = _lay_out(formula)
    return _compiled[formula]


def _lay_out(formula: Formula[Any, Any]) -> Program:
    """Run `formula` on the entries of its arguments, and lay out what it computes."""
    pool = Names()
    kinds = parameters(formula.function)
    inputs = [_input(pool.fresh(name), kind) for name, kind in kinds.items()]
    with tracing() as trace:
        arguments = zip(kinds.items(), inputs, strict=True)
        result = formula.function(**{n: kind.read(n, a.entries) for (n, kind), a in arguments})
    results = result._asdict() if hasattr(result, "_asdict") else {"result": result}
    values = [flatten(value) for value in results.values()]

    nodes = nodes_in_order((entry for _, entries in values for entry in entries), trace)
    refuse_floats(nodes)
    operation = Lowering(nodes).operation
    outputs = [
        Array(pool.fresh(name), shape, entries, is_condition=operation[entries[0]].is_condition)
        for name, (shape, entries) in zip(results, values, strict=True)
    ]
    intermediates = [node for node in nodes if isinstance(node, Named) and node.is_intermediate]
    order = list(_in_order([operation[node] for node in intermediates + _entries(outputs)]))
    names = _name_inputs(inputs, pool)
    for each in order:
        if each.name == "input" and each.value not in names:
            message = f"the symbol {each.value} is not a parameter of the formula"
            raise DerivationError(message, formula.location)

    wanted = [(operation[node], node.name) for node in intermediates]
    for array in outputs:
        stem = array.name if array.shape else f"{array.name}_value"
        wanted += zip(
            map(operation.__getitem__, array.entries), array.entry_names(stem), strict=True
        )
    uses = Counter(operand for each in order for operand in each.operands)
    numbers = count(1)
    preferred = dict(reversed(wanted))
    steps = [each for each in order if each.operands and (each in preferred or uses[each] > 1)]
    names |= {step: pool.fresh(preferred.get(step) or f"t{next(numbers)}") for step in steps}
    return Program(
        name=formula.name,
        description=inspect.getdoc(formula.function) or formula.name,
        inputs=inputs,
        outputs=outputs,
        intermediates=intermediates,
        operation=operation,
        names=names,
        steps=steps,
        fields=list(results),
        operation_count=sum(bool(each.operands) for each in order),
    )


def _entries(arrays: list[Array]) -> list[Scalar]:
    return [entry for array in arrays for entry in array.entries]


def _input(name: str, kind: Kind) -> Array:
    indices = product(*map(range, kind.shape))
    entries = tuple(sympy.Symbol(f"{name}{list(index)}") for index in indices)
    return Array(name, kind.shape, entries, kind.meaning)


def _name_inputs(inputs: list[Array], pool: Names) -> dict[Operation | Scalar, str]:
    """The entries of `sigma` are s11, s12, …, unless another argument starts with s as well."""
    initials = Counter(array.name[0] for array in inputs)
    names: dict[Operation | Scalar, str] = {}
    for array in inputs:
        stem = array.name[0] if initials[array.name[0]] == 1 else array.name
        for entry, name in zip(array.entries, array.entry_names(stem), strict=True):
            names[entry] = pool.fresh(name) if array.shape else array.name
    return names


def _in_order(roots: list[Operation]) -> Iterator[Operation]:
    """Every operation that `roots` need, once, after its operands."""
    done = set()
    pending = [(root, False) for root in reversed(roots)]
    while pending:
        operation, operands_done = pending.pop()
        if operands_done:
            done.add(operation)
            yield operation
        elif operation not in done:
            pending.append((operation, True))
            pending.extend((operand, False) for operand in reversed(operation.operands))
