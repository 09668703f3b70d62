"""The printed parts, each in its place in the watch."""

from build123d import Axis, Circle, Part, Plane, Polygon, Pos, Rot, chamfer, extrude, fillet

from watch_hardware.case import contents
from watch_hardware.case import sizes as s
from watch_hardware.case.shapes import between, block, grown, outline, raised, rod

_EDGE = s.WIDTH / 2
_RIB = 0.8
_RIB_TOP = s.SKIN + 2
_SPRING_BAR_HOLE = 1.1
# What the lens and the face rest on.
_SEAT = 1.2
_BUTTON_WIDTH = 6.0
# Its sill holds it above the board, whose edge it passes when it is pressed.
_BUTTON_BOTTOM = s.BOARD_TOP + s.PLAY
_BUTTON_TOP = _BUTTON_BOTTOM + 2.2
# Between the switch and the middle button, at rest.
_BUTTON_GAP = 0.15
# Both ends still catch when the button lies against one side of its guide.
_FLANGE_REACH = 2 * s.BUTTON_PLAY + 0.5
_SPACER = (8, 6)
_SPRUE = 2.5
_HOLLOW_DIAMETER = 70
_LOCATING_RIBS_Y = (-9, 9)
_PINHOLE = 1.1


def back() -> Part:
    shell = _blank(0, s.SEAM)
    shell = chamfer(shell.edges().group_by(Axis.Z)[0], 0.5) + _lugs()
    shell -= raised(outline("watch", -s.LEDGE), s.SKIN, s.SEAM)
    shell += [_cell_ribs(), _button_sill(), rod(contents.RESET_AT, 3, s.SKIN, _RIB_TOP)]
    shell -= block(s.CELL_AT, grown(s.CELL[:2], s.BOARD_GAP), s.SKIN, s.BOARD_BOTTOM)
    shell -= [_room_for_xiao(), _usb_slot(), *contents.back_plates(s.PLAY), *_shared_cuts()]
    shell -= _pinhole()
    hole = rod((0, 0), s.SCREW_DIAMETER + 2 * s.PLAY, 0, s.SEAM)
    hole += contents.countersink(s.SCREW_HEAD + 2 * s.PLAY, 0.2)
    return shell - [Pos(*at) * hole for at in s.SCREWS]


def front() -> Part:
    shell = _blank(s.SEAM, s.HEIGHT)
    shell = fillet(shell.edges().group_by(Axis.Z)[-1], 1.2)
    shell -= raised(outline("watch", -s.LEDGE), s.SEAM, s.CEILING)
    # Thicker where the finger presses.
    shell += Pos(*s.FACE_AT) * raised(outline("face", 2), s.CEILING - 1, s.CEILING)
    shell -= [*_face_seat(), *_lens_seat(), *_button_guide(), *_shared_cuts()]
    pilot_top = min(s.SCREW_LENGTH + 1, s.CEILING)
    shell -= [rod(at, 0.85 * s.SCREW_DIAMETER, s.SEAM, pilot_top) for at in s.SCREWS]
    return shell + _usb_tongue()


def button(thickness: float = s.BUTTON_FLANGES[1]) -> Part:
    """A plunger, as far out as its flange lets it go. A thicker flange reaches further in."""
    stop, y = _flange_stop(), contents.SWITCH.at[1]
    half, reach = _BUTTON_WIDTH / 2, _BUTTON_WIDTH / 2 + _FLANGE_REACH
    heights = _BUTTON_BOTTOM, _BUTTON_TOP
    flange = between((stop - thickness, stop), (y - reach, y + reach), heights)
    return flange + between((stop, _EDGE), (y - half, y + half), heights)


def buttons() -> Part:
    """All three on a sprue, shortest first, since one alone is too small for a print shop."""
    pitch = _BUTTON_WIDTH + 2 * _FLANGE_REACH + 2.4
    row = [Pos(Y=pitch * n) * button(flange) for n, flange in enumerate(s.BUTTON_FLANGES)]
    y = contents.SWITCH.at[1]
    link = between((-0.5, 0.5), (-1.4, 1.4), (_BUTTON_BOTTOM, _BUTTON_BOTTOM + 1))
    return Part() + row + [Pos(_flange_stop() - 0.5, y + pitch * n) * link for n in (0.5, 1.5)]


def spacer() -> Part:
    """Holds the glass level over the driver. Tape on both its sides makes up the height."""
    return block(s.SPACER_AT, _SPACER, s.BOARD_TOP + 0.1, s.GLASS_BOTTOM - 0.1, 1)


def spacers() -> Part:
    """It and a spare, either side of a sprue, since a print shop may refuse so thin a part."""
    one = spacer()
    middle, bottom = one.center(), one.bounding_box().min.Z
    reach = (_SPACER[1] + _SPRUE) / 2 + 1.5
    pair = [Pos(-middle.X, side * reach - middle.Y, -bottom) * one for side in (-1, 1)]
    link = block((0, 0), (1.2, 2 * reach), 0, 1)
    return block((0, 0), (_SPACER[0], _SPRUE), 0, _SPRUE) + [link, *pair]


def _blank(bottom: float, top: float) -> Part:
    return block((0, 0), (s.WIDTH, s.WIDTH), bottom, top, s.CORNER_RADIUS)


