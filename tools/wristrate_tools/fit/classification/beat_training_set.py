"""The signals from which the computer learns: the tuning recordings, and their augmentations."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from wristrate.sampling import SAMPLE_HZ, FrontEnd
from wristrate_tools.fit.classification.resting_strips import resting_strip
from wristrate_tools.fit.synthesis import augmentation, drawn_beats, rhythms
from wristrate_tools.fit.synthesis.beat_augmentation import (
    breathing_intervals,
    steady_stretches,
    with_atrial,
    with_burst,
    with_interpolated,
    with_runs,
    with_two_shapes,
)
from wristrate_tools.scoring import databases, stress
from wristrate_tools.scoring.databases import FAST_WIDE, Episode, Record, Seconds, tuning_names
from wristrate_tools.scoring.fingers import ALL_FINGERS
from wristrate_tools.scoring.peers import peer_beats
from wristrate_tools.signals import builtin
from wristrate_tools.signals.circuits import CIRCUITS
from wristrate_tools.signals.front_end import FRONT_ENDS, digitise
from wristrate_tools.signals.recording import Codes, Millivolts, Recording
from wristrate_tools.signals.touch import touched

_SEED = 1
_STRIP_S = 30
_STRIPS_A_LEAD = 10
_MOTION_S = 240
_TOUCHES_A_WRIST = 4
_EXERCISES_A_WRIST = 2
_LOANS_A_PERSON = 4
_OWN_STRIPS_A_LEAD = 3
_RUNS_A_LEAD = 16
_STEADY_BEATS = 24
_MARGIN_S = 0.3
_DRAWN_PEOPLE = 150
_NOISE_STRIPS = 400
_WRAPPED_STRIPS = 150
_BURST_SHARE = 0.4
_FAST_WIDE_STRIPS_A_LEAD = 8
# Each pair is a range, from which a signal draws evenly.
_SPEED = (0.85, 1.2)
_BEFORE_A_RUN_S = (5, 20)
_RESTING_BPM = (50, 90)
_EXERCISE_BPM = (100, 210)
_QRS_MV = (0.35, 1.4)
_NOISE_DB = (3, 18)
_JOLT_S = (0.15, 1.0)
_JOLT_DB = (-9, 6)
_SIZE_CHANGE = (0.35, 0.7)
_SIZE_CHANGE_S = (1, 8)
_OWN_BEATS = {"runs": with_runs, "interpolated": with_interpolated, "two shapes": with_two_shapes}


@dataclass(frozen=True)
class TrainingSignal:
    """The ADC's codes, with the times and labels of their beats. `topic` says how it was made."""

    topic: str
    person: str
    circuit: FrontEnd
    codes: Codes
    beats: Seconds
    labels: NDArray[np.str_]
    episodes: tuple[Episode, ...]


def training_set() -> Iterator[TrainingSignal]:
    for source in _sources():
        yield from source()


def _sources() -> list[Callable[[], Iterator[TrainingSignal]]]:
    """Each makes the signals of one recording, and needs no other to have run."""
    makers = {
        "mitdb": _labelled_beats,
        "svdb": _labelled_beats,
        "svdb-more": _labelled_beats,
        "vfdb": _fast_wide_rhythms,
        "cudb": _fast_wide_rhythms,
        "ecgiddb": _touches,
        "cpsc2021": _lead_one,
        **dict.fromkeys(ALL_FINGERS, _finger),
        "ptbxl": _resting,
    }
    recorded = [
        partial(make, database, name)
        for database, make in makers.items()
        for name in tuning_names(database)
    ]
    return [
        *recorded,
        *(partial(drawn_signals, number) for number in range(_DRAWN_PEOPLE)),
        _built_in,
    ]


def _randoms(count: int, *names: object) -> Iterator[Generator]:
    """A stream for each signal, seeded by its name, so that changing one redraws no other."""
    seed = zlib.crc32(" ".join(map(str, names)).encode())
    return (np.random.default_rng([_SEED, seed, number]) for number in range(count))


