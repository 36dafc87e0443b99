"""An analysis as tables, as JSON and as CSV."""

import csv
import io
import itertools
import math
import re
from typing import Any

import numpy as np

from .analysis import OPTICS, Analysis
from .output import as_json, formatted, print_table, printable, say

Columns = dict[str, list[str]]

_SYMBOLS = dict(zip(OPTICS, "βαγ", strict=True))
_DISPERSED = ("x", "px", "y", "py")
# What a spreadsheet would run as a formula, or turn into a number, a date or a truth value.
_NOT_TEXT = re.compile(
    r"\s*[-=+@].*|[\s.$(]*\d[-+\d\s.,:/e%)]*|true|false"
    r"|(?:jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)[-/. ]?\d+",
    re.IGNORECASE | re.DOTALL,
)


def as_json_text(analysis: Analysis) -> str:
    beams = analysis.selection.described(analysis.fields | _later_fields(analysis))
    about = {"kind": analysis.kind, "planes": analysis.planes}
    said = {"notes": analysis.notes, "warnings": analysis.warnings}
    return as_json({**about, **said, "code": analysis.selection.beams.code, "beams": beams})


def as_csv_text(analysis: Analysis) -> str:
    planes, modes = analysis.planes, range(1, len(analysis.planes) + 1)
    titles = {
        **{f"{n}s": [f"{n}_{mode}" for mode in modes] for n in ("emittance", "error")},
        "projected": [f"projected_{plane}" for plane in planes],
        **{n: [f"{n}_{plane}_{mode}" for plane in planes for mode in modes] for n in OPTICS},
        **{
            f"{k}_emittances": [f"{k}_{mode}" for mode in modes]
            for k in ("geometric", "normalised")
        },
        "dispersion": [f"dispersion_{name}" for name in _DISPERSED],
        **{f"edwards_teng_{n}": [f"edwards_teng_{n}_{mode}" for mode in "12"] for n in OPTICS},
        "edwards_teng_r": [f"edwards_teng_r{row}{column}" for row in "12" for column in "12"],
    }
    kind = {"kind": [analysis.kind] * len(analysis.selection.rows)}
    records = analysis.selection.described(analysis.fields | kind | _later_fields(analysis))
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(title for key in records[0] for title in titles.get(key, [key]))
    for record in records:
        writer.writerow(cell for value in record.values() for cell in _csv_cells(value))
    return text.getvalue()


def print_report(analysis: Analysis) -> None:
    selection, order = analysis.selection, 2 * len(analysis.planes)
    count = len(selection.rows)
    beams = f"{count} beams," if count > 1 else "one beam,"
    place = selection.file if count > 1 else selection.place(0)
    say(f"{place}: {beams} {order}×{order}, {analysis.kind} emittances", bold=True)
    for note in analysis.notes:
        say(note)
    if count > 1 and order <= 6:
        _print_line(analysis)
    else:
        for index in range(count):
            _print_beam(analysis, index, with_title=count > 1)


def _later_fields(analysis: Analysis) -> dict[str, Any]:
    """What only some analyses have stands last, so that the other columns keep their places."""
    selection = analysis.selection
    return analysis.extras | ({"error": selection.flaws} if selection.is_bad.any() else {})


def _csv_cells(value: Any) -> list[Any]:
    if value is None:
        return [""]
    if isinstance(value, str):
        text = printable(value)
        return [f"'{text}" if _NOT_TEXT.fullmatch(text) else text]
    return ["" if math.isnan(number) else number for number in np.ravel(value).tolist()]


def _eigen(analysis: Analysis, index: Any) -> list[str]:
    values = formatted(analysis.fields["emittances"][index], ".5e")
    if "errors" not in analysis.fields:
        return values
    errors = formatted(analysis.fields["errors"][index], ".1e")
    return [f"{value} ± {error}" for value, error in zip(values, errors, strict=True)]


