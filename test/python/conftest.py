import os
import subprocess
import sys
import textwrap
from pathlib import Path

import coppice
import pytest

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def program():
    """Runs the program of the build that has the package."""
    def run(*words):
        return subprocess.run([Path(coppice.__file__).parents[2] / "coppice", *words], capture_output=True, text=True)
    return run


@pytest.fixture
def python():
    """Runs a script in a new process."""
    def run(script):
        command = [sys.executable, "-c", textwrap.dedent(script)]
        return subprocess.run(command, capture_output=True, text=True, timeout=120)
    return run


@pytest.fixture
def heat():
    return {
        "problem": {"equation": "convection_diffusion", "velocity": 0, "viscosity": 1, "domain": [0, 1],
                    "boundary": "dirichlet", "exact": "exp(-pi^2 * t) * sin(pi * x)"},
        "time": {"end": 0.1},
        "tolerance": 1e-8,
    }
