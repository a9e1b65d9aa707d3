"""Derives the weights of the explicit sweeps, and prints the table of src/time/explicit_rule.cpp.

    python3 scripts/sweep_weights.py [NODES SWEEPS]

A sweep on Lobatto nodes gains one order whatever its weights below the diagonal are. This script chooses them, for
each sweep anew, so that the step is stable for the longest time on the spectrum of the upwind DG operator. The
spectrum of a sum over several axes lies in the convex hull of that of one axis, so the hull is what must be stable.

It needs NumPy and SciPy, and takes several minutes. The search is seeded, but other rounding can lead it to another
local optimum. The unit tests check the limits of the table on their own.
"""

import sys
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy.spatial import ConvexHull

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]


@dataclass
class Aim:
    """What a rule is made for."""

    nodes: int
    sweeps: int
    convective: float  # the fraction of the fastest rate that convection makes; diffusion makes the rest
    sensitivity: float  # the bound on Rule.response()


# The third rule is for low Mach numbers, where the damping of sound adds real eigenvalues as diffusion does. The fourth
# is for viscous flows. The last is for shocks, which change the operator most within a step, and whose capturing costs
# less the longer the steps are.
AIMS = [Aim(3, 2, 1, 5), Aim(3, 3, 1, 35), Aim(4, 2, 0.55, 20), Aim(4, 3, 0.4, 35), Aim(4, 5, 1, 100), Aim(5, 2, 1, 6)]
# The weights are made for the degrees that a tolerance picks. The limits hold for all degrees.
TUNED_DEGREES = range(3, 13)
ALL_DEGREES = range(1, 33)
# Larger weights gain little, and would magnify the rounding and the errors of the boundary data within a step.
MAX_WEIGHT = 2.0
# The problem has many local optima. So the search starts from this many random weights, and leaves each optimum
# by this many random hops before it gives up.
STARTS = 6
HOPS = 25
# A fit that has not succeeded after this many steps counts as failed.
FIT_STEPS = 200
# A mode counts as stable if it grows by less than this in a step.
GROWTH = 1e-8
# The fit aims at this much damping, in its scaled measure, so that it ends on the stable side.
MARGIN = 1e-3
# Stiff modes must lose this fraction in each step. If they only kept their size, errors would pile up in them.
STIFF_DAMPING = 0.1


def lobatto_nodes(count: int) -> Real:
    """On [-1, 1]."""
    inner = legendre.legroots(legendre.legder(np.eye(count)[-1]))  # type: ignore[no-untyped-call]
    return np.concatenate(([-1.0], inner, [1.0]))


def upwind_rate(degree: int) -> float:
    """The unit of the spectrum, for the speed 1 on elements of width 1. The solver has the same formula."""
    return float((degree + 1) * (degree**0.7 + 0.3))


@cache
def upwind_spectrum(degree: int) -> Complex:
    """The eigenvalues of DG-SEM for u_t + u_x = 0 in the upper half plane, over all Bloch waves."""
    nodes = lobatto_nodes(degree + 1)
    gaps = nodes[:, None] - nodes + np.eye(degree + 1)
    products = gaps.prod(axis=1)
    derivative = products[:, None] / products / gaps
    derivative -= np.diag(derivative.sum(axis=1))
    lifting = degree * (degree + 1) / 2
    values = []
    for phase in np.linspace(0, np.pi, 48):
        operator = -derivative.astype(complex)
        operator[0, 0] -= lifting
        operator[0, -1] += lifting * np.exp(1j * phase)
        values.append(2 * np.linalg.eigvals(operator))
    spectrum = np.concatenate(values) / upwind_rate(degree)
    return np.asarray(np.minimum(spectrum.real, 0) + 1j * np.abs(spectrum.imag))


def outline(points: Complex, count: int) -> Complex:
    """Equidistant points on the upper half of the boundary of the convex hull, without the origin."""
    both = np.concatenate((points, points.conj(), np.array([0, points.real.min()], complex)))
    corners = both[ConvexHull(np.column_stack((both.real, both.imag))).vertices]
    corners = np.concatenate(([0], corners[corners.imag > 0], [points.real.min()]))
    corners = corners[np.argsort(np.angle(corners - points.real.min() / 2), kind="stable")]
    lengths = np.concatenate(([0], np.cumsum(np.abs(np.diff(corners)))))
    where = np.linspace(0, lengths[-1], count + 1)[1:]
    return np.asarray(np.interp(where, lengths, corners.real) + 1j * np.interp(where, lengths, corners.imag))


