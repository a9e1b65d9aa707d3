"""Shows a Coppice run in ParaView. On a line, the solution is a curve above its hierarchy, which is coloured by state.
In a plane, the solution is a coloured field with the mesh of its leaves drawn over it. In three dimensions, that
field and its mesh are shown on a cut, together with an isosurface.

    paraview --script=view.py             opens it, ready to play
    pvbatch view.py PICTURE.png [TIME]    saves a picture of the frame nearest to TIME, or of the last one
"""

import math
import os
import sys
from typing import Any, NamedTuple

from paraview import servermanager, simple

# Change VARIABLE to show another one.
VARIABLE = b"@VARIABLE@".decode()
FOLDER = os.fsdecode(b"@FOLDER@")
DIMENSION = int("@DIMENSION@")
DOMAIN = b"@DOMAIN@".decode()  # "box" or "mesh"
# The names and the colours of the values 0, 1 and 2 of the cell data "state".
STATES = [("frozen", (0.34, 0.71, 0.91)), ("twig", (0.90, 0.62, 0.0)), ("leaf", (0.0, 0.62, 0.45))]
LEAF = 2
INK = [0.1, 0.1, 0.1]
MAX_DRAWN_CELLS = 1e6
# In three dimensions, the isosurface lies at this fraction of the variable's last range.
ISOSURFACE = 0.5
# The cut is moved by this fraction of the domain, since the middle of symmetric data lies on faces of the mesh.
OFF_FACES = 1e-6

# The picture of a line is WIDTH wide. The solution fills the heights from 0 to 1, and the levels lie below it.
WIDTH = 3.0
Span = tuple[float, float]


def find_folder() -> str:
    """Prefers the script's own folder, if ParaView makes that known, so that the output can be moved."""
    here: str = os.path.dirname(os.path.abspath(globals().get("__file__", "")))
    return here if os.path.exists(os.path.join(here, "solution.pvd")) else FOLDER


class Survey(NamedTuple):
    bounds: tuple[float, ...]  # the lower and the upper end of the domain along each axis
    span: Span  # the range of the variable
    depth: int  # the maximum number of levels
    points: int  # the maximum number of points


