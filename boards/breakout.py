"""Draws where the parts are on SparkFun's AD8232 breakout. Lengths are in mm, from above."""

from itertools import pairwise
from pathlib import Path

import schemdraw
import schemdraw.elements as elm

Point = tuple[float, float]

_BOARD = (35.56, 27.94)
_ACROSS, _UPRIGHT = (2.7, 1.0), (1.0, 2.7)
_RED, _BLUE, _GREY = "#c03020", "#1050a0", "#c8c8c0"

# fmt: off
_OTHERS_ACROSS = (
    (16.9, 10.3), (16.9, 12.1), (16.9, 13.8), (16.9, 15.6), (16.9, 17.3), (16.9, 18.9),
    (22.7, 7.4), (22.7, 9.4), (22.7, 11.8), (26.0, 9.4), (26.0, 11.8), (29.0, 11.8),
    (21.8, 24.0), (24.9, 24.0), (28.2, 21.6), (28.2, 23.1), (26.5, 26.0),
)
_OTHERS_UPRIGHT = (
    (20.6, 14.4), (20.6, 18.8), (20.6, 21.8), (25.2, 21.5), (28.3, 18.9), (8.4, 8.4),
)
# fmt: on
_CHIP, _JACK = (24.4, 16.1), (10.5, 20.7)
_SIDE_PINS = {"RL": (1.27, 15.24), "LA": (1.27, 17.78), "RA": (1.27, 20.32)}
_EDGE_PINS = ("GND", "3.3V", "OUT", "LO-", "LO+", "SDN")
# R17 and R18 share their middle pad, and so do R19 and R20.
_BIAS_PAD = (22.55, 26.0)
_EMPTY_PADS = ((24.2, 26.0), (30.7, 18.9))


def _box(centre: Point, size: Point, colour: str) -> None:
    width, height = size
    corners = (-width / 2, -height / 2), (width / 2, height / 2)
    elm.Rect(*corners, fill=colour, lw=0.6).right().at(centre)


def _text(at: Point, text: str, colour: str = "black", align: str = "center") -> None:
    elm.Label().right().at(at).label(text, halign=align, valign="center", ofst=0, color=colour)


def _step(part: Point, at: Point, text: str, align: str = "left") -> None:
    elm.Line(lw=0.7, color=_RED).at(part).to(at)
    _text((at[0] + (0.3 if align == "left" else -0.6), at[1]), text, _RED, align)


def _landmarks() -> None:
    _box((_BOARD[0] / 2, _BOARD[1] / 2), _BOARD, "#f6f6f2")
    for x in (2.54, 33.02):
        for y in (2.54, 25.4):
            elm.Dot(open=True, radius=1.6).at((x, y))
    _box(_CHIP, (4, 4), _GREY)
    _text(_CHIP, "AD\n8232")
    _box(_JACK, (6, 14.5), _GREY)
    _text(_JACK, "jack")
    for centres, size in ((_OTHERS_ACROSS, _ACROSS), (_OTHERS_UPRIGHT, _UPRIGHT)):
        for centre in centres:
            _box(centre, size, _GREY)
    for name, (x, y) in _SIDE_PINS.items():
        elm.Dot(open=True, radius=0.7).at((x, y))
        _text((x - 2.7, y), name)
    for number, name in enumerate(_EDGE_PINS):
        x = 11.43 + 2.54 * number
        elm.Dot(open=True, radius=0.7).at((x, 1.27))
        _text((x, -1), name)


def _rework() -> None:
    for pad in _EMPTY_PADS:
        _box(pad, (1, 1), "white")
    _box((30.7, 16.5), _UPRIGHT, _RED)
    _step((30.7, 16.1), (37, 15.5), "1. Move R19 from here...")
    _step((30.7, 18.9), (37, 18.9), "...up one pad, to R20")
    _box((21.7, 26.0), _ACROSS, _RED)
    _step((21.2, 26.0), (19, 30), "2. Remove R17", "right")
    _step((24.2, 26.0), (26, 30), "R18 stays empty")
    route = (_BIAS_PAD, (22.55, 27.2), (14.4, 27.2), (14.4, 12), (4.5, 12), _SIDE_PINS["RL"])
    for start, end in pairwise(route):
        elm.Line(lw=2, color=_BLUE).at(start).to(end)
    elm.Dot(radius=0.35, color=_BLUE).at(_BIAS_PAD)
    _text((7.5, 10.9), "2. Add this wire", _BLUE)
    _box((7.6, 2.0), (1.2, 1.8), _RED)
    _step((7.6, 2.0), (6, -3), "3. Cut SJ4", "right")
    _box((27.2, 1.3), _ACROSS, _RED)
    _step((27.2, 1.3), (29, -3), "4. Remove R15")


def draw_breakout(path: Path) -> None:
    with schemdraw.Drawing(canvas="svg", show=False) as drawing:
        drawing.config(fontsize=11, lw=1, bgcolor="white", inches_per_unit=0.18, margin=1.5)
        _landmarks()
        _rework()
        # Room for the labels, which schemdraw takes for narrower than they are.
        elm.Line(color="white").at((47, 0)).to((48, 0))
    drawing.save(str(path))
