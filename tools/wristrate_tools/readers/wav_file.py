"""WAV: an ECG on the FM carrier, or the waveform itself as from a sound card."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from wristrate_tools.formats import fm_tape
from wristrate_tools.readers import choice, dates, limits, sample_rate
from wristrate_tools.readers.source import Request, Source, Unreadable
from wristrate_tools.readers.spool import Spool
from wristrate_tools.signals.likeness import Look

_ECG_HZ = 500
_FRAMES_READ = 1 << 18
_PROBES = 64
_PROBE_FRAMES = 4096
# What a recorder leaves as the size while it does not know it yet.
_OPEN_ENDED = 0x7FFF0000


def is_wav(start: bytes) -> bool:
    return start[:4] in (b"RIFF", b"RF64") and start[8:12] == b"WAVE"


def open_wav(path: Path, request: Request) -> Source:
    import soundfile

    with path.open("rb") as file:
        stated = int.from_bytes(file.read(8)[4:], "little")
        if (size := path.stat().st_size) < stated < _OPEN_ENDED:
            request.warn_of_cut(size, stated + 8, "bytes")
        file.seek(0)
        try:
            with soundfile.SoundFile(file) as sound:
                return _read(sound, request)
        except soundfile.SoundFileError:
            raise Unreadable(
                "it is a truncated, damaged or unusual WAV; save it again as PCM"
            ) from None


def _read(sound: Any, request: Request) -> Source:
    channel = choice.choose([""] * sound.channels, partial(_look, sound), request)
    label = fm_tape.Label.parse(sound.comment)
    # Another program's date may be that of the file, and not of the recording.
    request.recorded = dates.in_text(sound.date) if label else None
    loudness = _carrier_loudness(sound, channel)
    is_fm = bool(label or loudness)
    kind = f"FM on a {fm_tape.CARRIER_HZ} Hz carrier" if is_fm else "a plain waveform"
    request.notes.append(f"channel {channel}, {kind}")
    stored_fs = label.fs if label else min(sound.samplerate, _ECG_HZ)
    limits.check_rate(stored_fs, "the header")
    fs = sample_rate.settle(request, header=stored_fs)
    limits.check_length(sound.frames / sound.samplerate * fs, fs)

    sound.seek(0)
    blocks = sound.blocks(_FRAMES_READ // sound.channels, dtype="float32", always_2d=True)
    pieces = (np.nan_to_num(block[:, channel]) for block in blocks)
    spool = Spool()
    if is_fm:
        for piece in fm_tape.demodulate(pieces, sound.samplerate, loudness or 1, fs):
            spool.append(piece)
    else:
        for block in fm_tape.resampled((p[:, None] for p in pieces), sound.samplerate, fs):
            spool.append(block[:, 0].astype(float))
    return Source(fs, spool.length, spool.read, "mV" if label and label.calibrated else "counts")


def _look(sound: Any, channel: int) -> Look:
    if _carrier_loudness(sound, channel):
        return Look.BEATS
    sound.seek(0)
    blocks = sound.blocks(
        _FRAMES_READ // sound.channels, frames=choice.JUDGED_S * sound.samplerate, always_2d=True
    )
    values = np.concatenate([[], *(block[:, channel].copy() for block in blocks)])
    return choice.look_of_values(values, sound.samplerate)


def _carrier_loudness(sound: Any, channel: int) -> float | None:
    """The tone's amplitude, if most of the sound lies round the carrier."""
    if sound.samplerate < 2 * (fm_tape.CARRIER_HZ + fm_tape.BAND_HZ):
        return None
    found, heard = [], 0
    for start in np.linspace(0, max(0, sound.frames - _PROBE_FRAMES), _PROBES, dtype=int):
        sound.seek(start)
        probe = sound.read(_PROBE_FRAMES, always_2d=True)[:, channel]
        if not len(probe) or not np.ptp(probe):
            continue
        heard += 1
        power = np.abs(np.fft.rfft(probe - probe.mean())) ** 2
        hz = np.fft.rfftfreq(len(probe), 1 / sound.samplerate)
        if power[np.abs(hz - fm_tape.CARRIER_HZ) < fm_tape.BAND_HZ].sum() > 0.7 * power.sum():
            found.append(probe.std() * np.sqrt(2))
    return float(np.median(found)) if len(found) > heard / 4 else None
