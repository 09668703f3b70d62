"""The rate-meter signals, which every fit must pass: see `insisting`.

They are those of the detector's tests, modelled on ANSI/AAMI EC13 and IEC 60601-2-27, with the
faults and impostors that other detectors fall for.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import soxr
from scipy import signal

from wristrate_tools.fit.detection.training_set import TrainingSignal, digitised
from wristrate_tools.scoring.databases import Seconds, load
from wristrate_tools.scoring.stress import made_up_noise, recorded_noise
from wristrate_tools.signals.builtin import IN_RECORD_208_S, toy_recording
from wristrate_tools.signals.recording import Millivolts, Recording
from wristrate_tools.signals.synthetic import beat_times, sine, triangle_beats

KIND = "rate_meter"
_FS = 1000
_FRONT_ENDS = ("ideal", "ad8232", "watch")
# A circuit is blanked for its first half second.
_SETTLED_S = 0.6
_PEAK = 0.4375
_NO_BEATS = np.empty(0)
_SECONDS = np.arange(24 * _FS) / _FS


@dataclass(frozen=True)
class Requirement:
    """No number may be wrong, and every reading from `shown_from_s` on must have one.

    With `bpm`, a number is wrong if it is over 1 bpm or 1 % from that. With `every_beat`, just the
    true beats must be found.
    """

    name: str
    signal: TrainingSignal
    shown_from_s: float = np.inf
    bpm: float | None = None
    every_beat: bool = False


def requirements() -> Iterator[Requirement]:
    for source in (_rates, _shapes, _interference, _changes, _faults, _impostors, _no_heart):
        yield from source()


def further_requirements() -> Iterator[Requirement]:
    """These are not in the training set, which has only pieces of the noise, and no settings."""
    # A stretch of EM is as rhythmic as a heart.
    for record in recorded_noise():
        yield from _each(record.name, record.millivolts, _NO_BEATS, fs=record.fs)
    for bpm in range(205, 241, 5):
        for each in _each(f"{bpm} bpm, half of it unheard", *_steady(bpm)):
            yield replace(each, signal=replace(each.signal, absolute_refractory=True))


def _each(
    name: str,
    millivolts: Millivolts,
    beats: Seconds | None,
    front_ends: tuple[str, ...] = _FRONT_ENDS,
    fs: float = _FS,
    known_from_s: float = 0,
    shown_from_s: float = np.inf,
    bpm: float | None = None,
    every_beat: bool = False,
) -> Iterator[Requirement]:
    for model in front_ends:
        codes = digitised(Recording.from_array(millivolts, fs), model)
        made = TrainingSignal(KIND, 1, *codes, beats, known_from_s, name)
        yield Requirement(f"{name}, {model}", made, shown_from_s, bpm, every_beat)


def _steady(
    bpm: float, seconds: float = 14, width_s: float = 0.1, **shape: float
) -> tuple[Millivolts, Seconds]:
    onsets = beat_times(bpm, seconds, _SETTLED_S)
    return triangle_beats(onsets, seconds, width_s=width_s, **shape), onsets + _PEAK * width_s


def _reads(
    name: str, wave: Millivolts, beats: Seconds, bpm: float, ends: tuple[str, ...] = _FRONT_ENDS
) -> Iterator[Requirement]:
    return _each(name, wave, beats, ends, shown_from_s=6, bpm=bpm)


def _rates() -> Iterator[Requirement]:
    for bpm in range(30, 241):
        yield from _reads(f"{bpm} bpm", *_steady(bpm, 10, t_wave_mv=0.2), bpm)
    for bpm in (30, 45, 60, 76, 77, 78, 80, 120, 195, 230):
        yield from _reads(f"{bpm} bpm with no T wave", *_steady(bpm, 30), bpm)
    for bpm, late_s in ((24, 10), (28, 10), (250, 6), (280, 6)):
        wave, beats = _steady(bpm, 20, 0.07)
        yield from _each(f"{bpm} bpm", wave, beats, shown_from_s=late_s, bpm=bpm)
    for bpm, width_s in product((310, 330, 350, *range(340, 501, 20)), (0.05, 0.07, 0.1)):
        yield from _each(f"{bpm} bpm", _steady(bpm, 14, width_s)[0], None, ("ideal",))


def _shapes() -> Iterator[Requirement]:
    sizes = product((0.5, 2, 5, -0.5, -5), (0.07, 0.1, 0.12), (30, 60, 120, 200, 240))
    for mv, width_s, bpm in sizes:
        wave, beats = _steady(bpm, 10, width_s, height_mv=mv)
        yield from _reads(f"{mv} mV and {width_s} s at {bpm} bpm", wave, beats, bpm)
    for mv in (0.15, 0.2):
        yield from _reads(f"{mv} mV", *_steady(70, 14, 0.08, height_mv=mv), 70)
    for mv, start_ms in product((0.4, 0.8, 1.0, 1.2, 1.4, -1.4), range(0, 750, 75)):
        wave, beats = _steady(80, t_wave_mv=mv)
        beats = beats[beats > start_ms / _FS] - start_ms / _FS
        yield from _reads(f"a T wave of {mv} mV from {start_ms} ms", wave[start_ms:], beats, 80)
    for bpm in (130, 170, 210):
        beats = beat_times(bpm, 24)
        since = _SECONDS[:, None] - beats
        qrs = 1.5 * np.exp(-0.5 * (since / np.where(since < 0, 0.045, 0.02)) ** 2)
        wave = (qrs - 0.6 * np.exp(-0.5 * ((since - 0.13) / 0.06) ** 2)).sum(axis=1)
        yield from _reads(f"wide at {bpm} bpm", wave, beats, bpm, ("ideal",))
    beats = beat_times(71, 23.5)
    narrow = (_SECONDS[:, None] - beats) / np.where(beats < 5, 0.008, 0.0052)
    wave = np.exp(-0.5 * narrow**2).sum(axis=1)
    yield from _each("very narrow", wave, beats, ("ideal",), every_beat=True)
    onsets = beat_times(60, 14)
    wave = triangle_beats(onsets, 14) + triangle_beats(onsets[8:9] + 0.45, 14, height_mv=-1.5)
    beats = np.sort(np.r_[onsets, onsets[8] + 0.45]) + _PEAK * 0.1
    yield from _each("an interpolated beat", wave, beats, ("ideal",), every_beat=True)


def _interference() -> Iterator[Requirement]:
    wave, beats = _steady(80, 30, height_mv=0.5)
    for hz in (49.8, 50, 60, 60.2):
        hummed = wave + sine(hz, 1, 30)
        yield from _each(f"{hz} Hz hum", hummed, beats, shown_from_s=6, bpm=80, every_beat=True)
    drift = 2 * signal.sawtooth(2 * np.pi * 0.1 * np.arange(len(wave)) / _FS, 0.5)
    yield from _reads("drift", wave + drift, beats, 80)
    fs = 10 * _FS
    onsets = beat_times(71, 13.5, _SETTLED_S + 0.2)
    wave, beats = triangle_beats(onsets, 14, fs, t_wave_mv=0.2), onsets + _PEAK * 0.1
    times = onsets - 0.04, onsets - 0.005, np.r_[onsets - 0.19, onsets - 0.04], beat_times(97, 14)
    spikes = (2, 0.1), (5, 0.1), (2, 0.5), (2, 2), (-2, 2), (5, 2), (10, 2), (20, 0.5), (100, 0.1)
    for mv, ms in spikes:
        name, ends = f"spikes of {mv} mV and {ms} ms", _FRONT_ENDS[:2]
        yield from _each(name, _pulses(onsets, mv, ms, fs), _NO_BEATS, ends, fs, every_beat=True)
        # The largest trip the AD8232's fast restore, which hides any QRS that follows.
        for paced in (wave + _pulses(each, mv, ms, fs) for each in times):
            yield from _each(name, paced, beats, ends[: 1 + (mv < 20)], fs, 0, 6, 71, True)


def _pulses(onsets: Seconds, mv: float, ms: float, fs: int) -> Millivolts:
    wave = np.zeros(14 * fs)
    for first in np.rint(onsets * fs).astype(int):
        wave[first : first + round(ms * fs / 1000)] = mv
    return wave


def _changes() -> Iterator[Requirement]:
    for bpm, step_s in product((120, 40), np.arange(12, 14, 0.25)):
        onsets = np.r_[np.arange(step_s, 0.1, -0.75)[:0:-1], beat_times(bpm, 30, step_s)]
        wave, beats = triangle_beats(onsets, 30, t_wave_mv=0.2), onsets + _PEAK * 0.1
        name = f"a step to {bpm} at {step_s} s"
        # Just after the step, no one rate is right: any number will do.
        yield from _each(name, wave, beats, ("ideal",), known_from_s=step_s + 2, shown_from_s=6)
    for mean_s in (0.45, 0.7, 1.1):
        onsets = np.cumsum(mean_s * np.random.default_rng(0).uniform(0.6, 1.4, 200))
        onsets = onsets[onsets < 59.5]
        wave, beats = triangle_beats(onsets, 60, _FS, 1, 0.08, 0.15), onsets + _PEAK * 0.08
        yield from _each(f"irregular, {mean_s} s", wave, beats, ("ideal",), shown_from_s=6)
    onsets = np.delete(beat_times(80, 20), [12, 13])
    wave = triangle_beats(onsets, 20) + np.random.default_rng(0).normal(0, 0.02, 20 * _FS)
    yield from _each("a pause", wave, onsets + _PEAK * 0.1, ("ideal",), shown_from_s=14)


def _real() -> tuple[Millivolts, Seconds]:
    """Half a minute of the built-in recording, with the labels of MIT-BIH record 208."""
    toy = toy_recording().part(10, 30)
    wave = soxr.resample(toy.read(0, toy.length), toy.fs, _FS)
    labelled = load("mitdb", "208").part(IN_RECORD_208_S + 10, IN_RECORD_208_S + 40)
    return wave - np.median(wave), labelled.beats


def _faults() -> Iterator[Requirement]:
    real = _real()
    yield from _each("a real heart", *real, shown_from_s=6)
    for (clean, beats), seed in product(
        (real, _steady(60, 30, height_mv=0.5, t_wave_mv=0.1)), range(6)
    ):
        lurch = np.convolve(np.random.default_rng(seed).normal(0, 1, 1700), np.hanning(60), "valid")
        spoilt = clean.copy()
        spoilt[2000 - len(lurch) : 2000] += lurch * np.hanning(len(lurch)) * 2
        yield from _each(f"artefact {seed}", spoilt, beats, known_from_s=2.5, shown_from_s=8)
    for clean, beats in (real, *(_steady(bpm, 30, t_wave_mv=0.3) for bpm in (45, 80, 150))):
        dropped = clean * np.where(np.arange(len(clean)) < 12 * _FS, 1, 0.25)
        yield from _each(
            f"a drop to a quarter, {len(beats)} beats", dropped, beats, shown_from_s=20
        )
    for mv in (0, 1):
        late = np.r_[np.full(10 * _FS, mv), real[0]]
        yield from _each(f"flat at {mv} mV at first", late, real[1] + 10, shown_from_s=14)
    for seconds in (0.8, 1.5, 3, 6):
        held = real[0].copy()
        held[12 * _FS : round((12 + seconds) * _FS)] = held[12 * _FS]
        yield from _each(f"held for {seconds} s", held, real[1], shown_from_s=16 + seconds)


def _impostors() -> Iterator[Requirement]:
    def beside(name: str, added: Millivolts, bpm: float, mv: float) -> Iterator[Requirement]:
        wave, beats = _steady(bpm, 24, 0.08, height_mv=mv, t_wave_mv=mv / 5)
        return _each(name, wave + added, beats, ("ideal",))

    for every_s, width_s in product((0.4, 0.56, 0.9), (0.04, 0.064, 0.12)):
        drops = -1.5 * ((_SECONDS - 0.21) % every_s < width_s).astype(np.float64)
        yield from _each(f"drops of {width_s} s every {every_s} s", drops, _NO_BEATS, ("ideal",))
        yield from beside(f"drops of {width_s} s every {every_s} s on a heart", drops, 74, 1)
    since = ((_SECONDS - 0.21) % 0.75 - 0.1) / 0.004
    spikes = np.exp(-0.5 * since**2) - 0.25 * np.exp(-0.5 * (since - 3) ** 2)
    yield from beside("smeared spikes", -spikes, 49, 0.4)
    for steps, mv in product((105, 120, 140, 160, 180), (1.3, 2)):
        since = (_SECONDS - 0.21) % (60 / steps)
        jolts = mv * np.sin(2 * np.pi * 6 * since) * np.exp(-since / 0.07)
        yield from beside(f"{steps} footfalls of {mv} mV", jolts, 74, 0.6)


def _no_heart() -> Iterator[Requirement]:
    for record in made_up_noise():
        wave = np.repeat(record.millivolts[: 15 * round(record.fs)], _FS // round(record.fs))
        yield from _each(record.name, wave, _NO_BEATS)
    for hz in (1, 2, 130 / 60, 170 / 60, 3, 3.5, 5, 8, 12, 20, 35, 50, 60, 120):
        for mv in (1, 2):
            wave = sine(hz, mv, 24)
            yield from _each(f"{hz:.1f} Hz", wave, _NO_BEATS, known_from_s=1, every_beat=True)
    for bpm in (30, 60, 77, 100):
        yield from _each(f"{bpm} pulses", _pulses(beat_times(bpm, 14), 1, 10, _FS), _NO_BEATS)
