"""A circuit's parts and what joins them, whether from a schematic or from a board."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

from watch_hardware.pcb.sexpr import Node


@dataclass(frozen=True)
class Pin:
    """`net` is empty where nothing is connected."""

    name: str
    net: str

    @classmethod
    def from_kicad(cls, name: str, net: str) -> "Pin":
        return cls(name, "" if net.startswith("unconnected-") else net.removeprefix("/"))


@dataclass(frozen=True)
class Part:
    value: str
    footprint: str
    maker_number: str
    lcsc_number: str
    pins: dict[str, Pin]

    def net_on(self, name: str) -> str:
        """The net on the pin of that name."""
        return next(pin.net for pin in self.pins.values() if pin.name == name)

    def pin_on(self, net: str) -> str:
        """The name of the pin on that net."""
        return next(pin.name for pin in self.pins.values() if pin.net == net)


# By reference, such as R1.
Netlist = Mapping[str, Part]


def read_netlist(path: Path) -> Netlist:
    """The netlist that KiCad exports from a schematic."""
    root = Node.read(path)
    parts = {}
    for part in root.one("components").all("comp"):
        fields = {field.text("name"): field.text("value") for field in part.all("property")}
        numbers = fields.get("MPN", ""), fields.get("LCSC", "")
        parts[part.text("ref")] = Part(part.text("value"), part.text("footprint"), *numbers, {})
    for net in root.one("nets").all("net"):
        for node in net.all("node"):
            pin = Pin.from_kicad(node.text("pinfunction"), net.text("name"))
            parts[node.text("ref")].pins[node.text("pin")] = pin
    return parts


def differences(schematic: Netlist, board: Netlist) -> Iterator[str]:
    for reference in sorted(schematic.keys() ^ board.keys()):
        yield f"{reference} is only {'on the board' if reference in board else 'in the schematic'}"
    for reference in sorted(schematic.keys() & board.keys()):
        drawn, placed = _facts(schematic[reference]), _facts(board[reference])
        for fact in sorted(drawn.keys() | placed.keys()):
            if drawn.get(fact) != placed.get(fact):
                yield (
                    f"{reference}'s {fact} is {drawn.get(fact) or 'nothing'} in the schematic, "
                    f"but {placed.get(fact) or 'nothing'} on the board"
                )


def _facts(part: Part) -> dict[str, str]:
    facts = {name.replace("_", " "): fact for name, fact in asdict(part).items() if name != "pins"}
    for number, pin in part.pins.items():
        facts[f"pin {number}"] = f"{pin.name} on {pin.net or 'no net'}".strip()
    return facts
