"""The whole watch: whether it fits together, and the files to print and cut it from."""

import shutil
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import combinations, product
from pathlib import Path

from build123d import BoundBox, Compound, ExportDXF, Part, Pos, Rot, export_step, export_stl

from watch_hardware.case import contents, printed
from watch_hardware.case import sizes as s
from watch_hardware.case.shapes import outline
from wristrate_tools.errors import UserError

# Less than this is rounding, where two faces touch.
_LEAST_MM3 = 1e-3


def watch() -> dict[str, Part]:
    """As it is worn, with the dry face."""
    wrist, drive = contents.back_plates()
    return {
        "back": printed.back(),
        "front": printed.front(),
        "button": printed.button(),
        "spacer": printed.spacer(),
        "board": contents.board(),
        **contents.soldered_parts("watch", s.BOARD_TOP),
        "joints": contents.joints(),
        "glass": contents.glass(),
        "XIAO": contents.xiao(),
        "USB socket": contents.usb_socket(),
        "bung": contents.bung(),
        "cell": contents.cell(),
        "wrist plate": wrist,
        "drive plate": drive,
        "face": contents.dry_face(),
        "lens": contents.lens(),
        "screws": contents.screws(),
        "strap": contents.strap_ends(),
    }


def struck_by(thing: Part, parts: Mapping[str, Part]) -> set[str]:
    return {name for name, part in parts.items() if _overlap_mm3(thing, part) > _LEAST_MM3}


def collisions(parts: Mapping[str, Part]) -> Iterator[str]:
    for one, other in combinations(parts, 2):
        volume = _overlap_mm3(parts[one], parts[other])
        if volume > _LEAST_MM3:
            yield f"{one} and {other} overlap by {volume:.3f} mm³"


def _overlap_mm3(one: Part, other: Part) -> float:
    if _far_apart(one, other):
        return 0
    pairs = product(one.solids(), other.solids())
    return sum(piece.volume for a, b in pairs for piece in a.intersect(b) or ())


def _far_apart(one: Part, other: Part) -> bool:
    # Not BoundBox.overlaps, which is false of a box that is inside the other.
    a, b = _box(one), _box(other)
    return max(*(a.min - b.max), *(b.min - a.max)) > 0


@cache
def _box(part: Part) -> BoundBox:
    return part.bounding_box(optimal=False)


def for_printing(parts: Mapping[str, Part]) -> dict[str, Part]:
    return {
        "back": parts["back"],
        "front": Rot(Y=180) * parts["front"],
        "buttons": printed.buttons(),
        "spacer": printed.spacers(),
    }


def write_case(parts: Mapping[str, Part], folder: Path) -> None:
    """Nothing is written unless it all fits."""
    shutil.rmtree(folder, ignore_errors=True)
    if faults := list(collisions(parts)):
        heading = "The case does not fit: change case/sizes.py, or move the part in KiCad"
        raise UserError("\n  ".join([heading, *faults]))
    folder.mkdir(parents=True)
    for name, part in for_printing(parts).items():
        on_bed = Pos(0, 0, -part.bounding_box().min.Z) * part
        export_stl(on_bed, folder / f"{name}.stl", tolerance=0.01, angular_tolerance=0.15)
        export_step(on_bed, folder / f"{name}.step")
    labelled = [Compound(part.solids(), label=name) for name, part in parts.items()]
    export_step(Compound(children=labelled, label="watch"), folder / "watch.step")
    flat = {
        "back-plate": contents.back_plate_blank(),
        "face-plate": outline("face"),
        "lens": Pos(0, 0, s.SHEET - s.HEIGHT) * parts["lens"].faces().sort_by()[0],
    }
    for name, shape in flat.items():
        drawing = ExportDXF()
        drawing.add_shape(shape)
        drawing.write(folder / f"{name}.dxf")
