"""Opens a recording in any of the formats that people have."""

import sys
from collections.abc import Callable
from contextlib import ExitStack, nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np

from wristrate_tools.errors import UserError
from wristrate_tools.readers import (
    atc_file,
    edf_file,
    hum,
    limits,
    npy_file,
    other_kinds,
    oversize,
    packing,
    scaling,
    watch_file,
    wav_file,
    wfdb_file,
)
from wristrate_tools.readers.mat_file import open_mat
from wristrate_tools.readers.source import Request, Source, Unreadable, Values
from wristrate_tools.readers.survey import survey
from wristrate_tools.readers.table import open_table, sidecar
from wristrate_tools.scratch import scratch_file
from wristrate_tools.signals.recording import Millivolts, Recording

__all__ = ["open_recording"]

_BYTES_COPIED = 1 << 20
_BYTES_KNOWN_BY = 1024
# No instrument gives more; it is a mark for "missing", or damage.
_LARGEST_VALUE = 1e15


def open_recording(
    path: str, fs: float | None = None, units: str | None = None, signal: str | None = None
) -> Recording:
    """Open a file, or standard input for "-". The options fill in what the file does not say."""
    name = "standard input" if path == "-" else str(path)
    request = Request(fs, units, signal)
    try:
        if fs is not None:
            limits.check_rate(fs, "--fs")
        file = Path(path)
        if path == "-" or file.is_fifo():
            return _open_stream(None if path == "-" else file, name, request)
        if header := wfdb_file.header_of(file):
            return _in_millivolts(wfdb_file.open_record(header, request), name, request)
        return _open_file(file, name, request)
    except Unreadable as error:
        raise UserError(f"{name}: {error}") from None
    except OSError as error:
        raise UserError(f"{name}: {error.strerror or error}; check the path") from None


def _open_stream(pipe: Path | None, name: str, request: Request) -> Recording:
    """A stream is saved first, as the readers look at a file more than once."""
    if not pipe and (sys.stdin is None or sys.stdin.isatty()):
        raise Unreadable("nothing is piped in; pipe a recording in, or name a file")
    with scratch_file() as copy:
        source = pipe.open("rb") if pipe else nullcontext(sys.stdin.buffer)
        with source as stream, copy.open("wb") as file:
            while block := stream.read(_BYTES_COPIED):
                file.write(block)
                limits.check_size(file.tell())
        return _open_file(copy, name, request)


def _open_file(path: Path, name: str, request: Request) -> Recording:
    if path.is_dir():
        raise Unreadable("it is a folder; name the recordings in it")
    if path.exists() and not path.is_file():
        raise Unreadable("it is a device; save its output to a file, and name that")
    limits.check_size(path.stat().st_size)
    request.sidecar = sidecar.header_beside(path)
    is_packed = packing.is_packed(path)
    suffix = Path(path.stem if is_packed else path.name).suffix.lower()
    forecast = oversize.forecast(path)
    if forecast and _reader_for(forecast.head[:_BYTES_KNOWN_BY], suffix) is open_table:
        oversize.check_table(forecast, request)
    with ExitStack() as stack:
        if is_packed:
            path = packing.unpack(path, stack.enter_context(scratch_file()), request)
        with path.open("rb") as file:
            reader = _reader_for(file.read(_BYTES_KNOWN_BY), suffix)
        if reader:
            return _in_millivolts(reader(path, request), name, request)
        try:
            return replace(watch_file.open_watch_file(path), name=name)
        except UserError as error:
            raise UserError(str(error).replace(str(path), name)) from None


def _reader_for(start: bytes, suffix: str) -> Callable[[Path, Request], Source] | None:
    """None for the watch's own files, which need no scaling."""
    other_kinds.refuse_by_bytes(start)
    if start.startswith(watch_file.MAGIC) or suffix == ".wrr":
        return None
    if not start:
        raise Unreadable("it is empty; record or export it again")
    if start.startswith(atc_file.MAGIC):
        return atc_file.open_atc
    if start.startswith(npy_file.MAGIC):
        return npy_file.open_npy
    if edf_file.is_edf(start) or suffix in (".edf", ".bdf"):
        return edf_file.open_edf
    if wav_file.is_wav(start):
        return wav_file.open_wav
    if start.startswith(b"MATLAB") or suffix == ".mat":
        return open_mat
    return open_table


def _in_millivolts(source: Source, name: str, request: Request) -> Recording:
    if not source.length:
        raise Unreadable("it holds no samples; record or export it again")
    limits.check_length(source.length, source.fs)

    def read_stored(start: int, stop: int) -> Values:
        values = source.read(start, stop)
        return np.where(np.abs(values) < _LARGEST_VALUE, values, np.nan)

    found = survey(replace(source, read=read_stored))
    gain, calibrated = scaling.gain(source.units, found, request)
    baseline = scaling.baseline(found, gain, calibrated, request)
    if found.missing:
        request.warnings.append(
            f"{found.missing / source.fs:.4g} s of samples are missing ({source.gap_cause}) "
            f"and read as gaps, first at {found.first_missing / source.fs:.6g} s"
        )
    if source.fs == request.fs and (doubt := hum.doubt_about_rate(found.pieces, source.fs)):
        request.warnings.append(doubt)

    def read(start: int, stop: int) -> Millivolts:
        try:
            values = read_stored(start, stop)
        except Unreadable as error:
            raise UserError(f"{name}: {error}") from None
        return (values - baseline(start, start + len(values))) * gain

    return Recording(
        name,
        source.fs,
        source.length,
        read,
        calibrated,
        notes=("; ".join(request.notes),),
        warnings=tuple(request.warnings),
        recorded=request.recorded,
        lead=request.lead,
    )
