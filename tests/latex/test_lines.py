import re

import pytest

from symplectic_sym.latex.boxes import boxes, text, width
from symplectic_sym.latex.lines import arrange, chain

SUM = " + ".join(f"a_{{{k}}}" for k in range(40))


def test_boxes_lose_nothing():
    tex = r"\frac{\vec{a}^{2}}{2}\left|b\right|_1 - \begin{pmatrix}1 & x' \\ 0 & 1\end{pmatrix}"
    assert text(boxes(tex)) == tex


def test_short_equations_stand_side_by_side():
    display = arrange([chain([letter, "1"]) for letter in "abc"], 30)
    assert display == ([r"a &= 1 \qquad & b &= 1 \qquad & c &= 1"], 3)


def test_unlike_equations_fill_lines_and_form_no_columns():
    sides = [("a", "1"), ("b", "2"), ("c + d + e + f", "3"), ("g", "h + i + j + k + l + m")]
    display = arrange([chain(each) for each in sides], 20)
    assert display.columns == 1 and len(display.rows) == 2


def test_a_line_breaks_outside_brackets_if_it_can():
    term = r"c\,\left(a + b + d + e\right)"
    rows = arrange([chain(["x", " + ".join([term] * 6)])], 30).rows
    assert len(rows) > 1
    assert all(row.startswith(r"&\qquad + c") for row in rows[1:])


@pytest.mark.parametrize(
    "form",
    [
        "%s",
        r"\left(%s\right)^{2}",
        r"\frac{%s}{2}",
        r"\sqrt{%s}",
        r"\begin{pmatrix}%s\end{pmatrix}",
    ],
)
def test_what_is_too_wide_is_opened_and_keeps_every_term(form):
    rows = arrange([chain(["x", form % SUM])], 30).rows
    assert re.findall(r"a_\{(\d+)\}", "".join(rows)) == list(map(str, range(40)))
    assert all(width(boxes(re.sub(r"&|\\big[lr]?", "", row))) <= 30 for row in rows)


@pytest.mark.parametrize(
    ("form", "ending"),
    [
        (r"\frac{%s}{b + c}", r"\bigr) \big/ \bigl( {b + c} \bigr)"),
        (r"\sqrt{%s}", r"\bigr) ^{1/2}"),
        (r"{%s}^{2}", r"\bigr) ^{2}"),
    ],
)
def test_an_opened_box_keeps_its_meaning(form, ending):
    rows = arrange([chain(["x", form % SUM])], 30).rows
    assert rows[0].startswith(r"x &= \bigl(")
    assert rows[-1].endswith(ending)
