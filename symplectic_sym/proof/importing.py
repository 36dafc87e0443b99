"""The import of a module or a package, given its import name, its file or its folder."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from .errors import DerivationError

OURS = "symplectic_sym.derivations"
PRIVATE = "_derivations_"  # before the name of what is loaded by path
_helpers: set[str] = set()  # the modules that were imported from beside such a path


@contextmanager
def importing(source: str) -> Iterator[ModuleType]:
    """The module, in a context in which it finds the helper modules beside it."""
    path, ours = Path(source).resolve(), Path(__file__).resolve().parents[2] / "derivations"
    if not path.is_dir() and path.with_name(path.name + ".py").is_file():
        path = path.with_name(path.name + ".py")
    package, _, topic = source.rpartition(".")
    if package == OURS and not (ours / topic).is_dir():  # a topic may be named without its part
        path = next(ours.glob(f"*/{topic}.py"), path)
    if path.exists() and path.is_relative_to(ours):
        source = ".".join([OURS, *path.relative_to(ours).parts]).removesuffix(".py")
    elif path.is_dir() or path.suffix == ".py":
        if not path.exists():
            raise DerivationError(f"there is no file {path}")
        top = path = path.parent if path.name == "__init__.py" else path
        while _is_relative(path) and (top.parent / "__init__.py").is_file():
            top = top.parent
        with _afresh(top.parent):
            inner = [part.removesuffix(".py") for part in path.relative_to(top).parts]
            yield importlib.import_module(".".join([_import_path(top).__name__, *inner]))
        return
    sys.path.append(str(Path.cwd()))
    try:
        yield _import_name(source)
    finally:
        sys.path.remove(str(Path.cwd()))


def _is_relative(path: Path) -> bool:
    """Whether the file or the folder may import from the package around it."""
    files, dots = (path.rglob("*.py"), b"..") if path.is_dir() else ([path], b".")
    return any(b"from " + dots in each.read_bytes() for each in files)


def _import_name(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except (ModuleNotFoundError, TypeError, ValueError) as error:
        if not f"{name}.".startswith(f"{getattr(error, 'name', None) or name}."):
            raise
        raise DerivationError(f"there is no module, package or file {name!r}") from None


@contextmanager
def _afresh(folder: Path) -> Iterator[None]:
    """Imports from `folder` read the source: bytecode misses an edit within the same second."""
    while _helpers:
        sys.modules.pop(_helpers.pop(), None)
    importlib.invalidate_caches()
    before, habit, sys.dont_write_bytecode = set(sys.modules), sys.dont_write_bytecode, True
    sys.path.append(str(folder))
    try:
        yield
    finally:
        sys.path.pop()
        sys.dont_write_bytecode = habit
        for name in sys.modules.keys() - before:
            top = name.partition(".")[0]
            file = Path(getattr(sys.modules[name], "__file__", None) or folder / top)
            is_beside = file == folder / f"{top}.py" or file.is_relative_to(folder / top)
            if is_beside and file.exists() and top not in before:
                _helpers.add(name)


def _import_path(path: Path) -> ModuleType:
    """Import a file or a folder afresh, under a name that cannot clash with any other module."""
    name = PRIVATE + path.stem.replace(".", "_")
    for loaded in [each for each in sys.modules if each.partition(".")[0] == name]:
        del sys.modules[loaded]
    file = path / "__init__.py" if path.is_dir() else path
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(file)
    if path.is_dir():
        module.__path__, module.__package__ = [str(path)], name
    if file.exists():
        exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module))
    return module
