"""The command `fit`."""

from pathlib import Path
from typing import Annotated

import typer

from .options import Json, check_tolerance
from .output import Code, emit, say, stop, write_files


def fit(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A table with a row for each screen or setting, or JSON or .npz with the arrays "
            "maps, measured and uncertainty. '-' is standard input.",
            show_default=False,
        ),
    ],
    as_json: Json = False,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", help="Draw the fit: .png, .pdf, .svg.")
    ] = None,
    samples: Annotated[
        int, typer.Option(min=100, max=10**6, help="Beams to draw where first order fails.")
    ] = 20_000,
    seed: Annotated[int, typer.Option(min=0, help="The seed of those samples.")] = 0,
    tolerance: Annotated[
        float,
        typer.Option(
            metavar="X", callback=check_tolerance, help="The relative precision of the maps."
        ),
    ] = 1e-6,
) -> None:
    """Fit a beam to the sizes of a scan, and print its emittances with their errors.

    The map's columns: R11, R12, R33, R34; with coupling R13, R14, R31, R32.

    The measurements: sigma_x, sigma_y (rms sizes) or xx, yy (their squares); xy.

    Their errors: sigma_x_error, xy_error, ... Units may follow: sigma_x (mm).

    Examples:

    symplectic-sym fit scan.csv

    symplectic-sym fit scan.csv --json -o fit.png

    Exit codes: 0 done, 1 no plane is determined, 2 wrong usage, 3 bad file, 4 missing extra.
    """
    from ..beam import BeamError
    from ..files.scans import read_scan
    from ..files.streams import opened
    from .estimates import FitReport
    from .pictures import image_format_of, image_of

    image_format = "" if out is None else image_format_of(out)
    try:
        with opened(file) as stream:
            scan = read_scan(stream)
    except OSError as error:
        raise stop(Code.FILE, f"{file}: {error.strerror or error}") from None
    except BeamError as error:
        raise stop(Code.FILE, f"{file}: {error}") from None
    try:
        report = FitReport(scan, samples, seed, tolerance)
        if out is not None:
            write_files({out: image_of(report.figure(), image_format)}, file)
    except BeamError as error:
        raise stop(Code.BAD_BEAM, f"{file}: {error}") from None
    if as_json:
        emit(report.as_json())
    else:
        report.print(file)
    for warning in report.warnings:
        say(f"warning: {warning}", err=True)
