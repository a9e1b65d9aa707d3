"""Coppice solves conservation laws by space-time adaptive spectral elements, to a tolerance.

    solution = coppice.solve("cases/front.yaml", set={"tolerance": 1e-6})
    u = solution(numpy.linspace(-1, 1, 201))["u"]
    solution.plot()

`coppice keys` on the command line lists all that a case can say.
"""

# NumPy comes first. Under conda it loads a C++ runtime that is newer than the system's, and that SciPy and Matplotlib
# need. The first runtime to be loaded stays.
import numpy  # noqa: F401

from . import _native
from ._calls import load, solve
from ._errors import CaseError, Error, OutputError, SolutionError
from ._results import Profile, Progress, Solution

__version__ = _native.version()
__all__ = ["CaseError", "Error", "OutputError", "Profile", "Progress", "Solution", "SolutionError", "load", "solve"]
