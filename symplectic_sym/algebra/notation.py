"""How a value was written, kept beside the value so that LaTeX shows what was proved."""

from __future__ import annotations

import re
from enum import IntEnum
from functools import lru_cache
from hashlib import blake2b
from typing import Any, NamedTuple, TypeAlias

import sympy
from sympy.printing.conventions import split_super_sub
from sympy.printing.latex import LatexPrinter, greek_letters_set

Scalar: TypeAlias = Any  # a SymPy expression or an integer; SymPy has no type annotations


class Binding(IntEnum):
    """How tightly a piece of notation holds together; a looser one gets brackets."""

    SUM = 1
    DOT = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


class Operand(NamedTuple):
    value: Notation | Scalar
    needs: Binding = Binding.SUM


class Definition(NamedTuple):
    """The LaTeX `symbol` stands for `value`, a quantity or a scalar.

    A `meaning` in plain text is printed in place of the value. An empty one leaves it to the prose.
    """

    symbol: str
    value: Any
    meaning: str | None = None


class Notation:
    """LaTeX with holes for operands. It is typeset only on request, which is slow.

    A letter, or a part of one such as A¹₀, knows the `definition` that a reader needs for it.
    """

    def __init__(
        self,
        *parts: str | Operand,
        binding: Binding = Binding.ATOM,
        definition: Definition | None = None,
    ) -> None:
        self.parts = parts
        self.binding = binding
        self.definition = definition
        self.fingerprint = digest(
            *(part if isinstance(part, str) else fingerprint(part.value) for part in parts)
        )

    def __str__(self) -> str:
        texts = [part if isinstance(part, str) else tex(*part) for part in self.parts]
        if texts[::2] == [r"\frac{", "}{", "}"] and r"\begin{pmatrix}" in texts[1]:
            above = self.parts[1]  # a matrix is too tall to stand on a bar
            assert isinstance(above, Operand)
            return rf"\frac{{1}}{{{texts[3]}}}\,{tex(above.value, Binding.PRODUCT)}"
        return "".join(texts).replace(" + -", " - ")


class Guarded(Notation):
    """It reads as `value`, and knows that code will `use` something else under a `condition`."""

    def __init__(self, condition: Scalar, use: Notation | Scalar, value: Notation | Scalar) -> None:
        super().__init__(Operand(value), binding=_binding(written(value)))
        self.condition, self.use = condition, use
        self.fingerprint = fingerprint(value)


def atom(tex: str, value: Any = None) -> Notation:
    """The notation for a single, possibly decorated, letter that may stand for a `value`."""
    binding = Binding.POWER if "^" in tex or "'" in tex else Binding.ATOM
    definition = None if value is None else Definition(tex, value)
    return Notation(tex, binding=binding, definition=definition)


def spelled(value: Scalar) -> Notation:
    """The notation of a scalar: the expression itself."""
    return Notation(Operand(value), binding=_binding(getattr(value, "notation", value)))


def digest(*words: str) -> str:
    return blake2b("\0".join(words).encode(), digest_size=16).hexdigest()


@lru_cache(maxsize=1 << 16, typed=True)
def fingerprint(value: Notation | Scalar) -> str:
    """An identity for `value` that, unlike `hash`, is the same in every process."""
    if hasattr(value, "fingerprint"):
        return str(value.fingerprint)
    if isinstance(value, sympy.Symbol):  # its name alone does not tell it from another
        facts = sorted(value.assumptions0.items()), getattr(value, "dummy_index", None)
        return digest("Symbol", value.name, str(facts))
    arguments = getattr(value, "args", ())
    return digest(
        type(value).__name__, *(map(fingerprint, arguments) if arguments else [str(value)])
    )


def letter(name: str) -> str:
    """The LaTeX for a Python name: `phi` gives φ, `e1` gives e₁, other words stay words."""
    name = "lambda" if name == "lam" else name  # a keyword in Python
    stem, _, subscripts = split_super_sub(name)
    if stem.lower() in greek_letters_set:
        head = sympy.latex(sympy.Symbol(stem))
    elif re.fullmatch("[A-Za-z]", stem):
        head = stem
    else:
        return _word(name)
    if not subscripts:
        return head if name == stem else _word(name)
    return f"{head}_{{{_word(','.join(subscripts))}}}"


def _word(name: str) -> str:
    safe = re.sub(r"[^A-Za-z0-9,_]", lambda found: f"U{ord(found[0]):04X}", name)
    return safe if safe.isdigit() else r"\mathrm{" + safe.replace("_", r"\_") + "}"


