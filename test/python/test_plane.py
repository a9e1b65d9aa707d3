"""Solutions in two dimensions."""

import pickle

import coppice
import matplotlib.pyplot as plt
import numpy as np
import pytest

PLATE = {
    "problem": {"equation": "convection_diffusion", "velocity": 0, "viscosity": 1, "domain": [[0, 2], [0, 1]],
                "boundary": "dirichlet", "exact": "exp(-5 * pi^2 * t / 4) * sin(pi * x / 2) * sin(pi * y)"},
    "time": {"end": 0.1},
    "output": {"times": [0.05], "frames": 0, "probes": [[1, 0.5]]},
    "tolerance": 1e-6,
}


def exact(x, y, t):
    return np.exp(-5 * np.pi**2 * t / 4) * np.sin(np.pi * x / 2) * np.sin(np.pi * y)


def test_a_call_a_folder_and_a_pickle_give_the_solution(tmp_path):
    solution = coppice.solve(PLATE, output=tmp_path / "plate")
    x, y = np.linspace(0, 2, 7), np.linspace(0, 1, 5)[:, None]
    for copy in solution, coppice.load(tmp_path / "plate"), pickle.loads(pickle.dumps(solution)):
        assert copy.dimension == 2
        assert np.array_equal(copy(x, y)["u"], solution(x, y)["u"])
        assert np.allclose(copy(x, y, t=[0.05, 0.1])["u"], [exact(x, y, 0.05), exact(x, y, 0.1)], atol=1e-5)
        assert np.allclose(copy.nodes["u"], exact(copy.nodes["x"], copy.nodes["y"], 0.1), atol=1e-5)
        assert np.allclose(copy.probes["u"], exact(1, 0.5, copy.probes["t"]), atol=1e-5)
        leaves = copy.elements[copy.elements["state"] == "leaf"]
        assert np.sum((leaves["right"] - leaves["left"]) * (leaves["top"] - leaves["bottom"])) == pytest.approx(2)


def test_a_call_needs_both_coordinates_within_the_domain():
    solution = coppice.solve(PLATE)
    with pytest.raises(TypeError, match="x and y"):
        solution(0.5)
    with pytest.raises(ValueError):
        solution(0.5, 1.5)


def test_the_plot_shows_the_field():
    figure = coppice.solve(PLATE).plot()
    assert figure.axes[0].images[0].get_array().max() == pytest.approx(exact(1, 0.5, 0.1), rel=1e-3)
    plt.close(figure)
