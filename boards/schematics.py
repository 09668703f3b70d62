"""Draws each board's schematic.svg, and breakout.svg. Run by `make figures`."""

from pathlib import Path

import schemdraw
import schemdraw.elements as elm
from breakout import draw_breakout

Point = tuple[float, float]
Pins = list[tuple[str, str]]

_PITCH = 0.8
_WIDTH = 3.6
_POWER = ("3V3", "GND", "CELL")


def _note(at: Point, text: str, size: int = 10) -> None:
    elm.Label().right().at(at).label(text, fontsize=size, halign="left")


def _net(at: Point, name: str, side: str) -> None:
    """A short wire that joins every other of the same name."""
    wire = elm.Line().at(at).to((at[0] + (0.6 if side == "right" else -0.6), at[1]))
    colour = "#b03020" if name in _POWER else "#1050a0"
    elm.Label().right().at((wire.end[0] + (0.12 if side == "right" else -0.25), at[1])).label(
        name, halign="left" if side == "right" else "right", valign="center", color=colour, ofst=0
    )


def _module(top_left: Point, title: str, left: Pins, right: Pins) -> dict[str, Point]:
    """A box with (pin, net) down each side. A pin with no net is wired by the caller."""
    x, y = top_left
    height = _PITCH * (max(len(left), len(right)) + 1)
    elm.Rect((0, 0), (_WIDTH, -height), fill="#f2f2ee").at(top_left).right()
    _note((x, y + 0.3), title, 12)
    places = {}
    for side, pins, edge, inset in (("left", left, x, 0.1), ("right", right, x + _WIDTH, -0.3)):
        for row, (pin, net) in enumerate(pins, 1):
            places[pin] = (edge, y - row * _PITCH)
            elm.Label().right().at((edge + inset, places[pin][1])).label(
                pin, halign=side, valign="center", ofst=0
            )
            if net:
                _net(places[pin], net, side)
    return places


def _front_end() -> None:
    left = [("RA", ""), ("", ""), ("", ""), ("LA", "")]
    right = [("3.3V", "3V3"), ("GND", "GND"), ("OUTPUT", "ECG"), ("LO+", "LEAD"), ("SDN", "")]
    pins = _module((6, 0), "AD8232 module", left, right)
    electrodes = (("RA", "RP1", "case back\n(wrist)"), ("LA", "RP2", "face\n(finger)"))
    for pin, resistor, place in electrodes:
        elm.Resistor().at(pins[pin]).left(3.5).label(f"{resistor} 330 kΩ *")
        elm.Dot(open=True, radius=0.2).label(place, "left")
    elm.Line().at(pins["SDN"]).right(0.8)
    junction = elm.Dot()
    _net(junction.center, "ENABLE", "right")
    elm.Resistor().at(junction.center).down(2.2).label("R1 1 MΩ", "bottom")
    elm.Ground()
    _note(
        (0.3, -6.9),
        "* Protection. Never leave it out.\n \n"
        "On the module, for two electrodes:\nmove R19 to R20 (AC lead-off)\n"
        "remove R17, and wire its pad beside R18 to RL (bias)\n"
        "cut SJ4 (LED); remove R15 (SDN pull-up)",
    )


def _display() -> None:
    left = [("VDD", "3V3"), ("VLCD", "3V3"), ("VSS", "GND")]
    left += [("CS", "CS"), ("WR", "WR"), ("DATA", "DATA")]
    pins = _module((15, -9.5), "HT1621", left, [("", ""), ("COM0-3", ""), ("", ""), ("SEG0-7", "")])
    _module(
        (20.5, -9.5), "LCD-S401M16KR", [("", ""), ("pins 1-4", ""), ("", ""), ("pins 5-12", "")], []
    )
    for bus in ("COM0-3", "SEG0-7"):
        elm.Line(lw=4).at(pins[bus]).right(20.5 - 15 - _WIDTH)


def _processor(title: str, left: Pins, right: Pins) -> None:
    shared = [("D0", "ECG"), ("D1", "BUTTON"), ("D3", "LEAD"), ("D4", "ENABLE")]
    lcd = [("3V3", "3V3"), ("GND", "GND"), ("D8", "WR"), ("D9", "CS"), ("D10", "DATA")]
    _module((17.5, 0), title, sorted(shared + left), right + lcd)


