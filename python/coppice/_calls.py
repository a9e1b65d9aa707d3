"""solve() and load()."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import _native
from ._cases import Path, make_case
from ._results import Progress, Solution


def solve(
    case: Mapping[str, Any] | Path,
    set: Mapping[str, Any] | None = None,
    output: Path | None = None,
    *,
    observer: Callable[[Progress], object] | None = None,
) -> Solution:
    """Solves a case as `coppice run` does, and returns the solution in memory.

    It prints nothing. Other threads run meanwhile, and may solve cases too. Ctrl-C stops it after the current step.

    Parameters
    ----------
    case
        A dict with the keys of a case file, the path of such a file, or its text if that has several lines. In a
        dict, an entry of `problem.tables` may be a pair of arrays `(x, y)`, or an array with two columns.
    set
        Values that replace those of the case, by dotted keys, as in `{"time.end": 2}`. None removes one.
    output
        A folder for all that the program writes. Without it nothing is written.
    observer
        Is called with a `Progress` after each step, and may call its `stop()`. What it raises ends the run, and is
        raised here.

    Raises
    ------
    CaseError, SolutionError, OutputError
        With the messages of the command line.
    """
    if observer is not None and not callable(observer):
        raise TypeError(f"observer is a function, not {type(observer).__name__}")

    def show(profile: _native.Profile, step: tuple[float, ...]) -> bool:
        progress = Progress(profile, step)
        # Some libraries stop on True and others on False, so neither may pass unnoticed.
        if observer is not None and isinstance(observer(progress), (bool, np.bool_)):
            raise TypeError("an observer returns nothing. To end the run, call stop() on its argument.")
        return progress._stopped

    folder = None if output is None else os.fsencode(output)
    changed = make_case(case, {} if set is None else set)
    return Solution(_native.solve(changed, folder, None if observer is None else show))


def load(folder: Path) -> Solution:
    """Opens the output folder of a finished run, whether the program or solve() wrote it.

    Raises CaseError if it holds none, or if a file is damaged.
    """
    return Solution(_native.load(os.fsencode(folder)))
