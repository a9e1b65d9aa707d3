"""The picture of a profile on a line. Only the pictures need Matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._results import Profile

# As in report.html.
COLOURS = {"leaf": "#009e73", "twig": "#e69f00", "frozen": "#56b4e9"}
# Of a curve across the whole picture, for its bends to look smooth.
LEAST_POINTS = 1000
# An element that has less of the domain's length than this would vanish under a white edge.
NARROWEST_WITH_EDGE = 1 / 250


def draw(profile: Profile, names: list[str]) -> Figure:
    """One panel for each variable, and the mesh below them."""
    elements = profile.elements
    levels = np.unique(elements["level"])
    heights = [3.0 if len(names) == 1 else 1.5] * len(names) + [0.7 + 0.14 * len(levels)]
    figure, axes = plt.subplots(len(heights), sharex=True, squeeze=False, figsize=(7.5, sum(heights) + 0.8),
                                gridspec_kw={"height_ratios": heights}, layout="constrained")
    x = places_within(elements[elements["state"] == "leaf"])
    values = profile(x)
    for panel, name in zip(axes[:, 0], names):
        panel.plot(x, values[name], linewidth=1.3)
        panel.set_ylabel(name)
        panel.grid(alpha=0.3)
    axes[0, 0].set_title(f"t = {profile.time:.6g}", loc="left")
    draw_mesh(axes[-1, 0], elements, levels)
    figure.align_ylabels()
    return figure


def places_within(leaves: NDArray[np.void]) -> NDArray[np.float64]:
    """From left to right. They stay just off the faces, so that a jump there shows."""
    leaves = np.sort(leaves, order="left")
    count = max(2 * int(leaves["degree"].max()) + 1, LEAST_POINTS // len(leaves))
    left, right = leaves["left"], leaves["right"]
    places: NDArray[np.float64] = np.linspace(np.nextafter(left, right), np.nextafter(right, left), count, axis=1)
    return places.ravel()


def draw_mesh(panel: Axes, elements: NDArray[np.void], levels: NDArray[np.int64]) -> None:
    left, right = elements["left"].min(), elements["right"].max()
    for state, colour in COLOURS.items():
        own = elements[elements["state"] == state]
        if len(own) == 0:
            continue
        x = np.stack([own["left"], own["right"], own["right"], own["left"]], axis=1)
        y = own["level"][:, None] + np.array([-0.4, -0.4, 0.4, 0.4])
        wide = own["right"] - own["left"] > NARROWEST_WITH_EDGE * (right - left)
        edges = np.where(wide, "white", colour).tolist()
        panel.add_collection(PolyCollection(list(np.stack([x, y], axis=2)), facecolors=colour, edgecolors=edges,
                                            linewidths=0.5, label=state))
    # A folder does not keep the levels of earlier times, which then read 0.
    panel.set_yticks(levels[levels > 0][::1 + len(levels) // 12])
    panel.set(xlim=(left, right), ylim=(levels[0] - 0.6, levels[-1] + 0.6), xlabel="x",
              ylabel="level" if levels[0] > 0 else "")
    panel.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=3, frameon=False, fontsize="small", borderpad=0,
                 borderaxespad=0.2)
