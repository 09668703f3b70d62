"""The watch's firmware and the host's model of it, against its KiCad files."""

import re
import runpy
import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest
from matplotlib.path import Path as Polygon

from fake_nrf import Xiao
from watch_checks import assert_reading, real_codes
from watch_hardware.paths import KICAD
from watch_hardware.pcb.layout import BOARDS, layout
from watch_hardware.pcb.netlist import Pin, differences
from watch_hardware.pcb.order import parts_list, placements
from watch_hardware.pcb.sexpr import Node
from wristrate.display.segment_map import LUMEX
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.emulator.nrf.circuit import Wiring
from wristrate_tools.install.boards import board_facts
from wristrate_tools.install.build import firmware_sources
from wristrate_tools.signals.circuits import CIRCUITS
from wristrate_tools.signals.front_end import describe

PARTS = layout("watch").parts
XIAO, AD8232, DRIVER, CLOCK, GLASS = (PARTS[name] for name in ("U1", "U2", "U3", "U4", "DS1"))


def nets(part):
    return {pin.net for pin in part.pins.values()}


def gpio(net):
    port, bit = re.fullmatch(r"D\d+/P(\d)\.(\d+)", XIAO.pin_on(net)).groups()
    return 32 * int(port) + int(bit)


def wiring():
    (ecg,) = nets(PARTS["R15"]) - {AD8232.net_on("OUT")}
    (button,) = nets(PARTS["SW1"]) - {"GND"}
    return Wiring(
        ecg=gpio(ecg),
        button=gpio(button),
        lead=gpio(AD8232.net_on("LOD-")),
        enable=gpio(AD8232.net_on("~{SDN}")),
        lcd=tuple(gpio(DRIVER.net_on(pin)) for pin in ("~{CS}", "~{WR}", "DATA")),
    )


def value(part):
    scale = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "k": 1e3, "M": 1e6, "G": 1e9}[part.value[-1]]
    return pytest.approx(float(part.value[:-1]) * scale)


def path_to_supply(net, passed=(), supply="+3V3"):
    """The values of the resistors that lead from that net to 3.3 V. None if there is no way."""
    if net == supply:
        return [PARTS[name].value for name in passed]
    ways = (
        path_to_supply(*nets(part) - {net}, (*passed, name), supply)
        for name, part in PARTS.items()
        if name[0] == "R" and name not in passed and net in nets(part)
    )
    return next(filter(None, ways), None)


@pytest.fixture
def declared(monkeypatch):
    """What wristrate_board.py hands to NrfBoard."""
    monkeypatch.setitem(sys.modules, "wristrate.board.nrf.board", SimpleNamespace(NrfBoard=dict))
    return runpy.run_path(board_facts("watch").source)["Hardware"]()


def test_the_firmwares_pins_are_the_boards(declared):
    del declared["front_end"]
    assert Wiring(**declared) == wiring()


def test_the_firmware_reads_a_pulse_when_wired_as_the_board_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sources = firmware_sources(board_facts("watch"))
    chip = Xiao(real_codes()[: 10 * SAMPLE_HZ], wiring=wiring())
    chip.tap(sources).run(sources)
    assert_reading(chip.shown, chip.started / 1e6, chip.now, chip.codes)
    assert chip.ending == "off"


def test_the_firmwares_clock_pins_are_the_boards(declared):
    assert declared.clock_pins == (gpio(CLOCK.net_on("SCL")), gpio(CLOCK.net_on("SDA")))


def test_the_clock_always_has_power_and_its_idle_bus_takes_none():
    assert CLOCK.net_on("VDD") == XIAO.net_on("3V3")
    assert CLOCK.net_on("CLKO") == CLOCK.net_on("~{INT}") == ""
    for line in ("SCL", "SDA"):
        assert path_to_supply(CLOCK.net_on(line)) == ["3.3k"]


def test_the_crystal_has_its_load():
    """The data sheet's 25 pF inside OSCO, in series with what is on OSCI, and 2 pF astray."""
    assert nets(PARTS["C12"]) == {CLOCK.net_on("OSCI"), "GND"}
    outside = value(PARTS["C12"]).expected + 2e-12
    assert 1e12 / (1 / outside + 1 / 25e-12) == pytest.approx(12.5, abs=0.5)


def test_as_delivered_the_inputs_rest_at_ref_and_no_electrode_has_a_way_to_the_supply():
    assert "Bridged12" in PARTS["JP1"].footprint
    assert PARTS["JP1"].pins["1"].net == AD8232.net_on("REFOUT")
    for net in ("FACE", "WRIST", "DRIVE", AD8232.net_on("REFOUT")):
        assert path_to_supply(net) is None


def test_fast_restore_is_on_unless_a_swing_of_the_first_stage_holds_it_off():
    enable, gate = AD8232.net_on("FR"), PARTS["Q1"]
    assert path_to_supply(enable) == ["10M"]
    assert nets(PARTS["C15"]) == {gate.net_on("C"), gate.net_on("E")} == {enable, "GND"}
    assert nets(PARTS["R27"]) ^ nets(PARTS["C14"]) == {AD8232.net_on("IAOUT"), gate.net_on("B")}
    assert nets(PARTS["R28"]) == {gate.net_on("B"), "GND"}


def test_lead_off_is_the_data_sheets_circuit_for_three_electrodes():
    """With JP1 moved: DC mode, pull-ups and a driven contact. LOD- is for -IN, the finger's."""
    assert AD8232.net_on("AC/~{DC}") == "GND"
    common, pulled_up = (PARTS["JP1"].pins[number].net for number in "23")
    for pin in ("+IN", "-IN"):
        assert path_to_supply(AD8232.net_on(pin), supply=common) == 4 * ["10M"]
    assert path_to_supply(pulled_up) == ["100k"]
    assert nets(PARTS["R1"]) == {"FACE", AD8232.net_on("-IN")}
    assert nets(PARTS["R3"]) == {"DRIVE", AD8232.net_on("RLD")}