def heartless_signals() -> Iterator[TrainingSignal]:
    """Noise alone, and what a signal generator gives."""
    seconds = np.arange(0, _STRIP_S, 1 / SAMPLE_HZ)
    for number, random in enumerate(_randoms(_NOISE_STRIPS, "no heart")):
        if number % 4:
            noise = augmentation.recorded(random.choice(("EM", "EM", "MA", "BW")), seconds, random)
        else:
            noise = augmentation.HEARTLESS[number // 4 % len(augmentation.HEARTLESS)](
                seconds, random
            )
        millivolts = noise * 2 ** random.uniform(-1, 2)
        record = Record("noise", millivolts, SAMPLE_HZ, np.empty(0), np.empty(0, str))
        yield _signal("no heart", str(number), record, model=random.choice(("ideal", "ad8232")))


def wrapped_signals() -> Iterator[TrainingSignal]:
    """Their P and T waves can pass for one fast, wide rhythm."""
    for number, random in enumerate(_randoms(_WRAPPED_STRIPS, "wrapped")):
        yield _signal("wrapped", f"wrapped {number}", drawn_beats.wrapped_round(random))


def leads(database: str, name: str) -> list[Record]:
    """The record, and the same with its second signal if it has one. Flutter is an episode."""
    import wfdb

    record = databases.load(database, name)
    flutter = (Episode("VFL", *span) for span in record.flutter)
    record = replace(record, episodes=(*record.episodes, *flutter))
    signals = wfdb.rdrecord(str(databases.database_folder(database) / name)).p_signal
    return [replace(record, millivolts=signal) for signal in signals.T]


def _signal(
    topic: str, person: str, record: Record, played: Recording | None = None, model: str = "ideal"
) -> TrainingSignal:
    circuit, pieces = digitise(played or record.recording(), model)
    codes = np.concatenate(list(pieces))
    return TrainingSignal(
        topic, person, circuit, codes, record.beats, record.labels, record.episodes
    )


def _labelled_beats(database: str, name: str) -> Iterator[TrainingSignal]:
    first, second = both = leads(database, name)
    yield _signal(database.removesuffix("-more"), name, first)
    [random] = _randoms(1, name, "second lead")
    yield _signal("second lead", name, _at_speed(second, random.uniform(*_SPEED)))
    [random] = _randoms(1, name, "motion")
    start_s = random.uniform(0, first.duration_s - _MOTION_S)
    moving = stress.with_motion(first.part(start_s, start_s + _MOTION_S), random.uniform(3, 12))
    yield _signal("motion", name, moving)
    for lead, record in enumerate(both):
        for random in _randoms(_STRIPS_A_LEAD, name, "cold start", lead):
            yield _cold_start(name, _strip_round_an_odd_beat(record, random), random)
        yield from _own_beats_again(record, lead)
        yield from _cold_runs(record, lead)
    yield from _lent_to_wrists(both)


def _own_beats_again(record: Record, lead: int) -> Iterator[TrainingSignal]:
    """A person's ventricular beats in runs and interpolated, of which the labels have few."""
    shapes = rhythms.ventricular_complexes([record])
    starts = steady_stretches(record, _STEADY_BEATS) if shapes else np.empty(0, int)
    count = _OWN_STRIPS_A_LEAD if len(starts) else 0
    for topic, add in _OWN_BEATS.items():
        for random in _randoms(count, record.name, topic, lead):
            first, *_, last = record.beats[random.choice(starts) :][:_STEADY_BEATS]
            strip = record.part(first - _MARGIN_S, last + _MARGIN_S)
            yield _signal(topic, record.name, add(strip, shapes, random))


def _cold_runs(record: Record, lead: int) -> Iterator[TrainingSignal]:
    """A reading that starts a few seconds before a labelled run."""
    ventricular = record.labels == "V"
    starts = ~ventricular[:-3] & ventricular[1:-2] & ventricular[2:-1] & ventricular[3:]
    onsets = record.beats[1:-2][starts]
    for random in _randoms(min(3 * len(onsets), _RUNS_A_LEAD), record.name, "cold run", lead):
        start_s = max(random.choice(onsets) - random.uniform(*_BEFORE_A_RUN_S), 0)
        yield _signal("cold run", record.name, record.part(start_s, start_s + _STRIP_S))


