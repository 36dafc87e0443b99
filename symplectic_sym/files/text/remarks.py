"""What the titles and comments around numbers say of them: labels, units and factors.

What is certain is applied, with a note. What only looks like one of the three gets a warning.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...beam.coordinates.labels import are_labels
from ...beam.coordinates.names import listing, meaning_of, name_and_unit, quote
from ...beam.coordinates.units import unit_of
from ..beams import Beams, remarked
from ..codes import CODES, Code
from ..matrices import by_labels
from .cells import DELIMITERS, is_comment, is_filler, is_number, split, trimmed
from .decoding import Line
from .header import Header, is_known, mentioned_in, uncommented

NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER = re.compile(
    r"(?:(\d+\.?\d*|\.\d+)\s*[*×·⋅x]\s*|(\d+\.\d*) |(?<![\d.]))10\s*"
    r"(?:(?:\^|\*\*)\s*(?:\(([-+]?\d+)\)|\{\s*([-+]?\d+)\s*\}|([-+]?\d+))|([⁻⁺]?[⁰¹²³⁴-⁹]+))"
)
# As MATLAB and Octave print it, or as it is written before or after a matrix.
_FACTOR = re.compile(
    rf"(?:^|[=:])\s*({NUMBER})\s*(?:\.?\*|[×·⋅])\s*$|common scale factor is\s+({NUMBER})"
    rf"|^\s*[*×·⋅]\s*({NUMBER})\s*$",
    re.IGNORECASE,
)
_UNIT_FACTOR = re.compile(rf"\bunits?(?: of|\s*[:=])\s*({NUMBER})(?!\S*\d)", re.IGNORECASE)
_LIKE_A_FACTOR = re.compile(
    r"(?<![=:\w.])(?<![=:] )x?1(?:[.,]0*)?[ed][-+]?\d"
    r"|(?:factor|scal|multipl|divid|times\b).{0,20}\d|(?<![\w.])e[-+]\d|(?:million|thousand)th"
    r"|(?:×|(?<![*\w])\*)\s*[\d.]|\d\s*[*×]\s*$|sigma\s*[=:*/]\s*1[.0]*e",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"(?<![^\W\d])(?:[mcuµμn]?m|[muµμn]?rad|[kMG]?eV(?:/c)?|microns?|(?:milli|micro)(?:met|rad)\w+)"
    r"(?:\^?2|²)?(?![^\W_])|(?<=[\s(\[,])%"
)
_SHAPE = re.compile(r"\b(\d+)\s*[×*]\s*\1\b")
_LIKE_AN_ORDER = re.compile(r"\b(?:xxpp|qqpp|xyxy)\b", re.IGNORECASE)
_LITTLE_WORDS = {"in", "of", "at", "on", "to", "and", "for", "the"}
_NAMES_THE_MATRIX = re.compile(r"\s*(?:[^\s=]+\s*=|sep=.)?\s*")


class Remark(NamedTuple):
    place: str
    text: str
    is_comment: bool = False


def remarks_in(lines: Iterable[Line]) -> list[Remark]:
    return [
        Remark(f"line {line.number}", line.text, is_comment(line.text))
        for line in lines
        if is_comment(line.text) or not is_filler(line.text)
    ]


def with_exponents(text: str) -> str:
    """With 2.5×10^-6 and 10⁻⁶ written as 2.5e-6 and 1e-6."""

    def as_literal(match: re.Match[str]) -> str:
        exponent = next(filter(None, match.groups()[2:])).translate(_RAISED)
        return f"{match[1] or match[2] or 1}e{exponent}"

    return (
        _POWER.sub(as_literal, text) if "^" in text or "**" in text or not text.isascii() else text
    )


def is_unit(cell: str) -> bool:
    """Could the cell stand in a row of units?"""
    return bool(re.fullmatch(r"[\[(].*[\])]", cell)) or unit_of(cell) is not None


class Remarks:
    """The remarks on numbers in `width` columns. Those `before` hold until they are replaced."""

    def __init__(
        self,
        remarks: Iterable[Remark],
        width: int,
        before: "Remarks | None" = None,
        has_header: bool = False,
    ) -> None:
        self._width, self._has_header = width, has_header
        self._labels: list[str] = before._labels if before else []
        self._units: list[str] = before._units if before else []
        self._prose: dict[str, str] = before._prose if before else {}
        self._unit_factor: float = before._unit_factor if before else 1.0
        self._factor = 1.0
        self._notes: list[str] = []
        self._warnings: list[str] = []
        self._unused: list[str] = []
        for remark in remarks:
            self._read(remark)
        if self._unused and before is None:
            self._notes.append(f"Text that is not used: {listing(self._unused, 3)}.")

    def take_units(self, by_label: Mapping[str, str]) -> None:
        self._prose = self._prose | {meaning_of(k) or k: unit for k, unit in by_label.items()}

    def named(self, code: Code | None) -> list[str]:
        """The labels with their units. Units alone go with the code's labels, or the standard."""
        if self._labels or not (self._units or self._prose):
            return self.with_units(self._labels)
        return self.with_units((code or CODES["standard"]).columns.split()[: self._width])

    def with_units(self, labels: Sequence[str]) -> list[str]:
        is_for_all = len(self._units) == len(labels)
        places = [k for k, label in enumerate(labels) if is_for_all or is_known(label)]
        units = dict(zip(places, self._units, strict=False))
        if self._units and len(self._units) != len(places):
            self._warnings.append(
                f"the units {listing(self._units)} fit no columns, and are unused"
            )
            units = {}
        named = []
        for column, label in enumerate(labels):
            unit = units.get(column) or self._prose.get(meaning_of(label) or label, "")
            name, own = name_and_unit(label)
            if self._prose and meaning_of(label) == "δ" and not unit and not own:
                self._warnings.append(f"no unit is given for {label}, so it is taken as a ratio")
            if unit and own and unit_of(unit) != unit_of(own):
                self._warnings.append(f"{name} has the units {own} and {unit}: the first is used")
            named.append(f"{label} [{unit}]" if unit and not own else label)
        return named

    def on_matrices(self, beams: Beams, row_labels: Sequence[str], code: Code | None) -> Beams:
        if (factor := self._factor * self._unit_factor) != 1:
            rounding = None if beams.rounding is None else beams.rounding * factor
            beams = replace(beams, sigma=beams.sigma * factor, rounding=rounding)
            self._notes.append(f"The entries are multiplied by their common factor, {factor:g}.")
        if not self._labels and are_labels(row_labels):
            self._labels = list(row_labels)
        beams = by_labels(beams, self.named(code), row_labels, code)
        return remarked(beams, self._notes, self._warnings)

    def unapplied(self, beams: Beams) -> Beams:
        """For remarks that come too late, or for the entries of a table."""
        if self._units or self._prose:
            self._warnings.append("the units in a remark are not applied: put them in the labels")
        return self.on_particles(beams)

    def on_particles(self, beams: Beams) -> Beams:
        if (factor := self._factor * self._unit_factor) != 1:
            self._warnings.append(f"the factor {factor:g} is not applied: put it in the labels")
        return remarked(beams, self._notes, self._warnings)

    def _read(self, remark: Remark) -> None:
        text = with_exponents(remark.text)
        body = uncommented(text) if remark.is_comment and text.lstrip()[:1] in "#%!/" else text
        if self._take_units(body):
            return
        rest = self._without_labels(body, remark)
        rest = self._without_factors(text.lstrip("#%!/ \t") if rest == body else rest)
        doubt = self._doubt_of(rest)
        if doubt:
            said = f"{remark.place}: {quote(remark.text.strip())} may give {doubt}, but is not used"
            self._warnings.append(f"{said}: write labels with units, as in x[mm] px[mrad]")
        elif rest == text.lstrip("#%!/ \t") and not remark.is_comment and doubt is None:
            self._unused += [] if _NAMES_THE_MATRIX.fullmatch(rest) else [rest.strip()]

    def _take_units(self, text: str) -> bool:
        """Is the text a row with one unit for each column?"""
        text = re.sub(r"(?i)^\W*units?\b\s*[:=]?", "", text)
        for delimiter in DELIMITERS:
            cells = text.split() if delimiter is None else trimmed(text.split(delimiter))
            cells = [cell.strip(' "') for cell in cells]
            are_units = all(map(is_unit, cells)) and not all(map(is_number, cells))
            if are_units and len(cells) == self._width > 0 and not are_labels(cells):
                self._units = [cell.strip("[]()") for cell in cells]
                return True
        return False

    def _without_labels(self, text: str, remark: Remark) -> str:
        """Take the labels from a header or from prose, and return what is left."""
        if self._has_header or not self._width:
            return text
        header = Header.of(Line(0, text))
        cells = trimmed(header.labels) if header else []
        known = [k for k, cell in enumerate(cells) if is_known(cell)] or [0, len(cells) - 1]
        if header and (len(known) == self._width or not meaning_of(cells[known[0]])):
            labels = cells[known[0] : known[-1] + 1]
            if len(labels) == self._width and are_labels(labels):
                self._labels = labels
                return " ".join(cells[: known[0]] + cells[known[-1] + 1 :])
        for run in reversed(mentioned_in(text)):
            if len(run) >= self._width and _fills_planes(run[: self._width]):
                self._labels = run[: self._width]
                for word in run:
                    text = re.sub(rf"(?<!\w){re.escape(word)}(?![\w'])", "", text, count=1)
                return text
        for delimiter in DELIMITERS:
            cells = trimmed(split(text, delimiter))
            if len(cells) - self._width in (0, 1) and _look_like_labels(cells, delimiter, remark):
                self._labels = cells[-self._width :]
                return ""
        return text

    def _without_factors(self, text: str) -> str:
        if match := _FACTOR.search(text):
            self._factor *= float(next(filter(None, match.groups())))
        elif match := _UNIT_FACTOR.search(text):
            self._unit_factor = float(match[1])
        return text.replace(match[0], " ") if match else text

    def _doubt_of(self, text: str) -> str | None:
        """What the text may give besides; "" if it gave units, None if it gives nothing."""
        is_lone = is_number(text.strip()) and not (text.strip().isdecimal() and int(text) != 1000)
        if is_lone or _LIKE_A_FACTOR.search(_SHAPE.sub("", text)):
            return "a factor"
        is_open = not self._has_header and not self._labels and self._width > 2
        if is_open and (_LIKE_AN_ORDER.search(text) or any(map(_is_unusual, mentioned_in(text)))):
            return "the order"
        units = _units_in(text)
        if not any((unit := unit_of(each)) and unit.size != 1 for each in units):
            return "units" if any("eV" in each for each in units) else None
        lengths = {each for each in units if (unit := unit_of(each)) and unit.kind == "length"}
        angles = {each for each in units if "rad" in each}
        is_plain = not re.search(r"(?i)emit|[επ]|\bpi\b|\d", _UNIT.sub("", text))
        if is_plain and len(lengths) == len(angles) == 1 and units - lengths - angles <= {"%"}:
            (length,), (angle,) = lengths, angles
            self._prose = {"x": length, "x′": angle, "y": length, "y′": angle, "l": length}
            self._prose |= {"δ": "%"} if "%" in units else {}
            return ""
        return "units"


