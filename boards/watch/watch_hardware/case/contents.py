"""What the case holds and meets, each in its place. The boards' parts come from KiCad."""

from math import pi

from build123d import Compound, Cone, Part, Pos, Rectangle, RectangleRounded, Rot, Sketch

from watch_hardware.case import sizes as s
from watch_hardware.case.shapes import between, block, outline, raised, rod, with_windows
from watch_hardware.pcb.layout import Placement, layout

# The tallest that each kind of footprint's part may be.
_HEIGHTS = {
    "R_0402": 0.4,
    "R_0603": 0.55,
    "R_0805": 0.65,
    "C_0402": 0.55,
    "C_0603": 0.95,
    "Crystal": 0.9,
    "LFCSP": 0.8,
    "LQFP": 1.6,
    "SOIC": 1.75,
    "SOT-23": 1.45,
    "SW_SPST_EVQP7C": s.SWITCH_HEIGHT,
}
# A soldered pin or wire, trimmed.
_JOINT_HEIGHT = 1.2
_JOINT_DIAMETER = 1.3
_PLATE_RADIUS = 2.5

_PLACES = layout("watch").placements
XIAO, GLASS, SWITCH = _PLACES["U1"], _PLACES["DS1"], _PLACES["SW1"]
WINDOW_AT = (GLASS.at[0], GLASS.at[1] - s.GLASS_WINDOW_BELOW_PINS)
RESET_AT = (XIAO.at[0] + s.RESET_AT[0], XIAO.at[1] + s.RESET_AT[1])


def body(place: Placement, bottom: float, top: float) -> Part:
    assert place.body
    (left, near), (right, far) = place.body
    upright = between((left, right), (near, far), (bottom, top))
    return Pos(*place.at) * Rot(Z=place.degrees) * upright


def board() -> Part:
    return raised(with_windows("watch"), s.BOARD_BOTTOM, s.BOARD_TOP)


def soldered_parts(name: str, surface: float) -> dict[str, Part]:
    """Those that a machine places, on a board whose top is at that height."""
    solids = {}
    for reference, place in layout(name).placements.items():
        if place.by_machine:
            footprint = layout(name).parts[reference].footprint
            (height,) = (height for kind, height in _HEIGHTS.items() if f":{kind}" in footprint)
            solids[reference] = body(place, surface, surface + height)
    return solids


def joints() -> Part:
    """Under the board: the glass's pins and the electrodes' wires."""
    heights = s.BOARD_BOTTOM - _JOINT_HEIGHT, s.BOARD_BOTTOM
    wires = [rod(_PLACES[name].at, _JOINT_DIAMETER, *heights) for name in ("J1", "J2", "J3")]
    return Compound([block(GLASS.at, (17.6, _JOINT_DIAMETER), *heights), *wires])


def glass() -> Part:
    top = s.GLASS_BOTTOM + s.GLASS_THICKNESS
    pins = [
        block((GLASS.at[0] + 1.5 * (pin - 5.5), GLASS.at[1] - 0.2), (0.5, 0.8), s.BOARD_TOP, top)
        for pin in range(12)
    ]
    return body(GLASS, s.GLASS_BOTTOM, top) + pins


def xiao() -> Part:
    """It hangs under the board, with its parts toward the wrist."""
    face = s.BOARD_BOTTOM - s.XIAO_BOARD_THICKNESS
    shield = block((XIAO.at[0], XIAO.at[1] + 2.6), (13, 11), face - s.XIAO_SHIELD_HEIGHT, face)
    return body(XIAO, face, s.BOARD_BOTTOM) + shield


def usb_socket() -> Part:
    width, length, height = s.USB_SOCKET
    top = s.BOARD_BOTTOM - s.XIAO_BOARD_THICKNESS
    mouth = body(XIAO, 0, 1).bounding_box().min.Y - s.USB_OVERHANG
    shell = RectangleRounded(width, height, 1.2) - RectangleRounded(width - 0.6, height - 0.6, 0.9)
    tongue = Rectangle(6.7, 0.7)
    lying = Rot(X=-90) * (raised(shell + tongue, 0, length) + block((0, 0), (8.4, 1), 6.2, length))
    return Pos(XIAO.at[0], mouth, top - height / 2) * lying


