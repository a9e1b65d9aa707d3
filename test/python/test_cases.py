"""What solve() takes, and what it refuses."""

import copy
import fractions
import pickle
from pathlib import Path

import coppice
import numpy as np
import pytest


def test_a_dict_a_path_and_a_text_agree(root):
    path = root / "cases/front.yaml"
    case = {"problem": {"equation": "burgers", "viscosity": 0.01, "domain": (-1, 1), "boundary": "dirichlet",
                        "exact": {"u": "1 - tanh((x + 0.5 - t) / (2 * viscosity))"}},
            "time.end": 1, "Tolerance": 1e-8}
    untouched = copy.deepcopy(case)
    expected = coppice.solve(path).nodes
    for form in (case, str(path), path.read_text()):
        assert np.array_equal(coppice.solve(form, {"verify": False}).nodes, expected)
    assert case == untouched


def test_numbers_of_any_type_keep_every_digit(heat):
    coppice.solve(heat, output="out", set={
        "problem.viscosity": np.float64(1) / 3, "problem.domain": np.arange(2), "time.end": fractions.Fraction(1, 7),
        "problem.constants": {"a": np.float32(0.1), "b": np.array(-2.5)}, "verify": np.False_, "tolerance": None,
        "levels": {"elements": np.array([2.0, 4.0]), "degree": np.uint8(3), "nodes": range(2, 4)}, "time.steps": 1e1,
        "problem.initial": "x < 0.5 ? max(x, 0) : 1 - x"})
    text = Path("out/case.yaml").read_text()
    for line in (f"viscosity: {1 / 3}", f"end: {1 / 7}", f"a: {float(np.float32(0.1))}", "b: -2.5", "elements: [2, 4]",
                 "nodes: [2, 3]", "steps: 10"):
        assert line + "\n" in text
    assert "tolerance" not in text


X = np.array([0, 0.25, 0.5, 1])
Y = np.array([0, 1, 1 / 3, 0])


def unaligned(array):
    """As in a file with a header of an odd length."""
    return np.frombuffer(b"#" + array.tobytes(), offset=1)


@pytest.mark.parametrize("table", [
    (X, Y), [X, Y], (list(X), list(Y)), np.column_stack([X, Y]), list(zip(X, Y)), (X[::-1], Y[::-1]),
    (X.astype(">f4"), Y), (unaligned(X), unaligned(Y)), Path("table.csv")])
def test_arrays_are_tables_as_files_are(heat, table):
    np.savetxt("table.csv", np.column_stack([X, Y]), delimiter=",")
    heat["problem"].update(exact=None, initial="Shape(x)", boundary="wall", tables={"Shape": "table.csv"})
    heat["tolerance"] = 1e-4
    expected = coppice.solve(heat).nodes
    assert np.array_equal(coppice.solve(heat, {"problem.tables.Shape": table}).nodes, expected)
    heat["problem"]["tables"]["Shape"] = table
    assert np.array_equal(coppice.solve(heat).nodes, expected)


@pytest.mark.parametrize("table", [
    ([0, 1], [2, 4]), [np.array([0, 1]), np.array([2, 4])], [(0, 2), (1, 4)], np.array([[0, 2], [1, 4]])])
def test_a_table_of_two_points_is_read_by_its_form(heat, table):
    solution = coppice.solve(heat, {"problem.tables.line": table, "problem.exact": "line(x)"})
    assert solution(0.25)["u"] == pytest.approx(2.5)


def holding_itself():
    case = {}
    case["problem"] = case
    return case


@pytest.mark.parametrize("key, value, words", [
    ("problem.viscocity", 1, "Did you mean 'problem.viscosity'"),
    ("problem.viscosity", float("nan"), "problem.viscosity: "),
    ("problem.viscosity", 1j, "problem.viscosity: has the type complex"),
    ("problem.viscosity", np.array([1j]), "problem.viscosity: has the type ndarray"),
    ("problem.domain", {0, 1}, "problem.domain: has the type set"),
    ("problem.initial", np.sin, "problem.initial: is a Python function"),
    ("problem.initial", np.zeros(5), "problem.initial: "),
    ("problem.constants", {1: 2}, "problem.constants: has the key 1"),
    ("problem.constants", holding_itself(), "nested deeper"),
    ("problem.tables.f", X, "problem.tables.f: does not have two columns"),
    ("problem.tables.f", np.zeros((4, 3)), "two columns"),
    ("problem.tables.f", np.array([X, Y]), "two columns"),
    ("problem.tables.f", ((0, 10), (2, 30)), "two rows or two columns"),
    ("problem.tables.f", 3, "problem.tables.f: "),
    ("problem.tables.f", (X, Y[1:]), "columns of 4 and 3"),
    ("problem.tables.f", (X, Y * 1j), "not a table of real numbers"),
    ("problem.tables.f", (X, np.ma.masked_equal(Y, 1)), "at index 1"),
    ("problem.tables.f", (Y, X), "Sort the rows"),
    ("problem.tables.f", "n\udce9ant.csv", "cannot be read"),
])
def test_bad_values_are_refused_by_their_key(heat, key, value, words):
    with pytest.raises(coppice.CaseError, match=words):
        coppice.solve(heat, {key: value})


def test_bad_arguments_are_type_errors(heat):
    for arguments in ({"case": 3}, {"case": heat, "set": ["tolerance=1"]}, {"case": heat, "observer": 3},
                      {"case": heat, "output": True}):
        with pytest.raises(TypeError):
            coppice.solve(**arguments)


@pytest.mark.parametrize("kind, key, value", [
    (coppice.CaseError, "time.end", "-1"), (coppice.SolutionError, "problem.source", "u^3"),
    (coppice.OutputError, "time.end", "1")])
def test_errors_have_the_messages_of_the_program(root, program, kind, key, value):
    Path("file").touch()
    front = root / "cases/front.yaml"
    output = Path("file/out" if kind is coppice.OutputError else "out").absolute()
    with pytest.raises(kind) as caught:
        coppice.solve(front, {key: value}, output)
    printed = program("run", front, "--set", f"{key}={value}", "--output", output).stderr
    assert printed.splitlines()[0] == f"coppice: {caught.value}"
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), coppice.Error)
