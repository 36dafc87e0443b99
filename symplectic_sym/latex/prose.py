"""From plain text to LaTeX. Unicode mathematics is typeset; every other character stays text.

The result is ASCII, and needs no font beyond Computer Modern and no package beyond amssymb.
"""

from __future__ import annotations

import re
import unicodedata


def _table(pairs: str) -> dict[str, str]:
    return {pair[0]: pair[1:] for pair in pairs.split()}


_GREEK = _table(r"""
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa
    λ\lambda μ\mu µ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\phi ϕ\phi χ\chi ψ\psi ω\omega
    Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
    ℝ\mathbb{R} ℂ\mathbb{C} ℍ\mathbb{H} ℕ\mathbb{N} ℚ\mathbb{Q} ℤ\mathbb{Z} ℓ\ell
""")
_SIGNS = _table(r"""
    −- ±\pm ∓\mp ×\times ·\cdot ∧\wedge ⊗\otimes ⊕\oplus ∘\circ ⊥\perp ∥\parallel ‖\| √\surd
    ≠\neq ≤\leq ≥\geq ≈\approx ≅\cong ≡\equiv ∝\propto ∈\in ⊂\subset ∞\infty ∂\partial ∇\nabla
    ∑\sum ∏\prod ∫\int →\to ↦\mapsto ↔\leftrightarrow ⇒\Rightarrow ⇔\Leftrightarrow ⟨\langle
    ⟩\rangle ½\frac12 ¼\frac14 ¾\frac34 °{}^\circ †\dagger << >> || $\$ \\backslash {\{ }\} ~\sim
""")
_MATH_ACCENTS = {"\u20d7": "vec", "\u0303": "tilde", "\u0304": "bar", "\u0302": "hat"}
_TEXT_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_TEXT = _table(r"""
    _\_ %\% &\& #\# ^\^{} –-- —--- ‘` ’' “`` ”'' …\dots{} `\`{} "\texttt{"}
    ß\ss{} ø\o{} Ø\O{} æ\ae{} Æ\AE{} œ\oe{} Œ\OE{} ł\l{} Ł\L{} §$\mathsection$
""")

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵀᴺᵃᵇʲᵏˡᵐᵒᵖ′″"
_LOWERED = "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑᵢⱼₖₗₘₙₒₚₓ"
_SCRIPTS = f"[{_RAISED}{_LOWERED}]"
_ACCENTS = f"[{''.join(_MATH_ACCENTS)}]"
_LATIN = r"[A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f\u0300-\u036f]"
_GREEK_LETTER = f"[{''.join(_GREEK)}]"
_WORD_OR_INITIAL = r"""
    (?: a | I(?!\ [A-ZΓ-Ω]\b) | (?:^|(?<=[.:]\ ))A )
    \ (?![=+−±<>≤≥]|(?:and|or|is|are|has|does|in|of)\b)
    | ^A, | (?<=ppendix\ )[A-Z]
    | [A-Z]\.\ [A-Z]\. | (?<=\b[A-Z]\.\ )[A-Z]\.
"""

# A letter is mathematics if it is Greek, bears a mark, touches such a letter, or stands alone.
_PIECES = re.compile(
    rf"""
    `(?P<code>[^`]+)`
    | (?P<letter>{_GREEK_LETTER}
        | (?<!{_LATIN}{{2}}) [A-Za-z] (?=\u20d7|{_ACCENTS}?{_SCRIPTS})
        | (?<!{_LATIN}) [A-Za-z] (?={_GREEK_LETTER}|[A-Z]{{1,2}}{_SCRIPTS})
        | (?<!{_LATIN}|['’_\\.-]) (?!{_WORD_OR_INITIAL}) [A-Za-z]
          (?={_ACCENTS}*(?!{_LATIN}|[_'’]|\.\w)) )
      (?P<accents>{_ACCENTS}*) (?P<index>_[A-Za-z0-9]+)? (?P<scripts>{_SCRIPTS}*)
    | (?P<loose>{_SCRIPTS}+)
    | (?P<text>[A-Za-z][\u0300-\u036f]*|.)
    """,
    re.VERBOSE,
)
_ROOT = re.compile(
    rf"√(?:\((?P<long>(?:[^()`]|\([^()`]{{,20}}\)){{1,24}})\)(?!{_SCRIPTS})"
    rf"|(?P<short>\d{{1,9}}(?![\w.])|(?:{_GREEK_LETTER}|[A-Za-z](?!{_LATIN})){_ACCENTS}?{_SCRIPTS}{{,4}}))"
)
_MATRIX = re.compile(r"\[\[([^][`]{1,30})\], \[([^][`]{1,30})\]\]")
_OPERATORS = set("=+−<>≤≥")  # no line starts with one
_LONGEST_WORD = 24


