"""Solutions on meshes."""

import pickle
import shutil

import coppice
import matplotlib.pyplot as plt
import numpy as np
import pytest


def exact(x, y, t):
    return (np.hypot(x, y) / 2)**6 * np.cos(6 * (np.arctan2(y, x) - t))


@pytest.fixture
def ring(root):
    return {
        "problem": {"equation": "convection_diffusion", "velocity": ["-y", "x"], "viscosity": 0.001,
                    "mesh": root / "test/data/meshes/sector_22.msh",
                    "boundary": {7: "periodic", "default": "dirichlet"},
                    "exact": "((x^2 + y^2) / 4)^3 * cos(6 * (atan2(y, x) - t))"},
        "time": {"end": 0.1},
        "output": {"times": [0.05], "frames": 0, "probes": [[1.5, 0.5]]},
        "levels": {"degree": 4, "elements": 1},
        "tolerance": 1e-5,
    }


def test_a_call_a_folder_and_a_pickle_give_the_solution(ring, tmp_path):
    solution = coppice.solve(ring, output=tmp_path / "ring")
    shutil.copytree(tmp_path / "ring", tmp_path / "tables", ignore=shutil.ignore_patterns("checkpoint"))
    x, y = np.broadcast_arrays(*np.ix_(np.linspace(0.01, 2.5, 23), np.linspace(0.01, 2, 17)))
    inside = (abs(np.hypot(x, y) - 1.5) < 0.5) & (y < np.sqrt(3) * x)
    copies = [coppice.load(tmp_path / "ring"), coppice.load(tmp_path / "tables"), pickle.loads(pickle.dumps(solution))]
    assert solution.elements["level"].max() > 1
    for copy in [solution, *copies]:
        for t in 0.05, 0.1:
            expected = np.where(inside, exact(x, y, t), np.nan)
            assert np.allclose(copy(x, y, t=t)["u"], expected, atol=2e-4, equal_nan=True)
        assert np.allclose(copy.nodes["u"], exact(copy.nodes["x"], copy.nodes["y"], 0.1), atol=2e-4)
        assert np.allclose(copy.probes["u"], exact(1.5, 0.5, copy.probes["t"]), atol=2e-4)
        assert (copy.elements["left"].min(), copy.elements["right"].max()) == pytest.approx((0.5, 2))


def test_a_folder_without_its_mesh_is_refused(ring, tmp_path):
    coppice.solve(ring, output=tmp_path / "ring")
    (tmp_path / "ring" / "case_mesh.msh").unlink()
    with pytest.raises(coppice.CaseError, match="case_mesh.msh"):
        coppice.load(tmp_path / "ring")


def test_the_plot_leaves_out_what_lies_beyond_the_mesh(ring, root):
    field, levels = [panel.images[0].get_array() for panel in coppice.solve(ring).plot().axes if panel.images]
    assert 1 - field.mask.mean() == pytest.approx(np.pi / 2 / (1.5 * np.sqrt(3)), abs=0.01)
    assert levels.max() > 1 and levels.mask[field.mask].all()
    ball = coppice.solve(root / "cases/ball.yaml", {"time.end": 1e-3, "tolerance": 0.1})
    field = ball.plot(z=0.6).axes[0].images[0].get_array()
    assert 1 - field.mask.mean() == pytest.approx(np.pi * 0.64 / 4, abs=0.01)
    plt.close("all")
