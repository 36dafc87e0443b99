"""The arguments that the numeric commands share. Help is ASCII, which any console can show."""

from enum import Enum
from typing import Annotated

import typer

from .output import Code, stop


class Ordering(str, Enum):
    xpxp = "xpxp"
    xxpp = "xxpp"


class Goal(str, Enum):
    decoupled = "decoupled"
    diagonal = "diagonal"
    normal = "normal"


class Kind(str, Enum):
    beam = "beam"
    steps = "steps"
    ellipses = "ellipses"
    emittances = "emittances"


def check_tolerance(tolerance: float | None) -> float | None:
    if tolerance is not None and not 0 <= tolerance < 1:
        raise stop(Code.USAGE, f"--tolerance must be from 0 to below 1, not {tolerance}")
    return tolerance


File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="Matrices or particles: text, CSV, JSON, .npy, .npz, .xlsx, .mat, Parquet, openPMD, "
        "or a tracking code's own file. '-' is standard input.",
        show_default=False,
    ),
]
Key = Annotated[str | None, typer.Option(help="The array, group or sheet, if a file has several.")]
Row = Annotated[
    str | None, typer.Option(help="Only this row: its name, or its number from 1; -1 is the last.")
]
Order = Annotated[
    Ordering, typer.Option("--ordering", help="xxpp: an unlabelled matrix has all positions first.")
]
CodeName = Annotated[
    str | None,
    typer.Option(
        "--code",
        metavar="NAME",
        help="The code whose conventions hold, if the file cannot show them: madx, xtrack, "
        "elegant, pyat, ocelot, cheetah, impactx, pyorbit, bmad, astra, openpmd or standard.",
    ),
]
Tolerance = Annotated[
    float | None,
    typer.Option(
        metavar="X",
        callback=check_tolerance,
        help="The relative defect that a matrix may have. By default 1e-6, or what the printed "
        "digits explain.",
    ),
]
Follow = Annotated[
    bool, typer.Option("--follow", help="Along a line, modes keep the labels of the first row.")
]
Transverse = Annotated[bool, typer.Option("--transverse", help="Use the 4x4 block of a 6x6.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
To = Annotated[Goal, typer.Option("--to", metavar="FORM", help="decoupled, diagonal or normal.")]
Split = Annotated[
    str | None,
    typer.Option(
        help="What to decouple from the rest: x,x' (the default) or x,y or x,y' or one "
        "coordinate. xp and yp may stand for x' and y'."
    ),
]
Recipe = Annotated[
    str | None,
    typer.Option(
        help="With --to diagonal or normal: block (the default), direct, baumgarten1, baumgarten2."
    ),
]
