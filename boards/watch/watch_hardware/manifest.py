"""The files in order/, and the record of what they were made from. None of this needs KiCad."""

import json
import shutil
from hashlib import sha256
from pathlib import Path

from watch_hardware.paths import WATCH

_MANIFEST = "order/manifest.json"
_SOURCES = (
    "kicad/*.kicad_pcb",
    "kicad/*.kicad_sch",
    "kicad/*.kicad_pro",
    "kicad/*.kicad_dru",
    "watch_hardware/case/*.py",
    "watch_hardware/pcb/*.py",
)
# STEP files are too large to keep, the loose Gerbers are in the archives, and the face board has
# too few parts to need a map.
_KEPT = ("*.zip", "*.csv", "*.pdf", "watch-*.html", "*.stl", "*.dxf")


def stale(watch: Path = WATCH) -> list[str]:
    """The sources and the order's files that have changed, come or gone since it was made."""
    manifest = watch / _MANIFEST
    recorded = json.loads(manifest.read_text("utf-8")) if manifest.exists() else {}
    return sorted({name for name, _ in recorded.items() ^ _digests(watch).items()})


def publish(built: Path, watch: Path = WATCH) -> None:
    """Replace the order with what has just been built."""
    order = (watch / _MANIFEST).parent
    shutil.rmtree(order, ignore_errors=True)
    for pattern in _KEPT:
        for path in built.glob(f"*/{pattern}"):
            (order / path.parent.name).mkdir(parents=True, exist_ok=True)
            shutil.copy(path, order / path.parent.name)
    (watch / _MANIFEST).write_text(json.dumps(_digests(watch), indent=2) + "\n", "utf-8")


def _digests(watch: Path) -> dict[str, str]:
    patterns = *_SOURCES, *(f"order/*/{pattern}" for pattern in _KEPT)
    paths = sorted(path for pattern in patterns for path in watch.glob(pattern))
    return {path.relative_to(watch).as_posix(): _digest(path) for path in paths}


def _digest(path: Path) -> str:
    # Git may change the line ends of a checkout.
    return sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
