"""The signals from which the computer learns: the tuning half, as it is and made harder."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from wristrate.sampling import SAMPLE_HZ, FrontEnd
from wristrate_tools.fit import drawn_beats, rhythms, spoilers
from wristrate_tools.scoring import databases, stress
from wristrate_tools.scoring.databases import FAST_WIDE, FINGERS, Episode, Record, Seconds
from wristrate_tools.scoring.peers import peer_beats
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.recording import Codes, Millivolts, Recording
from wristrate_tools.signals.touch import touched

_SEED = 1
_STRIP_S = 30
_STRIPS_A_LEAD = 16
_MOTION_S = 240
_TOUCHES_A_WRIST = 4
_EXERCISES_A_WRIST = 2
_LOANS_A_PERSON = 5
_DRAWN_HEARTS = 100
_HEARTLESS_STRIPS = 400
_FAST_WIDE_STRIPS_A_LEAD = 8
# Each pair is a range, from which a lesson draws evenly.
_SPEED = (0.85, 1.2)
_EXERCISE_BPM = (100, 210)
_QRS_MV = (0.35, 1.4)
_NOISE_DB = (3, 18)
_JOLT_S = (0.15, 1.0)
_JOLT_DB = (-9, 6)
_SIZE_CHANGE = (0.35, 0.7)
_SIZE_CHANGE_S = (1, 8)


@dataclass(frozen=True)
class Lesson:
    """The ADC's codes, with the times and labels of their beats. `topic` says how it was made."""

    topic: str
    person: str
    circuit: FrontEnd
    codes: Codes
    beats: Seconds
    labels: NDArray[np.str_]
    episodes: tuple[Episode, ...]


def lessons() -> Iterator[Lesson]:
    random = np.random.default_rng(_SEED)
    wrists = [_wrist(name) for name in tuning_names("ecgiddb")]
    for database in ("mitdb", "svdb"):
        for name in tuning_names(database):
            both = leads(database, name)
            yield from _labelled_beats(database, both, random)
            yield from _lent_to_wrists(both, wrists, random)
    for database in ("vfdb", "cudb"):
        for name in tuning_names(database):
            yield from _fast_wide_rhythms(database, name, random)
    for wrist in wrists:
        yield from _touches(wrist, random)
    for number in range(_DRAWN_HEARTS):
        yield _lesson("drawn", f"drawn {number}", drawn_beats.with_ectopics(random))
        yield _lesson("exercise", f"drawn {number}", drawn_beats.fast_and_narrow(random))
    for name in tuning_names("cpsc2021"):
        yield _lesson("lead I", name.rpartition("_")[0], databases.load("cpsc2021", name))
    for database in FINGERS:
        for name in tuning_names(database):
            topic = f"finger {databases.cinc_classes(database)[name]}"
            yield _lesson(topic, name, databases.load(database, name))


