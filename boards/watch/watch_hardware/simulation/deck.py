"""The circuit for ngspice: the boards' parts as KiCad has them, on a wearer near the mains."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from watch_hardware.pcb.layout import layout
from watch_hardware.pcb.netlist import Netlist

SUPPLY_VOLTS = 3.3
MAINS_PEAK_VOLTS = 230 * 2**0.5
MAINS_HZ = 50
# What the AD8232's outputs may be, when it is shut down: grounded, or open.
SHUT_DOWN_OHMS = 1e3, 1e12

_CHIPS = Path(__file__).with_name("chips.cir")
_MODELLED = ("AD8232", "MCP6001", "MMBT3904")
_SKIN_SECONDS = 0.01


@dataclass(frozen=True)
class Contact:
    """Skin, as a resistance beside a capacitance."""

    ohms: float
    farads: float


def skin(ohms: float) -> Contact:
    """With the usual skin's time constant, so that the drier it is, the less it couples."""
    return Contact(ohms, _SKIN_SECONDS / ohms)


PERFECT = Contact(1, 0)
LIFTED = Contact(1e15, 0)
DRY = Contact(1e6, 10e-9)
DAMP = Contact(200e3, 30e-9)
VERY_DRY = Contact(5e6, 3e-9)
LOOSE = Contact(10e6, 100e-12)


@dataclass(frozen=True)
class Wearer:
    """With `insulated`, the finger is on the face board. `offset_volts` is from half-cells.

    With `lands_at_s`, the finger is lifted until then, and brings `static_volts` with it.
    `hum` multiplies the mains, and `sway` is the share by which that swells and fades each second.
    The mains reach the face itself through `pickup_farads`. With `dc_lead_off`, JP1 is moved.
    """

    finger: Contact = PERFECT
    wrist: Contact = PERFECT
    drive: Contact = PERFECT
    insulated: bool = False
    offset_volts: float = 0.1
    lands_at_s: float = 0
    static_volts: float = 0
    hum: float = 1
    sway: float = 0
    mains_hz: float = MAINS_HZ
    pickup_farads: float = 0
    dc_lead_off: bool = False
    supply_volts: float = SUPPLY_VOLTS


def through_mask(farads: float, back: Contact = PERFECT) -> Wearer:
    return Wearer(Contact(LIFTED.ohms, farads), back, back, insulated=True)


def circuit(wearer: Wearer, shut_down_ohms: float = 0) -> str:
    """All but the sources: from left_arm to right_arm, from mains to earth, and on ripple.

    With `shut_down_ohms` the watch is off, and the AD8232's outputs are that far from ground.
    """
    lines = [
        _CHIPS.read_text("utf-8"),
        # The default gmin leaks more than the follower's bias current. The shunt holds the nets
        # of chips that have no model.
        ".options gmin=1e-15 rshunt=1e15",
        f"Vsupply {_node('+3V3')} ripple {wearer.supply_volts}",
        f"Venable ENABLE 0 {0 if shut_down_ohms else wearer.supply_volts}",
        *_parts(layout("watch").parts, "main", shut_down_ohms),
        _jumper(wearer),
        *(_parts(layout("face").parts, "face") if wearer.insulated else ()),
        *_skin("left_arm", "WRIST", wearer.wrist, wearer.offset_volts),
        *_skin("left_arm", "DRIVE", wearer.drive, 0),
        *_finger(wearer),
        "Cmains mains left_arm 2p",
        f"Cpickup mains {_face(wearer)} {wearer.pickup_farads}",
        "Cbody left_arm earth 200p",
        # A guess, and the hum is in proportion to it.
        "Cwatch 0 earth 1p",
        "Rearth 0 earth 1T",
    ]
    return "\n".join(lines)


def _jumper(wearer: Wearer) -> str:
    """Its footprint joins pads 1 and 2."""
    pins = layout("watch").parts["JP1"].pins
    return f"Vjumper {pins['2'].net} {pins['3' if wearer.dc_lead_off else '1'].net} 0"


def _face(wearer: Wearer) -> str:
    return "PLATE" if wearer.insulated else "FACE"


def _finger(wearer: Wearer) -> Iterator[str]:
    electrode = _face(wearer)
    if not wearer.lands_at_s:
        yield from _skin("right_arm", electrode, wearer.finger, 0)
        return
    landed_s = wearer.lands_at_s + 1e-3
    # It starts down, since only then is there an operating point, and is lifted at once.
    yield f"Vlifted lifted 0 pwl(0 0 1m 1 {wearer.lands_at_s} 1 {landed_s} 0)"
    yield f"Vstatic hand right_arm pwl(0 0 {landed_s} 0 {landed_s + 1e-3} {wearer.static_volts})"
    yield from _skin("hand", "fingertip", wearer.finger, 0)
    yield f"Btouch fingertip {electrode} I=V(fingertip, {electrode}) * 1e-4 * (1 - V(lifted))"
    yield f"Chover fingertip {electrode} 1p"


def _skin(arm: str, electrode: str, contact: Contact, offset_volts: float) -> Iterator[str]:
    yield f"Vskin_{electrode} skin_{electrode} {arm} {offset_volts}"
    yield f"Rskin_{electrode} skin_{electrode} {electrode} {contact.ohms}"
    yield f"Cskin_{electrode} skin_{electrode} {electrode} {contact.farads}"


def _parts(parts: Netlist, board: str, shut_down_ohms: float = 0) -> Iterator[str]:
    """Nets of the same name on the two boards are the wires between them."""
    for reference, part in sorted(parts.items()):
        nets = [part.pins[number].net for number in sorted(part.pins, key=int)]
        nodes = " ".join(_node(net or f"open_{reference}_{pin}") for pin, net in enumerate(nets))
        if part.value == "AD8232" and shut_down_ohms:
            yield f"X{reference}_{board} {nodes} AD8232_shut_down ohms={shut_down_ohms}"
        elif part.value in _MODELLED:
            yield f"X{reference}_{board} {nodes} {part.value}"
        elif reference[0] in "RC":
            # To SPICE, M is milli.
            yield f"{reference}_{board} {nodes} {part.value.replace('M', 'Meg')}"


def _node(net: str) -> str:
    return "0" if net == "GND" else net.replace("+", "plus")
