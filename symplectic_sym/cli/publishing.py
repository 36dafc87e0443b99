"""The commands that write documents: `latex`, and `build` for the project's own Makefile."""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from .symbolic import (
    OURS,
    TIME_LIMIT,
    Ids,
    Jobs,
    Package,
    Target,
    TimeLimit,
    UseCache,
    anticipate_code,
    compile_folder,
    fail,
    inventory,
    is_our_folder,
    open_prover,
    progress,
    report_gaps,
    reporting,
    require_declared,
    totals,
)


def latex(
    package: Package = OURS,
    ids: Ids = None,
    fragment: Annotated[
        bool, typer.Option("--fragment", help="The equations alone, for your own paper.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="The file to write, in place of stdout.")
    ] = None,
    jobs: Jobs = None,
    time_limit: TimeLimit = TIME_LIMIT,
    cache: UseCache = True,
) -> None:
    """Decide the claims, and typeset them as a handbook for pdflatex.

    Examples:

    symplectic-sym latex -o handbook.tex

    symplectic-sym latex --id gamma-law --fragment
    """
    from .. import latex
    from ..latex.documents import typeset

    if output and output.suffix == ".py":
        raise fail(f"{output} is a Python file; give -o a name such as {output.stem}.tex")
    with reporting():
        prover = open_prover(package, jobs, time_limit, cache)
        derivations = prover.derivations
        results = prover.decide(derivations.select(ids), [typeset], progress)
        require_declared(results)
        text = (latex.fragment if fragment else latex.handbook)(derivations, results)
        for flaw in latex.flaws(results):
            typer.echo(f"warning: {flaw}", err=True)
        if output:
            _write(output, text)
    if not output:
        typer.echo(text.encode(), nl=False)


def build(
    package: Package = OURS,
    root: Annotated[Path, typer.Option(help="The folder to write under.")] = Path(),
    jobs: Jobs = None,
    time_limit: TimeLimit = TIME_LIMIT,
    cache: UseCache = True,
) -> None:
    """Decide every claim, strictly; write generated/, build/handbook.tex and docs/errata.md."""
    from ..codegen import writing
    from ..codegen.syntaxes import NUMPY
    from ..latex import errata, handbook
    from ..latex.documents import typeset
    from ..proof.evidence import examine

    out = root / "generated"
    paths = root / "build" / "handbook.tex", root / "docs" / "errata.md"
    with reporting():
        prover = open_prover(package, jobs, time_limit, cache)
        derivations = prover.derivations
        if is_our_folder(out):  # the committed code is usually fresh, and is compiled meanwhile
            prover.meanwhile("compile", partial(_compile_early, out))
        code = anticipate_code(prover, Target.numpy)
        results = prover.decide(derivations.select(None), [examine, typeset], progress)
        require_declared(results)
        typer.echo(f"{totals(results)} ({len(prover.proved_anew)} decided in this run)")
        files = code(report_gaps(derivations, results, strict=True))
        documents = (write(derivations, results) for write in (handbook, errata))
        texts = prover.kept("documents", "latex", lambda: list(documents))
        writing.write(files, out, NUMPY)
        for path, text in zip(paths, texts, strict=True):
            _write(path, text)
        typer.echo(f"Wrote {out} ({inventory(derivations, ())}), {paths[0]} and {paths[1]}")
        if is_our_folder(out) and (problem := compile_folder(out)):
            typer.echo(f"note: the NumPy engine serves, as none was compiled: {problem}", err=True)


def _compile_early(generated: Path, _: object) -> None:
    compile_folder(generated)


def _write(path: Path, text: str) -> None:
    """Replace the file whole, or leave it as it is. A link is followed, and a device is fed."""
    if path.exists() and not path.is_file():
        path.write_bytes(text.encode())
        return
    path = path.resolve()
    if path.exists() and path.read_bytes() == text.encode():
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".writing-", dir=path.parent) as scratch:
        draft = Path(scratch, path.name)
        draft.write_bytes(text.encode())
        draft.replace(path)