def _units_in(text: str) -> set[str]:
    """The units that a text names, except those of a quantity such as '5 mm mrad'."""
    units, quantity_end = set(), -1
    for match in _UNIT.finditer(text):
        before = text[: match.start()].rstrip(" *·-")
        follows_number = before[-1:].isdigit() and before[-2:] not in ("^2", "m2")
        if follows_number or len(before) == quantity_end:
            quantity_end = match.end()
        else:
            units.add(re.sub(r"\^?2|²", "", match[0]))
    return units if units != {"%"} else set()


def _fills_planes(labels: list[str]) -> bool:
    meanings = {meaning_of(label) for label in labels}
    is_split = ("x" in meanings) != ("x′" in meanings) or ("y" in meanings) != ("y′" in meanings)
    return are_labels(labels) and not is_split


def _is_unusual(run: list[str]) -> bool:
    """Does a list of only some coordinates depart from the standard order?"""
    return len(run) > 2 and [*map(meaning_of, run[:3])] != ["x", "x′", "y"]


def _look_like_labels(cells: list[str], delimiter: str | None, remark: Remark) -> bool:
    """Tell a header whose labels we do not know from a title of as many words."""
    if any(map(is_number, cells)) or any(cell in "=*" for cell in cells if cell):
        return False
    if delimiter is not None:
        return not remark.is_comment or all(" " not in cell for cell in cells)
    words = [cell for cell in cells if re.fullmatch(r"[^\W\d_]{3,}[,.:]?", cell)]
    words = [word for word in words if not {word[0], word[-1]} & set("xyXY") or len(word) > 5]
    is_prose = 2 * len(words) > len(cells) or _LITTLE_WORDS & set(cells)
    return not is_prose and not all(is_unit(cell) for cell in cells[-2:])
