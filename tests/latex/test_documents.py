"""The documents say what was decided, and pdflatex sets them with no line off the page."""

import re
import shutil
import subprocess
from pathlib import Path
from random import Random

import pytest

from symplectic_sym import latex
from symplectic_sym.algebra import Matrix, dirac, where
from symplectic_sym.algebra.kinds import Matrix6, Real
from symplectic_sym.latex.prose import code, prose
from symplectic_sym.latex.tables import tables
from symplectic_sym.proof import DerivationError, Equation, claim, load, verify

ROOT = Path(__file__).parents[2]
ARTICLE = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}%s\end{document}"
needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def compiled(folder, document, **inputs):
    """Compile, and return the log. An error, a missing glyph or an overfull box fails."""
    for name, text in (inputs | {"main": document}).items():
        (folder / f"{name}.tex").write_text(text, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "main"]
    done = subprocess.run(command, cwd=folder, capture_output=True)
    log = (folder / "main.log").read_text(errors="replace")
    assert done.returncode == 0, log[-2000:]
    assert re.findall("^Overfull.*|^Missing character.*", log, re.MULTILINE) == []
    return log


def decided(source):
    derivations = load(str(ROOT / source))
    return derivations, [verify(each) for each in derivations.claims.values()]


@pytest.fixture(scope="module")
def ours(results):
    return load(), list(results.values())


@pytest.fixture(scope="module")
def handbook(ours):
    return latex.handbook(*ours)


@needs_pdflatex
def test_the_handbook_compiles_with_all_its_references(tmp_path, handbook):
    compiled(tmp_path, handbook)
    log = compiled(tmp_path, handbook)
    assert "undefined" not in log and "Label(s) may have changed" not in log


@needs_pdflatex
def test_all_fragments_fit_a_plain_article(tmp_path, ours):
    compiled(tmp_path, ARTICLE % r"\input{part}", part=latex.fragment(*ours))


@needs_pdflatex
@pytest.mark.parametrize(
    "source", ["examples/rotors.py", "tests/data/awkward.py", "tests/data/misleading.py"]
)
def test_a_users_documents_compile(tmp_path, source):
    derivations, results = decided(source)
    compiled(tmp_path, latex.handbook(derivations, results))
    compiled(tmp_path, latex.handbook(derivations, results[:1]))
    compiled(tmp_path, ARTICLE % r"\input{part}", part=latex.fragment(derivations, results))


@needs_pdflatex
def test_no_text_breaks_compilation(tmp_path):
    random = Random(0)
    alphabet = [*map(chr, range(128)), *"ΣβεAxa ′″²₀ᵀₖ⃗̃̄̈∧⊥√‖éßøÅ漢🙂“”…§°" * 4]
    texts = ["".join(random.choices(alphabet, k=60)) for _ in range(300)]
    paragraphs = "\n\n".join(f"{prose(text)}\n\n{code(text)}" for text in texts)
    compiled(tmp_path, ARTICLE % rf"\raggedright {paragraphs}")


@needs_pdflatex
def test_expanded_components_neither_overflow_nor_fill_pages(tmp_path, ours):
    @claim("expanded")
    def expanded(m: Matrix6, x: Real):
        yield Equation(m @ m @ m, (m @ m @ m).expand())
        yield Equation(m + m, Matrix((2 * m + x).rows) - x)
        yield Equation(where(x > 0, m.trace().definition ** 2, 0), where(x > 0, m.trace() ** 2, 0))

    text = latex.fragment(ours[0], [verify(expanded)])
    assert len(text) < 3000
    compiled(tmp_path, ARTICLE % text)


