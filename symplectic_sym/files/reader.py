"""Tell the format of a source from its content, and put its name in every error."""

from __future__ import annotations

import os
import re
import zipfile
from collections.abc import Callable, Mapping
from typing import IO, Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from .._extras import MissingExtraError
from ..beam.engine.arguments import ArrayLike
from ..beam.errors import BeamError, warn
from .beams import Beams, rearranged, remarked
from .codes import CODES, Code, code_called
from .foreign import check_signature
from .formats.bmad import is_bmad, read_bmad
from .formats.excel import read_excel
from .formats.hdf5 import read_hdf5
from .formats.json import read_json
from .formats.matlab import read_matlab
from .formats.numpy import read_npy, read_npz
from .formats.parquet import read_parquet
from .formats.plain import read_plain
from .formats.pyorbit import is_pyorbit, read_pyorbit
from .formats.sdds import read_sdds
from .formats.tfs import read_tfs
from .matrices import by_code, symmetrised
from .memory import read_object
from .streams import File, head_of, opened
from .text.decoding import encoding_of


class _Bunch(Protocol):
    """The particles of xtrack, Ocelot, Cheetah or openpmd-beamphysics."""

    @property
    def px(self) -> Any: ...


Source: TypeAlias = File | ArrayLike | Mapping[str, Any] | _Bunch


class _Format(NamedTuple):
    """`is_foreign`: a library reads it, and raises whatever a damaged file makes it trip on."""

    name: str
    read: Callable[..., Beams]
    has_keys: bool = False
    is_foreign: bool = False


_HDF5 = _Format("HDF5", read_hdf5, has_keys=True, is_foreign=True)
_BY_SIGNATURE = {
    b"\x93NUMPY": _Format(".npy", read_npy, is_foreign=True),
    b"\x89HDF\r\n\x1a\n": _HDF5,
    b"MATLAB 7.3": _HDF5,
    b"MATLAB 5": _Format("MAT", read_matlab, has_keys=True, is_foreign=True),
    b"PAR1": _Format("Parquet", read_parquet, is_foreign=True),
}
# An object, a list of them, or a list in one line that no person has pasted.
_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*["}]|\[\[[^\n]{60000}')
_TFS = re.compile(r"^[ \t]*(?:@[ \t]+\S+[ \t]+%|\$[ \t]+%)", re.MULTILINE)


def read(
    source: Source | None = None,
    key: str | None = None,
    code: str | None = None,
    *,
    file: Source | None = None,
) -> Beams:
    """Read the beam matrices of a source, or work them out from its particles.

    `source` is a path, an open file, or "-" for standard input; the content tells the format. It
    may also be an array, a DataFrame, a mapping of columns, xtrack's `Particles` or a
    `ParticleGroup`. `file` is another name for it. `key` selects an array, a group or a sheet.
    `code` names the code whose conventions hold where the source cannot show them, such as
    "ocelot" or "pyat". What may make the answer wrong is issued as a `BeamWarning`.

    Raises:
        BeamError: naming the file, the place and the cause, if it is broken or ambiguous.
        OSError: if it cannot be opened.
    """
    source = file if source is None else source
    beams = symmetrised(read_as_written(source, key, code))
    if not np.isfinite(beams.sigma).all():
        index, row, column = np.argwhere(~np.isfinite(beams.sigma))[0].tolist()
        flaw = BeamError(f"entry ({row + 1}, {column + 1}) is not finite", (index,))
        raise BeamError(f"{_name_of(source)}: {flaw}")
    warn(*beams.warnings)
    return beams


def read_as_written(
    source: Any, key: str | None = None, code: str | None = None, positions_first: bool = False
) -> Beams:
    """As `read`, but each matrix is left unchecked, and the warnings are only in the result.

    With `positions_first`, matrices without labels have the order x, y, …, px, py, ….
    """
    given = None if code is None else code_called(code)
    name = _name_of(source)
    try:
        # What overflows is reported as not finite.
        with np.errstate(all="ignore"):
            if isinstance(source, str | os.PathLike) or hasattr(type(source), "read"):
                with opened(source) as stream:
                    beams = _read_stream(stream, name, key, given)
            else:
                beams = read_object(source, key, given)
            return _in_convention(beams, given, positions_first)
    except UnicodeError as error:
        raise BeamError(f"{name}: {error}: open it in binary mode") from None
    except BeamError as error:
        raise BeamError(f"{name}: {error}") from error.__cause__


def _name_of(source: Any) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    if hasattr(source, "read"):
        return str(getattr(source, "name", "file"))
    return type(source).__name__


def _read_stream(stream: IO[bytes], name: str, key: str | None, code: Code | None) -> Beams:
    kind = _format_of(stream, name)
    if key is not None and not kind.has_keys:
        raise BeamError(f"a {kind.name} file has no keys")
    try:
        return kind.read(stream, code, key) if kind.has_keys else kind.read(stream, code)
    except (BeamError, MissingExtraError, MemoryError):
        raise
    except Exception as error:
        if not kind.is_foreign:
            raise
        detail = " ".join(str(error).split())[:200] or type(error).__name__
        raise BeamError(f"the {kind.name} file is damaged or cut short: {detail}") from error


def _format_of(stream: IO[bytes], name: str) -> _Format:
    head = head_of(stream)
    if not head:
        raise BeamError("the file is empty")
    for signature, kind in _BY_SIGNATURE.items():
        if head.startswith(signature):
            return kind
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        if _is_workbook(stream):
            return _Format(".xlsx", read_excel, has_keys=True, is_foreign=True)
        return _Format(".npz", read_npz, has_keys=True, is_foreign=True)
    check_signature(head)
    text = head.decode(encoding_of(head), "replace").replace("\r", "\n")
    if re.match(r"\s*SDDS\d", text):
        return _Format("SDDS", read_sdds, is_foreign=True)
    if "\0" in text:
        raise BeamError("a binary file that is not .npy, .npz, .xlsx, .mat, Parquet, SDDS or HDF5")
    if re.search(r"\.json(?:\.\w{2,3})?$", name.casefold()) or _JSON.match(text):
        return _Format("JSON", read_json, has_keys=True)
    if _TFS.search(text):
        return _Format("TFS", read_tfs)
    if is_pyorbit(text):
        return _Format("PyORBIT", read_pyorbit)
    return _Format("Bmad", read_bmad) if is_bmad(text) else _Format("text", read_plain)


def _is_workbook(stream: IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(stream) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError):
        return False
    finally:
        stream.seek(0)


def _in_convention(beams: Beams, code: Code | None, positions_first: bool) -> Beams:
    if not len(beams.sigma):
        raise BeamError("there are no matrices")
    if beams.positions is not None and not np.isfinite(beams.positions).all():
        raise BeamError("its position is not finite", (int(np.isfinite(beams.positions).argmin()),))
    if not beams.labelled and positions_first:
        interleaved = np.arange(beams.sigma.shape[-1]).reshape(2, -1).T.ravel().tolist()
        return rearranged(beams, interleaved, interleaved, 1.0)
    if not beams.labelled:
        return by_code(beams, code)
    if code is None or beams.code in (None, code.name):
        return beams
    said = f"the source shows the conventions of {CODES[beams.code].title}, not of {code.title}"
    # Many codes write openPMD.
    return beams if beams.code == "openpmd" else remarked(beams, warnings=[said])
