"""Draws the pictures of docs/gallery.md from the output of its cases.

    python3 scripts/gallery.py PICTURES RUN...

Each RUN is an output folder. Its picture has a panel for each variable, and a curve for each time of profiles.csv.
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

PANEL_INCHES = (3.6, 2.7)
DOTS_PER_INCH = 90
GAS = ["density", "velocity", "pressure"]


def draw(run: Path, picture: Path) -> None:
    header, *lines = (run / "profiles.csv").read_text().splitlines()
    table = np.loadtxt(lines, delimiter=",")
    profiles = {name: table[:, k] for k, name in enumerate(header.split(","))}
    names = GAS if "pressure" in profiles else list(profiles)[2:]
    times = np.unique(profiles["t"])
    colours = colormaps["viridis"](np.linspace(0.85, 0, len(times)))
    figure = Figure(figsize=(PANEL_INCHES[0] * max(len(names), 2), PANEL_INCHES[1]), layout="constrained")
    panels = figure.subplots(1, len(names), squeeze=False)[0]
    for panel, name in zip(panels, names):
        for time, colour in zip(times, colours):
            rows = profiles["t"] == time
            panel.plot(profiles["x"][rows], profiles[name][rows], color=colour, label=f"t = {time:g}")
        panel.set(xlabel="x", ylabel=name)
    panels[-1].legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    figure.savefig(picture, dpi=DOTS_PER_INCH, metadata={"Software": None})


if __name__ == "__main__":
    for folder in map(Path, sys.argv[2:]):
        draw(folder, Path(sys.argv[1]) / f"{folder.name}.png")
