"""Files that hold no beam that can be read, with the advice that is true for each."""

import re
from collections.abc import Sequence

from ..beam.errors import BeamError

_BY_SIGNATURE = {
    (b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf"): "the file is compressed: unpack it, or use gzip",
    (b"\x1f\x8b", b"\xfd7zXZ", b"BZh"): "the file is compressed twice: unpack it",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "pickles are never loaded: use .npy",
    (b"\xd0\xcf\x11\xe0",): "a spreadsheet in Excel's old format: save it as .xlsx or CSV",
    ((94325877).to_bytes(4, "little"),): (
        "a GDF file of GPT: convert its particles to openPMD, for example with openpmd-beamphysics"
    ),
    (b"root\0",): "a ROOT file: pass the particles' columns to read, or save them as Parquet",
    (b"ADIOS-BP",): "an ADIOS file: have openPMD write HDF5, in ImpactX with backend='h5'",
    (b"!BIN",): "Bmad's old binary format: have Bmad write HDF5 or ASCII",
    (b"%PDF",): "a PDF document: paste the matrix into a text file",
}
# Names of columns, without underscores, that together mark a table.
_BY_COLUMNS = {
    "step emittancex alphax": (
        "ImpactX's reduced beam characteristics lack the moments between the planes: read the "
        "file of a BeamMonitor, or have ImpactX add emittance_1 to 3 with eigenemittances = True"
    ),
    "step betagamma px pt": (
        "ImpactX's reference particle is no beam: read the file of a BeamMonitor"
    ),
    "x gbx gby": (
        "GPT's momenta GBx, GBy and GBz are in units of mc: name them px[mc], py[mc] and pz[mc], "
        "and remove the column t"
    ),
    "x bx by": (
        "GPT's Bx, By and Bz are velocities: convert the particles to openPMD, for example with "
        "openpmd-beamphysics"
    ),
    "r11 r12 r33 r34": "a table of maps holds no beam: if it is a scan, use symplectic-sym fit",
    "tpos curpeak": "a beam file of Genesis describes slices, and lacks the moments between planes",
    "betx": (
        "a table of optical functions holds an orbit, not particles: add the SIG columns in "
        "MAD-X, or take get_beam_covariance in xtrack"
    ),
    "betax alphax": (
        "a table of optical functions lacks the moments between the planes: in elegant, use the "
        "sigma, final or output file"
    ),
    "rmsx rmspx": (
        "OPAL's statistics lack most moments between the planes: convert its particles to "
        "openPMD, for example with openpmd-beamphysics"
    ),
}
_WORD = re.compile(r"[^\s,;\"]+")


def check_signature(head: bytes) -> None:
    for signatures, advice in _BY_SIGNATURE.items():
        if head.startswith(signatures):
            raise BeamError(advice)


def check_columns(names: Sequence[str]) -> None:
    for marks, advice in _BY_COLUMNS.items():
        if set(marks.split()) <= set(names):
            raise BeamError(advice)


def check_header(text: str) -> None:
    """A title of a few words may mention such a column, and is passed."""
    if len(words := _WORD.findall(text.casefold().replace("_", ""))) > 6:
        check_columns(words)
