"""The picture of a profile. Only the pictures need Matplotlib."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._results import Profile

# These are the colours of report.html.
COLOURS = {"leaf": "#009e73", "twig": "#e69f00", "frozen": "#56b4e9"}
# A curve has at least this many points, so that its bends look smooth.
MIN_POINTS = 1000
# An element that has less of the domain's length than this would vanish under a white edge.
NARROWEST_WITH_EDGE = 1 / 250
# A map has PIXELS along its longer side, and at least MIN_PIXELS along the other.
PIXELS = 600
MIN_PIXELS = 32
# The side of the map of a square domain, in inches.
PANEL = 3.2
COORDINATES = "xyz"
SIDES = [("left", "right"), ("bottom", "top"), ("back", "front")]


def draw(profile: Profile, names: list[str], planes: dict[int, float]) -> Figure:
    """`planes` gives the slices of a solid, each by the axis across it and its coordinate on that axis."""
    title = f"t = {profile.time:.6g}"
    if profile.dimension == 1:
        return draw_curves(profile, names, title)
    return draw_maps([Map(profile, *plane) for plane in planes.items()] or [Map(profile)], names, title)


def rectangles(left: NDArray[Any], right: NDArray[Any], bottom: NDArray[Any], top: NDArray[Any],
               **style: Any) -> PolyCollection:
    x = np.stack([left, right, right, left], axis=1)
    y = np.stack([bottom, bottom, top, top], axis=1)
    return PolyCollection(list(np.stack([x, y], axis=2)), **style)


def draw_curves(profile: Profile, names: list[str], title: str) -> Figure:
    """One panel for each variable, and the mesh below them."""
    elements = profile.elements
    levels = np.unique(elements["level"])
    heights = [3.0 if len(names) == 1 else 1.5] * len(names) + [0.7 + 0.14 * len(levels)]
    figure, axes = plt.subplots(len(heights), sharex=True, squeeze=False, figsize=(7.5, sum(heights) + 0.8),
                                gridspec_kw={"height_ratios": heights}, layout="constrained")
    x = points_within(elements[elements["state"] == "leaf"])
    values = profile(x)
    for panel, name in zip(axes[:, 0], names):
        panel.plot(x, values[name], linewidth=1.3)
        panel.set_ylabel(name)
        panel.grid(alpha=0.3)
    axes[0, 0].set_title(title, loc="left")
    draw_mesh(axes[-1, 0], elements, levels)
    figure.align_ylabels()
    return figure


def points_within(leaves: NDArray[np.void]) -> NDArray[np.float64]:
    """Points from left to right. They stay just off the faces, so that a jump there shows."""
    leaves = np.sort(leaves, order="left")
    count = max(2 * int(leaves["degree"].max()) + 1, MIN_POINTS // len(leaves))
    left, right = leaves["left"], leaves["right"]
    points: NDArray[np.float64] = np.linspace(np.nextafter(left, right), np.nextafter(right, left), count, axis=1)
    return points.ravel()


def draw_mesh(panel: Axes, elements: NDArray[np.void], levels: NDArray[np.int64]) -> None:
    left, right = elements["left"].min(), elements["right"].max()
    for state, colour in COLOURS.items():
        own = elements[elements["state"] == state]
        if len(own) == 0:
            continue
        wide = own["right"] - own["left"] > NARROWEST_WITH_EDGE * (right - left)
        edges = np.where(wide, "white", colour).tolist()
        panel.add_collection(rectangles(own["left"], own["right"], own["level"] - 0.4, own["level"] + 0.4,
                                        facecolors=colour, edgecolors=edges, linewidths=0.5, label=state))
    # A folder does not keep the levels of earlier times, which then read 0.
    panel.set_yticks(levels[levels > 0][::1 + len(levels) // 12])
    panel.set(xlim=(left, right), ylim=(levels[0] - 0.6, levels[-1] + 0.6), xlabel="x",
              ylabel="level" if levels[0] > 0 else "")
    panel.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=3, frameon=False, fontsize="small", borderpad=0,
                 borderaxespad=0.2)


class Map:
    """A plane domain, or the slice of a solid one on which the coordinate of the axis `across` is `at`."""

    def __init__(self, profile: Profile, across: int = 2, at: float | None = None) -> None:
        self.axes = [axis for axis in range(3) if axis != across]
        self.sides = [side for axis in self.axes for side in SIDES[axis]]
        self.label = "" if at is None else f" on {COORDINATES[across]} = {at:.4g}"
        leaves = profile.elements[profile.elements["state"] == "leaf"]
        left, right, bottom, top = (leaves[side] for side in self.sides)
        self.extent = (left.min(), right.max(), bottom.min(), top.max())
        self.slope = (self.extent[3] - self.extent[2]) / (self.extent[1] - self.extent[0])
        points: list[Any] = [centres(*self.extent[:2], 1 / self.slope), centres(*self.extent[2:], self.slope)[:, None]]
        if at is not None:
            points.insert(across, at)
            low, high = (leaves[side] for side in SIDES[across])
            leaves = leaves[(low <= at) & ((at < high) | (high == high.max()))]
        self.values = profile(*points)
        self.leaves = leaves
        # The leaves of a mesh are no rectangles, so they are drawn pixel by pixel.
        self.levels = levels_at(profile, points) if profile._profile.is_on_mesh() else None

    @property
    def shown_slope(self) -> float:
        """The height of the panel over its width. A very long domain is drawn wider than it is."""
        return float(min(max(self.slope, 0.2), 5))


def draw_maps(maps: list[Map], names: list[str], title: str) -> Figure:
    """One panel for each variable, and one for the leaves. Several maps get a column each."""
    shown = max(each.shown_slope for each in maps)
    count = (len(names) + 1) * len(maps)
    columns = len(maps) if len(maps) > 1 else min(math.ceil(math.sqrt(count * shown)), count)
    rows = math.ceil(count / columns)
    size = (columns * (PANEL / math.sqrt(shown) + 1.4), rows * (PANEL * math.sqrt(shown) + 0.7) + 0.3)
    figure = plt.figure(figsize=size, layout="constrained")
    all_panels = [figure.add_subplot(rows, columns, k + 1) for k in range(count)]
    for column, each in enumerate(maps):
        panels = all_panels[column::len(maps)]
        for panel, name in zip(panels, names):
            figure.colorbar(panel.imshow(each.values[name], extent=each.extent, origin="lower"), ax=panel)
            panel.set_title(name + each.label)
        draw_leaves(figure, panels[-1], each)
        for panel in panels:
            panel.set(xlim=each.extent[:2], ylim=each.extent[2:], xlabel=COORDINATES[each.axes[0]],
                      ylabel=COORDINATES[each.axes[1]], aspect=each.shown_slope / each.slope)
    figure.suptitle(title)
    return figure


def centres(low: float, high: float, ratio: float) -> NDArray[np.float64]:
    """The centres of the pixels along a side whose length is `ratio` times that of the other side."""
    count = max(round(PIXELS * min(ratio, 1)), MIN_PIXELS)
    return np.asarray(low + (np.arange(count) + 0.5) / count * (high - low), dtype=np.float64)


def levels_at(profile: Profile, points: list[Any]) -> NDArray[np.float64]:
    """The level of the leaf at each pixel. It is NaN outside the mesh, and on the edges of all but the least leaves."""
    grids = np.broadcast_arrays(*points)
    leaves = np.reshape(profile._profile.leaves_at([np.array(grid, "f8").ravel() for grid in grids]), grids[0].shape)
    is_edge = (np.diff(leaves, axis=0, prepend=-1) != 0) | (np.diff(leaves, axis=1, prepend=-1) != 0)
    is_wide = 2 * np.bincount(leaves.ravel() + 1, is_edge.ravel()) <= np.bincount(leaves.ravel() + 1)
    return np.where((leaves < 0) | (is_edge & is_wide[leaves + 1]), np.nan, profile.elements["level"][leaves])


def draw_leaves(figure: Figure, panel: Axes, shown: Map) -> None:
    leaves = shown.leaves
    boxes: ScalarMappable
    if shown.levels is not None:
        boxes = panel.imshow(shown.levels, extent=shown.extent, origin="lower", cmap="summer_r")
    else:
        left, right, bottom, top = (leaves[side] for side in shown.sides)
        boxes = panel.add_collection(rectangles(left, right, bottom, top, array=leaves["level"], cmap="YlGnBu",
                                                edgecolors="grey", linewidths=0.2))
    boxes.set_clim(0.5, leaves["level"].max() + 1)
    panel.set_title("leaves" + shown.label)
    # A folder does not keep the levels of earlier times, which then read 0.
    if leaves["level"].max() > 0:
        figure.colorbar(boxes, ax=panel, label="level", ticks=MaxNLocator(integer=True))
