"""Coppice solves conservation laws by space-time adaptive spectral elements, to a tolerance.

    solution = coppice.solve("cases/front.yaml", set={"tolerance": 1e-6})
    u = solution(numpy.linspace(-1, 1, 201))["u"]
    solution.plot()

`coppice keys` on the command line lists all that a case can say.
"""

from . import _load  # noqa: F401 (it must come before any other import of _native)
from . import _native
from ._calls import load, solve
from ._errors import CaseError, Error, OutputError, SolutionError
from ._results import Profile, Progress, Solution

__version__ = _native.version()
__all__ = ["CaseError", "Error", "OutputError", "Profile", "Progress", "Solution", "SolutionError", "load", "solve"]