def _built_in() -> Iterator[TrainingSignal]:
    """The recording that every user plays first, through each front end: a part of record 208."""
    start_s = builtin.IN_RECORD_208_S + builtin.START_S
    labelled = databases.load("mitdb", "208").part(start_s, start_s + builtin.DURATION_S)
    for model in FRONT_ENDS:
        yield _signal("built in", "208", labelled, builtin.builtin_recording(), model)


def drawn_signals(number: int) -> Iterator[TrainingSignal]:
    person = f"drawn {number}"
    for random in _randoms(1, person, "ectopics"):
        yield _signal("drawn", person, drawn_beats.with_ectopics(random))
    for random in _randoms(1, person, "exercise"):
        yield _signal("exercise", person, drawn_beats.fast_and_narrow(random))
    for random in _randoms(1, person, "turned"):
        record = drawn_beats.breathing(random)
        yield _signal("new shape", person, _turning_into(record, -record.millivolts, random))
    for random in _randoms(1, person, "breathing"):
        yield _signal("breathing", person, drawn_beats.breathing(random))


def _lead_one(database: str, name: str) -> Iterator[TrainingSignal]:
    yield _signal("lead I", name.rpartition("_")[0], databases.load(database, name))


def _resting(_database: str, name: str) -> Iterator[TrainingSignal]:
    if strip := resting_strip(name):
        yield _signal("resting", databases.person_of(name), strip)


def _finger(database: str, name: str) -> Iterator[TrainingSignal]:
    """As it is and, for some of the normal ones, with a burst of artefact too."""
    record, group = databases.load(database, name), databases.cinc_classes(database)[name]
    yield _signal(f"finger {group}", name, record)
    [random] = _randoms(1, name, "burst")
    if group == "N" and random.random() < _BURST_SHARE:
        yield _signal("finger burst", name, with_burst(record, random))


def _strip_round_an_odd_beat(record: Record, random: Generator) -> Record:
    """Each kind of beat that the record has is as likely as another."""
    label = random.choice(np.unique(record.labels))
    start_s = random.choice(record.beats[record.labels == label]) - random.uniform(0, _STRIP_S)
    start_s = np.clip(start_s, 0, record.duration_s - _STRIP_S)
    return record.part(start_s, start_s + _STRIP_S)


def _cold_start(person: str, strip: Record, random: Generator) -> TrainingSignal:
    """The strip at another speed, size and polarity, with one kind of trouble or none."""
    strip = _at_speed(strip, random.uniform(*_SPEED))
    if len(strip.beats) < 2:
        return _signal("cold start", person, strip)
    gain = random.choice((-1, 1)) * random.uniform(*_QRS_MV) / rhythms.qrs_mv(strip)
    strip = replace(strip, millivolts=gain * (strip.millivolts - np.nanmedian(strip.millivolts)))
    trouble = random.choice(("none", "size", "noise", "jolts", "touch"))
    if trouble == "touch":
        recording = touched(strip.millivolts, strip.fs, random, _muscle())
        return _signal("cold start", person, strip, recording)
    if trouble != "none":
        spoil = {"size": _with_a_change_of_size, "noise": _with_noise, "jolts": _with_jolts}
        strip = replace(strip, millivolts=spoil[trouble](strip, random))
    front_end = random.choice(("ideal", *CIRCUITS))
    return _signal("cold start", person, strip, strip.recording(), front_end)


