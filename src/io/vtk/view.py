"""Shows a Coppice run in ParaView: the solution above its hierarchy, coloured by state.

    paraview --script=view.py             opens it, ready to play
    pvbatch view.py PICTURE.png [TIME]    saves a picture of the frame nearest to TIME, or of the last one
"""

import math
import os
import sys
from typing import Any, Optional

from paraview import simple

# Change VARIABLE to show another one.
VARIABLE = b"@VARIABLE@".decode()
FOLDER = os.fsdecode(b"@FOLDER@")
STATES = [("frozen", (0.34, 0.71, 0.91)), ("twig", (0.90, 0.62, 0.0)), ("leaf", (0.0, 0.62, 0.45))]
INK = [0.1, 0.1, 0.1]

# The picture is WIDTH wide. The solution fills the heights from 0 to 1, and the levels lie below it.
WIDTH = 3.0
Span = tuple[float, float]


def find_folder() -> str:
    """The script's own folder, where ParaView tells it, so that the output can be moved."""
    here: str = os.path.dirname(os.path.abspath(globals().get("__file__", "")))
    return here if os.path.exists(os.path.join(here, "solution.pvd")) else FOLDER


def survey(solution: Any, times: list[float]) -> tuple[Span, Span, int]:
    """The domain, the range of the variable and the number of levels, over a sample of the frames."""
    low, high, depth = math.inf, -math.inf, 1
    for time in times[:: 1 + len(times) // 60] + times[-1:]:
        solution.UpdatePipeline(time)
        values = solution.PointData[VARIABLE].GetRange()
        low, high = min(low, values[0]), max(high, values[1])
        depth = max(depth, int(solution.CellData["level"].GetRange()[1]))
    if high - low <= 1e-9 * abs(high):
        low, high = low - max(abs(low), 1) / 2, high + max(abs(high), 1) / 2
    return solution.GetDataInformation().GetBounds()[:2], (low, high), depth


def ticks(span: Span) -> list[float]:
    rough = (span[1] - span[0]) / 6
    decade = 10 ** math.floor(math.log10(rough))
    step = decade * next(digit for digit in (1, 2, 5, 10) if digit * decade >= rough)
    return [k * step for k in range(math.ceil(span[0] / step - 0.02), math.floor(span[1] / step + 0.02) + 1)]


def placed(source: Any, name: str, domain: Span, height: str) -> Any:
    result = simple.Calculator(registrationName=name, Input=source, CoordinateResults=1)
    result.Function = f"(coordsX - ({domain[0]!r})) * {WIDTH / (domain[1] - domain[0])!r} * iHat + ({height}) * jHat"
    return result


def show_plain(source: Any, view: Any, colour: list[float], line_width: float) -> None:
    display = simple.Show(source, view)
    display.ColorArrayName = ["POINTS", ""]
    display.AmbientColor = display.DiffuseColor = colour
    display.LineWidth = line_width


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


def show_states(rows: Any, view: Any) -> None:
    display = simple.Show(rows, view)
    display.SetRepresentationType("Surface With Edges")
    display.EdgeColor = [1, 1, 1]
    display.Ambient, display.Diffuse = 1, 0
    simple.ColorBy(display, ("CELLS", "state"))
    colours = simple.GetColorTransferFunction("state")
    colours.InterpretValuesAsCategories = 1
    colours.Annotations = [word for number, (name, _) in enumerate(STATES) for word in (str(number), name)]
    colours.IndexedColors = [channel for _, colour in STATES for channel in colour]
    display.SetScalarBarVisibility(view, True)
    legend = simple.GetScalarBar(colours, view)
    legend.Title = legend.ComponentTitle = ""
    legend.LabelColor = INK
    legend.WindowLocation = "Any Location"
    legend.Position = [0.945, 0.14]
    legend.ScalarBarLength = 0.15


def build(folder: str, size: Optional[list[int]]) -> tuple[Any, list[float]]:
    solution = simple.PVDReader(registrationName="solution", FileName=os.path.join(folder, "solution.pvd"))
    hierarchy = simple.PVDReader(registrationName="hierarchy", FileName=os.path.join(folder, "hierarchy.pvd"))
    values = solution.TimestepValues
    times = [values] if isinstance(values, float) else list(values)
    domain, span, depth = survey(solution, times)

    view = simple.GetActiveViewOrCreate("RenderView")
    if size:
        view.ViewSize = size
    view.UseColorPaletteForBackground = 0
    view.Background = [1, 1, 1]
    view.OrientationAxesVisibility = 0
    view.InteractionMode = "2D"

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
    time = simple.AnnotateTimeFilter(registrationName="time", Input=solution, Format="t = {time:.4g}")
    clock = simple.Show(time, view)
    clock.WindowLocation = "Upper Center"
    clock.Color = INK
    clock.FontSize = 18

    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    simple.Render(view)
    view.CameraParallelProjection = 1
    view.CameraFocalPoint = [WIDTH / 2 + 0.03, (1 + bottom) / 2, 0]
    view.CameraPosition = [WIDTH / 2 + 0.03, (1 + bottom) / 2, 10]
    view.CameraParallelScale = max((1 - bottom) / 2 + 0.2, (WIDTH / 2 + 0.4) * view.ViewSize[1] / view.ViewSize[0])
    simple.SetActiveSource(solution)
    return view, times


def main(arguments: list[str]) -> None:
    picture = bool(arguments) and arguments[0].endswith(".png")
    view, times = build(find_folder(), [1330, 700] if picture else None)
    if picture:
        wanted = float(arguments[1]) if len(arguments) > 1 else times[-1]
        simple.GetAnimationScene().AnimationTime = min(times, key=lambda time: abs(time - wanted))
        simple.SaveScreenshot(arguments[0], view)
    else:
        simple.Render(view)


main(getattr(sys, "argv", [])[1:])
