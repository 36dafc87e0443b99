"""From a path, a pipe or an open file to its bytes: rewindable, and unpacked."""

import bz2
import gzip
import io
import lzma
import os
import stat
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from ..beam.errors import BeamError
from . import limits

File = str | os.PathLike[str] | IO[bytes] | IO[str]

_HEAD_BYTES = 2**16
_BLOCK_BYTES = 2**20
_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    b"BZh": bz2.open,
}


@contextmanager
def opened(file: File) -> Iterator[IO[bytes]]:
    """The content as a stream that starts at zero. "-" is standard input.

    A pipe, and what is compressed, go through a temporary file.
    """
    with ExitStack() as stack:
        stream: Any = sys.stdin.buffer if file == "-" else file
        if isinstance(stream, str | os.PathLike):
            mode = Path(stream).stat().st_mode
            if stat.S_ISCHR(mode) or stat.S_ISBLK(mode):
                raise BeamError("a device, not a file")
            stream = stack.enter_context(Path(stream).open("rb"))
        if isinstance(stream.read(0), str) or not stream.seekable() or stream.tell():
            stream = _copied(stream, stack.enter_context(tempfile.TemporaryFile()))
        head = head_of(stream)
        for signature, unpack in _UNPACKERS.items():
            if head.startswith(signature):
                copy = stack.enter_context(tempfile.TemporaryFile())
                stream = _unpacked(stream, unpack, copy)
        limits.check("bytes", size_of_stream(stream), limits.BLOCKWISE_BYTES)
        yield stream


def head_of(stream: IO[bytes]) -> bytes:
    """The first bytes of a stream, which is left at its start."""
    stream.seek(0)
    head = stream.read(_HEAD_BYTES)
    stream.seek(0)
    return head


def size_of_stream(stream: IO[bytes]) -> int:
    place = stream.tell()
    size = stream.seek(0, io.SEEK_END)
    stream.seek(place)
    return size


def check_whole(stream: IO[bytes]) -> None:
    """Refuse, from its size alone, a file that would have to be in memory at once."""
    limits.check("bytes in a file that is read whole", size_of_stream(stream), limits.WHOLE_BYTES)


def _copied(source: Any, copy: IO[bytes]) -> IO[bytes]:
    while block := source.read(_BLOCK_BYTES):
        copy.write(block.encode() if isinstance(block, str) else block)
        limits.check("bytes", copy.tell(), limits.BLOCKWISE_BYTES)
    copy.seek(0)
    return copy


def _unpacked(packed: IO[bytes], unpack: Callable[[IO[bytes]], Any], copy: IO[bytes]) -> IO[bytes]:
    with unpack(packed) as source:
        while True:
            try:
                block = source.read(_BLOCK_BYTES)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise BeamError(f"the compressed file is damaged or cut short: {error}") from None
            if not block:
                copy.seek(0)
                return copy
            copy.write(block)
            limits.check_expansion(packed.tell(), copy.tell())
