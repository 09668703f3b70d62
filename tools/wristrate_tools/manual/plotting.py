"""Plots for the manual. They need the extra named peers."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure


def new_figure(width_in: float, height_in: float) -> Figure:
    return Figure((width_in, height_in), layout="constrained")


def save(figure: Figure, path: Path) -> None:
    """The same plot gives the same file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with matplotlib.rc_context({"svg.hashsalt": "", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None})
