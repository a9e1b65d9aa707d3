"""What solve() and load() return."""

import json
import pickle
import re
import subprocess
import sys
from pathlib import Path

import coppice
import matplotlib.pyplot as plt
import numpy as np
import pytest


def assert_is_file(table, path):
    expected = np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")
    assert table.dtype.names == tuple(name for name in expected.dtype.names if name != "error")
    for name in table.dtype.names:
        assert np.array_equal(table[name], expected[name]), name


@pytest.mark.parametrize("name", ["front", "sod", "two_equations"])
def test_a_call_a_folder_and_a_pickle_have_the_bits_of_the_program(root, program, name):
    case = root / f"cases/{name}.yaml"
    output = {"times": [0, 0.1], "probes": [0.3, 0.5], "frames": 0}
    assert program("run", case, "--set", f"output={json.dumps(output)}", "--output", "out").returncode == 0
    called = coppice.solve(case, {"output": output})
    summary = json.loads(Path("out/summary.json").read_text())
    x = np.random.default_rng(1).uniform(0, 1, 100)
    for solution in (called, coppice.load("out"), *(pickle.loads(pickle.dumps(called, form)) for form in (0, None))):
        for table, file in ((solution.nodes, "solution"), (solution.elements, "elements"), (solution.steps, "steps"),
                            (solution.probes, "probes")):
            assert_is_file(table, f"out/{file}.csv")
        assert solution.summary.keys() == summary.keys()
        assert all(solution.summary[key] == summary[key] for key in summary if "seconds" not in key)
        assert list(solution.times) == output["times"]
        for t in (None, *solution.times):
            np.testing.assert_equal(solution(x, t=t), called(x, t=t))


def test_values_have_the_shape_of_the_places(heat):
    solution = coppice.solve(heat, {"output.times": np.linspace(0, 0.1, 11)})
    grid = np.linspace(0, 1, 24).reshape(2, 3, 4)
    for x in (0.3, 1, [0.2], [], grid, grid.T, grid[0, :, 1], grid.astype(">f4")):
        u = solution(x, t=0.07)["u"]
        assert np.shape(u) == np.shape(x)
        np.testing.assert_allclose(u, np.exp(-np.pi**2 * 0.07) * np.sin(np.pi * np.asarray(x, float)), atol=1e-7)
    assert isinstance(solution(0.3)["u"], float)
    assert isinstance(solution(0.3, t=0.05)["u"], float)
    np.testing.assert_allclose(solution([0.1, 0.4], t=solution.times)["u"],
                               np.outer(np.exp(-np.pi**2 * solution.times), np.sin([0.1 * np.pi, 0.4 * np.pi])),
                               atol=1e-7)
    solution(grid)["u"][:] = 0
    assert solution(0.5)["u"] == pytest.approx(np.exp(-np.pi**2 * 0.1))


def test_other_places_times_and_folders_are_refused(heat):
    solution = coppice.solve(heat)
    with pytest.raises(ValueError, match="outside the domain"):
        solution([0.5, 1.5])
    with pytest.raises(ValueError, match="output.times"):
        solution(0.5, t=0.05)
    with pytest.raises(TypeError):
        solution(0.5, 0.1)  # the second argument is reserved for y
    with pytest.raises(coppice.CaseError, match="holds no finished run"):
        coppice.load(".")


def test_the_plot_shows_the_solution_above_its_mesh(root):
    solution = coppice.solve(root / "cases/front.yaml", {"output.times": 0.5}, "out")
    top, bottom = solution.plot(t=0.5).axes
    x, u = top.lines[0].get_data()
    assert np.all(np.diff(x) >= 0)
    np.testing.assert_allclose(u, 1 - np.tanh(x / 0.02), atol=1e-6)
    assert top.get_position().y0 > bottom.get_position().y1
    assert sum(len(boxes.get_paths()) for boxes in bottom.collections) == len(solution.at(0.5).elements)
    loaded = coppice.load("out").plot(t=0.5)
    loaded.savefig("loaded.png")
    assert np.array_equal(loaded.axes[0].lines[0].get_ydata(), u)

    gas = coppice.solve(root / "cases/sod.yaml")
    assert [panel.get_ylabel() for panel in gas.plot(["pressure", "density"]).axes] == ["pressure", "density", "level"]
    assert len(gas.plot().axes) == 6
    with pytest.raises(ValueError, match="Choose from density"):
        gas.plot("u")
    plt.close("all")


def test_notes_and_warnings_show_in_a_notebook(root):
    text = repr(coppice.solve(root / "cases/traffic.yaml", {"problem.gamma": 2}))
    assert re.search(r"finished after \d+ steps>\nnote: .*has no effect.*\nwarning: .*discontinuity", text)


def test_the_example_recovers_the_diffusivity(root):
    printed = subprocess.check_output([sys.executable, root / "examples/fit_diffusivity.py", "fit.png"], text=True)
    found, deviation, true = map(float, re.findall(r"\S+e-\d+", printed))
    assert abs(found - true) < 3 * deviation < 0.01 * true
    assert Path("fit.png").exists()


def test_the_code_of_the_manual_runs(root):
    Path("cases").symlink_to(root / "cases")
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/library.md").read_text(), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    assert names["solution"].summary["status"] == "finished"
    plt.close("all")
