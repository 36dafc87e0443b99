"""The documents that are written from decided claims, each through a template."""

from __future__ import annotations

import inspect
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from ..proof.claims import Body, Formula, summary
from ..proof.errors import DerivationError, explain
from ..proof.loading import Derivations, Part, Topic
from ..proof.procedures import Procedure
from ..proof.verdicts import Result, remembered
from .index import in_order, places
from .legends import legend
from .passages import defining, layout, shared
from .procedures import steps
from .prose import code, one_line, prose
from .sheets import Row, Sheet, sheet
from .tables import tables
from .words import Math, Words

# The room for a display, in em: on the handbook's page, and on that of a plain article.
_HANDBOOK, _ARTICLE = 44, 31
_TABLES = 56  # in their smaller type


class Section(NamedTuple):
    """A topic, the `parts` that begin with it, and the definitions that its claims share."""

    topic: Topic
    parts: list[Part]
    results: list[Result]
    procedures: list[Procedure[Any, Any]]
    definitions: list[Row]


def handbook(derivations: Derivations, results: Sequence[Result]) -> str:
    """A LaTeX document of `results`: the identities by topic, the errata, tables and an index."""
    is_whole = len(results) == len(derivations.claims)
    shown = tables(results, _TABLES) if is_whole else []
    return _render("handbook.tex", derivations, results, _HANDBOOK, is_whole=is_whole, tables=shown)


def fragment(derivations: Derivations, results: Sequence[Result]) -> str:
    """The identities alone, for `\\input` in a document that loads amsmath and amssymb."""
    return _render("fragment.tex", derivations, results, _ARTICLE)


def errata(derivations: Derivations, results: Sequence[Result]) -> str:
    """A Markdown page of the refuted claims, the unstated conditions and the slips."""
    page = _render("errata.md", derivations, results, _HANDBOOK)
    return re.sub(r"\n{3,}", "\n\n", page).replace(r"\operatorname", r"\mathrm")  # for GitHub


def flaws(results: Sequence[Result]) -> list[str]:
    """What would have misled in print: tautologies, and letters with two meanings in a statement.

    The documents leave out the plainest of the first, and tell the second apart by primes.
    """
    return [
        f"{flaw} (claim {result.claim.id})"
        for result in results
        if not result.problem
        for flaw in _stated(result).flaws
    ]


def typeset(result: Result) -> None:
    """Do the slow part of all documents for one result, which remembers it."""
    _stated(result)
    tables([result], _TABLES)
    if result.verdict in ("refuted", "conditional"):
        _failure(result)


def _render(
    name: str, derivations: Derivations, results: Sequence[Result], limit: float, **more: Any
) -> str:
    for result in results:
        if result.problem:
            raise DerivationError(result.problem)
    pages = {code(each.claim.id): each.claim.id for each in results if name == "handbook.tex"}
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        block_start_string="<%",  # braces belong to LaTeX
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<%#",
        comment_end_string="#%>",
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        prose=partial(_sentence, text=partial(_with_pages, pages), math="${}$"),
        code=code,
        one_line=one_line,
        markdown=partial(_sentence, text=_escaped_for_markdown, math="$`{}`$"),
        paragraphs=_paragraphs,
        blocks=_blocks,
        summary=summary,
    )
    environment.globals.update(
        stated=lambda result, known=(): layout(_stated(result), limit, known),
        failure=lambda result: layout(_failure(result), limit),
        legend=lambda result: legend(_stated(result).unknowns),
        omits_guards=lambda result: _stated(result).omits_guards,
        defining=lambda lead, rows: list(defining(lead, rows, limit)),
        formulas=partial(_formulas, derivations),
        sections=partial(_sections, derivations, results),
        places=places,
        steps=steps,
        tested=_tested,
    )
    return environment.get_template(name + ".jinja").render(
        more,
        derivations=derivations,
        results=results,
        totals=Counter(result.verdict for result in results),
        refuted=_in_source_order(results, "refuted"),
        conditional=_in_source_order(results, "conditional"),
    )


def _in_source_order(results: Sequence[Result], verdict: str) -> list[Result]:
    def section(result: Result) -> str:
        return in_order(re.split("[,;]", result.claim.place)[0])

    return sorted((result for result in results if result.verdict == verdict), key=section)


