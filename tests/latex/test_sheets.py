"""Nothing in print is a tautology, a letter with two meanings, or a name from a program."""

import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from symplectic_sym import latex
from symplectic_sym.cli import app
from symplectic_sym.latex.documents import _stated
from symplectic_sym.latex.passages import layout, shared
from symplectic_sym.latex.sheets import WORDS, Group, Line, Row, Sheet
from symplectic_sym.proof import load, verify

SOURCE = Path(__file__).parents[1] / "data" / "misleading.py"


def seen(tex):
    return re.sub(r"\\(left|right|,)|[{} ]", "", tex)


def faults(sheet):
    """What is wrong with a claim, from its printed text alone."""
    if not sheet.groups:
        yield "nothing is left to print"
    for group in sheet.groups:
        symbolic = [row for row in group.definitions if row.sign != WORDS]
        symbols = [*sheet.unknowns, *group.computed, *(row.sides[0] for row in group.definitions)]
        if len(set(map(seen, symbols))) < len(symbols):
            yield "a letter has two meanings"
        if any(seen(row.sides[1]) in (seen(e.sides[0]) for e in symbolic) for row in symbolic):
            yield "a letter only renames another"
        stated = [row for line in group.lines for row in line.rows]
        for sides in ([*map(seen, row.sides)] for row in stated if row.sign == "="):
            if len(set(sides)) < len(sides):
                yield "two sides read the same"
            if any(set(sides) == set(map(seen, each.sides)) for each in symbolic):
                yield "an equation repeats a definition"
        rows = [*stated, *(row for line in group.lines for row in line.given), *symbolic]
        texts = [*symbols, *(side for row in (*rows, *group.guards) for side in row.sides)]
        if any(re.search(r"\\mathrm\{[^}]*([a-z]{4}|\\_)", each) for each in texts):
            yield "a name from a program"


@pytest.mark.parametrize(
    ("sides", "definitions", "fault"),
    [
        (("S", r"\frac{Y + Y^{T}}{2}"), [("S", r"\frac{Y + Y^{T}}{2}")], "repeats"),
        ((r"\det Z", r"\mathrm{value}"), [], "program"),
        (("M M^{T}", "N N^{T}"), [("M", "N"), ("N", "A B")], "renames"),
        (("t", "u"), [("t", "a"), ("t", "b")], "two meanings"),
        (("x + 1", "x+1"), [], "read the same"),
    ],
)
def test_the_check_finds_each_fault(sides, definitions, fault):
    group = Group([Line([], (Row(sides),))], {Row(each): 1 for each in definitions})
    assert any(fault in each for each in faults(Sheet([group], {}, [])))


def test_our_handbook_has_no_fault(results):
    found = {id: set(faults(_stated(result))) for id, result in results.items()}
    assert {id: each for id, each in found.items() if each} == {}


def test_our_derivations_need_no_mending_and_define_every_letter(results):
    assert latex.flaws(list(results.values())) == []
    assert [id for id, r in results.items() if any(g.computed for g in _stated(r).groups)] == []


def test_no_statement_is_lost_on_the_page(results):
    for id, result in results.items():
        sheet = _stated(result)
        for group, item in zip(sheet.groups, layout(sheet, 10_000).items, strict=True):
            rows = [row for each in item if each.display for row in each.display.rows]
            page = seen(" ".join([*rows, *(word for each in item for word in each.words)]))
            stated = [row for line in group.lines for row in line.rows]
            assert "andsoon" in page or all(seen(row.sides[-1]) in page for row in stated), id


def test_a_definition_is_not_shared_where_its_symbol_is_an_entry():
    defining = Sheet([Group([], {Row(("c_{1}", "x + 1")): 1})], {}, [])
    using = Sheet([Group([], others=["{c}_{1}"])], {}, [])
    assert shared([defining, defining]) == [Row(("c_{1}", "x + 1"))]
    assert shared([defining, defining, using]) == []


@pytest.fixture(scope="module")
def users():
    derivations = load(str(SOURCE))
    return derivations, {id: verify(each) for id, each in derivations.claims.items()}