def heartless_lessons() -> Iterator[Lesson]:
    """Noise alone, and what a signal generator gives."""
    random = np.random.default_rng(_SEED)
    seconds = np.arange(0, _STRIP_S, 1 / SAMPLE_HZ)
    for number in range(_HEARTLESS_STRIPS):
        if number % 4:
            noise = spoilers.recorded(random.choice(("EM", "EM", "MA", "BW")), seconds, random)
        else:
            noise = spoilers.HEARTLESS[number // 4 % len(spoilers.HEARTLESS)](seconds, random)
        millivolts = noise * 2 ** random.uniform(-1, 2)
        record = Record("noise", millivolts, SAMPLE_HZ, np.empty(0), np.empty(0, str))
        yield _lesson("no heart", str(number), record, model=random.choice(("ideal", "ad8232")))


def tuning_names(database: str) -> list[str]:
    names = databases.record_names(database)
    return [name for name in names if databases.is_tuning(database, name)]


def leads(database: str, name: str) -> list[Record]:
    """The record, and the same with its second signal if it has one. Flutter is an episode."""
    import wfdb

    record = databases.load(database, name)
    flutter = (Episode("VFL", *span) for span in record.flutter)
    record = replace(record, episodes=(*record.episodes, *flutter))
    signals = wfdb.rdrecord(str(databases.database_folder(database) / name)).p_signal
    return [replace(record, millivolts=signal) for signal in signals.T]


def _lesson(
    topic: str, person: str, record: Record, played: Recording | None = None, model: str = "ideal"
) -> Lesson:
    circuit, pieces = digitise(played or record.recording(), model)
    codes = np.concatenate(list(pieces))
    return Lesson(topic, person, circuit, codes, record.beats, record.labels, record.episodes)


def _labelled_beats(database: str, both: list[Record], random: Generator) -> Iterator[Lesson]:
    first, second = both
    name = first.name
    yield _lesson(database, name, first)
    yield _lesson("second lead", name, _at_speed(second, random.uniform(*_SPEED)))
    start_s = random.uniform(0, first.duration_s - _MOTION_S)
    moving = stress.with_motion(first.part(start_s, start_s + _MOTION_S), random.uniform(3, 12))
    yield _lesson("motion", name, moving)
    for record in (first, second):
        for _ in range(_STRIPS_A_LEAD):
            yield _cold_start(name, _strip_round_an_odd_beat(record, random), random)


def _strip_round_an_odd_beat(record: Record, random: Generator) -> Record:
    """Each kind of beat that the record has is as likely as another."""
    label = random.choice(np.unique(record.labels))
    start_s = random.choice(record.beats[record.labels == label]) - random.uniform(0, _STRIP_S)
    start_s = np.clip(start_s, 0, record.duration_s - _STRIP_S)
    return record.part(start_s, start_s + _STRIP_S)


def _cold_start(person: str, strip: Record, random: Generator) -> Lesson:
    """The strip at another speed, size and polarity, with one kind of trouble or none."""
    strip = _at_speed(strip, random.uniform(*_SPEED))
    if len(strip.beats) < 2:
        return _lesson("cold start", person, strip)
    gain = random.choice((-1, 1)) * random.uniform(*_QRS_MV) / rhythms.qrs_mv(strip)
    strip = replace(strip, millivolts=gain * (strip.millivolts - np.nanmedian(strip.millivolts)))
    trouble = random.choice(("none", "size", "noise", "jolts", "touch"))
    if trouble == "touch":
        recording = touched(strip.millivolts, strip.fs, random, _muscle())
        return _lesson("cold start", person, strip, recording)
    if trouble != "none":
        spoil = {"size": _with_a_change_of_size, "noise": _with_noise, "jolts": _with_jolts}
        strip = replace(strip, millivolts=spoil[trouble](strip, random))
    front_end = random.choice(("ideal", "ad8232"))
    return _lesson("cold start", person, strip, strip.recording(), front_end)


def _at_speed(record: Record, speed: float) -> Record:
    fs = round(record.fs * speed)
    slowing = record.fs / fs
    episodes = (Episode(name, a * slowing, b * slowing) for name, a, b in record.episodes)
    return replace(
        record, fs=fs, beats=record.beats * slowing, flutter=(), episodes=tuple(episodes)
    )


def _with_a_change_of_size(strip: Record, random: Generator) -> Millivolts:
    """For some seconds the signal shrinks or swells, as when a finger eases or presses."""
    factor = random.uniform(*_SIZE_CHANGE) ** random.choice((-1, 1))
    start = random.choice(strip.beats[1:]) - 0.25
    stop = start + random.uniform(*_SIZE_CHANGE_S)
    corners = (start - 0.1, start, stop, stop + 0.5)
    return strip.millivolts * np.interp(_seconds(strip), corners, (1, factor, factor, 1))


def _noise(strip: Record, random: Generator, snr_db: float) -> Millivolts:
    noise = spoilers.recorded(random.choice(("EM", "MA")), _seconds(strip), random)
    return noise * rhythms.qrs_mv(strip) * 10 ** (-snr_db / 20)


def _with_noise(strip: Record, random: Generator) -> Millivolts:
    return strip.millivolts + _noise(strip, random, random.uniform(*_NOISE_DB))


def _with_jolts(strip: Record, random: Generator) -> Millivolts:
    """Short bursts of loud noise in a quiet signal, one of them as the finger settles."""
    centres = np.append(random.uniform(0, strip.duration_s, 4), random.uniform(0, 2))
    lengths = random.uniform(*_JOLT_S, len(centres))
    loudness = np.exp(-((2 * (_seconds(strip)[:, None] - centres) / lengths) ** 2)).sum(axis=1)
    return strip.millivolts + loudness * _noise(strip, random, random.uniform(*_JOLT_DB))


def _seconds(record: Record) -> Seconds:
    return np.arange(len(record.millivolts)) / record.fs


def _fast_wide_rhythms(database: str, name: str, random: Generator) -> Iterator[Lesson]:
    for record in leads(database, name):
        episodes = [episode for episode in record.episodes if episode.rhythm in FAST_WIDE]
        if not episodes:
            continue
        whole = record.part(max(0, episodes[0].start_s - 2 * _STRIP_S), episodes[-1].stop_s)
        yield _lesson("fast wide", name, whole)
        lengths = np.array([episode.stop_s - episode.start_s for episode in episodes])
        for index in random.choice(
            len(episodes), _FAST_WIDE_STRIPS_A_LEAD, p=lengths / sum(lengths)
        ):
            start_s = random.uniform(*episodes[index][1:])
            stop_s = min(start_s + _STRIP_S, record.duration_s)
            strip = _at_speed(record.part(start_s, stop_s), random.uniform(*_SPEED))
            yield _lesson("fast wide", name, strip)


def _wrist(name: str) -> Record:
    """Only ten beats of a wrist have labels, so SleepECG's stand in for them."""
    record = databases.load("ecgiddb", name)
    beats = peer_beats("SleepECG", record)
    return replace(record, beats=beats, labels=np.full(len(beats), "N"))


def _touches(wrist: Record, random: Generator) -> Iterator[Lesson]:
    person = wrist.name.partition("/")[0]
    for _ in range(_TOUCHES_A_WRIST):
        millivolts = random.choice((-1, 1)) * wrist.millivolts
        yield _lesson("touch", person, wrist, touched(millivolts, wrist.fs, random, _muscle()))
    for bpm in random.uniform(*_EXERCISE_BPM, _EXERCISES_A_WRIST):
        intervals = rhythms.steady_intervals(random, bpm, len(wrist.beats))
        yield _lesson("exercise", person, rhythms.retimed(wrist, intervals))


def _lent_to_wrists(
    both: list[Record], wrists: list[Record], random: Generator
) -> Iterator[Lesson]:
    """One person's ventricular beats, early or in a long run, among the beats of others."""
    shapes = rhythms.ventricular_complexes(both)
    for _ in range(_LOANS_A_PERSON if shapes else 0):
        wrist, shape = wrists[random.integers(len(wrists))], shapes[random.integers(len(shapes))]
        early = rhythms.with_early_beats(wrist, [shape], random.uniform(0.25, 0.5), random)
        yield replace(_cold_start(both[0].name, early, random), topic="made up")
        run = rhythms.with_wide_run(wrist, shape, random)
        onset_s = run.beats[np.argmax(run.labels == "V")]
        run = replace(run, episodes=(Episode("VT", onset_s, run.duration_s),))
        yield _lesson("made up", both[0].name, run)


@cache
def _muscle() -> Millivolts:
    return databases.noise("MA")