def test_the_handbook_has_every_claim_with_its_verdict_and_every_function(ours, handbook):
    derivations, results = ours
    for result in results:
        assert rf"{{{result.verdict}}}\label{{claim:{result.claim.id}}}" in handbook
        is_erratum = result.verdict in ("refuted", "conditional")
        assert (rf"\label{{erratum:{result.claim.id}}}" in handbook) == is_erratum
    index = handbook[handbook.index("Generated functions") :]
    public = (each for each in derivations.formulas if each.proved_by or not each.is_internal)
    assert all(code(formula.name) in index for formula in public)
    assert re.findall(r"\\part\{(.*)\}", handbook)[:2] == ["Phase space", "Clifford algebras"]


def test_all_of_our_notation_is_typeset(handbook):
    assert re.findall(r"\[U\+\w+\]|too long to print", handbook) == []


def test_a_fragment_is_in_the_papers_notation_and_defines_its_letters(ours, results):
    text = latex.fragment(ours[0], [results["gamma-keeps-cross"]])
    assert r"\vec{\Sigma}^{2}\wedge \vec{\Sigma}^{3}" in text
    assert r"where $\boldsymbol{\Sigma}' = " in text and r"{R}_{\gamma} = \exp" in text


def test_a_step_is_printed_with_its_parameter_and_an_algorithm_by_its_steps(
    results, ours, handbook
):
    assert r"\vec{e}\,\tanh 2\chi" in latex.fragment(ours[0], [results["beta2-null-21"]])
    inverse = handbook[handbook.index(r"\label{claim:pivoted-inverse}") :].split(r"\end{block}")[0]
    assert inverse.count(r"\item") == 4 and "cases" not in inverse


def test_no_undefined_value_is_typeset(ours, handbook):
    assert re.findall(r"NaN|\\infty", handbook + latex.errata(*ours)) == []


def test_a_false_claim_is_not_printed(ours):
    false = claim("false")(lambda: Equation(1, 2))
    with pytest.raises(DerivationError, match="is false"):
        latex.handbook(ours[0], [verify(false)])


def test_a_table_holds_the_products_of_the_matrices(results):
    (table,) = tables([results["gamma-law"]], limit=30)
    matrices = {str(unit.notation): unit.matrix for unit in dirac.units}
    matrices |= {"-" + name: -matrix for name, matrix in matrices.items()}
    checked = 0
    for heading, *rows in table.blocks:
        for left, *cells in rows:
            for right, cell in zip(heading[1:], cells, strict=True):
                a, b = matrices[left.tex], matrices[right.tex]
                assert a @ b == matrices[cell.tex]
                assert (a @ b == -(b @ a)) == cell.anticommutes
                checked += 1
    assert checked == 15 * 15


def test_the_errata_page_has_each_erratum_and_slip(ours):
    page = latex.errata(*ours)
    errata = {each.claim.id for each in ours[1] if each.verdict in ("refuted", "conditional")}
    assert set(re.findall("^### (.*)", page, re.MULTILINE)) == errata
    assert set(re.findall(r"\]\(#(.*?)\)", page)) == errata
    assert "| 5.5, (5.21) | tan 4ψ | tan 4φ |" in page


def test_text_stays_text_in_markdown():
    page = latex.errata(*decided("tests/data/awkward.py"))
    assert r"a\_b 5% \& \#1 \\input{x}" in page
    assert r"\<b\> \|" in page


def test_claims_and_elements_render_in_jupyter():
    claims = load(str(ROOT / "examples/rotors.py")).claims
    assert r"\widetilde{\boldsymbol{R}} = 1" in claims["unit-rotor"]._repr_latex_()
    assert "Corrected" in claims["rotors-commute"]._repr_latex_()
    assert (dirac.zeta[0] * dirac.zeta[1])._repr_latex_() == r"$ - \boldsymbol{\zeta}_{3}$"


@needs_pdflatex
def test_what_jupyter_gets_is_valid_latex(tmp_path, results):
    first_of_topics = (topic.claims[0] for topic in load().topics if topic.claims)
    formulas = filter(None, (each._repr_latex_() for each in first_of_topics))
    compiled(tmp_path, ARTICLE % "\n".join(rf"\sbox0{{{each}}}" for each in formulas))
