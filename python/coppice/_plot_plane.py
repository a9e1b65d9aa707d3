"""The picture of a profile on a rectangle."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._results import Profile

# Along the longer side.
PIXELS = 600
LEAST_PIXELS = 32
# In inches, of a square domain.
PANEL = 3.2


def draw(profile: Profile, names: list[str]) -> Figure:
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
    figure.suptitle(f"t = {profile.time:.6g}")
    return figure


def centres(low: float, high: float, share: float) -> NDArray[np.float64]:
    """Of the pixels along a side that has this share of the other one's length."""
    count = max(round(PIXELS * min(share, 1)), LEAST_PIXELS)
    return np.asarray(low + (np.arange(count) + 0.5) / count * (high - low), dtype=np.float64)


def draw_leaves(figure: Figure, panel: Axes, leaves: NDArray[np.void]) -> None:
    x = np.stack([leaves["left"], leaves["right"], leaves["right"], leaves["left"]], axis=1)
    y = np.stack([leaves["bottom"], leaves["bottom"], leaves["top"], leaves["top"]], axis=1)
    boxes = PolyCollection(list(np.stack([x, y], axis=2)), array=leaves["level"], cmap="YlGnBu", edgecolors="grey",
                           linewidths=0.2)
    boxes.set_clim(0.5, leaves["level"].max() + 1)
    panel.add_collection(boxes)
    panel.set_title("leaves")
    # A folder does not keep the levels of earlier times, which then read 0.
    if leaves["level"].max() > 0:
        figure.colorbar(boxes, ax=panel, label="level", ticks=MaxNLocator(integer=True))
