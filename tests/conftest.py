import os
from importlib import import_module
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def results():
    """The result of each of the paper's claims, by id. The cache is that of `make`."""
    from symplectic_sym.latex.documents import typeset
    from symplectic_sym.proof import load
    from symplectic_sym.proof.evidence import examine
    from symplectic_sym.proof.proving import Prover

    prover = Prover(load(), processes=int(os.environ.get("SYMPLECTIC_SYM_JOBS", 0)))
    decided = prover.decide(prover.derivations.select(None), [examine, typeset])
    return {result.claim.id: result for result in decided}


@pytest.fixture(scope="session")
def functions():
    """Every generated function by its name, the internal ones too."""
    from symplectic_sym import generated

    paths = Path(generated.__file__).parent.glob("*_formulas.py")
    modules = (import_module(f"{generated.__name__}.{path.stem}") for path in paths)
    return {name: each for module in modules for name, each in vars(module).items()}
