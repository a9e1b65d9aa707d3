"""Makes the files of this folder with Gmsh. Run it here, with gmsh on the path."""

import itertools
import subprocess
import tempfile
from pathlib import Path

TRIANGLE = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1}; Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
Transfinite Curve{:} = 2; Transfinite Surface{1};"""
SQUARE = "Point(1) = {0, 0, 0}; Extrude{1, 0, 0}{Point{1}; Layers{1};} Extrude{0, 1, 0}{Curve{1}; Layers{1}; Recombine;}"
UP = "Extrude{0, 0, 1}{Surface{:}; Layers{1}; %s}"
SHAPES = [TRIANGLE, SQUARE, TRIANGLE + UP % "", SQUARE + UP % "Recombine;", TRIANGLE + UP % "Recombine;"]


def gmsh(*words):
    subprocess.run(["gmsh", "-3", "-v", "1", *map(str, words)], check=True)


def last_element(shape, order, is_incomplete, folder):
    """The type of an element with straight edges, and the coordinates of its nodes times the order."""
    (folder / "one.geo").write_text(f"{shape}\nMesh.SecondOrderIncomplete = {is_incomplete};\n")
    gmsh("-order", order, "-format", "msh22", folder / "one.geo")
    lines = (folder / "one.msh").read_text().splitlines()
    nodes = {tag: place for tag, *place in map(str.split, lines[lines.index("$Nodes") + 2:lines.index("$EndNodes")])}
    _, kind, _, _, _, *tags = lines[lines.index("$EndElements") - 1].split()
    return " ".join([kind] + ["".join(str(round(float(x) * order)) for x in nodes[tag]) for tag in tags])


for version, binary in itertools.product(["22", "41"], [[], ["-bin"]]):
    gmsh("-order", 3, "-format", f"msh{version}", *binary, "sector.geo",
         "-o", f"sector_{version}{'_binary' if binary else ''}.msh")
gmsh("-order", 3, "-format", "msh41", "wedge.geo", "-o", "wedge_41.msh")
gmsh("-order", 3, "-format", "msh41", "folded_ball.geo")
with tempfile.TemporaryDirectory() as scratch:
    rows = [last_element(*each, Path(scratch)) for each in itertools.product(SHAPES, range(1, 8), [0, 1])]
Path("node_orders.txt").write_text("\n".join(dict.fromkeys(rows)) + "\n")
