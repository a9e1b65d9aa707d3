"""Prints the tables of docs/performance.md on meshes: the cost of curved elements, and that of reading a mesh.

    meshes.py BUILD_FOLDER
"""

import itertools
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

REPEATS = 5
# The degree and the elements along an edge, by the dimension. All have about 250,000 nodes.
STAGES = [(2, 3, 128), (2, 7, 64), (3, 3, 16), (3, 7, 8)]
FORMS = [("Euler", "weak", 0), ("Euler, split form", "split", 0), ("Navier-Stokes", "weak", 1e-3)]
# The name, Gmsh's type, the dimension, and the corners of a cell that each of its elements has.
KINDS = [("Triangles", 2, 2, [[0, 1, 3], [0, 3, 2]]),
         ("Quadrilaterals", 3, 2, [[0, 1, 3, 2]]),
         ("Tetrahedra", 4, 3, [[0, a, a + b, 7] for a, b in itertools.permutations([1, 2, 4], 2)]),
         ("Hexahedra", 5, 3, [[0, 1, 3, 2, 4, 5, 7, 6]])]
CASE = """
problem: {equation: convection_diffusion, viscosity: 0.01, mesh: grid.msh, boundary: dirichlet, exact: sin(x - t)}
time: {end: 1}
tolerance: 1e-4
"""


def output_of(*words: object) -> str:
    return subprocess.run([str(word) for word in words], check=True, capture_output=True, text=True).stdout


def seconds_of(*words: object) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = used()
    output_of(*words)
    return used() - start


def print_stages(program: Path) -> None:
    """The cost of a curved mesh over that of a box: with few large blocks, and with many blocks turned at random."""
    print("| Dimension | Degree | " + " | ".join(name for name, _, _ in FORMS) + " |\n|--:|--:|" + "--:|" * len(FORMS))
    for dimension, degree, elements in STAGES:
        cells = []
        for _, form, viscosity in FORMS:
            rounds = [[float(output_of(program, form, degree, elements, 10, viscosity, dimension, trees).split()[0])
                       for trees in (0, 2, elements // 2)] for _ in range(REPEATS)]
            box, few, many = np.min(rounds, axis=0)
            cells.append(f"{few / box:.2f}, {many / box:.2f}")
        print(f"| {dimension} | {degree} | " + " | ".join(cells) + " |", flush=True)


def write_grid(path: Path, kind: int, dimension: int, corners: list[list[int]], count: float) -> None:
    """A bent square or cube with about `count` elements, in random order."""
    n = round((count / len(corners))**(1 / dimension))
    points = np.zeros(((n + 1)**dimension, 3))
    points[:, :dimension] = np.indices([n + 1] * dimension).reshape(dimension, -1).T / n
    points[:, 0] += 0.05 * np.sin(6 * points[:, 1])
    numbers = 1 + np.arange(len(points)).reshape([n + 1] * dimension)
    cells = np.stack([numbers[tuple(slice(k, n + k) for k in corner)].ravel()
                      for corner in itertools.product([0, 1], repeat=dimension)], axis=1)
    elements = np.random.default_rng(1).permutation(cells[:, corners].reshape(-1, len(corners[0])))
    with open(path, "w") as file:
        file.write(f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(points)}\n")
        np.savetxt(file, np.column_stack([numbers.ravel(), points]), "%.16g")
        file.write(f"$EndNodes\n$Elements\n{len(elements)}\n")
        heads = [[number + 1, kind, 0] for number in range(len(elements))]
        np.savetxt(file, np.column_stack([heads, elements]), "%d")
        file.write("$EndElements\n")


def print_reading(build: Path) -> None:
    unit = min(seconds_of(build / "bench/gas_dg", "vortex", "weak", 11, 30, 316) for _ in range(REPEATS))
    print(f"\nG = {unit:.2f} s\n\n| Elements | 10,000 | 100,000 |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder) / "case.yaml"
        case.write_text(CASE)
        for name, kind, dimension, corners in KINDS:
            cells = []
            for count in 1e4, 1e5:
                write_grid(case.with_name("grid.msh"), kind, dimension, corners, count)
                cells.append(f"{seconds_of(build / 'coppice', 'check', case) / unit:.2f} G")
            print(f"| {name} | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    print_stages(Path(sys.argv[1]) / "bench/stage_cost")
    print_reading(Path(sys.argv[1]))