@pytest.fixture(scope="module")
def printed(users):
    """The fragment of a claim, without bold type and braces."""
    derivations, results = users

    def text(id):
        fragment = latex.fragment(derivations, [results[id]])
        return seen(re.sub(r"(?m)^%.*|\\boldsymbol|[&$]", "", fragment))

    return text


def test_a_users_claims_are_mended(users):
    assert [fault for each in users[1].values() for fault in faults(_stated(each))] == []


def test_the_command_warns_with_file_and_line():
    done = CliRunner().invoke(app, ["latex", str(SOURCE), "--jobs", "1", "--no-cache"])
    assert done.exit_code == 0
    lines = SOURCE.read_text(encoding="utf-8").splitlines()
    warnings = re.findall(r"warning: .*misleading.py:(\d+): (.*) \(claim (.*)\)", done.stderr)
    assert all("Equation(" in lines[int(number) - 1] for number, _, _ in warnings)
    assert {id: flaw for _, flaw, id in warnings} == {
        "own-definition": r"an equation only repeats the definition of \Sigma",
        "same-sides": "the sides of an equation read the same",
        "two-names": "the sides of an equation read the same",
        "rearranged": "an equation only repeats the definition of R",
        "spelling": "the sides of an equation differ only in their spelling",
        "circular": "a statement only repeats its hypothesis",
        "nameless-program": "the definition of v is too long to print",
        "one-letter-twice": "the letter t has two meanings",
        "one-letter-in-a-product": "the letter t has two meanings",
        "letter-of-an-unknown": "the letter x has two meanings",
    }


@pytest.mark.parametrize(
    ("id", "expected"),
    [
        ("one-letter-twice", "t'_1t_1+t'_2t_2=-t'_3t_3"),
        ("letter-of-an-unknown", "x'=1+x"),
        ("words", r"s|\vecv|^2"),
        ("long-program", r"Thefunction\textttlong\symbol95programgivesv."),
        ("new-statements", r"1+x^2\geq2x"),
        ("new-statements", r"1+x^2-2x=(x-1)^2"),
        ("new-statements", r"IfM\textispositivedefinite,then"),
        ("new-statements", r"\textand"),
        ("new-statements", r"\arccos(x)"),
        ("new-statements", r"\operatornameatan2(p,x)"),
        ("guards", r"1+x^2\mapsto2\\textif\|x|<10^-20"),
        ("vector-guard", r"\vecu\mapsto(1,0,0)\\textif\|\vecv|^2\leq0"),
        ("no-tautologies", "E^2-x^2=299792458^2y"),
    ],
)
def test_what_is_printed(printed, id, expected):
    assert expected in printed(id)


def test_a_definition_is_not_followed_by_itself(printed):
    assert printed("own-definition").count(r"\fracY+Y^\intercal2") == 1
    assert "M" not in printed("same-sides")


def test_deep_definitions_are_numbered_steps_in_their_order(printed):
    assert re.findall(r"\\item.*\n(\w)=", printed("stages")) == list("abcdfg")


def test_the_handbook_of_a_user(users):
    derivations, results = users
    text = latex.handbook(derivations, list(results.values()))
    assert text.count(r"\vec{n} = \vec{a}\wedge \vec{b}") == 1
    assert "\\item\\relax Take the product.\n\\item\\relax Compare, over two lines," in text
    assert r"on page~\pageref{claim:second-sharer}" in text and r"\mathindent}$x$~= $y$" in text
    assert text.count("Guards excepted.") == 1
    assert "combinationof$-\\mathbfe_12$,$\\mathbfe_1$inCl(2,0)" in seen(text)
    assert r"\claim[with an argument]{\texttt{degenerate}}" in text and "For 1 of these" in text
    assert r"Tested, not proved: \texttt{is\symbol{95}small}" in text
    assert r"at most 7 times: \texttt{halved}" in text
    labels = re.findall(r"\\entry\{([^\\]*)\}\{\\pages\{\\page\{claim:own-definition", text)
    assert labels == ["2.1", "(2.3)", "(2.4)", "(2.5)", "Fig. 2"]
    assert re.search(r"\\mathbf\{e\}_\{2\} & .* & 0 & 0 ", text)
