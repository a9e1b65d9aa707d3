"""Recovers the thermal diffusivity of a brick wall from the readings of three probes in it.

    python3 fit_diffusivity.py [PICTURE.png]

A heater warms the surface for an hour. The readings are made up here, from the exact solution and some noise.
"""

import sys

import coppice
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.special import erfc

TRUE_DIFFUSIVITY = 5.2e-7  # m²/s
NOISE = 0.05  # K
DEPTHS = np.array([0.01, 0.02, 0.04])  # m
TIMES = np.linspace(120, 3600, 30)  # s
SURFACE_LOG = ([0, 1800, 3600], [0, 20, 40])  # s, and K above the start

CASE = {
    "problem": {
        "equation": "convection_diffusion",
        "velocity": 0,
        "domain": [0, 0.3],
        "initial": 0,
        "tables": {"surface": SURFACE_LOG},
        "boundary": {"left": {"type": "dirichlet", "u": "surface(t)"}, "right": "wall"},
    },
    "time": {"end": TIMES[-1]},
    "output": {"times": TIMES},
    "tolerance": 1e-6,
}


def readings() -> NDArray[np.float64]:
    """Those in a deep wall whose surface warms at a steady rate, as a row for each time."""
    t = TIMES[:, None]
    z = DEPTHS / (2 * np.sqrt(TRUE_DIFFUSIVITY * t))
    exact = np.interp(t, *SURFACE_LOG) * ((1 + 2 * z**2) * erfc(z) - 2 * z * np.exp(-z**2) / np.sqrt(np.pi))
    return np.asarray(np.random.default_rng(1).normal(exact, NOISE))


def solve(diffusivity: float) -> coppice.Solution:
    return coppice.solve(CASE, set={"problem.viscosity": diffusivity})


def misfit(log_diffusivity: NDArray[np.float64], measured: NDArray[np.float64]) -> NDArray[np.float64]:
    solution = solve(np.exp(log_diffusivity[0]))
    return np.ravel((solution(DEPTHS, t=TIMES)["u"] - measured) / NOISE)


def main() -> None:
    # The mesh and the steps change with the parameter, so the step of the differences must be far above the tolerance.
    fit = least_squares(misfit, np.log([1e-5]), args=(readings(),), diff_step=1e-4, xtol=1e-6)
    diffusivity = np.exp(fit.x[0])
    deviation = diffusivity / np.linalg.norm(fit.jac)
    print(f"diffusivity {diffusivity:.4e} +- {deviation:.1e} m^2/s (true: {TRUE_DIFFUSIVITY:.4e})")
    if len(sys.argv) > 1:
        solve(diffusivity).plot().savefig(sys.argv[1])


if __name__ == "__main__":
    main()