def usb_plug() -> Part:
    return _before_socket(*s.USB_PLUG)


def bung() -> Part:
    return _before_socket(*s.BUNG_HEAD)


def _before_socket(width: float, length: float, height: float) -> Part:
    socket = usb_socket().bounding_box()
    x, _, z = socket.center()
    return block((x, socket.min.Y - length / 2), (width, length), z - height / 2, z + height / 2)


def cell() -> Part:
    """At its most swollen."""
    return block(s.CELL_AT, s.CELL[:2], s.SKIN, s.SKIN + 1.1 * s.CELL[2])


def back_plate_blank() -> Sketch:
    """Flat, before its tab is bent."""
    width, length = s.TAB
    # The bend takes up a quarter circle.
    length += pi / 4 * s.SHEET - s.SHEET
    tab = block((0, -(s.BACK_PLATE[1] + length) / 2), (width, length), 0, 1)
    return (block((0, 0), s.BACK_PLATE, 0, 1, _PLATE_RADIUS) + tab).faces().sort_by()[0]


def back_plates(margin: float = 0) -> list[Part]:
    """WRIST and DRIVE: the same part, turned round. With a margin, the holes for them."""
    (width, length), (tab_width, tab_height) = s.BACK_PLATE, s.TAB
    bottom, top = -s.BACK_PLATE_PROUD, s.SHEET - s.BACK_PLATE_PROUD
    size = width + 2 * margin, length + 2 * margin
    plate = block((-s.BACK_PLATE_X, 0), size, bottom, top, _PLATE_RADIUS + margin)
    # The tab's slot also passes the wire that is soldered to it.
    tab_size = tab_width + 4 * margin, s.SHEET + 4 * margin
    plate += block((-s.BACK_PLATE_X, (s.SHEET - length) / 2), tab_size, top, top + tab_height)
    return [plate, Rot(Z=180) * plate]


def dry_face() -> Part:
    return Pos(*s.FACE_AT) * raised(outline("face"), s.HEIGHT - s.SHEET, s.HEIGHT)


def insulated_face() -> Part:
    """The face board lies in the same pocket, with its parts downward."""
    upright = raised(outline("face"), -layout("face").thickness, 0)
    upright += soldered_parts("face", 0).values()
    return Pos(*s.FACE_AT, s.HEIGHT - s.SHEET) * Rot(Y=180) * upright


def lens() -> Part:
    return block(WINDOW_AT, s.LENS, s.HEIGHT - s.SHEET, s.HEIGHT, 1)


def countersink(diameter: float, depth: float) -> Part:
    """A screw's head, this far below the back."""
    height = (diameter - s.SCREW_DIAMETER) / 2
    cone = Pos(0, 0, depth + height / 2) * Cone(diameter / 2, s.SCREW_DIAMETER / 2, height)
    return cone + rod((0, 0), diameter, 0, depth)


def screws() -> Part:
    """Without their threads, which cut into the front."""
    screw = countersink(s.SCREW_HEAD, 0.2) + rod((0, 0), 0.75 * s.SCREW_DIAMETER, 0, s.SCREW_LENGTH)
    return Compound([Pos(*at) * screw for at in s.SCREWS])


def across(y: float, diameter: float, length: float) -> Part:
    """A rod where a spring bar goes."""
    return Pos(0, y, s.SPRING_BAR_Z) * Rot(Y=90) * rod((0, 0), diameter, -length / 2, length / 2)


def strap_ends() -> Part:
    """The loops round the two spring bars."""
    ys = -s.SPRING_BAR_Y, s.SPRING_BAR_Y
    return Compound([across(y, s.STRAP_END_DIAMETER, s.STRAP_WIDTH) for y in ys])