def _other_kind(analysis: Analysis) -> str:
    return "geometric" if analysis.kind == "normalised" else "normalised"


def _print_beam(analysis: Analysis, index: int, with_title: bool) -> None:
    fields, extras = analysis.fields, analysis.extras
    say()
    if with_title:
        say(analysis.selection.place(index))
    if analysis.selection.is_bad[index]:
        say(f"no beam: {analysis.selection.flaws[index]}")
        return
    columns = {"plane": analysis.planes, "eigen-emittance": _eigen(analysis, index)}
    columns["projected"] = formatted(fields["projected"][index], ".5e")
    for name, symbol in _SYMBOLS.items():
        columns[symbol] = formatted(np.diagonal(fields[name][index]), ".5g")
    print_table(columns)
    say()
    say(f"coupling: {formatted(fields['coupling'][[index]], '.4g')[0]}")
    if "beta_gamma" in extras:
        other = _other_kind(analysis)
        values = ", ".join(formatted(extras[f"{other}_emittances"][index], ".5e"))
        say(f"{other} eigen-emittances, for βγ = {extras['beta_gamma'][index]:.6g}: {values}")
    if "dispersion" in extras:
        say()
        say("The dispersion, and the Edwards–Teng functions without it:")
        dispersion = formatted(extras["dispersion"][index], ".5g")
        columns = {"mode": ["1 (x)", "2 (y)"], "D": dispersion[::2], "D′": dispersion[1::2]}
        for name, symbol in _SYMBOLS.items():
            columns[symbol] = formatted(extras[f"edwards_teng_{name}"][index], ".5g")
        print_table(columns)


def _print_line(analysis: Analysis) -> None:
    selection, fields, extras = analysis.selection, analysis.fields, analysis.extras
    numbers = [str(row + 1) for row in selection.rows]
    width = len(numbers[-1])
    pairs = zip(numbers, selection.names or [""] * len(numbers), strict=True)
    rows = {"row": [f"{number:>{width}} {name}".rstrip() for number, name in pairs]}
    if selection.positions is not None:
        rows["s"] = formatted(selection.positions, ".3f")
    marks: Columns = {}
    if selection.is_bad.any():
        marks[""] = ["no beam" if flaw else "" for flaw in selection.flaws]

    eigen: Columns = {}
    projected: Columns = {}
    optics: Columns = {}
    for k, plane in enumerate(analysis.planes):
        eigen[f"eigen ε{k + 1}"] = _eigen(analysis, np.s_[:, k])
        projected[f"proj. ε{plane}"] = formatted(fields["projected"][:, k], ".5e")
        for name in OPTICS[:2]:
            optics[f"{_SYMBOLS[name]}{plane}{k + 1}"] = formatted(fields[name][:, k, k], "#.5g")
    optics["coupling"] = formatted(fields["coupling"], ".6f")
    tables = [("", eigen | projected), ("", optics)]
    if "beta_gamma" in extras:
        other = _other_kind(analysis)
        columns = {"βγ": formatted(extras["beta_gamma"], "#.6g")}
        for k, values in enumerate(extras[f"{other}_emittances"].T):
            columns[f"{other} ε{k + 1}"] = formatted(values, ".5e")
        tables.append(("", columns))
    if "dispersion" in extras:
        dispersed = zip(("Dx", "Dx′", "Dy", "Dy′"), extras["dispersion"].T, strict=True)
        columns = {title: formatted(values, "#.5g") for title, values in dispersed}
        for k, name in itertools.product(range(2), OPTICS[:2]):
            columns[f"{_SYMBOLS[name]}{k + 1}"] = formatted(
                extras[f"edwards_teng_{name}"][:, k], "#.5g"
            )
        tables.append(("The dispersion, and the Edwards–Teng functions without it:", columns))
    for title, columns in tables:
        say()
        if title:
            say(title)
        print_table(rows | columns | marks)