@remembered
def _stated(result: Result) -> Sheet:
    """What is true: the claim, or its correction."""
    body = result.claim.correction or result.claim.body
    statements = [each.statement for each in result.holding.outcomes]
    try:
        return sheet(body, statements)
    except Exception as error:
        raise explain(error, body) from error


@remembered
def _failure(result: Result) -> Sheet:
    """The first statement that does not hold, as printed or without its condition, and why."""
    run = result.breakdown if result.verdict == "conditional" else result.printed
    assert run
    outcome = run.failure
    assert outcome
    if not outcome.counterexample:
        return Sheet([], {}, [], ["The formula has no value in this case."])
    return sheet(run.body, [outcome.statement], outcome.counterexample)


def _sections(derivations: Derivations, results: Sequence[Result]) -> list[Section]:
    """Topics outside all folders come first, so that they fall under no part."""
    by_claim = {result.claim: result for result in results}
    is_whole = len(results) == len(derivations.claims)
    found = []
    parts: tuple[Part, ...] = ()
    for topic in sorted(derivations.topics, key=lambda topic: bool(topic.parts)):
        own = [by_claim[claim] for claim in topic.claims if claim in by_claim]
        public = [each for each in topic.formulas if isinstance(each, Procedure) and is_whole]
        public = [each for each in public if not each.is_internal]
        if own or public:
            opened = [p for k, p in enumerate(topic.parts, 1) if topic.parts[:k] != parts[:k]]
            found.append(Section(topic, opened, own, public, shared(list(map(_stated, own)))))
            parts = topic.parts
    return found


def _formulas(derivations: Derivations, result: Result) -> list[Formula[Any, Any]]:
    return [each for each in derivations.formulas if result.claim.id in each.proved_by]


def _tested(formulas: Sequence[Formula[Any, Any]]) -> list[str]:
    """The flags that have a test and no proof. One that is the whole result has no own name."""
    flags = (each.name if flag == "result" else flag for each in formulas for flag in each.tested)
    return list(dict.fromkeys(flags))


def _paragraphs(source: str | Body) -> list[str]:
    return [one_line(each) for each in re.split(r"\n\s*\n", _text(source)) if each.strip()]


def _blocks(source: str | Body) -> list[tuple[bool, list[list[str]]]]:
    """Whether each block is a numbered list, and the lines of its items. A paragraph has one item.

    Every second line was indented deeply, and is a display.
    """
    found = []
    for paragraph in filter(str.strip, re.split(r"\n\s*\n", _text(source))):
        before, *parts = re.split(r"(?m)^\s*(\d+)\. ", paragraph)
        is_list = parts[2:] and list(map(int, parts[::2])) == list(range(1, len(parts) // 2 + 1))
        blocks = [(False, [before]), (True, parts[1::2])] if is_list else [(False, [paragraph])]
        found += [
            (is_numbered, [list(map(one_line, re.split(r"\n {7,}(.*)", item))) for item in items])
            for is_numbered, items in blocks
            if items[0].strip()
        ]
    return found


def _with_pages(ids: dict[str, str], text: str) -> str:
    """The prose, with the page after each claim that it names between backticks."""

    def paged(name: re.Match[str]) -> str:
        return name[0] + (rf" on page~\pageref{{claim:{ids[name[0]]}}}" if name[0] in ids else "")

    return re.sub(r"\\texttt\{[^{}]*\}", paged, prose(text))


def _text(source: str | Body) -> str:
    return source if isinstance(source, str) else inspect.getdoc(source) or ""


def _sentence(words: Words | str, text: Callable[[str], str], math: str) -> str:
    """`words` in a markup that has an escape for `text` and a format for `math`."""
    written = ""
    for word in [words] if isinstance(words, str) else words:
        if isinstance(word, Math):
            written += math.format(word)
        else:
            written += " " * word.startswith(" ") + text(word) + " " * word.endswith(" ")
    return written.strip()


def _escaped_for_markdown(text: str) -> str:
    """Code between backticks is left as it is."""
    special = r"(`[^`|]+`)|[\\`*_\[\]<>|$&~#]"
    return re.sub(special, lambda found: found[1] or "\\" + found[0], one_line(text))
