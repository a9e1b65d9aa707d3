"""Solutions, as NumPy arrays."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._cases import plain_memory, real_array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ELEMENT_COLUMNS = [("level", "i8"), ("state", "U6"), ("degree", "i8"), ("nodes", "i8"), ("estimate_space", "f8"),
                   ("estimate_time", "f8")]
SIDE_COLUMNS = [("left", "f8"), ("right", "f8"), ("bottom", "f8"), ("top", "f8"), ("back", "f8"), ("front", "f8")]
WRONG_DIMENSION = {1: "the solution has one dimension. Call it with x alone, and give a time as t=...",
                   2: "the solution has two dimensions. Call it with x and y.",
                   3: "the solution has three dimensions. Call it with x, y and z."}
STEP_COLUMNS = [("step", "i8"), ("time", "f8"), ("size", "f8"), ("cycles", "i8"), ("rejected", "i8"),
                ("estimate_space", "f8"), ("estimate_time", "f8")]


def step_columns(width: int) -> list[tuple[str, str]]:
    return STEP_COLUMNS + [(f"active_{level + 1}", "i8") for level in range(width - len(STEP_COLUMNS))]


def records(columns: dict[str, bytearray], names: list[str]) -> NDArray[np.void]:
    result = np.empty(np.frombuffer(columns["x"]).size, [(name, "f8") for name in names])
    for name in names:
        result[name] = np.frombuffer(columns[name])
    return result


class Profile:
    """The solution at one time. Call it with points to get its variables there.

    Tables are structured arrays with the columns of the program's files: `table["x"]` is a column, `table[0]` a row,
    and `pandas.DataFrame(table)` takes them as they are.
    """

    def __init__(self, native: _native.Profile) -> None:
        self._profile = native

    def __call__(self, x: ArrayLike, y: ArrayLike | None = None,
                 z: ArrayLike | None = None) -> dict[str, NDArray[np.float64]]:
        """Each variable at these points, in their shape, by the polynomials of the elements.

        The coordinates are broadcast against each other. On a face the value is the mean of both sides. A point
        outside a box raises ValueError. Outside a mesh the values are NaN, so that a grid may cover its holes.
        """
        points = self._points(x, y, z)
        columns = self._profile.evaluate(*map(plain_memory, points))
        return {name: np.frombuffer(columns[name]).reshape(points[0].shape)[()] for name in self.variables}

    def _points(self, x: ArrayLike, y: ArrayLike | None, z: ArrayLike | None) -> list[NDArray[np.float64]]:
        coordinates = [values for values in (x, y, z) if values is not None]
        if len(coordinates) != self.dimension or (y is None and z is not None):
            raise TypeError(WRONG_DIMENSION[self.dimension])
        return list(np.broadcast_arrays(*map(real_array, coordinates)))

    @property
    def dimension(self) -> int:
        """The number of coordinates: 1, 2 or 3."""
        return self._profile.dimension()

    @property
    def _coordinates(self) -> list[str]:
        return ["x", "y", "z"][:self.dimension]

    @property
    def time(self) -> float:
        """The time that the solution has reached."""
        return self._profile.time()

    @property
    def variables(self) -> list[str]:
        """The names of the conserved variables, then of the primitive ones that are not among them."""
        return self._profile.variables()

    @cached_property
    def nodes(self) -> NDArray[np.void]:
        """As solution.csv: the points and the variables at the nodes of the leaves, once for each side of a face."""
        return records(self._profile.nodes(), [*self._coordinates, *self.variables])

    @cached_property
    def elements(self) -> NDArray[np.void]:
        """As elements.csv: `level`, `left`, `right`, `state`, `degree`, `nodes` and the estimates of each element.

        In two dimensions `bottom` and `top` follow `right`, and in three also `back` and `front`. On a mesh, these are
        the sides of the box around the element.
        """
        sides = 2 * self.dimension
        rows = [(level, *ends[:sides], *rest) for level, ends, *rest in self._profile.elements()]
        return np.array(rows, ELEMENT_COLUMNS[:1] + SIDE_COLUMNS[:sides] + ELEMENT_COLUMNS[1:])

    def plot(self, variables: str | Sequence[str] | None = None, *, x: float | None = None, y: float | None = None,
             z: float | None = None) -> Figure:
        """Draws some variables, or all, and the elements of each level, in a new figure of Matplotlib.

        A solid is drawn on slices, such as the plane `z=0.5`. By default they pass through the point at which the first
        variable differs most from its mean: three slices for one variable, and that across z for several.
        """
        from . import _plot
        names = self.variables if variables is None else [variables] if isinstance(variables, str) else list(variables)
        for name in names:
            if name not in self.variables:
                raise ValueError(f"{name!r} is not a variable. Choose from {', '.join(self.variables)}.")
        planes = {axis: at for axis, at in enumerate((x, y, z)) if at is not None}
        if self.dimension < 3 and planes:
            raise TypeError("only a solution in three dimensions has slices. Leave out x, y and z.")
        if self.dimension == 3 and not planes:
            point = self._profile.most_striking_point()
            planes = {axis: point[axis] for axis in ((2, 1, 0) if len(names) == 1 else (2,))}
        return _plot.draw(self, names, planes)

    def __repr__(self) -> str:
        return f"<coppice.{type(self).__name__} of {', '.join(self.variables)} at t = {self.time:.6g}>"


class Progress(Profile):
    """What an observer sees: the profile after a step. It stays valid when the run has moved on."""

    step: dict[str, float]
    """The row of steps.csv. When `verify` repeats the run, `step["step"]` counts from 1 again."""

    def __init__(self, native: _native.Profile, step: tuple[float, ...]) -> None:
        super().__init__(native)
        self.step = {name: value for (name, _), value in zip(step_columns(len(step)), step)}
        self._stopped = False

    def stop(self) -> None:
        """Makes this step the last. solve() then returns the solution so far."""
        self._stopped = True


class Solution(Profile):
    """The profile at the end of a run, with the run's history. It can be pickled, to pass it between processes."""

    def __init__(self, native: _native.Solution) -> None:
        super().__init__(native)
        self._solution = native

    def __call__(self, x: ArrayLike, y: ArrayLike | None = None, z: ArrayLike | None = None, *,
                 t: ArrayLike | None = None) -> dict[str, NDArray[np.float64]]:
        """Each variable at these points, in their shape, at the end or at one of `output.times`.

        Several times add a first axis, so `solution(x, t=solution.times)["u"]` has a row for each. On a face the value
        is the mean of both sides. A point outside a box, or another time, raises ValueError. Outside a mesh the values
        are NaN.
        """
        if t is None:
            return super().__call__(x, y, z)
        times, points = real_array(t), self._points(x, y, z)
        rows = [self.at(float(time))(*points) for time in times.flat]
        shape = times.shape + points[0].shape
        return {name: np.reshape([row[name] for row in rows], shape)[()] for name in self.variables}

    def at(self, t: float) -> Profile:
        """The profile at one of `output.times`, or at the end. Another time raises ValueError."""
        return Profile(self._solution.at(float(t)))

    def plot(self, variables: str | Sequence[str] | None = None, *, x: float | None = None, y: float | None = None,
             z: float | None = None, t: float | None = None) -> Figure:
        """Draws some variables, or all, and the elements of each level, at the end or at one of `output.times`."""
        return Profile.plot(self if t is None else self.at(t), variables, x=x, y=y, z=z)

    @property
    def times(self) -> NDArray[np.float64]:
        """Those of `output.times` that the run has reached."""
        return np.array(self._solution.times(), dtype=np.float64)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """As summary.json: `status`, `steps`, `solve_seconds`, `error_l2`, `warnings` and more."""
        return dict(json.loads(self._solution.summary()))

    @cached_property
    def steps(self) -> NDArray[np.void]:
        """As steps.csv: `step`, `time`, `size`, `cycles`, `rejected`, the estimates, and `active_1`, `active_2`, ..."""
        rows = self._solution.steps()
        return np.array(rows, step_columns(len(rows[0]) if rows else 0))

    @cached_property
    def probes(self) -> NDArray[np.void]:
        """As probes.csv: `t`, the point and the variables at `output.probes`, at the start and after each step."""
        return records(self._solution.probes(), ["t", *self._coordinates, *self.variables])

    @property
    def notes(self) -> list[str]:
        """What the program would remark on the case, such as a key that has no effect."""
        return self._solution.notes()

    def __repr__(self) -> str:
        state = f"{self.summary['status']} after {self.summary['steps']} steps"
        return "\n".join([f"{super().__repr__()[:-1]}, {state}>", *(f"note: {note}" for note in self.notes),
                          *(f"warning: {warning}" for warning in self.summary["warnings"])])
