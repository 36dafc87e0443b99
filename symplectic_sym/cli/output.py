"""What the numeric commands put out: tables, JSON, files, and errors with their exit codes."""

import errno
import json
import math
import os
import re
import secrets
import stat
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from enum import IntEnum
from pathlib import Path
from typing import Any

import typer

_LINES_AT_ONCE = 20
_NEW_FILE = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)


class Code(IntEnum):
    BAD_BEAM = 1
    USAGE = 2
    FILE = 3
    MISSING_EXTRA = 4


def stop(code: Code, problem: object) -> typer.Exit:
    say(f"error: {problem}", err=True)
    return typer.Exit(code)


@contextmanager
def needing_extras() -> Iterator[None]:
    from .._extras import MissingExtraError

    try:
        yield
    except MissingExtraError as error:
        raise stop(Code.MISSING_EXTRA, error) from None


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """The texts of the warnings inside, each once. The list is filled on leaving."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield messages
    said = (str(each.message) for each in caught if issubclass(each.category, UserWarning))
    messages += dict.fromkeys(said)


@contextmanager
def guarding_output() -> Iterator[None]:
    """Turn a full disk, a closed pipe or a lack of memory into one line and an exit code."""
    try:
        try:
            yield
        except SystemExit as leaving:
            # rich, which prints the help, meets a closed pipe by leaving in silence.
            if isinstance(leaving.__context__, BrokenPipeError):
                raise leaving.__context__ from None
            raise
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except OSError as error:
        if error.filename is None:
            # Python flushes once more as it ends, and would complain again.
            with suppress(AttributeError, OSError, ValueError):
                descriptor = sys.stdout.fileno()
                os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        place = error.filename or "standard output"
        raise stop(Code.FILE, f"{place}: {error.strerror or error}") from None
    except MemoryError:
        raise stop(Code.FILE, "there is not enough memory for this file") from None


def as_options(message: str) -> str:
    """With the keywords of the functions spelt as the options of the commands."""
    message = re.sub(r"""order=["']follow["']""", "--follow", message)
    message = message.replace(" (--code, or code= of read)", " with --code")
    message = re.sub(r"tolerance=(?=[\d.])", "--tolerance ", message)
    return message.replace("tolerance=", "--tolerance")


def plane_names(count: int) -> list[str]:
    return list("xyz"[:count]) if count <= 3 else [str(k + 1) for k in range(count)]


def printable(text: str) -> str:
    """With escapes for control characters, which must reach neither a terminal nor a CSV file."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def say(line: str = "", *, err: bool = False, bold: bool = False) -> None:
    """Print one line."""
    _print(printable(line), err, bold)


def _print(text: str, err: bool = False, bold: bool = False) -> None:
    """Where even standard error is closed or full, the exit code must do."""
    if err and sys.stderr is None:
        return
    encoding = (sys.stderr if err else _stdout()).encoding or "utf-8"
    text = text.encode(encoding, "replace").decode(encoding)
    with suppress(OSError) if err else nullcontext():
        typer.secho(text, err=err, bold=bold or None)


def say_all(kind: str, messages: Iterable[str]) -> None:
    for message in messages:
        say(f"{kind}: {message}", err=True)


def emit(text: str) -> None:
    """Print JSON or CSV, in UTF-8 whatever the console's encoding."""
    rest = memoryview((text if text.endswith("\n") else f"{text}\n").encode())
    _stdout().flush()
    while rest:  # an unbuffered stream may take only a part
        rest = rest[_stdout().buffer.write(rest) :]
    _stdout().flush()


def _stdout() -> Any:
    if sys.stdout is None:
        raise OSError(errno.EBADF, os.strerror(errno.EBADF))
    return sys.stdout


def print_table(columns: Mapping[str, Sequence[str]]) -> None:
    """The first column flush left, the others flush right. No number is ever cut to fit."""
    cells = [[*map(printable, (title, *values))] for title, values in columns.items()]
    widths = [max(map(len, column)) for column in cells]
    head, *lines = (
        "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip()
        for first, *others in zip(*cells, strict=True)
    )
    _print(head, bold=True)
    for start in range(0, len(lines), _LINES_AT_ONCE):
        _print("\n".join(lines[start : start + _LINES_AT_ONCE]))


def formatted(values: Iterable[float], style: str) -> list[str]:
    return [
        "-" if math.isnan(value) else format(value + 0.0, style) for value in map(float, values)
    ]


def as_json(document: Any) -> str:
    """Strict JSON, in which arrays are lists and a missing number is null."""

    def plain(value: Any) -> Any:
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return json.dumps(plain(document), indent=2)


def write_files(contents: Mapping[Path, bytes], source: str) -> None:
    """Write every file or none, and never over the input. A link and a file's mode stay."""
    drafts: dict[Path, tuple[Path, Path]] = {}
    try:
        for path, content in contents.items():
            target = Path(os.path.realpath(path))
            mode = _mode_to_keep(path, source)
            draft = target.with_name(f".{secrets.token_hex(8)}.part")
            # Nobody may read the draft who may not read the file.
            descriptor = os.open(draft, _NEW_FILE, 0o666 if mode is None else 0o600)
            drafts[path] = draft, target
            with os.fdopen(descriptor, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(descriptor)  # some file systems tell only now that they are full
            if mode is not None:
                draft.chmod(mode)
        for path in drafts:
            drafts[path][0].replace(drafts[path][1])
    except OSError as error:
        raise stop(Code.FILE, f"{path}: {error.strerror}") from None
    finally:
        for draft, _ in drafts.values():
            draft.unlink(missing_ok=True)


def _mode_to_keep(path: Path, source: str) -> int | None:
    """The mode of a file that may be replaced; None if there is no file yet."""
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        return None
    if Path(source).exists() and path.samefile(source):
        raise stop(Code.USAGE, f"{path} is the input: write to another file")
    if not stat.S_ISREG(mode):
        raise stop(Code.FILE, f"{path}: not a regular file")
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    return stat.S_IMODE(mode)