def prose(text: str) -> str:
    """`text` as one paragraph. What stands between backticks is set as code."""
    text = one_line(unicodedata.normalize("NFD", text)).replace("=\u0338", "≠")
    text = re.sub(r'(?<!\w)"(\S[^"]*)"', r"“\1”", text)
    for pattern, typeset_part in ((_MATRIX, _matrix), (_ROOT, _root)):
        if (found := pattern.search(text)) and text.count("`", 0, found.start()) % 2 == 0:
            before, after = text[: found.start()], text[found.end() :]
            left, right = (" " if gap == " " else "{}" for gap in (before[-1:], after[:1]))
            return f"{prose(before)}{left}${typeset_part(found)}${right}{prose(after)}"
    typeset, unbroken, follows_letter = "", 0, False
    for piece in _PIECES.finditer(text):
        following = _PIECES.match(text, piece.end()) if piece[0] == " " else None
        is_product = follows_letter and following and following["letter"]
        is_tied = following and follows_letter and following[0] in _OPERATORS
        typeset += r"$\,$" if is_product else "~" if is_tied else _piece(piece)
        follows_letter = bool(piece["letter"])
        unbroken = 0 if piece[0] == " " and not is_product else unbroken + 1
        typeset += r"\allowbreak{}" * (unbroken > 0 and unbroken % _LONGEST_WORD == 0)
    typeset = re.sub(r"(?<!\\)\$\$", " ", typeset)  # neighbours share one formula
    return re.sub(r"(?<=[!?])`", "{}`", typeset)


def code(text: str) -> str:
    """`text` in typewriter type, where every ASCII character has its own glyph."""
    typeset = ""
    for position, each in enumerate(one_line(text), 1):
        is_special = each in "\\{}$&#^_~%`"
        typeset += (
            rf"\symbol{{{ord(each)}}}" if is_special else each if each.isascii() else prose(each)
        )
        typeset += r"\allowbreak{}" * (position % _LONGEST_WORD == 0 and len(text) > 40)
    return rf"\texttt{{{typeset}}}"


def one_line(text: str) -> str:
    """`text` without line breaks and control characters."""
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def _root(found: re.Match[str]) -> str:
    return rf"\sqrt{{\mbox{{{prose(found['long'] or found['short'])}}}}}"


def _matrix(found: re.Match[str]) -> str:
    rows = (" & ".join(rf"\text{{{prose(e)}}}" for e in row.split(", ")) for row in found.groups())
    return r"\bigl(\begin{smallmatrix}" + r" \\ ".join(rows) + r"\end{smallmatrix}\bigr)"


def _piece(piece: re.Match[str]) -> str:
    if piece["code"]:
        return code(piece["code"])
    if piece["loose"]:
        return f"${{}}{_scripts(piece['loose'])}$"
    if piece["text"]:
        following = piece.string[piece.end() : piece.end() + 1]
        is_ligature = piece["text"] == following and following in "-'"
        return _text(piece["text"]) + "{}" * is_ligature
    letter = _GREEK.get(piece["letter"], piece["letter"])
    for accent in piece["accents"]:
        letter = rf"\{_MATH_ACCENTS[accent]}{{{letter}}}"
    index = rf"\mathrm{{{piece['index'][1:]}}}" if piece["index"] else ""
    return f"${letter}{_scripts(piece['scripts'], index)}$"


def _scripts(marks: str, lowered: str = "") -> str:
    raised = ""
    for mark in marks:
        plain = unicodedata.normalize("NFKC", mark)
        plain = plain.replace("′", r"\prime ").replace("−", "-").replace("T", r"\intercal ")
        if mark in _RAISED:
            raised += plain
        else:
            lowered += plain
    return f"^{{{raised}}}" * bool(raised) + f"_{{{lowered}}}" * bool(lowered)


def _text(character: str) -> str:
    base, accents = character[0], character[1:]
    if base in _SIGNS:
        return f"${{{_SIGNS[base]}}}$"
    text = _TEXT.get(base, base if base.isascii() else _unknown(base))
    for accent in accents:
        known = _TEXT_ACCENTS.get(accent)
        text = rf"\{known}{{{text}}}" if known and text == base else text + _unknown(accent)
    return text


def _unknown(character: str) -> str:
    return rf"{{[U+{ord(character):04X}]}}\allowbreak{{}}"
