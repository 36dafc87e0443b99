"""A user's generated code, beside kingdon and `lambdify`. Rewrites docs/algebra.md.

The rivals take and return one array for each coefficient. All get the same arguments, in two
layouts. By element, the rivals' results are stacked like ours; by coefficient, they are left apart.
"""

import importlib
import os
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import kingdon
import numpy as np
import sympy

from symplectic_sym.algebra.scalars import Named, nodes
from symplectic_sym.proof import load
from symplectic_sym.proof.claims import parameters

from .report import machine, publish, table

ROOT = Path(__file__).parents[1]
MOTOR, INVERSES = ROOT / "examples" / "motor.py", ROOT / "benchmarks" / "inverses.py"
COUNTS = 1000, 10_000, 100_000
ROUNDS = 7

Call = Callable[[], Any]
Rival = Callable[..., Call]  # from our arguments to a call that returns a list of coefficients


class Job(NamedTuple):
    """Generated code, on NumPy and compiled; its arguments; and the rivals."""

    name: str
    functions: list[Any]
    arguments: list[Any]
    kingdon: Rival
    lambdified: Rival


def generated(source: Path, folder: str) -> list[Any]:
    """The packages that the documented command makes of `source`, without and with a compiler."""
    command = [sys.executable, "-c", "from symplectic_sym.cli import main; main()", "generate"]
    options = {f"{source.stem}_numpy": [], f"{source.stem}_compiled": ["--compile"]}
    for name, flags in options.items():
        subprocess.run([*command, source, "--out", Path(folder, name), *flags], check=True)
    return list(map(importlib.import_module, options))


def lambdified(source: Path, name: str) -> Rival:
    """The formula of this name. Its stages are kept, which `lambdify` would not find by itself."""
    (function,) = (each.function for each in load(str(source)).formulas if each.name == name)
    kinds = parameters(function)
    symbols = {key: sympy.symbols(f"{key}:{kind.shape[0]}") for key, kind in kinds.items()}
    result = function(*(kind.read(key, symbols[key]) for key, kind in kinds.items()))
    plain: dict[Any, Any] = {}
    stages = []
    for node in nodes(result.entries):
        if isinstance(node, Named):
            plain[node] = sympy.Symbol(f"stage{len(stages)}")
            stages.append((plain[node], plain[node.definition]))
        else:
            plain[node] = node.func(*map(plain.get, node.args)) if node.args else node
    outputs = [plain[entry] for entry in result.entries]
    code = sympy.lambdify([*symbols.values()], outputs, "numpy", cse=lambda _: (stages, outputs))
    return lambda *arguments: partial(code, *map(columns, arguments))


def columns(array: Any) -> list[Any]:
    return [*array.T] if array.ndim > 1 else array.tolist()


def motor_jobs(packages: list[Any]) -> Iterator[Job]:
    random, algebra = np.random.default_rng(0), kingdon.Algebra.fromname("3DPGA")

    def sandwich(m: Any, p: Any) -> Call:
        names = "e", "e23", "e31", "e12", "e01", "e02", "e03", "e0123"
        signed = m.copy(order="K")
        signed[..., 1:] *= -1  # kingdon's null generator comes first
        motor = algebra.evenmv(**dict(zip(names, columns(signed), strict=True)))
        x, y, z = columns(p)
        point = algebra.upoint(e1=x, e2=y, e3=z).dual()  # its type of weight 1
        return lambda: (motor >> point).values()

    ours, rivals = [each.move for each in packages], (sandwich, lambdified(MOTOR, "move"))
    for count in (*COUNTS, 1_000_000):
        m, p = packages[1].motor(random.normal(size=(count, 6))), random.normal(size=(count, 3))
        yield Job("a motor for each point", ours, [m, p], *rivals)
        yield Job("one motor for all points", ours, [m[0], p], *rivals)


def by_products(u: Any) -> Any:
    """Our formula in kingdon's products. Its own `inv` takes too long to set up for five."""
    a = u.normsq().grade(0, 1, 4, 5)
    a_bar = a.grade(0, 5) - a.grade(1, 4)
    b = (a * a_bar).grade(0, 5)
    b_bar = b.grade(0) - b.grade(5)
    return ~u * (a_bar * (b_bar / (b * b_bar).grade(0)))


def inverse_jobs(packages: list[Any], generators: int) -> Iterator[Job]:
    algebra, name = kingdon.Algebra(generators - 1, 1), f"inverse{generators}"

    def inverse(u: Any) -> Call:
        element = algebra.multivector(columns(u))
        return lambda: (by_products(element) if generators == 5 else element.inv()).values()

    ours, rivals = [getattr(each, name) for each in packages], (inverse, lambdified(INVERSES, name))
    for count in COUNTS:
        u = np.random.default_rng(0).normal(size=(count, len(algebra)))
        u[:, 0] += 10
        yield Job(f"inverse in Cl({algebra.p},1)", ours, [u], *rivals)


def seconds(calls: list[Call]) -> list[float]:
    """The best processor time of each. They take turns, so that all meet the same load."""

    def best(call: Call) -> float:
        timer = timeit.Timer(call, timer=time.process_time)
        number = 1 + int(0.001 / max(timer.timeit(1), 1e-6))
        return min(timer.repeat(3, number)) / number

    return list(np.min([list(map(best, calls)) for _ in range(ROUNDS)], axis=0))


def measure(job: Job) -> list[str]:
    def stacked(call: Call) -> Call:
        return lambda: np.stack(call(), axis=-1)

    cells = []
    for layout in "CF":
        arguments = [np.asarray(each, order=layout) for each in job.arguments]
        ours = [partial(function, *arguments) for function in job.functions]
        rivals = [rival(*arguments) for rival in (job.kingdon, job.lambdified)]
        for call in (ours[1], *map(stacked, rivals)):
            np.testing.assert_allclose(call(), ours[0](), atol=1e-9, rtol=1e-6)
        times = seconds([*ours, *(map(stacked, rivals) if layout == "C" else rivals)])
        cells += [" / ".join(f"{each / own:.1f}×" for each in times[2:]) for own in times[:2]]
    return [job.name, f"{len(job.arguments[-1]):,}", *cells]


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        sys.path.insert(0, folder)
        motors, inverses = generated(MOTOR, folder), generated(INVERSES, folder)
        jobs = [*motor_jobs(motors), *inverse_jobs(inverses, 4), *inverse_jobs(inverses, 5)]
        rows = sorted(map(measure, jobs), key=lambda row: row[0])
    head = ["Job", "Elements", "NumPy alone", "Compiled"]
    head += [f"{engine}, by coefficient" for engine in head[2:]]
    text = f"{table(head, rows)}\n\n{machine('numpy', 'sympy', 'kingdon')}"
    publish("algebra.md", "speed", text)


if __name__ == "__main__":
    main()
