"""Computes the reference data of the cases with reactions, without any part of Coppice.

    python3 reference/reactions.py

The method is Chebyshev collocation on one or two intervals, with SciPy's LSODA in time. Each problem is solved at
two resolutions, and the greatest difference is printed as its uncertainty.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.interpolate import BarycentricInterpolator
from scipy.linalg import block_diag

Array = NDArray[np.float64]
# a u + b u_x = c
Condition = tuple[float, float, float]


@dataclass
class Problem:
    """u_t + velocity u_x = viscosity u_xx + source(x, u), with a row of u for each variable."""

    names: list[str]
    breaks: list[float]
    points: int
    end: float
    velocity: float
    viscosity: list[float]
    source: Callable[[Array, Array], list[Array]]
    initial: Callable[[Array], list[Array]]
    conditions: list[tuple[Condition, Condition]]


def chebyshev(left: float, right: float, count: int) -> tuple[Array, Array]:
    """The points, and the matrix of the derivative on them."""
    x = left + (right - left) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    weights = (-1.0) ** np.arange(count)
    weights[[0, -1]] /= 2
    slopes = np.outer(1 / weights, weights) / (x[:, None] - x + np.eye(count)) - np.eye(count)
    return x, slopes - np.diag(slopes.sum(axis=1))


def completion(slopes: Array, count: int, left: Condition, right: Condition) -> tuple[Array, Array]:
    """The matrix and the offset that give all values from the inner ones. u and u_x are continuous at a break."""
    values = np.eye(len(slopes))
    rows, data = [left[0] * values[0] + left[1] * slopes[0]], [left[2]]
    for k in range(count, len(slopes), count):
        rows += [values[k - 1] - values[k], slopes[k - 1] - slopes[k]]
        data += [0, 0]
    rows.append(right[0] * values[-1] + right[1] * slopes[-1])
    inner = values[np.arange(len(slopes)) % count % (count - 1) > 0]
    inverse = np.linalg.inv(np.vstack([inner, *rows]))
    return inverse[:, : len(inner)], inverse[:, len(inner):] @ np.array([*data, right[2]])


def solve(problem: Problem, count: int, places: Array) -> Array:
    pieces = [chebyshev(a, b, count) for a, b in zip(problem.breaks, problem.breaks[1:])]
    x = np.concatenate([points for points, _ in pieces])
    slopes = block_diag(*[matrix for _, matrix in pieces])
    inner = np.arange(len(x)) % count % (count - 1) > 0
    ends = [completion(slopes, count, *pair) for pair in problem.conditions]
    operators = [(nu * slopes @ slopes - problem.velocity * slopes)[inner] for nu in problem.viscosity]
    linear = block_diag(*[operator @ matrix for operator, (matrix, _) in zip(operators, ends)])
    constant = np.concatenate([operator @ offset for operator, (_, offset) in zip(operators, ends)])

    def rate(_: float, u: Array) -> Array:
        result: Array = linear @ u + constant + np.concatenate(problem.source(x[inner], u.reshape(len(ends), -1)))
        return result

    start = np.concatenate(problem.initial(x[inner]))
    last = solve_ivp(rate, (0, problem.end), start, "LSODA", rtol=1e-11, atol=1e-11).y[:, -1].reshape(len(ends), -1)
    u = np.array([matrix @ values + offset for values, (matrix, offset) in zip(last, ends)]).T
    piece = np.searchsorted(problem.breaks[1:-1], places)
    return np.vstack([
        BarycentricInterpolator(points, u[k * count:(k + 1) * count])(places[piece == k])
        for k, (points, _) in enumerate(pieces)
    ])


def brusselator(_: Array, w: Array) -> list[Array]:
    u, v = w
    return [1 + u**2 * v - 4 * u, 3 * u - u**2 * v]


def reactor(x: Array, w: Array) -> list[Array]:
    concentration, temperature = w
    rate = (x > 0.2) * 0.8 * concentration * np.exp(12 * (1 - 1 / temperature))
    return [-rate, 0.5 * rate - 2 * (temperature - 1)]


def two_equations(_: Array, w: Array) -> list[Array]:
    transfer = np.exp(5.73 * (w[0] - w[1])) - np.exp(-11.46 * (w[0] - w[1]))
    return [-transfer, transfer]


FLAT = (0.0, 1.0, 0.0)
PROBLEMS = {
    "allen_cahn": Problem(
        ["u"], [-1, 1], 200, 70, 0, [0.01], lambda _, w: [w[0] - w[0] ** 3],
        lambda x: [0.53 * x + 0.47 * np.sin(-1.5 * np.pi * x)], [((1, 0, -1), (1, 0, 1))]),
    "brusselator": Problem(
        ["u", "v"], [0, 1], 80, 10, 0, [0.02, 0.02], brusselator, lambda x: [1 + np.sin(2 * np.pi * x), 3 + 0 * x],
        [((1, 0, 1), (1, 0, 1)), ((1, 0, 3), (1, 0, 3))]),
    "catalytic_reactor": Problem(
        ["concentration", "temperature"], [0, 0.2, 1], 40, 10, 1, [0.05, 0.05], reactor, lambda x: [0 * x, 1 + 0 * x],
        [((1, -0.05, 1), FLAT)] * 2),
    "two_equations": Problem(
        ["u1", "u2"], [0, 1], 100, 2, 0, [0.024, 0.17], two_equations, lambda x: [1 + 0 * x, 0 * x],
        [(FLAT, (1, 0, 1)), ((1, 0, 0), FLAT)]),
}


def main() -> None:
    for name, problem in PROBLEMS.items():
        places = problem.breaks[0] + (problem.breaks[-1] - problem.breaks[0]) * (np.arange(100) + 0.5) / 100
        coarse, fine = (solve(problem, count, places) for count in (problem.points * 3 // 4, problem.points))
        print(f"{name}: {np.abs(fine - coarse).max():.0e}", flush=True)
        np.savetxt(Path(__file__).with_name(f"{name}.csv"), np.column_stack([places, fine]), "%.12g", ",",
                   header=",".join(["x", *problem.names]), comments="")


if __name__ == "__main__":
    main()
