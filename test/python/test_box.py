"""Solutions in three dimensions."""

import pickle

import coppice
import matplotlib.pyplot as plt
import numpy as np
import pytest

BLOCK = {
    "problem": {"equation": "convection_diffusion", "velocity": 0, "viscosity": 1, "domain": [[0, 2], [0, 1], [1, 2]],
                "boundary": "dirichlet",
                "exact": "-exp(-9 * pi^2 * t / 4) * sin(pi * x / 2) * sin(pi * y) * sin(pi * z)"},
    "time": {"end": 0.02},
    "output": {"times": [0.01], "frames": 0, "probes": [[1, 0.5, 1.25]], "solution_table": False},
    "tolerance": 1e-5,
}


def exact(x, y, z, t):
    return -np.exp(-9 * np.pi**2 * t / 4) * np.sin(np.pi * x / 2) * np.sin(np.pi * y) * np.sin(np.pi * z)


@pytest.fixture(scope="module")
def block():
    return coppice.solve(BLOCK)


def test_a_call_a_folder_and_a_pickle_give_the_solution(tmp_path):
    solution = coppice.solve(BLOCK, output=tmp_path / "block")
    assert not (tmp_path / "block" / "solution.csv").exists()
    points = np.ix_(np.linspace(0, 2, 7), np.linspace(0, 1, 5), np.linspace(1, 2, 4))
    for copy in solution, coppice.load(tmp_path / "block"), pickle.loads(pickle.dumps(solution)):
        assert copy.dimension == 3
        assert np.array_equal(copy(*points)["u"], solution(*points)["u"])
        assert np.allclose(copy(*points, t=[0.01, 0.02])["u"], [exact(*points, 0.01), exact(*points, 0.02)], atol=2e-4)
        assert np.allclose(copy.nodes["u"], exact(*(copy.nodes[axis] for axis in "xyz"), 0.02), atol=2e-4)
        assert np.allclose(copy.probes["u"], exact(1, 0.5, copy.probes["z"], copy.probes["t"]), atol=2e-4)
        assert (copy.elements["back"].min(), copy.elements["front"].max()) == (1, 2)


def test_a_call_needs_all_three_coordinates(block):
    with pytest.raises(TypeError, match="x, y and z"):
        block(0.5, 0.5)
    with pytest.raises(ValueError):
        block(0.5, 0.5, 0.5)


def test_the_plot_shows_slices_through_the_peak_or_those_that_are_asked_for(block):
    images = [panel.images[0].get_array() for panel in block.plot().axes if panel.images]
    assert [image.max() for image in images] == pytest.approx([exact(1, 0.5, 1.5, 0.02)] * 3, rel=0.1)
    (panel,) = [panel for panel in block.plot(y=0.25, t=0.01).axes if panel.images]
    assert (panel.get_title(), panel.get_xlabel(), panel.get_ylabel()) == ("u on y = 0.25", "x", "z")
    assert panel.images[0].get_array().max() == pytest.approx(exact(1, 0.25, 1.5, 0.01), rel=1e-3)
    plt.close("all")
