"""Where the firmware and the boards are, in a clone or in an installed wheel."""

from pathlib import Path

import wristrate

_HERE = Path(__file__).resolve().parent
_ROOT = _HERE / "bundled" if (_HERE / "bundled").is_dir() else _HERE.parents[1]

FIRMWARE_PACKAGE = Path(wristrate.__file__).resolve().parent
FIRMWARE_MAIN = _ROOT / "firmware" / "main.py"
BOARDS = _ROOT / "boards"
