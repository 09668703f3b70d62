from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from build123d import Compound, Pos

from watch_hardware.case import contents, printed, sizes
from watch_hardware.case.assembly import for_printing, struck_by, watch, write_case
from watch_hardware.case.shapes import block, rod
from wristrate_tools.errors import UserError

pytestmark = pytest.mark.hardware


@pytest.fixture(scope="module")
def parts():
    return watch()


def strikes(parts, name, **move):
    """What that part would run into, if it moved so."""
    others = {other: part for other, part in parts.items() if other != name}
    return struck_by(Pos(**move) * parts[name], others)


@pytest.fixture(scope="module")
def written(parts, tmp_path_factory):
    """This fails if anything collides."""
    folder = tmp_path_factory.mktemp("case")
    write_case(parts, folder)
    return folder


def test_the_insulated_face_fits_where_the_dry_one_does(parts):
    assert strikes({**parts, "face": contents.insulated_face()}, "face") == set()


def test_a_collision_stops_the_files_being_written(parts, tmp_path):
    thicker = block(sizes.CELL_AT, sizes.CELL[:2], sizes.SKIN, sizes.BOARD_BOTTOM + 0.2)
    with pytest.raises(UserError, match="board and cell overlap"):
        write_case({"board": parts["board"], "cell": thicker}, tmp_path / "case")
    assert not (tmp_path / "case").exists()


def test_it_is_at_most_38_by_38_by_14_mm_without_its_lugs(parts):
    without_lugs = [part for name, part in parts.items() if name not in ("back", "strap", "bung")]
    size = Compound([*without_lugs, contents.insulated_face()]).bounding_box().size
    assert max(size.X, size.Y, parts["back"].bounding_box().size.X) <= 38.001
    assert size.Z <= 14
    beyond = parts["back"] - block((0, 0), (38, 38), -1, 14)
    lugs = sorted(lug.bounding_box().min.X for lug in beyond.solids() if lug.center().X > 0)
    assert len(beyond.solids()) == 4
    assert lugs == pytest.approx([10.15, 10.15], abs=0.1)


@pytest.mark.parametrize("name", ["back", "front", "buttons", "spacer"])
def test_a_printed_part_is_one_watertight_solid_on_the_bed(parts, written, name):
    assert len(for_printing(parts)[name].solids()) == 1
    facet = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    corners = np.fromfile(written / f"{name}.stl", facet, offset=84)["corners"].round(4)
    sides = Counter(
        frozenset(map(tuple, side)) for three in corners for side in combinations(three, 2)
    )
    assert set(sides.values()) == {2}
    assert corners[..., 2].min() == 0


def test_only_the_strap_and_the_bung_keep_a_usb_plug_out(parts):
    assert struck_by(contents.usb_plug(), parts) == {"strap", "bung"}


@pytest.mark.parametrize(
    ("name", "move", "stop"),
    [
        ("board", {"Z": 0.05}, "front"),
        ("board", {"Z": -0.05}, "back"),
        *(("board", {axis: step}, "back") for axis in "XY" for step in (-0.3, 0.3)),
        *(("board", {"X": step}, shell) for shell in ("back", "front") for step in (-0.07, 0.07)),
        *(("cell", {axis: step}, "back") for axis in "XY" for step in (-0.3, 0.3)),
        ("face", {"Z": -0.05}, "front"),
        ("lens", {"Z": -0.05}, "front"),
        ("wrist plate", {"Z": 0.05}, "back"),
        ("button", {"X": 0.1}, "front"),
    ],
)
def test_a_part_is_held(parts, name, move, stop):
    assert stop in strikes({name: parts[name], stop: parts[stop]}, name, **move)


@pytest.mark.parametrize("error", np.linspace(-sizes.SWITCH_ERROR, sizes.SWITCH_ERROR, 7))
def test_one_of_the_buttons_works_wherever_the_switch_is(parts, error):
    near = {name: parts[name] for name in ("front", "back", "board")}
    switch = Pos(X=error) * parts["SW1"]
    # As the builder chooses it: the longest that leaves the switch alone.
    buttons = map(printed.button, reversed(sizes.BUTTON_FLANGES))
    button = next(each for each in buttons if not struck_by(each, {"SW1": switch}))
    assert not struck_by(button, near)
    pressed = Pos(X=-button.distance_to(switch) - sizes.SWITCH_TRAVEL) * button
    assert not struck_by(pressed, near)
    # A fingertip can push it no further than the floor of the hollow.
    assert pressed.bounding_box().max.X > sizes.WIDTH / 2 - sizes.HOLLOW_DEPTH


@pytest.mark.parametrize("aside", [-0.39, 0, 0.39])
def test_the_button_has_the_play_that_mjf_needs_and_cannot_fall_out(parts, aside):
    assert strikes(parts, "button", Y=aside, Z=0.39) == set()
    assert strikes(parts, "button", Y=aside, Z=-0.02) == {"back"}
    # Each end of its flange catches.
    pulled = Pos(0.1, aside) * parts["button"]
    assert len(pulled.intersect(parts["front"]).solids()) == 2


def test_no_printed_part_is_too_small_for_a_shop(parts):
    for name, part in for_printing(parts).items():
        thinnest, _, longest = sorted(part.bounding_box().size)
        assert thinnest > 2 and longest > 10, name


def test_a_pin_reaches_the_reset_button_and_no_larger_thing_gets_in(parts):
    # Where Seeed's board file has the button, with the XIAO as it hangs here.
    at, xiao_face = (-2.2, -15.1), sizes.BOARD_BOTTOM - sizes.XIAO_BOARD_THICKNESS
    assert struck_by(rod(at, 0.9, -5, xiao_face + 0.1), parts) == {"XIAO"}
    assert struck_by(rod(at, 1.3, -5, sizes.SKIN), parts) == {"back"}


def test_the_bung_covers_the_opening_round_the_socket(parts):
    for move in ({}, {"X": 0.5}, {"X": -0.5}):
        assert strikes(parts, "bung", Y=0.1, **move) == {"back", "front", "USB socket"}


def test_the_digits_can_be_seen(parts):
    top = parts["glass"].bounding_box().max.Z
    assert struck_by(block(contents.WINDOW_AT, sizes.GLASS_WINDOW, top, 99), parts) == {"lens"}


@pytest.mark.parametrize("plate", ["wrist plate", "drive plate", "face"])
def test_an_electrode_is_clear_of_all_other_metal(parts, plate):
    for metal in ("screws", "XIAO", "USB socket", "cell", "joints", "glass"):
        assert parts[plate].distance_to(parts[metal]) > 0.75