def test_the_low_pass_has_c0g_capacitors():
    """In Murata's numbers, 5C is C0G and J is 5 %."""
    for reference in ("C4", "C5"):
        assert re.fullmatch(r"GRM1885C1H\d{3}J.*", PARTS[reference].maker_number)


@pytest.mark.parametrize("electrode", ["FACE", "WRIST", "DRIVE"])
def test_static_has_a_gap_to_ground_before_a_large_resistor(electrode):
    found = {
        part.footprint.split(":")[1]: part for part in PARTS.values() if electrode in nets(part)
    }
    assert found.keys() == {"Wire_hole", "Spark_gap", "R_0805_2012Metric"}
    assert nets(found["Spark_gap"]) == {electrode, "GND"}


def test_the_segment_map_is_the_boards():
    """A pin of the glass is named for its segments on its own COM0 to COM3."""
    commons = [int(DRIVER.pin_on(GLASS.net_on(f"COM{n}")).removeprefix("COM")) for n in range(4)]
    places = {}
    for pin in GLASS.pins.values():
        if "/" in pin.name:
            address = int(DRIVER.pin_on(pin.net).removeprefix("SEG"))
            for segment, common in zip(pin.name.split("/"), commons, strict=True):
                places[segment] = 4 * address + common
    segments = [digit + segment for digit in "1234" for segment in "ABCDEFG"] + ["COL", "COL"]
    assert list(LUMEX) == [places[segment] for segment in segments]


def test_the_firmware_and_the_host_agree_on_the_front_end(declared):
    assert vars(declared["front_end"]) == vars(describe("watch"))


def test_the_hosts_filters_have_the_boards_values():
    circuit = CIRCUITS["watch"]
    modelled = {
        **dict.fromkeys(("R8", "R9"), circuit.highpass_ohms),
        **dict.fromkeys(("C2", "C3"), circuit.highpass_farads),
        **dict.fromkeys(("R11", "R12"), circuit.lowpass_ohms),
        "R10": circuit.compensation_ohms,
        "C4": circuit.shunt_farads,
        "C5": circuit.feedback_farads,
    }
    assert modelled == {reference: value(PARTS[reference]) for reference in modelled}


@pytest.mark.parametrize(
    ("board", "net"),
    [
        ("watch", "FACE"),
        ("watch", "WRIST"),
        ("watch", "DRIVE"),
        ("face", "PLATE"),
        ("face", "GUARD"),
    ],
)
def test_skin_meets_the_circuit_only_through_330_kilohms_or_more(board, net):
    on_net = [name for name, part in layout(board).parts.items() if net in nets(part)]
    (resistor,) = (name for name in on_net if layout(board).placements[name].bought)
    assert resistor.startswith("R")
    assert value(layout(board).parts[resistor]).expected >= 330e3


def test_the_inputs_run_on_top_over_a_guard_that_nothing_cuts():
    root = Node.read(KICAD / "watch.kicad_pcb")
    names = {str(number): name for number, name in (net.values for net in root.all("net"))}
    (guard,) = (
        z for z in root.all("zone") if (z.text("name"), z.text("layer")) == ("Guard", "B.Cu")
    )
    assert guard.text("net_name") == AD8232.net_on("REFOUT")
    (filled,) = guard.all("filled_polygon")
    copper = Polygon([corner.values for corner in filled.one("pts").all("xy")])
    inputs = {"/IN_P", "/IN_N"}
    tracks = [track for track in root.all("segment", "via") if names[track.text("net")] in inputs]
    assert {names[track.text("net")] for track in tracks} == inputs
    for track in tracks:
        assert (track.keyword, track.text("layer")) == ("segment", "F.Cu")
        (x0, y0), (x1, y1) = track.one("start").values, track.one("end").values
        along = [(x0 + (x1 - x0) * step / 20, y0 + (y1 - y0) * step / 20) for step in range(1, 17)]
        assert copper.contains_points(along).all()


def test_the_wires_to_the_face_board_join_pads_of_the_same_net():
    assert nets(layout("face").parts["J1"]) == nets(PARTS["J1"]) | nets(PARTS["J4"])


def test_the_board_has_two_layers_and_is_at_most_34_mm_a_side():
    layers = Node.read(KICAD / "watch.kicad_pcb").one("layers").children
    assert [layer.values[0] for layer in layers if layer.has("signal")] == ["F.Cu", "B.Cu"]
    for lengths in zip(*(end for stroke in layout("watch").outline for end in stroke), strict=True):
        assert max(lengths) - min(lengths) <= 34


@pytest.mark.parametrize("board", BOARDS)
def test_every_placed_part_is_on_top_and_can_be_bought(board):
    _, *rows = parts_list(layout(board))
    listed = {name: maker for _, names, _, _, maker, _ in rows for name in names.split(",")}
    _, *placed = placements(layout(board))
    assert placed
    assert all(listed[name] and side == "Top" for name, _, _, side, _ in placed)


def test_a_difference_from_the_schematic_is_named():
    moved = replace(PARTS["R1"], value="33k", pins={**PARTS["R1"].pins, "2": Pin("", "GND")})
    assert list(differences({"R1": PARTS["R1"], "C1": PARTS["C1"]}, {"R1": moved})) == [
        "C1 is only in the schematic",
        "R1's pin 2 is on IN_N in the schematic, but on GND on the board",
        "R1's value is 680k in the schematic, but 33k on the board",
    ]
