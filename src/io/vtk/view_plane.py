"""Shows a Coppice run in ParaView: the field, with the mesh of its leaves drawn over it.

    paraview --script=view.py             opens it, ready to play
    pvbatch view.py PICTURE.png [TIME]    saves a picture of the frame nearest to TIME, or of the last one
"""

import math
import os
import sys
from typing import Any

from paraview import servermanager, simple

# Change VARIABLE to show another one.
VARIABLE = b"@VARIABLE@".decode()
FOLDER = os.fsdecode(b"@FOLDER@")
INK = [0.1, 0.1, 0.1]
LEAF = 2  # of the cell data "state"
MOST_DRAWN_CELLS = 1e6


def find_folder() -> str:
    """The script's own folder, where ParaView tells it, so that the output can be moved."""
    here: str = os.path.dirname(os.path.abspath(globals().get("__file__", "")))
    return here if os.path.exists(os.path.join(here, "solution.pvd")) else FOLDER


def survey(solution: Any, times: list[float]) -> tuple[float, float, int]:
    """The range of the variable and the most points, over a sample of the frames."""
    low, high, points = math.inf, -math.inf, 1
    for time in times[:: 1 + len(times) // 6] + times[-1:]:
        solution.UpdatePipeline(time)
        values = solution.PointData[VARIABLE].GetRange()
        low, high = min(low, values[0]), max(high, values[1])
        points = max(points, solution.GetDataInformation().GetNumberOfPoints())
    if high - low <= 1e-9 * abs(high):
        low, high = low - max(abs(low), 1) / 2, high + max(abs(high), 1) / 2
    return low, high, points


def show_field(solution: Any, view: Any, times: list[float]) -> None:
    low, high, points = survey(solution, times)
    display = simple.Show(solution, view)
    # The first level draws straight lines between the points of a cell, and each further one halves them.
    display.NonlinearSubdivisionLevel = 2 if 4 * points < MOST_DRAWN_CELLS else 1
    display.Ambient, display.Diffuse = 1, 0
    simple.ColorBy(display, ("POINTS", VARIABLE))
    colours = simple.GetColorTransferFunction(VARIABLE)
    # ParaView 6.1 renamed this preset.
    has_new_name = servermanager.vtkSMTransferFunctionPresets.GetInstance().HasPreset("Viridis")
    colours.ApplyPreset("Viridis" if has_new_name else "Viridis (matplotlib)", True)
    colours.AutomaticRescaleRangeMode = "Never"
    colours.RescaleTransferFunction(low, high)
    display.SetScalarBarVisibility(view, True)
    legend = simple.GetScalarBar(colours, view)
    legend.Title, legend.ComponentTitle = VARIABLE, ""
    legend.TitleColor = legend.LabelColor = INK
    legend.RangeLabelFormat = legend.LabelFormat = "%.3g"
    legend.WindowLocation = "Any Location"
    legend.Position = [0.9, 0.25]
    legend.ScalarBarLength = 0.5


def show_mesh(hierarchy: Any, view: Any, height: float) -> None:
    # ParaView 5.11 now and then reads a grid in pieces with faces that crash Threshold. This copy has none.
    elements = simple.CleantoGrid(registrationName="elements", Input=hierarchy)
    leaves = simple.Threshold(registrationName="mesh of the leaves", Input=elements, Scalars=["CELLS", "state"])
    leaves.LowerThreshold = leaves.UpperThreshold = LEAF
    display = simple.Show(leaves, view)
    display.SetRepresentationType("Wireframe")
    display.ColorArrayName = ["POINTS", ""]
    display.AmbientColor = display.DiffuseColor = [1, 1, 1]
    display.Ambient, display.Diffuse = 1, 0
    display.Opacity = 0.3
    # ParaView 5.13 renamed this property.
    setattr(display, "Translation" if "Translation" in display.ListProperties() else "Position", [0, 0, height])


def build(folder: str, is_picture: bool) -> tuple[Any, list[float]]:
    solution = simple.PVDReader(registrationName="solution", FileName=os.path.join(folder, "solution.pvd"))
    hierarchy = simple.PVDReader(registrationName="hierarchy", FileName=os.path.join(folder, "hierarchy.pvd"))
    values = solution.TimestepValues
    times = [values] if isinstance(values, float) else list(values)
    solution.UpdatePipeline(times[-1])
    left, right, bottom, top = solution.GetDataInformation().GetBounds()[:4]
    width, height = right - left, top - bottom

    view = simple.GetActiveViewOrCreate("RenderView")
    if is_picture:
        view.ViewSize = [1330, round(min(max(1040 * height / width + 100, 400), 1140))]
    view.UseColorPaletteForBackground = 0
    view.Background = [1, 1, 1]
    view.OrientationAxesVisibility = 0
    view.InteractionMode = "2D"
    show_field(solution, view, times)
    show_mesh(hierarchy, view, 1e-3 * max(width, height))
    time = simple.AnnotateTimeFilter(registrationName="time", Input=solution, Format="t = {time:.4g}")
    clock = simple.Show(time, view)
    clock.WindowLocation = "Upper Center"
    clock.Color = INK
    clock.FontSize = 18

    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    simple.Render(view)
    columns, rows = view.ViewSize
    view.CameraParallelProjection = 1
    view.CameraParallelScale = scale = max(height / 2 * rows / max(rows - 90, 1), 0.6 * width * rows / columns)
    middle = [(left + right) / 2 + 0.12 * scale * columns / rows, (bottom + top) / 2]
    view.CameraFocalPoint = [*middle, 0]
    view.CameraPosition = [*middle, 4 * max(width, height)]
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