def _xiao_nrf52840() -> None:
    _processor("XIAO nRF52840", [], [("BAT+", "CELL")])
    _note((0.3, -9.5), "Cell and button", 12)
    _net((2.5, -10.8), "CELL", "left")
    elm.BatteryCell().at((2.5, -10.8)).down(2.5).label("1 LiPo cell,\nprotected", "bottom")
    elm.Ground()
    _net((8.5, -10.8), "BUTTON", "left")
    elm.Button().at((8.5, -10.8)).down(2.5).label("SW1", "bottom")
    elm.Ground()


def _xiao_rp2040() -> None:
    _processor("XIAO RP2040", [("D2", "SENSE"), ("D5", "HOLD")], [])
    _note((0.3, -15.6), "Cell, power latch and battery divider", 12)
    rail, gate_y = -17.5, -21.0
    elm.BatteryCell().at((2, rail)).down(3).label("1 LiPo cell,\nprotected", "top")
    elm.Ground()
    elm.Line().at((2, rail)).to((5, rail))
    elm.Dot()
    elm.Resistor().to((5, gate_y)).label("R2\n100 kΩ", "top")
    elm.Dot()
    elm.Line().at((5, rail)).to((7, rail))
    switch = elm.PFet(bulk=False).theta(90).reverse().anchor("source").at((7, rail))
    elm.Label().right().at((7.75, rail + 0.4)).label("source · Q1 AO3401A · drain")
    gate_x = switch.gate[0]
    elm.Line().at(switch.gate).to((gate_x, gate_y))
    elm.Dot()
    elm.Line().at((5, gate_y)).to((11, gate_y))

    elm.Diode().at((5, gate_y)).down(2.5).label("CR1\n1N4148", "top")
    common = elm.Dot()
    elm.Button().down(2).label("SW1", "bottom")
    elm.Ground()
    _net((2, common.center[1]), "BUTTON", "left")
    elm.Diode().at((2, common.center[1])).to(common.center).label("CR2 1N4148", "bottom")

    holder = elm.NFet(bulk=False).right().anchor("drain").at((11, gate_y))
    elm.Label().right().at((9.6, gate_y - 0.8)).label("Q2\nAO3400A")
    elm.Ground().at(holder.source)
    elm.Line().at(holder.gate).right(0.8)
    hold = elm.Dot()
    _net(hold.center, "HOLD", "right")
    elm.Resistor().at(hold.center).down(2.5).label("R3 100 kΩ", "bottom")
    elm.Ground()

    elm.Line().at(switch.drain).to((17, rail))
    elm.Dot()
    regulator = _module(
        (20.5, rail + _PITCH), "U1 MCP1700-3302", [("IN", "")], [("OUT", "3V3"), ("GND", "GND")]
    )
    elm.Line().at((17, rail)).to(regulator["IN"])
    _note((20.5, rail - 2.1), "1 µF from IN and OUT to GND")
    elm.Resistor().at((17, rail)).down(3.5).label("R4 100 kΩ", "bottom")
    middle = elm.Dot()
    elm.Resistor().down(3).label("R5 100 kΩ", "bottom")
    elm.Ground()
    elm.Line().at(middle.center).right(3.5)
    tap = elm.Dot()
    _net(tap.center, "SENSE", "right")
    elm.Capacitor().at(tap.center).down(3).label("C1 100 nF", "bottom")
    elm.Ground()


def main() -> None:
    for name, draw in (("xiao_rp2040", _xiao_rp2040), ("xiao_nrf52840", _xiao_nrf52840)):
        path = Path(__file__).parent / name / "schematic.svg"
        with schemdraw.Drawing(canvas="svg", show=False) as drawing:
            drawing.config(fontsize=11, lw=1.4, bgcolor="white", inches_per_unit=0.4, margin=0.9)
            _front_end()
            _display()
            draw()
        drawing.save(str(path))
    draw_breakout(Path(__file__).parent / "breakout.svg")


if __name__ == "__main__":
    main()