def tex(value: Notation | Scalar, needs: Binding = Binding.SUM) -> str:
    """The LaTeX for `value`, in brackets if it binds less tightly than its place needs."""
    form = written(value)
    text = str(form) if isinstance(form, Notation) else _Printer().doprint(form)
    return rf"\left({text}\right)" if _binding(form) < needs else text


def cases(condition: Scalar, if_true: Notation | Scalar, if_false: Notation | Scalar) -> Notation:
    return Notation(
        r"\begin{cases}",
        *(Operand(if_true), r" & \text{if } ", Operand(condition)),
        *(r" \\ ", Operand(if_false), r" & \text{otherwise}\end{cases}"),
        binding=Binding.SUM,
    )


def _binding(value: Notation | Scalar) -> Binding:
    if isinstance(value, Notation):
        return value.binding
    value = sympy.sympify(value)
    if not isinstance(value, sympy.Expr) or value.as_coeff_Mul()[0].is_negative:
        return Binding.SUM
    if value.is_Add:  # it is printed as a fraction or a multiple, if its terms have a common size
        return Binding.SUM if _common_size(value) == 1 else Binding.PRODUCT
    if value.is_Integer and "^" in _integer(value):
        return Binding.PRODUCT
    is_atom = value.is_Integer or value.is_Symbol or isinstance(value, sympy.Abs)
    return Binding.ATOM if is_atom or value in (sympy.I, sympy.pi) else Binding.PRODUCT


def _common_size(total: Scalar) -> Scalar:
    """The size of the coefficients of a sum, if they all have one. SymPy multiplies it in."""
    size, *others = {abs(term.as_coeff_Mul()[0]) for term in total.args}
    return size if size.is_Rational and not others else 1


def _integer(value: Scalar) -> str:
    """Five zeros and more at the end are a power of ten. A long power stays one."""
    digits, lead = str(value), str(value).rstrip("0")
    if len(digits) - len(lead) < 5 or len(lead) > 3:
        power = len(digits) > 12 and sympy.perfect_power(value)
        return "{}^{{{}}}".format(*power) if power else digits
    return rf"{lead} \times " * (lead != "1") + f"10^{{{len(digits) - len(lead)}}}"


def written(value: Any) -> Notation | Scalar:
    """The notation of `value`, where it has one. A notation that only wraps a scalar is opened."""
    form = getattr(value, "notation", value)
    parts = form.parts if isinstance(form, Notation) else ()
    if len(parts) == 1 and isinstance(parts[0], Operand):
        return written(parts[0].value)
    return form


_TRIGONOMETRIC = sympy.cos, sympy.sin, sympy.tan, sympy.cosh, sympy.sinh, sympy.tanh
_JUNCTIONS = sympy.And, sympy.Or
_FUNCTIONS = {
    sympy.log: r"\log",
    sympy.asin: r"\arcsin",
    sympy.acos: r"\arccos",
    sympy.atan: r"\arctan",
    sympy.atan2: r"\operatorname{atan2}",
    sympy.asinh: r"\operatorname{arsinh}",
    sympy.acosh: r"\operatorname{arcosh}",
    sympy.atanh: r"\operatorname{artanh}",
}


def _reading_order(text: str) -> str:
    text = re.sub(r"\^\{(\d)\}", r"^0\1", text)  # x² before x¹⁰
    return re.sub(r"\\(left|right|vec|boldsymbol)|[{}()|\\ ]", "", text)


