"""A written expression as a tree: its parts, its choices and its guards."""

from __future__ import annotations

from typing import Any, TypeAlias

from ..algebra.notation import Guarded, Notation, Operand, written
from ..algebra.scalars import Guard, Named, Series
from .symbols import is_word

Form: TypeAlias = Any  # a notation, a quantity or a scalar


def parts_of(node: Form) -> list[Form]:
    if isinstance(node, Notation):
        return [part.value for part in node.parts if isinstance(part, Operand)]
    return list(getattr(node, "args", ()))


def guard_of(node: Form) -> Guarded | None:
    if isinstance(node, Guard) and not isinstance(node, Series):
        return Guarded(*node.args)
    form = getattr(node, "notation", node)
    return form if isinstance(form, Guarded) else None


def sides_of(guard: Guarded) -> list[Form]:
    """The usual value, the one that replaces it, and when."""
    return [*parts_of(guard), guard.use, guard.condition]


def _is_choice(form: Form) -> bool:
    return isinstance(form, Notation) and form.parts[0] == r"\begin{cases}"


def chosen(form: Form) -> Form | None:
    """The case that is taken, if `form` is a choice whose condition is plainly true or false."""
    if not _is_choice(form):
        return None
    if_true, condition, if_false = parts_of(form)
    return (if_true if condition else if_false) if condition in (True, False) else None


def is_printable(value: Form, largest: int) -> bool:
    """Whether `value`, as it was written, has at most so many letters and signs."""
    pending = [value]
    for _ in range(largest):
        pending += parts_of(written(pending.pop()))
        if not pending:
            return True
    return False


def is_short(value: Form, largest: int) -> bool:
    """Whether `value` is that short, and has no cases, even with all words in it written out."""
    pending = [value]
    for _ in range(largest):
        form = written(node := pending.pop())
        definition = form.definition if isinstance(form, Notation) else None
        if definition and is_word(definition.symbol):
            pending.append(node.definition if isinstance(node, Named) else definition.value)
        elif _is_choice(form):
            return False
        else:
            pending += parts_of(form)
        if not pending:
            return True
    return False
