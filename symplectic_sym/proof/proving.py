"""The verdicts of many claims: from the cache where it has them, and else in parallel processes."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from .cache import Cache
from .claims import Claim
from .dependencies import Dependencies, joined, machinery
from .errors import DerivationError
from .loading import Derivations, load
from .processes import Stopped, Task, available_cores, run_all
from .verdicts import Finding, Record, Result, Run, verify

Records = list[Record | None]  # of a claim as printed, of its correction, and of its breakdown
Memory = dict[Hashable, Any]
Preparation = Callable[[Result], object]

_LOADED: dict[str, Derivations] = {}  # by source; a forked process inherits them


class _Answer(NamedTuple):
    """What a process found of a claim, with what each preparation remembered."""

    records: Records
    memories: dict[Preparation, Memory]


class Prover:
    """Decides the claims of one package. `time_limit` is for each claim, in seconds."""

    def __init__(
        self,
        derivations: Derivations,
        *,
        processes: int | None = None,
        time_limit: float | None = None,
        use_cache: bool = True,
    ) -> None:
        self.derivations = _LOADED[derivations.source] = derivations
        self._processes = processes or available_cores()
        self._time_limit = time_limit or math.inf
        self._cache = Cache(derivations, is_used=use_cache)
        self._dependencies = Dependencies(derivations)
        self._aside: dict[str, tuple[str | None, Task]] = {}
        self._done: dict[str, Any] = {}
        self.proved_anew: list[str] = []  # ids

    def decide(
        self,
        claims: Iterable[Claim],
        preparations: Sequence[Preparation] = (),
        progress: Callable[[Iterator[Any], int], Iterable[Any]] = lambda steps, _: steps,
    ) -> list[Result]:
        """The result of each claim. An error in one, or a lack of time, is that one's problem.

        Each preparation is called on each result that has no problem, by the process that has the
        statements at hand. What it has `remembered` comes back with the result, and is cached.
        """
        answers = {claim: self._recall(claim, preparations) for claim in claims}
        pending = []
        for claim, answer in answers.items():
            missing = [each for each in preparations if each not in answer.memories]
            if missing or not answer.records:
                pending.append((claim, missing))
        source, aside = self.derivations.source, list(self._aside.items())
        self._aside.clear()
        tasks = [task for _, (_, task) in aside] + [
            Task(partial(_answer, source, c.id, answers[c].records, missing), self._time_limit)
            for c, missing in pending
        ]
        finished = run_all(tasks, self._processes, partial(_loaded, source))
        for index, value in progress(finished, len(tasks)):
            if index >= len(aside):
                claim = pending[index - len(aside)][0]
                answers[claim] = self._receive(claim, answers[claim], value)
            elif value is not None and not isinstance(value, Stopped):
                name, (key, _) = aside[index]
                self._cache.put(name, key, self._done.setdefault(name, value))
        return [_result(claim, answer) for claim, answer in answers.items()]

    def kept(self, name: str, folder: str, compute: Callable[[], Any]) -> Any:
        """The value of `compute`, which depends on all derivations and this `folder` of ours."""
        key = self._whole_key(folder)
        value = self._done.get(name) or self._cache.get(name, key)
        if value is None:
            self._cache.put(name, key, value := compute())
        return value

    def anticipate(self, name: str, folder: str, compute: Callable[[Derivations], Any]) -> None:
        """Have a value for `kept` computed while the next claims are decided."""
        key = self._whole_key(folder)
        if self._cache.get(name, key) is None:
            self._aside[name] = key, Task(partial(_attempt, compute, self.derivations.source))

    def meanwhile(self, name: str, act: Callable[[Derivations], None]) -> None:
        """Have something done while the next claims are decided. A failure goes unnoticed."""
        self._aside[name] = None, Task(partial(_attempt, act, self.derivations.source))

    def _whole_key(self, folder: str) -> str | None:
        return joined(machinery(folder), self._dependencies.key(self.derivations.modules))

    def _entry(self, claim: Claim, part: Preparation | None = None) -> tuple[str, str | None]:
        """The name and the key of a claim's verdict in the cache, or of what `part` remembers."""
        modules = self._dependencies.key(claim.modules)
        if part is None:
            return claim.id, joined(machinery(), modules)
        folder = part.__module__.split(".")[1]
        return f"{claim.id} {folder} {part.__name__}", joined(machinery(folder), modules)

    def _recall(self, claim: Claim, preparations: Sequence[Preparation]) -> _Answer:
        kept = {each: self._cache.get(*self._entry(claim, each)) for each in preparations}
        memories = {each: memory for each, memory in kept.items() if memory is not None}
        return _Answer(self._cache.get(*self._entry(claim)) or [], memories)

    def _receive(self, claim: Claim, known: _Answer, found: _Answer | Stopped) -> _Answer:
        if not known.records:
            self.proved_anew.append(claim.id)
        if isinstance(found, Stopped) and found.is_late:
            reason = f"undecided: it ran past the time limit of {self._time_limit:g} s"
            return _failed("undecided", f"{claim.location}: the claim is {reason}")
        if isinstance(found, Stopped):
            return _failed("error", f"{claim.location}: {found.reason}")
        if not _result(claim, found).problem:
            self._cache.put(*self._entry(claim), found.records)
            for preparation, memory in found.memories.items():
                self._cache.put(*self._entry(claim, preparation), memory)
        return _Answer(found.records, known.memories | found.memories)


def _failed(status: str, text: str) -> _Answer:
    return _Answer([Record([Finding(status, text)]), None, None], {})


def _result(claim: Claim, answer: _Answer) -> Result:
    pairs = zip((claim.body, claim.correction, claim.breakdown), answer.records, strict=True)
    printed, correction, breakdown = (Run(b, r) if b and r else None for b, r in pairs)
    assert printed
    memory = {key: value for each in answer.memories.values() for key, value in each.items()}
    return Result(claim, printed, correction, breakdown, memory)


def _loaded(source: str) -> Derivations:
    if source not in _LOADED:
        _LOADED[source] = load(source)
    return _LOADED[source]


def _attempt(compute: Callable[[Derivations], Any], source: str) -> Any:
    with suppress(Exception):  # it is raised again, in its turn, where the value is needed
        return compute(_loaded(source))
    return None


def _answer(source: str, id: str, known: Records, preparations: list[Preparation]) -> _Answer:
    claim = _loaded(source).claims[id]
    try:
        result = _result(claim, _Answer(known, {})) if known else verify(claim)
    except DerivationError as error:
        return _failed("error", str(error))
    memories = {}
    for prepare in preparations if not result.problem else ():
        result.memory.clear()
        with suppress(Exception):  # as in `_attempt`
            prepare(result)
            memories[prepare] = dict(result.memory)
    runs = result.printed, result.correction, result.breakdown
    return _Answer([each.record if each else None for each in runs], memories)