def survey(solution: Any, times: list[float], samples: int) -> Survey:
    """Looks at about `samples` of the frames, and at the last one."""
    low, high, depth, points = math.inf, -math.inf, 1, 1
    for time in times[:: 1 + len(times) // samples] + times[-1:]:
        solution.UpdatePipeline(time)
        values = solution.PointData[VARIABLE].GetRange()
        low, high = min(low, values[0]), max(high, values[1])
        depth = max(depth, int(solution.CellData["level"].GetRange()[1]))
        points = max(points, solution.GetDataInformation().GetNumberOfPoints())
    if high - low <= 1e-9 * abs(high):
        low, high = low - max(abs(low), 1) / 2, high + max(abs(high), 1) / 2
    return Survey(solution.GetDataInformation().GetBounds(), (low, high), depth, points)


def ticks(span: Span) -> list[float]:
    rough = (span[1] - span[0]) / 6
    decade = 10 ** math.floor(math.log10(rough))
    step = decade * next(digit for digit in (1, 2, 5, 10) if digit * decade >= rough)
    return [k * step for k in range(math.ceil(span[0] / step - 0.02), math.floor(span[1] / step + 0.02) + 1)]


def placed(source: Any, name: str, domain: Span, height: str) -> Any:
    result = simple.Calculator(registrationName=name, Input=source, CoordinateResults=1)
    result.Function = f"(coordsX - ({domain[0]!r})) * {WIDTH / (domain[1] - domain[0])!r} * iHat + ({height}) * jHat"
    return result


def show_plain(source: Any, view: Any, colour: list[float], line_width: float) -> Any:
    display = simple.Show(source, view)
    display.ColorArrayName = ["POINTS", ""]
    display.AmbientColor = display.DiffuseColor = colour
    display.LineWidth = line_width
    return display


def label(view: Any, text: str, x: float, y: float, justification: str) -> None:
    display = simple.Show(simple.Text(registrationName=f"label {text}", Text=text), view)
    display.TextPropMode = "Billboard 3D Text"
    display.BillboardPosition = [x, y - 0.025, 0]  # ParaView 5.11 sets the text on top of this point
    display.Justification = justification
    display.Color = INK
    display.FontSize = 16


def show_axes(view: Any, domain: Span, span: Span, bottom: float) -> None:
    lines = []
    for value in ticks(domain):
        x = WIDTH * (value - domain[0]) / (domain[1] - domain[0])
        lines.append(simple.Line(registrationName="grid", Point1=[x, bottom, -0.01], Point2=[x, 1.03, -0.01]))
        label(view, f"{value:g}", x, bottom - 0.05, "Center")
    for value in ticks(span):
        y = (value - span[0]) / (span[1] - span[0])
        lines.append(simple.Line(registrationName="grid", Point1=[0, y, -0.01], Point2=[WIDTH, y, -0.01]))
        label(view, f"{value:g}", -0.04, y, "Right")
    show_plain(simple.AppendDatasets(registrationName="grid lines", Input=lines), view, [0.85] * 3, 1)
    label(view, VARIABLE, -0.04, 1.1, "Right")
    label(view, "x", WIDTH / 2, bottom - 0.14, "Center")


def colour_by(display: Any, view: Any, array: tuple[str, str], corner: list[float], length: float) -> tuple[Any, Any]:
    """Colours a display by an array, without shading. Returns the colour map and its legend."""
    display.Ambient, display.Diffuse = 1, 0
    simple.ColorBy(display, array)
    colours = simple.GetColorTransferFunction(array[1])
    display.SetScalarBarVisibility(view, True)
    legend = simple.GetScalarBar(colours, view)
    legend.Title = legend.ComponentTitle = ""
    legend.TitleColor = legend.LabelColor = INK
    legend.WindowLocation = "Any Location"
    legend.Position = corner
    legend.ScalarBarLength = length
    return colours, legend


def show_states(rows: Any, view: Any) -> None:
    display = simple.Show(rows, view)
    display.SetRepresentationType("Surface With Edges")
    display.EdgeColor = [1, 1, 1]
    colours, _ = colour_by(display, view, ("CELLS", "state"), [0.945, 0.14], 0.15)
    colours.InterpretValuesAsCategories = 1
    colours.Annotations = [word for number, (name, _) in enumerate(STATES) for word in (str(number), name)]
    colours.IndexedColors = [channel for _, colour in STATES for channel in colour]


def show_field(solution: Any, view: Any, found: Survey) -> None:
    display = simple.Show(solution, view)
    # The first level draws straight lines between the points of a cell, and each further one halves them.
    display.NonlinearSubdivisionLevel = 2 if 4 * found.points < MAX_DRAWN_CELLS else 1
    colours, legend = colour_by(display, view, ("POINTS", VARIABLE), [0.9, 0.25], 0.5)
    # ParaView 6.1 renamed this preset.
    has_new_name = servermanager.vtkSMTransferFunctionPresets.GetInstance().HasPreset("Viridis")
    colours.ApplyPreset("Viridis" if has_new_name else "Viridis (matplotlib)", True)
    colours.AutomaticRescaleRangeMode = "Never"
    colours.RescaleTransferFunction(*found.span)
    legend.Title = VARIABLE
    legend.RangeLabelFormat = legend.LabelFormat = "%.3g" if DIMENSION == 2 else "%.4g"
    if DIMENSION == 3:  # the cut may lie behind the legend
        legend.DrawBackground, legend.BackgroundColor = 1, [1, 1, 1, 1]


def leaves_of(hierarchy: Any) -> Any:
    # ParaView 5.11 now and then reads a grid in pieces with faces that crash Threshold. This copy has none.
    elements = simple.CleantoGrid(registrationName="elements", Input=hierarchy)
    leaves = simple.Threshold(registrationName="mesh of the leaves", Input=elements, Scalars=["CELLS", "state"])
    leaves.LowerThreshold = leaves.UpperThreshold = LEAF
    return leaves


def show_mesh(leaves: Any, view: Any, shift: list[float]) -> None:
    display = show_plain(leaves, view, [1, 1, 1], 1)
    display.SetRepresentationType("Wireframe")
    display.Ambient, display.Diffuse = 1, 0
    display.Opacity = 0.3
    # ParaView 5.13 renamed this property.
    setattr(display, "Translation" if "Translation" in display.ListProperties() else "Position", shift)


def aim_camera(view: Any, x: float, y: float, distance: float, half_height: float) -> None:
    view.CameraParallelProjection = 1
    view.CameraFocalPoint = [x, y, 0]
    view.CameraPosition = [x, y, distance]
    view.CameraParallelScale = half_height


def show_line(solution: Any, hierarchy: Any, view: Any, times: list[float], is_picture: bool) -> None:
    bounds, span, depth, _ = survey(solution, times, 60)
    domain = (bounds[0], bounds[1])
    if is_picture:
        view.ViewSize = [1330, 700]
    # ParaView 5.11 crashes when it subdivides Lagrange curves itself, but the Tessellate filter works.
    curve = placed(solution, "curve", domain, f'("{VARIABLE}" - ({span[0]!r})) * {1 / (span[1] - span[0])!r}')
    smooth = simple.Tessellate(registrationName="smooth curve", Input=curve, ChordError=1e-4, MergePoints=0)
    smooth.OutputDimension = 1
    smooth.MaximumNumberofSubdivisions = 5
    show_plain(smooth, view, [0.0, 0.25, 0.55], 2.5)

    row = min(0.11, 0.6 / depth)
    bottom = -0.1 - row * depth
    show_states(placed(hierarchy, "rows", domain, f"{bottom!r} + (coordsY - 0.5) * {row!r}"), view)
    for level in range(1, depth + 1, 1 + depth // 10):
        label(view, f"level {level}", -0.04, bottom + (level - 0.5) * row, "Right")
    show_axes(view, domain, span, bottom)
    simple.Render(view)  # the first rendering resets the camera
    scale = max((1 - bottom) / 2 + 0.2, (WIDTH / 2 + 0.4) * view.ViewSize[1] / view.ViewSize[0])
    aim_camera(view, WIDTH / 2 + 0.03, (1 + bottom) / 2, 10, scale)


def show_plane(solution: Any, hierarchy: Any, view: Any, times: list[float], is_picture: bool) -> None:
    found = survey(solution, times, 6)
    left, right, bottom, top = found.bounds[:4]
    width, height = right - left, top - bottom
    if is_picture:
        view.ViewSize = [1330, round(min(max(1040 * height / width + 100, 400), 1140))]
    show_field(solution, view, found)
    show_mesh(leaves_of(hierarchy), view, [0, 0, 1e-3 * max(width, height)])
    simple.Render(view)  # the first rendering resets the camera
    columns, rows = view.ViewSize
    scale = max(height / 2 * rows / max(rows - 90, 1), 0.6 * width * rows / columns)
    aim_camera(view, (left + right) / 2 + 0.12 * scale * columns / rows, (bottom + top) / 2, 4 * max(width, height),
               scale)


def extents(surface: Any, times: list[float], domain: tuple[float, ...]) -> list[tuple[float, ...]]:
    """The bounds of a surface at those of the times at which it is not empty, or else the domain."""
    found = []
    for time in times:
        surface.UpdatePipeline(time)
        if surface.GetDataInformation().GetNumberOfPoints() > 0:
            found.append(surface.GetDataInformation().GetBounds())
    return found or [domain]


def cut_across_y(source: Any, name: str, y: float, whole_cells: bool) -> Any:
    cut = simple.Slice(registrationName=name, Input=source, Crinkleslice=int(whole_cells), Triangulatetheslice=0)
    cut.SliceType.Normal = [0, 1, 0]
    cut.SliceType.Origin = [0, y, 0]
    return cut


def mesh_on_cut(leaves: Any, y: float) -> Any:
    if DOMAIN == "mesh":
        return cut_across_y(leaves, "mesh on the cut", y, False)
    # A box has Lagrange cells, and a cut through those consists of triangles. So whole cells are flattened instead.
    flat = simple.Calculator(registrationName="mesh on the cut", CoordinateResults=1,
                             Input=cut_across_y(leaves, "leaves at the cut", y, True))
    flat.Function = f"coordsX * iHat + ({y!r}) * jHat + coordsZ * kHat"
    return flat


def show_solid(solution: Any, hierarchy: Any, view: Any, times: list[float], is_picture: bool) -> None:
    """The cut passes through the middle of the last isosurface, and the camera frames all that this surface reaches."""
    found = survey(solution, times[len(times) // 2:], 2)
    domain = found.bounds
    least, most = solution.PointData[VARIABLE].GetRange()  # in the last frame
    surface = simple.Contour(registrationName="isosurface", Input=solution, ContourBy=["POINTS", VARIABLE],
                             Isosurfaces=[least + ISOSURFACE * (most - least)])
    reached = extents(surface, times[:-1:1 + len(times) // 2] + times[-1:], domain)
    y = (reached[-1][2] + reached[-1][3]) / 2 + OFF_FACES * (domain[3] - domain[2])
    if is_picture:
        view.ViewSize = [1330, 900]
    view.InteractionMode = "3D"
    view.OrientationAxesVisibility = 1
    view.OrientationAxesLabelColor = INK
    show_field(cut_across_y(solution, "cut", y, False), view, found)
    show_mesh(mesh_on_cut(leaves_of(hierarchy), y), view, [0, -1e-3 * (domain[3] - domain[2]), 0])
    show_plain(surface, view, [0.9, 0.62, 0.0], 1).Opacity = 0.55
    show_plain(simple.Outline(registrationName="bounds", Input=hierarchy), view, INK, 1)
    simple.Render(view)  # the first rendering resets the camera

    low = [min(bounds[2 * axis] for bounds in reached) for axis in range(3)]
    high = [max(bounds[2 * axis + 1] for bounds in reached) for axis in range(3)]
    if 3 * math.dist(low, high) > math.dist(domain[::2], domain[1::2]):
        low, high = list(domain[::2]), list(domain[1::2])
    size = math.dist(low, high)
    view.CameraFocalPoint = centre = [(a + b) / 2 for a, b in zip(low, high)]
    view.CameraPosition = [at + size * away for at, away in zip(centre, (0.8, -1.7, 0.65))]
    view.CameraViewUp = [0, 0, 1]


def build(folder: str, is_picture: bool) -> tuple[Any, list[float]]:
    solution = simple.PVDReader(registrationName="solution", FileName=os.path.join(folder, "solution.pvd"))
    hierarchy = simple.PVDReader(registrationName="hierarchy", FileName=os.path.join(folder, "hierarchy.pvd"))
    values = solution.TimestepValues
    times = [values] if isinstance(values, float) else list(values)

    view = simple.GetActiveViewOrCreate("RenderView")
    view.UseColorPaletteForBackground = 0
    view.Background = [1, 1, 1]
    view.OrientationAxesVisibility = 0
    view.InteractionMode = "2D"
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    (show_line, show_plane, show_solid)[DIMENSION - 1](solution, hierarchy, view, times, is_picture)
    time = simple.AnnotateTimeFilter(registrationName="time", Input=solution, Format="t = {time:.4g}")
    clock = simple.Show(time, view)
    clock.WindowLocation = "Upper Center"
    clock.Color = INK
    clock.BackgroundColor = [1, 1, 1, 1]
    clock.FontSize = 18
    simple.SetActiveSource(solution)
    return view, times


def main(arguments: list[str]) -> None:
    picture = bool(arguments) and arguments[0].endswith(".png")
    view, times = build(find_folder(), picture)
    if picture:
        wanted = float(arguments[1]) if len(arguments) > 1 else times[-1]
        simple.GetAnimationScene().AnimationTime = min(times, key=lambda time: abs(time - wanted))
        simple.SaveScreenshot(arguments[0], view)
    else:
        simple.Render(view)


main(getattr(sys, "argv", [])[1:])
