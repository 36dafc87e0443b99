import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symplectic_sym.latex.prose import code, prose


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Σ⃗²", r"$\vec{\Sigma}^{2}$"),
        ("Σ⁰₀", r"$\Sigma^{0}_{0}$"),
        ("ε_II²", r"$\varepsilon^{2}_{\mathrm{II}}$"),
        ("e⃗∧x′", r"$\vec{e} {\wedge} x^{\prime }$"),
        ("R Σ̃ Rᵀ", r"$R \, \tilde{\Sigma} \, R^{\intercal }$"),
        ("A⁻¹ ≠ Z̄", r"$A^{-1}$ ${\neq}$ $\bar{Z}$"),
        ("A matrix A is a sum.", "A matrix $A$ is a sum."),
        ("H. E. Müller's appendix A", r"H. E. M\"{u}ller's appendix A"),
        ('a "word"', "a ``word''"),
        ("snake_case 5% R&D #1", r"snake\_case 5\% $R$\&$D$ \#1"),
        (r"\input{file}", r"${\backslash}$input${\{}$file${\}}$"),
        ("see `ss.det_4`", r"see \texttt{ss.det\symbol{95}4}"),
        ("L/√(ε₁ + 2)", r"$L$/{}$\sqrt{\mbox{$\varepsilon_{1}$~+ 2}}${}"),
        ("a is a sum", "$a$ is a sum"),
        (
            "[[0, 1], [x, 0]]",
            r"{}$\bigl(\begin{smallmatrix}\text{0} & \text{1} \\ \text{$x$} & \text{0}"
            r"\end{smallmatrix}\bigr)${}",
        ),
        ("--out", "-{}-out"),
        ("漢", r"{[U+6F22]}\allowbreak{}"),
    ],
)
def test_text_and_mathematics(text, expected):
    assert prose(text) == expected


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text())
def test_any_text_becomes_one_line_of_ascii(text):
    for typeset in (prose(text), code(text)):
        assert typeset.isascii()
        assert typeset.isprintable()
