"""PhysioNet's WFDB records. The wfdb package decodes the samples."""

import os
import shutil
import tempfile
import weakref
from functools import cached_property
from itertools import accumulate
from pathlib import Path

import numpy as np

from wristrate_tools.readers import choice, labels, limits, sample_rate
from wristrate_tools.readers.source import Request, Source, Unreadable, Values
from wristrate_tools.readers.wfdb_header import Header, read_header
from wristrate_tools.signals.likeness import Look

_BYTES_PER_SAMPLE = {
    **dict.fromkeys(("8", "80"), 1),
    **dict.fromkeys(("16", "61", "160"), 2),
    **dict.fromkeys(("310", "311"), 4 / 3),
    **{"212": 1.5, "24": 3, "32": 4},
}
# These stand alone, even beside a header of the same name.
_OTHER_FORMATS = (
    ".csv",
    ".tsv",
    ".txt",
    ".log",
    ".edf",
    ".bdf",
    ".wav",
    ".wrr",
    ".atc",
    ".npy",
    ".gz",
)
_SAMPLES_READ = 1 << 20
_SHORT_RECORD_S = 60
_NOTHING = "~"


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
    header = read_header(header_path)
    parts = [(_segment_header(header, name), frames) for name, frames in header.segments]
    parts = parts or [(header, header.frames)]
    # The first segment names the signals, whether or not it is only a layout.
    layout = next((part for part, _ in parts if part), header)

    def look(index: int) -> Look:
        rate = header.fs * layout.signals[index].per_frame
        try:
            if header.segments:
                return choice.look_of_source(_joined(parts, layout, index, rate, "", Request()))
            stored = _StoredSignal(header, index, Request())
            return choice.look_of_source(Source(rate, stored.length, stored.read, None))
        except Unreadable:
            # Its file may be missing, which does not matter unless it is the one to be read.
            return Look.FLAT

    index = choice.choose([signal.label for signal in layout.signals], look, request)
    request.recorded = header.start
    chosen = layout.signals[index]
    request.notes.append(f"signal {labels.describe(index, chosen.label)}")
    fs = sample_rate.settle(request, header=header.fs * chosen.per_frame)
    units = labels.unit_named(chosen.units) or "counts"
    if header.segments:
        return _joined(parts, layout, index, fs, units, request)

    stored = _StoredSignal(header, index, request)
    if stored.length > _SHORT_RECORD_S * fs:
        return Source(fs, stored.length, stored.read, units)
    values = stored.read(0, stored.length)
    if stored.is_normalised():
        request.warnings.append(
            "the header's gains only stretch each signal to 1 mV, so the units are wrong; "
            f"the stored values are taken as {request.units or 'uV'} (see --units)"
        )
        values, units = values * chosen.gain, request.units or "uV"
    return Source(fs, len(values), lambda start, stop: values[start:stop], units)


def _segment_header(header: Header, name: str) -> Header | None:
    return None if name == _NOTHING else read_header(_file_named(f"{name}.hea", header.path))


def _joined(
    parts: list[tuple[Header | None, int]],
    layout: Header,
    index: int,
    fs: float,
    units: str,
    request: Request,
) -> Source:
    """The segments end to end, with a gap wherever one lacks the signal."""
    chosen = layout.signals[index]
    *starts, length = accumulate((frames * chosen.per_frame for _, frames in parts), initial=0)
    segments = []
    for first, (part, frames) in zip(starts, parts, strict=True):
        names = [signal.label for signal in part.signals] if part and frames else []
        if part and chosen.label in names:
            own = index if names[index : index + 1] == [chosen.label] else names.index(chosen.label)
            stored = _StoredSignal(part, own, request)
            sizes = [labels.MILLIVOLTS_PER.get(unit, 1) for unit in (stored.units, units)]
            segments.append((first, stored, sizes[0] / sizes[1]))

    def read(start: int, stop: int) -> Values:
        values = np.full(max(0, min(stop, length) - start), np.nan)
        for first, stored, factor in segments:
            begin, end = max(start, first), min(start + len(values), first + stored.length)
            if begin < end:
                values[begin - start : end - start] = factor * stored.read(
                    begin - first, end - first
                )
        return values

    return Source(fs, length, read, units)


