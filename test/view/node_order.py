"""Has ParaView interpolate within the hexahedra of a frame of test/view/polynomial.yaml.

    pvbatch node_order.py FRAME
"""

import sys

from paraview import servermanager, simple
from vtkmodules.vtkCommonCore import reference

FRACTIONS = (0.21, 0.47, 0.83)

grid = servermanager.Fetch(simple.OpenDataFile(sys.argv[1]))
values = grid.GetPointData().GetArray("u")
assert grid.GetNumberOfCells() == 54
for number in range(grid.GetNumberOfCells()):
    cell = grid.GetCell(number)
    assert cell.GetClassName() == "vtkLagrangeHexahedron"
    point, weights, ends = [0.0] * 3, [0.0] * cell.GetNumberOfPoints(), cell.GetBounds()
    cell.EvaluateLocation(reference(0), FRACTIONS, point, weights)
    x, y, z = (low + fraction * (high - low) for low, high, fraction in zip(ends[::2], ends[1::2], FRACTIONS))
    u = sum(weight * values.GetValue(cell.GetPointId(k)) for k, weight in enumerate(weights))
    assert max(abs(a - b) for a, b in zip((*point, u), (x, y, z, x**3 * y + 2 * y**2 * z**3 + z * x**2))) < 1e-11
print("ParaView reads the nodes of the hexahedra in their order.")
