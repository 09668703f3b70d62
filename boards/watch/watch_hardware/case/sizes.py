"""The case's sizes, in mm. Change those that README.md says to measure, and the rest follow.

The origin is the middle of the back's outer face. x points to 3 o'clock, y to 12, z to the eye.
"""

from watch_hardware.pcb.layout import layout

# Bought parts. Pairs and triples are x, y and z.
GLASS_THICKNESS = 2.8
GLASS_WINDOW = (17.9, 5.3)
GLASS_WINDOW_BELOW_PINS = 6.91
CELL = (10.0, 27.0, 5.0)
XIAO_BOARD_THICKNESS = 1.2
XIAO_SHIELD_HEIGHT = 2.0
USB_SOCKET = (8.94, 7.35, 3.26)
USB_OVERHANG = 1.5
# The largest moulding that the USB-C specification allows round a plug, and some of its length.
USB_PLUG = (12.35, 15.0, 6.5)
# A silicone dust plug: the head that stays outside the socket.
BUNG_HEAD = (11.0, 0.9, 5.0)
# From the XIAO's middle, as it hangs.
RESET_AT = (-5.715, -8.57)
SWITCH_HEIGHT = 1.35
# It is 0.2 mm by the data sheet, and half as much again is allowed for.
SWITCH_TRAVEL = 0.3
SHEET = 0.5
STRAP_WIDTH = 20.0
STRAP_END_DIAMETER = 3.8
SCREW_DIAMETER = 1.6
SCREW_HEAD = 3.0
SCREW_LENGTH = 10.0

# Left between a printed part and its neighbour.
PLAY = 0.15
# The button must slide, and HP's guide to MJF asks for this much between parts that mate.
BUTTON_PLAY = 0.4
WIDTH = 38.0
CORNER_RADIUS = 4.5
SKIN = 1.1
BOARD_GAP = 0.25
# Ribs close that gap at 3 and 9 o'clock to this, so that the button meets the switch.
BOARD_FLOAT = 0.05
# How far both shells reach in over the board, to clamp it.
LEDGE = 0.8
SCREWS = [(x, y) for x in (-15.7, 15.7) for y in (-15.8, 15.8)]
CELL_AT = (-11.85, 0.0)
SPACER_AT = (-4.5, 11.0)
FACE_AT = (0.0, -7.2)
LENS = (21.5, 9.4)

# How far the switch's tip may be from where it is drawn: the float, and an estimated 0.1 mm each
# for the switch, the board's edge and the print. One of three buttons takes that up.
SWITCH_ERROR = BOARD_FLOAT + 3 * 0.1
BUTTON_FLANGES = (0.5, 0.75, 1.0)
# The button is level with the side of the case, in a hollow, so that a cuff does not press it.
HOLLOW_DEPTH = 0.6

BACK_PLATE = (9.0, 30.6)
BACK_PLATE_X = 9.5
# The plates stand proud, so that they press on the skin before the plastic does.
BACK_PLATE_PROUD = 0.2
TAB = (2.0, 2.8)

LUG_THICKNESS = 3.0
SPRING_BAR_Y = 21.4
SPRING_BAR_Z = 2.8

# Heights. A cell swells by up to a tenth, and the clips of the glass's pins stand over its face.
BOARD_BOTTOM = SKIN + 1.1 * CELL[2]
BOARD_TOP = BOARD_BOTTOM + layout("watch").thickness
# The shells meet halfway up the board's edge, so that the board lines them up.
SEAM = (BOARD_BOTTOM + BOARD_TOP) / 2
GLASS_BOTTOM = BOARD_TOP + 1.8
CEILING = GLASS_BOTTOM + GLASS_THICKNESS + 0.3
HEIGHT = CEILING + SKIN
