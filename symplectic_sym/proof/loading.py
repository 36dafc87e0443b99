"""Loading of a derivations package, ours or a user's, by name or by path."""

from __future__ import annotations

import importlib
import pkgutil
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from .claims import DECLARATIONS, Claim, Formula
from .errors import DerivationError, explain
from .importing import OURS, PRIVATE, importing

IMPORTED_AT = time.time_ns()


class Part(NamedTuple):
    """A folder within a package, with the title and the introduction of its docstring."""

    name: str
    title: str
    introduction: str


@dataclass(frozen=True)
class Topic:
    """One module. Its docstring's first line is the `title`, and the rest the `introduction`.

    `parts` are the folders that it lies in, from the outermost. The `name` is the module's, after
    those of its folders if another topic has the same.
    """

    name: str
    title: str
    introduction: str
    claims: list[Claim]
    formulas: list[Formula[Any, Any]]
    parts: tuple[Part, ...] = ()


class Slip(NamedTuple):
    """A typographical error in the source, of which there is nothing to prove."""

    place: str
    printed: str
    meant: str


@dataclass(frozen=True)
class Derivations:
    """A package. Its `slips` are those that its modules list as `SLIPS`.

    It was loaded from `source`, which lies in `folder`. None of its `modules`, which are import
    names, was read before the time `loaded_at`.
    """

    name: str
    title: str
    introduction: str
    topics: list[Topic]
    slips: list[Slip]
    source: str = OURS
    folder: Path = Path()
    modules: tuple[str, ...] = ()
    loaded_at: int = 0

    @property
    def claims(self) -> dict[str, Claim]:
        return {claim.id: claim for topic in self.topics for claim in topic.claims}

    @property
    def formulas(self) -> list[Formula[Any, Any]]:
        return [formula for topic in self.topics for formula in topic.formulas]

    def select(self, ids: Iterable[str] | None) -> list[Claim]:
        """The claims with these `ids`, each once; or all."""
        claims = self.claims
        chosen = dict.fromkeys(claims if ids is None else ids)
        for id in chosen:
            if id not in claims:
                hint = "".join(f"; did you mean {n!r}?" for n in get_close_matches(id, claims, 1))
                raise DerivationError(f"there is no claim {id!r}{hint}")
        return [claims[id] for id in chosen]


def load(source: str = OURS) -> Derivations:
    """Load a module or a package of derivations, given its import name, file or folder.

    A package's topics come in the order of its `TOPICS`, a list of module names, and then by name.
    A part of a package comes with those claims of the rest that its formulas name.
    """
    started = time.time_ns()
    try:
        with importing(source) as root:
            modules = list(_modules(root))
            topics = [_topic(module, parts) for module, parts in modules]
            borrowed = list(_borrowed(root, topics))
        slips = [Slip(*slip) for module, _ in modules for slip in getattr(module, "SLIPS", [])]
    except Exception as error:
        raise explain(error) from error
    cover, topics = topics[0], [each for each in topics + borrowed if each.claims or each.formulas]
    if not topics:
        raise DerivationError(f"{source} declares no claim and no formula")
    names = [module.__name__ for module, _ in modules]
    names += [name for topic in borrowed for claim in topic.claims for name in claim.modules]
    derivations = Derivations(
        root.__name__.removeprefix(PRIVATE),
        cover.title,
        cover.introduction,
        _named_apart(topics),
        slips,
        source,
        folder=Path(next(iter(getattr(root, "__path__", [])), Path(root.__file__ or "").parent)),
        modules=tuple(names),
        loaded_at=started if root.__name__.startswith(PRIVATE) else IMPORTED_AT,
    )
    _check_names(derivations)
    return derivations


def _modules(
    root: ModuleType, parts: tuple[Part, ...] = ()
) -> Iterator[tuple[ModuleType, tuple[Part, ...]]]:
    """`root` and the modules in it, each with the folders that it lies in."""
    yield root, parts
    folders = [Path(each) for each in getattr(root, "__path__", [])]
    found = {each.name for each in pkgutil.iter_modules(map(str, folders))}
    found |= {each.name for folder in folders for each in folder.iterdir() if _has_claims(each)}
    for name in dict.fromkeys([*getattr(root, "TOPICS", []), *sorted(found - {"__main__"})]):
        module = importlib.import_module(f"{root.__name__}.{name}")
        yield from _modules(module, (*parts, _part(module)) if _is_folder(module) else parts)


def _is_folder(module: ModuleType) -> bool:
    return hasattr(module, "__path__")


def _has_claims(path: Path) -> bool:
    """Whether it is a folder of derivations, which needs no `__init__.py`."""
    if not path.is_dir() or "." in path.name or path.name in ("build", "site-packages"):
        return False
    declares = (b"symplectic_sym.proof" in each.read_bytes() for each in path.glob("*.py"))
    return any(declares) or any(map(_has_claims, path.iterdir()))


def _part(module: ModuleType) -> Part:
    name = module.__name__.rpartition(".")[2].removeprefix(PRIVATE)
    title, _, introduction = (module.__doc__ or name).strip().partition("\n")
    return Part(name, title.rstrip("."), introduction.strip())


def _topic(module: ModuleType, parts: tuple[Part, ...]) -> Topic:
    declared = getattr(module, DECLARATIONS, [])
    claims = [each for each in declared if isinstance(each, Claim)]
    formulas = [each for each in declared if isinstance(each, Formula)]
    return Topic(*_part(module), claims, formulas, parts)


def _borrowed(root: ModuleType, topics: list[Topic]) -> Iterator[Topic]:
    missing = {id for topic in topics for each in topic.formulas for id in each.proved_by}
    missing -= {claim.id for topic in topics for claim in topic.claims}
    top = OURS if root.__name__.startswith(OURS) else root.__name__.partition(".")[0]
    for module, parts in _modules(sys.modules[top]) if missing else ():
        topic = _topic(module, parts)
        yield replace(topic, claims=[c for c in topic.claims if c.id in missing], formulas=[])


def _named_apart(topics: list[Topic]) -> list[Topic]:
    count = Counter(topic.name for topic in topics)
    return [
        replace(each, name="_".join([*(part.name for part in each.parts), each.name]))
        if count[each.name] > 1
        else each
        for each in topics
    ]


def _check_names(derivations: Derivations) -> None:
    claims = [(f"id {c.id!r}", c.location) for topic in derivations.topics for c in topic.claims]
    formulas = [(f"name {each.name!r}", each.location) for each in derivations.formulas]
    first: dict[str, object] = {}
    for name, location in claims + formulas:
        if name in first:
            raise DerivationError(f"duplicate {name}, first used at {first[name]}", location)
        first[name] = location
    known = derivations.claims
    for formula in derivations.formulas:
        for id in formula.proved_by:
            if id not in known:
                raise DerivationError(f"there is no claim {id!r}", formula.location)
