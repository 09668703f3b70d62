"""Names the parts of an ECG: python -m wristrate_tools.manual.beat_picture FILE.svg"""

import sys
from pathlib import Path

import numpy as np

from wristrate_tools.manual.plotting import new_figure, save

_BEATS_S = (0.4, 1.2, 2.0)
# Each wave of a drawn beat: its time from the R wave and its width in seconds, and its size in mV.
_WAVES = (
    (-0.17, 0.022, 0.08),
    (-0.028, 0.007, -0.06),
    (0, 0.011, 0.6),
    (0.028, 0.008, -0.14),
    (0.26, 0.045, 0.18),
)
# Each label, the point that it names, and where it stands.
_LABELS = (
    ("P wave", (0.23, 0.09), (0.14, 0.3)),
    ("QRS complex,\nwhose tip is the R wave", (0.41, 0.45), (0.8, 0.5)),
    ("T wave", (0.66, 0.19), (0.82, 0.3)),
    ("ST segment", (0.5, -0.01), (0.72, -0.15)),
)


def draw(path: Path) -> None:
    seconds = np.arange(0, 2.5, 0.004)
    millivolts = sum(
        size * np.exp(-0.5 * ((seconds - beat - offset) / width) ** 2)
        for beat in _BEATS_S
        for offset, width, size in _WAVES
    )
    figure = new_figure(8, 2.6)
    axes = figure.subplots()
    axes.plot(seconds, millivolts, color="crimson", linewidth=1.2)
    for text, point, place in _LABELS:
        axes.annotate(text, point, place, ha="center", arrowprops={"arrowstyle": "-"})
    _, first, second = _BEATS_S
    axes.annotate("", (first, 0.63), (second, 0.63), arrowprops={"arrowstyle": "<->"})
    interval = f"An interval of {second - first:.1f} s is {60 / (second - first):.0f} bpm"
    axes.text((first + second) / 2, 0.66, interval, ha="center")
    axes.set(xlabel="Seconds", ylabel="mV", xlim=(0, 2.5), ylim=(-0.22, 0.78))
    axes.spines[["top", "right"]].set_visible(False)
    save(figure, path)


if __name__ == "__main__":
    draw(Path(sys.argv[1]))