class _Printer(LatexPrinter):  # type: ignore[misc]
    """SymPy's printer, for symbols that stand for a written expression.

    SymPy would order those by their fingerprints. Here, terms and factors go by their text.
    """

    def _print(self, expr: Scalar, **settings: Any) -> str:
        if hasattr(expr, "notation"):
            return tex(expr)
        if isinstance(expr, _TRIGONOMETRIC):
            return self._trigonometric(expr)
        if name := _FUNCTIONS.get(type(expr)):
            return rf"{name}\left({', '.join(map(tex, expr.args))}\right)"
        return str(super()._print(expr, **settings))

    def _print_Rational(self, expr: Scalar) -> str:
        size = _integer(abs(expr.p))
        if size == "1" and re.fullmatch(r"10\^\{\d+\}", _integer(expr.q)):
            return "-" * (expr.p < 0) + _integer(expr.q).replace("{", "{-")
        size = size if expr.q == 1 else rf"\frac{{{size}}}{{{_integer(expr.q)}}}"
        return "-" * (expr.p < 0) + size

    def _print_And(self, expr: Scalar) -> str:
        """In words, as ∧ and ∨ are products."""
        word = "and" if isinstance(expr, sympy.And) else "or"
        parts = (
            tex(each, Binding.ATOM if isinstance(written(each), _JUNCTIONS) else Binding.SUM)
            for each in expr.args
        )
        return rf"\ \text{{{word}}}\ ".join(sorted(parts, key=_reading_order))

    _print_Or = _print_And

    def _print_Not(self, expr: Scalar) -> str:
        return rf"\text{{not}}\ {tex(expr.args[0], Binding.ATOM)}"

    def _print_Abs(self, expr: Scalar) -> str:
        return rf"\left|{tex(expr.args[0])}\right|"

    def _trigonometric(self, expr: Scalar, power: str = "") -> str:
        multiple, angle = expr.args[0].as_coeff_Mul()
        is_plain = multiple > 0 and _binding(written(angle)) >= Binding.POWER
        argument = tex(expr.args[0], Binding.SUM if is_plain else Binding.ATOM)
        return f"\\{type(expr).__name__}{power} {argument}"

    def _print_Float(self, expr: Scalar) -> str:
        return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", f"{float(expr):.12g}")

    def _print_Add(self, expr: Scalar) -> str:
        if (size := _common_size(expr)) != 1:
            inner = sympy.Add(*(term / size for term in expr.args))
            above = tex(inner) if size.p == 1 else f"{_integer(size.p)}{tex(inner, Binding.ATOM)}"
            return above if size.q == 1 else rf"\frac{{{above}}}{{{_integer(size.q)}}}"
        terms = []
        for term in expr.args:
            is_negative = bool(term.as_coeff_Mul()[0].is_negative)
            text = tex(-term if is_negative else term, Binding.DOT)
            rest = term.as_coeff_Mul()[1]
            key = text if rest in (term, -term) or term.is_Number else tex(rest, Binding.DOT)
            terms.append((is_negative, _reading_order(key), text))
        signed = (f"{'-' if is_negative else '+'} {text}" for is_negative, _, text in sorted(terms))
        return " ".join(signed).removeprefix("+ ")

    def _print_Mul(self, expr: Scalar) -> str:
        coefficient, rest = expr.as_coeff_Mul()
        top, bottom = abs(coefficient).as_numer_denom()
        above, below = [top], [bottom]
        for factor in sympy.Mul.make_args(rest):
            is_divisor = factor.is_Pow and factor.exp.is_negative
            (below if is_divisor else above).append(1 / factor if is_divisor else factor)
        text, divisor = self._product(above), self._product(below)
        if divisor != "1":
            text = rf"\frac{{{text}}}{{{divisor}}}"
        elif coefficient == -1 and len(above) == 2:
            text = tex(rest, Binding.DOT)
        return "-" + text if coefficient < 0 else text

    def _product(self, factors: list[Scalar]) -> str:
        """Numbers first, then letters, then brackets; functions last, where they end plainly."""
        factors = [factor for factor in factors if factor != 1] or [sympy.S.One]
        needs = Binding.PRODUCT if len(factors) > 1 else Binding.SUM
        ranked = []
        for factor in factors:
            text = tex(factor, needs)
            is_function = isinstance(factor.as_base_exp()[0], _TRIGONOMETRIC)
            is_constant = factor.is_number and not isinstance(factor, sympy.Function)
            rank = is_function, not factor.is_Number, not is_constant, text.startswith(r"\left(")
            ranked.append((rank, _reading_order(text), text))
        return re.sub(r"^(\d+)\\,", r"\1 ", r"\,".join(text for *_, text in sorted(ranked)))

    def _print_Pow(self, expr: Scalar) -> str:
        base, exponent = expr.args
        if exponent.is_negative:
            return self._print_Mul(expr)
        if exponent is sympy.S.Half:
            is_length = getattr(written(base), "parts", ())[::2] == (r"\left|", r"\right|^{2}")
            return tex(base).removesuffix("^{2}") if is_length else rf"\sqrt{{{tex(base)}}}"
        power = f"^{{{exponent if exponent.is_Rational else tex(exponent)}}}"
        if isinstance(base, _TRIGONOMETRIC):
            return self._trigonometric(base, power)
        return tex(base, Binding.ATOM) + power