class _StoredSignal:
    """One signal of one signal file, as far as the file is whole."""

    def __init__(self, header: Header, index: int, request: Request) -> None:
        self._signal = signal = header.signals[index]
        self._in_file = [other for other in header.signals if other.file == signal.file]
        self._channel = sum(other.file == signal.file for other in header.signals[:index])
        self._samples_per_frame = sum(other.per_frame for other in self._in_file)
        self._path = _file_named(signal.file, header.path, may_be_renamed=True)
        self._frames = self._whole_frames(header.frames, request)
        self.length = self._frames * signal.per_frame
        self.units = labels.unit_named(signal.units) or "counts"

    def read(self, start: int, stop: int) -> Values:
        per_frame = self._signal.per_frame
        first, last = start // per_frame, min(-(-stop // per_frame), self._frames)
        # wfdb reads all signals to get one, so a record with many is read in shorter runs.
        run = max(1, _SAMPLES_READ // self._samples_per_frame)
        runs = [
            self._decode(at, min(at + run, last), [self._channel])[0]
            for at in range(first, last, run)
        ]
        counts = np.concatenate([np.empty(0), *runs])[start % per_frame :][: stop - start]
        return (counts - self._signal.baseline) / self._signal.gain

    def is_normalised(self) -> bool:
        """Whether each of several signals spans exactly one unit, which no real leads do."""
        if len(self._in_file) < 3:
            return False
        spans = map(np.ptp, self._decode(0, self._frames, list(range(len(self._in_file)))))
        return np.allclose(list(spans), [signal.gain for signal in self._in_file])

    def _whole_frames(self, stated: int, request: Request) -> int:
        size = self._path.stat().st_size - self._signal.offset
        limits.check_size(size)
        # The size of a compressed file says nothing of its length.
        held = stated
        if self._signal.format in _BYTES_PER_SAMPLE:
            held = int(size / _BYTES_PER_SAMPLE[self._signal.format]) // self._samples_per_frame
        if held <= 0:
            raise Unreadable("its signal file is truncated, with no samples; copy it again")
        if held < stated:
            request.warn_of_cut(held, stated, "samples")
        return min(held, stated or held)

    def _decode(self, first: int, stop: int, channels: list[int]) -> list[Values]:
        import wfdb

        record = self._plain_record
        try:
            return wfdb.rdrecord(record, first, stop, channels, smooth_frames=False).e_p_signal
        except PermissionError:
            raise
        except Exception:
            # wfdb raises errors of every type.
            raise Unreadable("its samples do not match its header; copy it again") from None

    @cached_property
    def _plain_record(self) -> str:
        """A record in a temporary folder, with a plain header and a link to the signal file."""
        folder = Path(tempfile.mkdtemp(prefix="wristrate-")).absolute()
        weakref.finalize(self, _remove, folder, os.getpid())
        lines = [f"plain {len(self._in_file)} 1 {self._frames}"]
        lines += [signal.plain_line("plain.dat") for signal in self._in_file]
        (folder / "plain.hea").write_text("\n".join(lines) + "\n")
        try:
            (folder / "plain.dat").symlink_to(self._path.absolute())
        except OSError:
            # Windows lets few users make links.
            shutil.copyfile(self._path, folder / "plain.dat")
        return str(folder / "plain")


def _remove(folder: Path, owner: int) -> None:
    """Not from a forked process, whose parent may still be reading."""
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _file_named(name: str, header: Path, may_be_renamed: bool = False) -> Path:
    """Beside the header. People rename a record's files and leave the names inside as they were."""
    written = Path(name.replace("\\", "/"))
    names = [written.name, header.stem + written.suffix] if may_be_renamed else [written.name]
    for candidate in names:
        if os.path.isfile(header.parent / candidate):
            return header.parent / candidate
    raise Unreadable("a signal file that its header names is missing; put it beside the .hea")
