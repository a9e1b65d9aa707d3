"""The picture of a profile. Only the pictures need Matplotlib."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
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


def draw(profile: Profile, names: list[str]) -> Figure:
    return (draw_curves if profile.dimension == 1 else draw_maps)(profile, names, f"t = {profile.time:.6g}")


def rectangles(elements: NDArray[np.void], bottom: NDArray[Any], top: NDArray[Any], **style: Any) -> PolyCollection:
    """One rectangle for each element, from its left to its right end and between these heights."""
    x = np.stack([elements["left"], elements["right"], elements["right"], elements["left"]], axis=1)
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
        panel.add_collection(rectangles(own, own["level"] - 0.4, own["level"] + 0.4, facecolors=colour,
                                        edgecolors=edges, linewidths=0.5, label=state))
    # A folder does not keep the levels of earlier times, which then read 0.
    panel.set_yticks(levels[levels > 0][::1 + len(levels) // 12])
    panel.set(xlim=(left, right), ylim=(levels[0] - 0.6, levels[-1] + 0.6), xlabel="x",
              ylabel="level" if levels[0] > 0 else "")
    panel.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=3, frameon=False, fontsize="small", borderpad=0,
                 borderaxespad=0.2)


def draw_maps(profile: Profile, names: list[str], title: str) -> Figure:
    """One panel for each variable, and one for the leaves."""
    leaves = profile.elements[profile.elements["state"] == "leaf"]
    extent = (leaves["left"].min(), leaves["right"].max(), leaves["bottom"].min(), leaves["top"].max())
    slope = (extent[3] - extent[2]) / (extent[1] - extent[0])
    shown = min(max(slope, 0.2), 5)
    count = len(names) + 1
    columns = min(math.ceil(math.sqrt(count * shown)), count)
    rows = math.ceil(count / columns)
    size = (columns * (PANEL / math.sqrt(shown) + 1.4), rows * (PANEL * math.sqrt(shown) + 0.7) + 0.3)
    figure = plt.figure(figsize=size, layout="constrained")
    panels = [figure.add_subplot(rows, columns, k + 1) for k in range(count)]
    values = profile(centres(extent[0], extent[1], 1 / slope), centres(extent[2], extent[3], slope)[:, None])
    for panel, name in zip(panels, names):
        figure.colorbar(panel.imshow(values[name], extent=extent, origin="lower"), ax=panel)
        panel.set_title(name)
    draw_leaves(figure, panels[-1], leaves)
    for panel in panels:
        panel.set(xlim=extent[:2], ylim=extent[2:], xlabel="x", ylabel="y", aspect=shown / slope)
    figure.suptitle(title)
    return figure


def centres(low: float, high: float, ratio: float) -> NDArray[np.float64]:
    """The centres of the pixels along a side whose length is `ratio` times that of the other side."""
    count = max(round(PIXELS * min(ratio, 1)), MIN_PIXELS)
    return np.asarray(low + (np.arange(count) + 0.5) / count * (high - low), dtype=np.float64)


def draw_leaves(figure: Figure, panel: Axes, leaves: NDArray[np.void]) -> None:
    boxes = rectangles(leaves, leaves["bottom"], leaves["top"], array=leaves["level"], cmap="YlGnBu", edgecolors="grey",
                       linewidths=0.2)
    boxes.set_clim(0.5, leaves["level"].max() + 1)
    panel.add_collection(boxes)
    panel.set_title("leaves")
    # A folder does not keep the levels of earlier times, which then read 0.
    if leaves["level"].max() > 0:
        figure.colorbar(boxes, ax=panel, label="level", ticks=MaxNLocator(integer=True))
