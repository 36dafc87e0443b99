"""The work of `decouple`: the recipe, its steps on the screen, and R and Σ′ in files."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from ..beam import BeamError, Transformation, decouple, diagonalize, normalize
from ..beam.engine.arguments import Floats
from .doubts import digit_warnings
from .options import Goal
from .output import Code, as_json, print_table, say, stop
from .selection import Selection

_COORDINATES = ["x", "x′", "y", "y′"]


def transform(
    selection: Selection, goal: Goal, split: str | None, recipe: str | None
) -> tuple[Selection, Transformation]:
    """The result of the recipe that the options ask for, and the selection with what it said."""
    if goal is Goal.decoupled and recipe is not None:
        raise stop(Code.USAGE, "--recipe needs --to diagonal or --to normal")
    if goal is not Goal.decoupled and split is not None:
        raise stop(Code.USAGE, f"--split does not go with --to {goal.value}")

    def apply(sigma: Floats) -> Transformation:
        if goal is Goal.decoupled:
            names = split or ("x" if sigma.shape[-1] == 2 else "x,x'")
            names = names.casefold().replace("p", "'").replace(" ", "")
            return decouple(sigma, names, tolerance=selection.tolerance)
        function: Any = diagonalize if goal is Goal.diagonal else normalize
        return function(sigma, recipe=recipe or "block", tolerance=selection.tolerance)

    try:
        apply(np.eye(4))  # with a good beam, only an option can be wrong
    except BeamError as error:
        raise stop(Code.USAGE, error) from None
    with selection.blaming_rows() as warnings:
        result = apply(selection.sigma)
    selection = selection.noting(warnings=[*warnings, *digit_warnings(selection)])
    if len(corrected := np.flatnonzero(result.corrected)):
        count = len(selection.rows)
        which = f"{len(corrected)} of {count} rows, first for " if count > 1 else ""
        selection = selection.noting(
            f"The recipe's printed steps were corrected or replaced for {which}"
            f"{selection.place(corrected[0])}, since they do not reach this form within rounding."
        )
    return selection, result


def result_as_json(selection: Selection, result: Transformation) -> str:
    steps = [
        [{"name": s.name, "matrix": s.matrix[k], "sigma": s.sigma[k]} for s in result.steps]
        for k in range(len(selection.rows))
    ]
    fields = {"matrix": result.matrix, "sigma": result.sigma, "steps": steps}
    beams = selection.described(fields | {"corrected": result.corrected})
    return as_json({"notes": selection.notes, "warnings": selection.warnings, "beams": beams})


def print_steps(selection: Selection, result: Transformation) -> None:
    say(selection.place(-1), bold=True)
    for note in selection.notes:
        say(note)
    if len(selection.rows) > 1:
        say(f"This is the last of {len(selection.rows)} rows: choose another with --row.")
    _print_matrix("The beam", "Σ", selection.sigma[-1])
    for number, step in enumerate(result.steps, start=1):
        _print_matrix(f"Step {number}: {step.name}", "Σ", step.sigma[-1])
    _print_matrix("The transformation", "R", result.matrix[-1])
    _print_matrix("The result, R Σ Rᵀ", "Σ′", result.sigma[-1])


def result_file(path: Path, selection: Selection, result: Transformation) -> bytes:
    """R and Σ′ together. `read` finds Σ′ in either format."""
    if path.suffix.casefold() == ".json":
        return f"{result_as_json(selection, result)}\n".encode()
    np.savez(file := io.BytesIO(), matrix=_unstacked(result.matrix), sigma=_unstacked(result.sigma))
    return file.getvalue()


def matrix_file(path: Path, stack: Floats) -> bytes:
    file = io.BytesIO()
    if path.suffix.casefold() == ".npy":
        np.save(file, _unstacked(stack))
    else:
        delimiter = "," if path.suffix.casefold() == ".csv" else " "
        np.savetxt(file, stack.reshape(-1, stack.shape[-1]), "%.16e", delimiter)
    return file.getvalue()


def _unstacked(stack: Floats) -> Floats:
    return stack[0] if len(stack) == 1 else stack


def _print_matrix(title: str, symbol: str, matrix: Floats) -> None:
    # Rounding errors are shown as 0, so that the pattern which a step leaves can be seen.
    sizes = np.sqrt(np.abs(np.diagonal(matrix)))
    is_rounding = (np.abs(matrix) < 1e-13 * np.outer(sizes, sizes)) & (symbol != "R")
    columns = np.where(is_rounding, 0, matrix).T
    cells = [[f"{entry:.5e}" if entry else "0" for entry in column] for column in columns]
    names = _COORDINATES[: len(matrix)]
    padded = {f"{name:>12}": column for name, column in zip(names, cells, strict=True)}
    say()
    say(title, bold=True)
    print_table({symbol: names, **padded})