@dataclass
class Rule(Aim):
    def __post_init__(self) -> None:
        self.stages = 1 + (self.nodes - 1) * self.sweeps
        self.times = (lobatto_nodes(self.nodes) + 1) / 2
        powers = np.arange(1, self.nodes + 1)
        basis = np.linalg.inv(self.times[:, None] ** (powers - 1))
        self.integrals = self.times[:, None] ** powers / powers @ basis
        # The weight of node j in the sweep's step to node m. The start of the step does not change.
        self.pairs = [(m, j) for m in range(2, self.nodes) for j in range(1, m)]

    def butcher(self, weights: Real) -> Real:
        """The sweeps as a Runge-Kutta method, for each row of weights. The last row of a matrix gives the end."""
        a = np.zeros((len(weights), self.stages + 1, self.stages))
        old = [0] * self.nodes  # the stage that holds the rate of each node
        for of_sweep in np.split(weights, self.sweeps, axis=1):
            new = [0] + [max(old) + m for m in range(1, self.nodes)]
            for j in range(self.nodes):
                a[:, new[1:], old[j]] += self.integrals[1:, j]
            for (m, j), weight in zip(self.pairs, of_sweep.T):
                a[:, new[m], new[j]] += weight
                a[:, new[m], old[j]] -= weight
            old = new
        a[:, -1, old] = self.integrals[-1]
        return a

    def response(self, weights: Real, z: Complex) -> tuple[Real, Real]:
        """For u' = z u, the modulus of the factor R of a step, and its sensitivity: the sum of |dR / dz| if z changes
        in one stage at a time. A nonlinear operator does change from stage to stage, so a sensitive rule is not
        stable with it. The axes run over the rows of weights and over z."""
        a = self.butcher(weights)
        values = np.ones((len(weights), self.stages + 1, len(z)), complex)
        effects = np.zeros_like(values)  # of each stage's rate on the end
        for s in range(1, self.stages + 1):
            values[:, s] += z * (a[:, s, None, :s] @ values[:, :s])[:, 0]
        for s in reversed(range(self.stages)):
            effects[:, s] = a[:, -1, s, None] + z * (a[:, None, s + 1:-1, s] @ effects[:, s + 1:-1])[:, 0]
        return np.abs(values[:, -1]), np.abs(values * effects).sum(axis=1)

    def limit(self, weights: Real, points: Complex) -> float:
        """The largest multiple of the points up to which all are stable."""
        step = 0.5
        for factor in (1.03, 1.001):
            while self.response(weights[None], factor * step * points)[0].max() <= 1 + GROWTH:
                step *= factor
        return step

    def stabilize(self, weights: Real, z: Complex) -> Real | None:
        """Weights near the given ones with which no point grows, by Levenberg and Marquardt's method."""
        # Near the origin a step damps by a high power of z, so this scaling lets those points count.
        scale = np.minimum(np.abs(z) / self.nodes, 1) ** (self.sweeps + 2) + GROWTH / MARGIN
        wanted_damping = STIFF_DAMPING * np.clip((-z.real - 1) / 2, 0, 1)

        def excess(rows: Real, chosen: slice | NDArray[np.bool_] = slice(None)) -> Real:
            factor, sensitivity = self.response(rows, z[chosen])
            growth = np.log(factor + 1e-300) / scale[chosen] + wanted_damping[chosen]
            return np.asarray(np.stack((growth, np.log(sensitivity / self.sensitivity)), axis=1) + MARGIN)

        def misfit(values: Real) -> float:
            return float(np.sum(np.maximum(values, 0) ** 2))

        change, damping = 1e-7, 1e-2
        moves = change * np.eye(len(weights))
        now = excess(weights[None])[0]
        for _ in range(FIT_STEPS):
            if now.max() < MARGIN:
                return weights
            chosen = now.max(axis=0) > 0
            active = now[:, chosen] > 0
            slopes = (excess(weights + moves, chosen) - excess(weights - moves, chosen))[:, active].T / (2 * change)
            gradient = slopes.T @ now[:, chosen][active]
            while damping < 1e9:
                move = np.linalg.solve(slopes.T @ slopes + damping * np.eye(len(weights)), gradient)
                trial = np.clip(weights - move, -MAX_WEIGHT, MAX_WEIGHT)
                after = excess(trial[None])[0]
                if misfit(after) < misfit(now):
                    weights, now, damping = trial, after, damping / 5
                    break
                damping *= 4
            else:
                break
        return None

    def optimize(self, points: Complex, random: np.random.Generator) -> tuple[float, Real]:
        """Lengthens the step for as long as nearby weights keep it stable. There are many local optima, so the search
        then hops to weights a little further away."""
        count = self.sweeps * len(self.pairs)
        step, weights = 2.0, random.uniform(-1, 1, count) / (self.nodes - 2)
        gain, hops = 0.1, HOPS
        while gain > 0.002:
            hop = random.normal(0, 0.3 * random.uniform() ** 2, count) * (random.uniform(size=count) < 0.5)
            found = self.stabilize(weights + (0 < hops < HOPS) * hop, (1 + gain) * step * points)
            if found is not None:
                weights, step, hops = found, (1 + gain) * step, HOPS if hops > 0 else 0
            elif hops > 0:
                gain, hops = 0.04, hops - 1
            else:
                gain /= 2
        return step, weights


def region(degrees: range, convective: float, count: int) -> Complex:
    """The outline of the spectrum of convection and diffusion, where the first has this fraction of the rate."""
    waves = convective * np.concatenate([upwind_spectrum(degree) for degree in degrees])
    return outline(np.concatenate((waves, waves - (1 - convective))), count)


def derive(rule: Rule) -> str:
    """One row of the table."""
    tuned = region(TUNED_DEGREES, rule.convective, 150)
    random = np.random.default_rng(1)
    step, weights = max((rule.optimize(tuned, random) for _ in range(STARTS)), key=lambda result: result[0])
    weights = np.round(weights, 10)
    limit = min(step, rule.limit(weights, region(ALL_DEGREES, rule.convective, 1000)))
    limits = ", ".join(f"{np.floor(100 * fraction * limit) / 100:.2f}" for fraction in (rule.convective, 1))
    sensitivity = np.ceil(rule.response(weights[None], limit * tuned)[1].max())
    numbers = ", ".join(f"{weight:.10f}" for weight in weights)
    return f"{{{rule.nodes}, {rule.sweeps}, {limits}, {sensitivity:.0f}, {{{numbers}}}}},"


def main() -> None:
    for aim in AIMS:
        if sys.argv[1:] in ([], [str(aim.nodes), str(aim.sweeps)]):
            print(derive(Rule(**vars(aim))), flush=True)


if __name__ == "__main__":
    main()