def _turning_into(record: Record, other: Millivolts, random: Generator) -> Record:
    """The usual beat changes its shape for good, as when a hand turns over, and keeps its pace."""
    at_s = random.choice(record.beats[len(record.beats) // 3 : -len(record.beats) // 3]) + 0.45
    first = round(at_s * record.fs)
    rest = other[first:] + record.millivolts[first] - other[first]
    return replace(record, millivolts=np.r_[record.millivolts[:first], rest])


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
    noise = augmentation.recorded(random.choice(("EM", "MA")), _seconds(strip), random)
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


def _fast_wide_rhythms(database: str, name: str) -> Iterator[TrainingSignal]:
    for lead, record in enumerate(leads(database, name)):
        episodes = [episode for episode in record.episodes if episode.rhythm in FAST_WIDE]
        if not episodes:
            continue
        whole = record.part(max(0, episodes[0].start_s - 2 * _STRIP_S), episodes[-1].stop_s)
        yield _signal("fast wide", name, whole)
        lengths = np.array([episode.stop_s - episode.start_s for episode in episodes])
        for random in _randoms(_FAST_WIDE_STRIPS_A_LEAD, name, "fast wide", lead):
            index = random.choice(len(episodes), p=lengths / sum(lengths))
            start_s = random.uniform(*episodes[index][1:])
            stop_s = min(start_s + _STRIP_S, record.duration_s)
            strip = _at_speed(record.part(start_s, stop_s), random.uniform(*_SPEED))
            yield _signal("fast wide", name, strip)


@cache
def _wrist(name: str) -> Record:
    """Only ten beats of a wrist have labels, so SleepECG's stand in for them."""
    record = databases.load("ecgiddb", name)
    beats = peer_beats("SleepECG", record)
    return replace(record, beats=beats, labels=np.full(len(beats), "N"))


def _touches(_database: str, name: str) -> Iterator[TrainingSignal]:
    wrist, person = _wrist(name), name.partition("/")[0]
    for random in _randoms(_TOUCHES_A_WRIST, name, "touch"):
        millivolts = random.choice((-1, 1)) * wrist.millivolts
        yield _signal("touch", person, wrist, touched(millivolts, wrist.fs, random, _muscle()))
    for random in _randoms(_EXERCISES_A_WRIST, name, "exercise"):
        bpm = random.uniform(*_EXERCISE_BPM)
        intervals = rhythms.steady_intervals(random, bpm, len(wrist.beats))
        yield _signal("exercise", person, rhythms.retimed(wrist, intervals))
    for random in _randoms(1, name, "breathing"):
        intervals = breathing_intervals(random, random.uniform(*_RESTING_BPM), len(wrist.beats))
        yield _signal("breathing", person, rhythms.retimed(wrist, intervals))
    for random in _randoms(1, name, "turned"):
        yield _signal("new shape", person, _turning_into(wrist, -wrist.millivolts, random))
    for random in _randoms(2, name, "atrial"):
        yield _signal("atrial", person, with_atrial(wrist, random))


def _lent_to_wrists(both: list[Record]) -> Iterator[TrainingSignal]:
    """One person's ventricular beats among those of others: early, interpolated or in runs."""
    person, shapes = both[0].name, rhythms.ventricular_complexes(both)
    wrists = tuning_names("ecgiddb")

    def loans(use: str) -> Iterator[tuple[Record, rhythms.Complex, Generator]]:
        for random in _randoms(_LOANS_A_PERSON if shapes else 0, person, use):
            yield _wrist(random.choice(wrists)), shapes[random.integers(len(shapes))], random

    for wrist, shape, random in loans("early"):
        early = rhythms.with_early_beats(wrist, [shape], random.uniform(0.25, 0.5), random)
        yield replace(_cold_start(person, early, random), topic="made up")
    for wrist, shape, random in loans("short runs"):
        runs = with_runs(wrist, [shape], random)
        yield replace(_cold_start(person, runs, random), topic="made up")
    for wrist, shape, random in loans("interpolated"):
        between = with_interpolated(wrist, [shape], random)
        yield replace(_cold_start(person, between, random), topic="interpolated")
    for wrist, shape, random in loans("long run"):
        run = rhythms.with_wide_run(wrist, shape, random)
        onset_s = run.beats[np.argmax(run.labels == "V")]
        run = replace(run, episodes=(Episode("VT", onset_s, run.duration_s),))
        yield _signal("made up", person, run)


@cache
def _muscle() -> Millivolts:
    return databases.noise("MA")
