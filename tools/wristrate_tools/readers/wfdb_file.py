"""PhysioNet's WFDB records, through the wfdb package."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from wristrate_tools.readers import labels, limits, sample_rate
from wristrate_tools.readers.source import Request, Source, Unreadable, Values

_BYTES_PER_SAMPLE = {
    **dict.fromkeys(("8", "80"), 1),
    **dict.fromkeys(("16", "61", "160"), 2),
    **dict.fromkeys(("310", "311"), 4 / 3),
    **{"212": 1.5, "24": 3, "32": 4},
}
# These stand alone, even beside a header of the same name.
_OTHER_FORMATS = (".csv", ".tsv", ".txt", ".log", ".edf", ".bdf", ".wav", ".wrr")
_SAMPLES_READ = 1 << 20
_SHORT_RECORD_S = 60


def header_of(path: Path) -> Path | None:
    """The header of the record that `path` names, with any of its extensions or none."""
    if not path.name:
        return None
    if not path.is_file() and (header := path.with_name(path.name + ".hea")).is_file():
        return header
    if not path.is_file() or path.suffix.lower() in _OTHER_FORMATS:
        return None
    header = path.with_suffix(".hea")
    return header if header.is_file() else None


def open_record(header_path: Path, request: Request) -> Source:
    import wfdb

    # An absolute path, which wfdb cannot take for a URL.
    name = str(header_path.absolute().with_suffix(""))
    with _explained("its header is empty or damaged"):
        header = wfdb.rdheader(name, rd_segments=True)
        segments = [part for part in getattr(header, "segments", [header]) if part is not None]
        layout = segments[0]
        names = [label or "" for label in layout.sig_name or []]
        index = labels.choose(names, request.signal)
        per_frame = layout.samps_per_frame[index] or 1
    request.notes.append(f"signal {labels.describe(index, names[index])}")
    fs = sample_rate.settle(request, header=header.fs * per_frame)
    limits.check_length((header.sig_len or 0) * per_frame, fs)
    for segment in segments:
        _check_complete(segment, header_path.parent, index if len(segments) == 1 else 0)

    def frames(first: int, stop: int | None) -> Values:
        with _explained("its samples do not match its header"):
            record = wfdb.rdrecord(name, first, stop, [index], smooth_frames=per_frame == 1)
            return record.p_signal[:, 0] if per_frame == 1 else record.e_p_signal[0]

    # wfdb reads all signals to get one, so a record with many is read in shorter runs.
    run = max(1, _SAMPLES_READ // (len(names) * per_frame))

    def read(start: int, stop: int) -> Values:
        first, last = start // per_frame, min(-(-stop // per_frame), header.sig_len)
        runs = [frames(at, min(at + run, last)) for at in range(first, last, run)]
        return np.concatenate([np.empty(0), *runs])[start % per_frame :][: stop - start]

    units = labels.unit_named(layout.units[index] or "mV") or "counts"
    if header.sig_len and header.sig_len * per_frame > _SHORT_RECORD_S * fs:
        return Source(fs, header.sig_len * per_frame, read, units)
    # wfdb can read a record of unstated length only as a whole.
    values = frames(0, None)
    if len(segments) == 1 and _is_normalised(name, len(values) / fs, layout):
        request.warnings.append(
            "the header's gains only stretch each signal to 1 mV, so the units are wrong; "
            f"the stored values are taken as {request.units or 'uV'} (see --units)"
        )
        values, units = values * layout.adc_gain[index], request.units or "uV"
    return Source(fs, len(values), lambda start, stop: values[start:stop], units)


def _is_normalised(name: str, duration_s: float, header: Any) -> bool:
    """Whether each of several signals spans exactly one unit, which no real leads do."""
    import wfdb

    if header.n_sig < 3 or duration_s > _SHORT_RECORD_S:
        return False
    with _explained("its samples do not match its header"):
        return bool(np.allclose(np.ptp(wfdb.rdrecord(name).p_signal, axis=0), 1, atol=1e-6))


def _check_complete(segment: Any, folder: Path, index: int) -> None:
    file_name = segment.file_name[index]
    if file_name == "~":
        return
    if not (folder / file_name).is_file():
        raise Unreadable("the signal file that its header names is missing; put it beside the .hea")
    per_frame = sum(
        count or 1
        for count, other in zip(segment.samps_per_frame, segment.file_name, strict=True)
        if other == file_name
    )
    size = (folder / file_name).stat().st_size - (segment.byte_offset[index] or 0)
    limits.check_size(size)
    frame_bytes = per_frame * _BYTES_PER_SAMPLE.get(segment.fmt[index], 0)
    if size <= 0 or size < int((segment.sig_len or 0) * frame_bytes):
        held = max(0, int(size / (frame_bytes or 1)))
        raise Unreadable(
            f"its signal file is truncated, with {held} of the {segment.sig_len or 'expected'} "
            "samples; copy it again, or correct the length in the header"
        )


@contextmanager
def _explained(cause: str) -> Iterator[None]:
    """wfdb raises errors of every type, and their text may quote the header."""
    try:
        yield
    except (Unreadable, PermissionError):
        raise
    except Exception:
        raise Unreadable(f"{cause}, or a file of the record is missing; copy it again") from None