def _shared_cuts() -> list[Part]:
    """The board's rebate, and the hollows for a USB plug and a fingertip."""
    plug = contents.usb_plug().bounding_box()
    xs = plug.min.X - s.PLAY, plug.max.X + s.PLAY
    hollow_at = _EDGE - s.HOLLOW_DEPTH + _HOLLOW_DIAMETER / 2, contents.SWITCH.at[1]
    return [
        raised(outline("watch", s.BOARD_GAP), s.BOARD_BOTTOM, s.BOARD_TOP) - _locating_ribs(),
        between(xs, (-_EDGE, plug.max.Y), (0, plug.max.Z + 2 * s.PLAY)),
        rod(hollow_at, _HOLLOW_DIAMETER, 0, s.HEIGHT),
    ]


def _locating_ribs() -> list[Part]:
    """Narrow, so that a knife can ease them if the print is tight."""
    x = outline("watch").bounding_box().max.X + s.BOARD_FLOAT + _RIB / 2
    spots = [(side * x, y) for side in (-1, 1) for y in _LOCATING_RIBS_Y]
    return [block(at, (_RIB, 1.5), s.BOARD_BOTTOM, s.BOARD_TOP) for at in spots]


def _pinhole() -> Part:
    """To the XIAO's reset button, under a recess for a dot of tape."""
    return rod(contents.RESET_AT, _PINHOLE, 0, s.SEAM) + rod(contents.RESET_AT, 4, 0, 0.2)


def _lugs() -> list[Part]:
    y, z, root = s.SPRING_BAR_Y, s.SPRING_BAR_Z, _EDGE - 1
    side = Polygon((root, 0), (y, 0), (y, 2 * z), (root, s.SEAM), align=None) + Pos(y, z) * Circle(
        z
    )
    side -= Pos(y, z) * Circle(_SPRING_BAR_HOLE / 2)
    lug = extrude(Plane.YZ * side, s.LUG_THICKNESS / 2, both=True)
    x = (s.STRAP_WIDTH + s.LUG_THICKNESS) / 2 + s.PLAY
    return [Rot(Z=turn) * Pos(side_x) * lug for side_x in (-x, x) for turn in (0, 180)]


def _cell_ribs() -> Part:
    """Keep the cell from the XIAO and from the steel tab. Its leads leave at 12 o'clock."""
    width, length = grown(s.CELL[:2], s.BOARD_GAP + _RIB)
    x, y = s.CELL_AT
    return between((x - width / 2, x + width / 2), (y - length / 2, y + 6), (s.SKIN, _RIB_TOP))


def _room_for_xiao() -> Part:
    xiao = contents.xiao().bounding_box()
    size = grown((xiao.size.X, xiao.size.Y), s.BOARD_GAP)
    return block(contents.XIAO.at, size, _RIB_TOP, s.SEAM)


def _usb_slot() -> Part:
    """Open above, so that the board can drop in."""
    socket = contents.usb_socket().bounding_box()
    xs = socket.min.X - s.BOARD_GAP, socket.max.X + s.BOARD_GAP
    return between(xs, (-_EDGE, socket.max.Y), (socket.min.Z - 0.4, s.SEAM))


def _usb_tongue() -> Part:
    """Closes that slot over the socket."""
    socket = contents.usb_socket().bounding_box()
    inside = contents.xiao().bounding_box().min.Y - s.BOARD_GAP
    xs = socket.min.X, socket.max.X
    return between(xs, (socket.min.Y, inside), (socket.max.Z + 0.4, s.SEAM))


def _face_seat() -> list[Part]:
    pocket = raised(outline("face", s.PLAY), s.HEIGHT - s.SHEET, s.HEIGHT)
    opening = raised(outline("face", -_SEAT), s.SEAM, s.HEIGHT)
    return [Pos(*s.FACE_AT) * cut for cut in (pocket, opening)]


def _lens_seat() -> list[Part]:
    return [
        block(contents.WINDOW_AT, grown(s.LENS, s.PLAY), s.HEIGHT - s.SHEET, s.HEIGHT, 1),
        block(contents.WINDOW_AT, grown(s.GLASS_WINDOW, 0.4), s.CEILING, s.HEIGHT, 0.5),
    ]


def _flange_stop() -> float:
    tip = contents.body(contents.SWITCH, 0, 1).bounding_box().max.X
    return tip + _BUTTON_GAP + s.BUTTON_FLANGES[1]


def _button_guide() -> list[Part]:
    """Open below, so that the front can come down over the button."""
    y, stop = contents.SWITCH.at[1], _flange_stop()
    half = _BUTTON_WIDTH / 2 + s.BUTTON_PLAY
    reach = half + _FLANGE_REACH
    heights = s.SEAM, _BUTTON_TOP + s.BUTTON_PLAY
    return [
        between((0, _EDGE), (y - half, y + half), heights),
        between((0, stop), (y - reach, y + reach), heights),
    ]


def _button_sill() -> Part:
    """Closes that opening under the button."""
    y, half = contents.SWITCH.at[1], _BUTTON_WIDTH / 2
    xs = contents.board().bounding_box().max.X + s.BOARD_GAP, _EDGE - s.HOLLOW_DEPTH
    return between(xs, (y - half, y + half), (s.SEAM, _BUTTON_BOTTOM))
