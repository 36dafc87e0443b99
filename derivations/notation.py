"""Ways to write a value in print. None of them changes a proof or generated code."""

from typing import Any, TypeVar, cast

from symplectic_sym.algebra import Matrix, Scalar, Vector, called, written_as
from symplectic_sym.algebra.notation import Binding, Definition, Notation, Operand, atom
from symplectic_sym.algebra.notation import spelled as plainly
from symplectic_sym.algebra.quantity import Quantity

V = TypeVar("V")


def described(letter: str, value: V, meaning: str = "") -> V:
    """`value` as a `letter` that words define: this `meaning`, or else the text around it.

    Values with the same letter and meaning are one in print, as are those of several orders.
    """
    if not isinstance(value, Quantity):
        return _explained(letter, value, Definition(letter, value, meaning))
    whole = called(letter, value)
    definition = Definition(str(whole.notation), value, meaning)
    entries = whole.entries
    if isinstance(whole, (Matrix, Vector)):
        pairs = zip(whole.labels, entries, strict=True)
        entries = tuple(_explained(f"{{{letter}}}_{{{k}}}", e, definition) for k, e in pairs)
    result = _explained(definition.symbol, whole.with_entries(entries), definition)
    result.letter = whole.letter
    return cast(V, result)


def _explained(tex: str, value: V, definition: Definition) -> V:
    return written_as(Notation(tex, binding=atom(tex).binding, definition=definition), value)


def spelled(tex: str, value: V, *operands: Any, binding: Binding = Binding.ATOM) -> V:
    """`value`, written as `tex` with one of the `operands` in place of each #."""
    first, *others = tex.split("#")
    parts: list[str | Operand] = [first]
    for operand, text in zip(operands, others, strict=True):
        parts += [Operand(operand.notation if isinstance(operand, Quantity) else operand), text]
    return written_as(Notation(*parts, binding=binding), value)


def written_like(model: Any, value: V) -> V:
    """`value`, written as the `model`, from which it differs only in how it is computed."""
    return written_as(model.notation if isinstance(model, Quantity) else plainly(model), value)


def applied(function: str, value: V, *arguments: Any) -> V:
    """`value`, written as a `function` of the `arguments`. The text says what that is."""
    return spelled(rf"{function}\left({', '.join('#' * len(arguments))}\right)", value, *arguments)


def in_blocks(value: Matrix, *rows: list[Any]) -> Matrix:
    """`value`, written as a matrix of these blocks."""
    table = r" \\ ".join(" & ".join("#" * len(row)) for row in rows)
    blocks = (each for row in rows for each in row)
    return spelled(rf"\begin{{pmatrix}}{table}\end{{pmatrix}}", value, *blocks)


def entry_of(m: Matrix, i: int, j: int) -> Scalar:
    """An entry, counted from 0, and typeset by its indices from 1."""
    return written_as(_entry(m, i, j), m[i, j])


def entries_of(m: Matrix, *places: tuple[int, int]) -> Vector:
    """Several entries, each typeset by its indices even where it is a plain 0."""
    tex = ", ".join("#" * len(places))
    values, names = Vector(*(m[each] for each in places)), (_entry(m, *each) for each in places)
    return spelled(rf"\left({tex}\right)" if places[1:] else tex, values, *names)


def _entry(m: Matrix, i: int, j: int) -> Notation:
    return Notation("{", Operand(m.notation, Binding.POWER), f"}}_{{{i + 1}{j + 1}}}")
