"""A recording sent from the page."""

import base64
import os
import re
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from wristrate_tools.errors import UserError
from wristrate_tools.scratch import scratch_file
from wristrate_tools.signals.recording import Recording

MOST_BYTES = 32_000_000
TOO_LARGE = (
    f"the page takes files of up to {MOST_BYTES // 1_000_000} MB; "
    "for a larger one, run: wristrate sim FILE"
)
_KEPT_S = 600


def open_upload(request: dict[str, Any]) -> Recording:
    """The first minutes of {"files": {name: base64}, "fs", "units", "signal"}, held in memory."""
    from wristrate_tools.readers import open_recording

    files = _decode(request.get("files"))
    fs, units, signal = (request.get(name) for name in ("fs", "units", "signal"))
    if fs is not None and (type(fs) not in (int, float) or not 0 < fs < 1e12):
        raise UserError("the sample rate must be a number above 0")
    if units not in (None, "mV", "uV", "V", "counts") or not isinstance(signal, str | None):
        raise UserError("units must be mV, uV, V or counts, and signal must be text")
    headers = [name for name in files if name.lower().endswith(".hea")]
    if len(headers or files) > 1:
        raise UserError("choose one recording: a single file, or a WFDB header with its data")
    [name] = headers or files
    with tempfile.TemporaryDirectory(prefix="wristrate-") as folder, ExitStack() as held:
        try:
            for each, content in files.items():
                held.enter_context(scratch_file(Path(folder, each))).write_bytes(content)
            whole = open_recording(str(Path(folder, name)), fs=fs, units=units, signal=signal)
            kept = whole.part(0, _KEPT_S)
            millivolts = kept.read(0, kept.length).copy()
        except OSError as error:
            raise UserError(f"{name}: {error.strerror or error}") from None
        except UserError as error:
            raise UserError(str(error).replace(folder + os.sep, "")) from None
    return replace(kept, name=name, read=lambda start, stop: millivolts[start:stop], digitised=None)


def _decode(files: Any) -> dict[str, bytes]:
    try:
        decoded = {
            _plain_name(name): base64.b64decode(data, validate=True) for name, data in files.items()
        }
    except (AttributeError, TypeError, ValueError):
        decoded = {}
    if not decoded:
        raise UserError("files must map each name to its content in base64")
    if sum(map(len, decoded.values())) > MOST_BYTES:
        raise UserError(TOO_LARGE)
    return decoded


def _plain_name(name: str) -> str:
    """A name that stays inside its folder. Readers go by the extension, so that is kept."""
    return re.sub(r"[^\w .()+,-]", "_", name)[-80:].lstrip(".") or "file"
