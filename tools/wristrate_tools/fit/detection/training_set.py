"""What the detector learns from: the tuning recordings, and harder signals made of them."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from wristrate.sampling import FrontEnd
from wristrate_tools.fit.detection.sources import Sources
from wristrate_tools.fit.synthesis import augmentation, drawn_beats, rhythms
from wristrate_tools.scoring import stress
from wristrate_tools.scoring.databases import Record, Seconds, noise
from wristrate_tools.scoring.hard_strips import interpolated_beats
from wristrate_tools.signals.ad8232 import ANALOG_HZ
from wristrate_tools.signals.circuits import CIRCUITS
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.recording import Codes, Millivolts, Recording
from wristrate_tools.signals.synthetic import sine, triangle_beats
from wristrate_tools.signals.touch import Hum, at_analog_rate, touched

T = TypeVar("T")

_SEED = 1
_MADE_UP_HZ = 1000
_MADE_UP_S = 16
# A recording's first beat may be cut short, and have no label.
_EDGE_S = 0.3

# Each kind of signal that is made at random: how many there are, and how much each counts.
PLAN = {
    "varied": (1500, 2.5),
    "tall_waves": (800, 2),
    "in_motion": (1100, 3),
    "exercising": (500, 2),
    "irregular_and_noisy": (700, 1),
    "early_beats": (400, 0.8),
    "later_beats": (500, 3),
    "real_ectopics": (900, 3),
    "interpolated": (700, 3),
    "tiny_among_large": (500, 1.3),
    "blunt_ectopics": (400, 1.2),
    "wide_and_slow": (400, 2),
    "blocked_atria": (300, 1.5),
    "dropped_beats": (500, 3),
    "wide_and_fast": (400, 1),
    "real_tachycardia": (500, 4),
    "paced": (300, 2),
    "paced_in_vain": (150, 1),
    "paced_over_chaos": (700, 2),
    "running_on_foot": (500, 0.8),
    "noisy_strip": (2200, 1.7),
    "real_artefact": (1500, 1.5),
    "popping": (800, 1.5),
    "wrapped": (400, 1),
    "cut_short": (300, 1),
    "upset": (800, 1.5),
    "stopping": (200, 2),
    "test_beats": (900, 4),
    "recorded_noise": (300, 2),
    "no_heart": (900, 4),
    "too_fast": (150, 5),
    "drops": (350, 2),
    "clipped": (300, 4),
    "in_hum": (300, 2),
    "touch": (1400, 2),
}
# More signals for READING alone, of kinds in which a wrong number is too rare to learn from.
_FOR_READING = {
    "in_hum": (2500, 2),
    "interpolated": (1000, 3),
    "popping": (800, 1.5),
    "real_tachycardia": (500, 4),
    "wrapped_among_waves": (1000, 1),
}
# Their beats are too many to count.
_UNCOUNTED = ("too_fast", "paced_over_chaos")


@dataclass(frozen=True)
class TrainingSignal:
    """`beats` is None where there are too many to count, and only a fast rate could be right.

    `person` is whose heart it began as. The first reading is at `first_reading_s`.
    """

    kind: str
    weight: float
    front_end: FrontEnd
    codes: Codes
    beats: Seconds | None
    known_from_s: float = 0
    person: str = ""
    first_reading_s: int = 6
    absolute_refractory: bool = False


class Synthesiser:
    """Each method that PLAN names makes one signal at random, with its true beats."""

    def __init__(self, hearts: Sources) -> None:
        self._hearts = hearts
        self._random = np.random.default_rng(_SEED)
        self._person = ""
        self._muscle = noise("MA")
        monitored = hearts.monitored
        self._long = [*monitored["mitdb"], *monitored["svdb"], *hearts.second_leads]
        self._ventricular = rhythms.ventricular_complexes(self._long)
        resting = [lead for leads in hearts.twelve_leads.get("chapman", ()) for lead in leads]
        visible = [lead for lead in resting if rhythms.qrs_mv(lead) > 0.3]
        # How often a piece comes from each source.
        self._sources = [
            *[monitored["mitdb"]] * 4,
            *[monitored["svdb"]] * 3,
            *[hearts.second_leads] * 3,
            *[hearts.hands["fingers"]] * 4,
            *[visible or hearts.resting] * 4,
            hearts.resting,
            *[monitored["cpsc2021"]] * 2,
            monitored["cudb"],
            hearts.hands["wrists"],
        ]

    def signals(self) -> Iterator[TrainingSignal]:
        """The whole training set."""
        yield from self.as_recorded()
        for kind, (count, _) in PLAN.items():
            yield from (self.make(kind, number) for number in range(count))

    def for_reading(self) -> Iterator[TrainingSignal]:
        for kind, (count, _) in _FOR_READING.items():
            first, _ = PLAN.get(kind, (0, 0))
            yield from (self.make(kind, first + number) for number in range(count))

    def as_recorded(self) -> Iterator[TrainingSignal]:
        hearts = self._hearts
        for name, records in (hearts.monitored | hearts.hands).items():
            # The only long recordings of Lead I are few, and their noise is a wearer's.
            weight = 25 if name == "cpsc2021" else 5
            yield from (_digitised(name, weight, record) for record in records)
        for record in hearts.beginnings:
            yield replace(_digitised("beginning", 10, record), known_from_s=record.flutter[0][1])
        for record in hearts.chaos:
            yield replace(_digitised("chaos", 3, record), beats=None)
        for name, people in hearts.twelve_leads.items():
            for lead in (lead for leads in people for lead in leads):
                yield replace(_digitised(name, 2, lead), known_from_s=_EDGE_S)

    def make(self, kind: str, number: int) -> TrainingSignal:
        """Each has a seed of its own, so a change to one kind leaves the others as they were."""
        self._random = np.random.default_rng([_SEED, zlib.crc32(kind.encode()), number])
        self._person = ""
        model = self._pick(["ideal"] * 5 + ["ad8232", *CIRCUITS])
        weight = (_FOR_READING | PLAN)[kind][1]
        if kind == "touch":
            made = self._touch(weight)
        elif kind == "clipped":
            made = _digitised(kind, weight, self.test_beats(5), "ad8232")
        elif kind == "in_hum":
            made = _digitised(kind, weight, self.in_hum(), "ad8232")
        elif kind == "drops":
            # Large beats through a circuit clip, and then differ little from square drops. But
            # those come from a logger, with no circuit after it.
            made = _digitised(kind, weight, self.dropping_out())
        else:
            made = _digitised(kind, weight, getattr(self, kind)(), model)
        return replace(
            made,
            beats=None if kind in _UNCOUNTED else made.beats,
            person=self._person or f"{kind} {number}",
            # `blank_ms` may be shorter than its default.
            first_reading_s=self._pick([4, 6, 6, 6]),
        )

    def varied(self) -> Record:
        """A clean heart of any size, at its own rate or another, and at times a narrow one."""
        random = self._random
        record = self._piece(self._pick([15, 40]))
        if random.random() < 0.25:
            record = _sped_up(record, random.uniform(1.2, 1.8))
        if random.random() < 0.5:
            rhythm = self._pick([rhythms.steady_intervals, rhythms.irregular_intervals])
            record = rhythms.retimed(record, rhythm(random, random.uniform(28, 130), 40))
        return record

    def tall_waves(self) -> Record:
        heighten = self._pick([rhythms.with_tall_t_waves, rhythms.with_tall_p_waves])
        record = heighten(self._piece(20), self._random)
        return self._noisy(record, self._pick(["EM", "MA", "BW"]), self._random.uniform(10, 40))

    def in_motion(self) -> Record:
        name = self._pick(["EM", "EM", "EM", "MA", "BW"])
        record = self._piece(50)
        noisy = self._noisy(record, name, self._random.uniform(-3, 10))
        # Mostly after a quiet start, in which the usual beat and its rate have been learnt.
        start_s = self._pick([0, *self._random.uniform(8, 20, 2)])
        moving = np.clip(5 * (_seconds(record) - start_s), 0, 1)
        added = noisy.millivolts - record.millivolts
        return _plus(record, moving * (added - added[np.argmax(moving > 0)]))

    def exercising(self) -> Record:
        intervals = rhythms.steady_intervals(self._random, self._random.uniform(120, 215), 110)
        record = self._piece(100)
        if self._random.random() < 0.6 and len(record.beats) > 30:
            return stress.exercising(record, self._random.uniform(0, 12))
        record = rhythms.retimed(record, intervals)
        return self._noisy(record, self._pick(["MA", "MA", "EM"]), self._random.uniform(2, 16))

    def irregular_and_noisy(self) -> Record:
        record = self._piece(24)
        if self._random.random() < 0.6:
            bpm = self._random.uniform(45, 160)
            record = rhythms.retimed(record, rhythms.irregular_intervals(self._random, bpm, 40))
        return self._noisy(record, self._pick(["EM", "MA"]), self._random.uniform(0, 24))

    def early_beats(self) -> Record:
        """On the T wave."""
        return self._with_ectopics(self._random.uniform(0.25, 0.42))

    def later_beats(self) -> Record:
        return self._with_ectopics(self._random.uniform(0.42, 0.75))

    def real_ectopics(self) -> Record:
        """A cold start before an odd beat, which is often an interpolated one."""
        record = self._pick(self._long)
        odd = record.beats[~np.isin(record.labels, list("NLR"))]
        times = self._pick([odd, interpolated_beats(record)])
        if not len(times):
            return self.real_ectopics()
        self._person = _person_of(record)
        start_s = max(self._random.choice(times) - self._random.uniform(0.3, 9), 0)
        piece = self._resized(record.part(start_s, start_s + 14.1))
        return self._noisy(piece, self._pick(["EM", "MA", "BW"]), self._random.uniform(14, 60))

    def interpolated(self) -> Record:
        size = 10 ** self._random.uniform(-0.15, 0.55)
        return self._with_ventricular(self._pick(self._ventricular), size, False)

    def tiny_among_large(self) -> Record:
        size = 10 ** self._random.uniform(0.5, 1.15)
        pauses = self._random.random() < 0.8
        record = self._with_ventricular(self._pick(self._ventricular), size, pauses)
        gain = self._random.uniform(1, 3.5) / np.ptp(record.millivolts)
        return replace(record, millivolts=gain * record.millivolts)

    def blunt_ectopics(self) -> Record:
        shape = rhythms.blunted(self._pick(self._ventricular), self._random)
        return self._with_ventricular(shape, self._random.uniform(0.6, 1.8), True)

    def wide_and_slow(self) -> Record:
        random, shape = self._random, self._pick(self._ventricular)
        shape = self._pick([shape, shape, rhythms.blunted(shape, random)])
        record = rhythms.with_slow_wide_beats(self._piece(10), shape, random)
        if random.random() < 0.5:
            record = _plus(record, self._scaled(record, augmentation.atrial_waves))
        return self._noisy(record, self._pick(["BW", "MA", "EM"]), random.uniform(14, 40))

    def blocked_atria(self) -> Record:
        rhythm = self._pick([rhythms.steady_intervals, rhythms.irregular_intervals])
        intervals = rhythm(self._random, self._random.uniform(30, 85), 18)
        record = rhythms.retimed(self._piece(20), intervals)
        return _plus(record, self._scaled(record, augmentation.atrial_waves))

    def dropped_beats(self) -> Record:
        record = self._piece(24)
        if self._random.random() < 0.5:
            record = rhythms.with_tall_p_waves(record, self._random)
        record = rhythms.with_dropped_beats(record, self._pick([2, 2, 2, 3, 5]))
        return record.part(self._pick([0, 0, record.beats[4] - 0.4]), record.duration_s)

    def wide_and_fast(self) -> Record:
        shape = self._pick(self._ventricular)
        record = rhythms.with_wide_run(self._piece(15), shape, self._random)
        return self._noisy(record, self._pick(["BW", "MA"]), self._random.uniform(15, 35))

    def paced(self) -> Record:
        record = rhythms.paced(self._piece(15), self._pick(self._ventricular), self._random)
        return self._noisy(record, self._pick(["BW", "MA", "EM"]), self._random.uniform(12, 40))

    def real_tachycardia(self) -> Record:
        counted = self._hearts.tachycardias
        name = self._pick(sorted({record.name for record in counted}))
        same_person = [record for record in counted if record.name == name]
        record = self._resized(self._pick(self._pick([counted, same_person])))
        record = rhythms.looped(record, self._pick([2, 3]))
        return _sped_up(record, self._random.uniform(0.9, 1.15))

    def dropping_out(self) -> Record:
        """Square drops, over a heart or alone."""
        if self._random.random() < 0.6:
            return self._beside(augmentation.square_drops)
        seconds = np.arange(_MADE_UP_S * _MADE_UP_HZ) / _MADE_UP_HZ
        size = 10 ** self._random.uniform(-0.7, 0.3) * self._pick([-1, 1])
        return _made_up(size * augmentation.square_drops(seconds, self._random), np.empty(0))

    def paced_in_vain(self) -> Record:
        return self._beside(augmentation.pacing_spikes)

    def paced_over_chaos(self) -> Record:
        """Pacing spikes that go on through flutter, fibrillation or a tachycardia."""
        record = self._pick(self._pick([self._hearts.chaos, self._hearts.tachycardias]))
        self._person = _person_of(record)
        start_s = self._random.uniform(0, max(record.duration_s - 20, 0))
        record = record.part(start_s, start_s + 20)
        waves = np.nan_to_num(record.millivolts - np.nanmedian(record.millivolts))
        waves *= self._random.uniform(0.12, 0.5) / waves.std()
        spikes = augmentation.pacing_spikes(_seconds(record), self._random)
        if self._random.random() < 0.7:
            # Any taller, they would be just like beats in a coarse atrial fibrillation.
            height_mv = waves.std() * self._random.uniform(3, 9)
            spikes = height_mv * augmentation.broad_spikes(_seconds(record), self._random)
        return replace(record, millivolts=waves + self._pick([-1, 1]) * spikes)

    def running_on_foot(self) -> Record:
        return self._beside(augmentation.footfalls)

    def real_artefact(self) -> Record:
        """Ten seconds, often irregular, with what a loose electrode did to another person."""
        record = self._strip()
        artefact = self._pick(self._hearts.artefacts)
        speed = self._random.uniform(0.85, 1.2)
        added = np.interp(_seconds(record) * speed, _seconds(artefact), artefact.millivolts)
        size = self._pick([-1, 1]) * 10 ** self._random.uniform(-0.2, 0.8)
        return _plus(record, size * rhythms.qrs_mv(record) * added)

    def popping(self) -> Record:
        record = self._strip()
        return _plus(record, self._scaled(record, augmentation.pops))

    def wrapped(self) -> Record:
        """A QRS that overflows its logger's range, and comes round from the other end."""
        record = self._piece(15)
        if self._random.random() < 0.5:
            record = _sped_up(record, self._random.uniform(1, 1.5))
        gain = self._random.uniform(1, 8) / rhythms.qrs_mv(record)
        span_mv = self._random.uniform(1, 2)
        wrapped = (gain * span_mv * record.millivolts + span_mv / 2) % span_mv
        return replace(record, millivolts=wrapped)

    def wrapped_among_waves(self) -> Record:
        return drawn_beats.wrapped_round(self._random)

    def cut_short(self) -> Record:
        """Samples are lost, unnoticed, from a few of the complexes."""
        record = self._piece(20)
        seconds = _seconds(record)
        kept = np.ones(len(seconds), bool)
        for t in self._random.choice(record.beats, 3):
            start_s = t + self._random.uniform(-0.04, 0.02)
            kept &= (seconds < start_s) | (seconds > start_s + self._random.uniform(0.008, 0.024))
        beats = np.interp(record.beats, seconds, np.cumsum(kept) / record.fs)
        return replace(record, millivolts=record.millivolts[kept], beats=beats)

    def in_hum(self) -> Record:
        """So much that it clips."""
        record = self._piece(20, self._pick([*self._hearts.hands.values(), None]))
        wave = at_analog_rate(record.millivolts, record.fs)
        fast = replace(record, millivolts=wave, fs=ANALOG_HZ)
        return _plus(fast, Hum(self._random, self._random.uniform(4, 10)).at(_seconds(fast)))

    def stopping(self) -> Record:
        """The finger lifts unnoticed, and leaves noise."""
        record = self._piece(12)
        after = np.arange(0, 12, 1 / record.fs)
        white = self._random.normal(0, 10 ** self._random.uniform(-2.3, -0.4), len(after))
        left = self._pick([white, 0.5 * augmentation.recorded("MA", after, self._random)])
        return replace(record, millivolts=np.r_[record.millivolts, record.millivolts[-1] + left])

    def noisy_strip(self) -> Record:
        """Ten irregular seconds, with a swell of noise."""
        record = self._piece(31, self._pick([None, *self._hearts.monitored.values()]))
        if self._random.random() < 0.15:
            bpm = self._random.uniform(45, 160)
            record = rhythms.retimed(record, rhythms.irregular_intervals(self._random, bpm, 40))
        return next(stress.noisy_strips(record, self._random), None) or self.noisy_strip()

    def upset(self) -> Record:
        """A heart whose size suddenly changes, or that is hidden by a few large swings."""
        record = self._piece(20) if self._random.random() < 0.6 else self.test_beats()
        seconds = _seconds(record)
        if self._random.random() < 0.6:
            return _plus(
                record, rhythms.qrs_mv(record) * augmentation.lurches(seconds, self._random)
            )
        gain = np.where(seconds < self._random.uniform(5, 15), 1, self._pick([0.2, 0.25, 0.4, 3]))
        return replace(record, millivolts=gain * (record.millivolts - record.millivolts[0]))

    def test_beats(self, least_mv: float = 0.14) -> Record:
        """A signal generator's, with tall T waves, hum, or a step or jitter in the rate."""
        random = self._random
        bpm = self._pick([random.uniform(22, 50), random.uniform(50, 130), random.uniform(90, 290)])
        intervals = np.full(80, 60 / bpm)
        if bpm < 140 and random.random() < 0.2:
            intervals *= random.uniform(0.6, 1.4, len(intervals))
        elif 60 < bpm < 120 and random.random() < 0.3:
            intervals[random.integers(7, 14) :] *= random.uniform(0.5, 2)
        onsets = np.cumsum(intervals) - random.uniform(0, intervals[0])
        height_mv = np.clip(10 ** random.uniform(-0.95, 0.9), least_mv, 5.5) * self._pick([-1, 1])
        width_s = random.uniform(0.03, 0.13)
        tallest_t = 1.6 if bpm < 100 else 0.4
        t_wave_mv = height_mv * self._pick([0, random.uniform(-tallest_t, tallest_t)])
        onsets = onsets[onsets < _MADE_UP_S]
        wave = triangle_beats(onsets, _MADE_UP_S, _MADE_UP_HZ, height_mv, width_s, t_wave_mv)
        wave += sine(self._pick([50, 60]), self._pick([0, 0, 1]), _MADE_UP_S, _MADE_UP_HZ)
        wave += random.normal(0, self._pick([0, 0, 0.02]), len(wave))
        if random.random() < 0.12:
            spikes = np.rint((onsets[onsets > 0.1] - random.uniform(0, 0.05)) * _MADE_UP_HZ)
            wave[spikes.astype(int)] += random.uniform(-8, 8)
        record = _made_up(wave, onsets + 0.4375 * width_s)
        return record.part(self._pick([0, random.uniform(0, 1)]), _MADE_UP_S)

    def too_fast(self) -> Record:
        onsets = np.arange(0.3, _MADE_UP_S, 60 / self._random.uniform(300, 600))
        height_mv = 10 ** self._random.uniform(-0.5, 0.6) * self._pick([-1, 1])
        width_s = self._random.uniform(0.04, 0.11)
        return _made_up(triangle_beats(onsets, _MADE_UP_S, _MADE_UP_HZ, height_mv, width_s), onsets)

    def recorded_noise(self) -> Record:
        name = self._pick(["EM", "EM", "MA", "BW"])
        seconds = np.arange(40 * _MADE_UP_HZ) / _MADE_UP_HZ
        size_mv = 10 ** self._random.uniform(-0.5, 0.6)
        return _made_up(size_mv * augmentation.recorded(name, seconds, self._random), np.empty(0))

    def no_heart(self) -> Record:
        seconds = np.arange(_MADE_UP_S * _MADE_UP_HZ) / _MADE_UP_HZ
        wave = self._pick([*augmentation.HEARTLESS, augmentation.pops])(seconds, self._random)
        wave = wave * 10 ** self._random.uniform(-0.7, 0.5) * self._pick([-1, 1])
        wave += self._random.normal(0, self._pick([0, 0, 0.01]), len(wave))
        return _made_up(wave, np.empty(0))

    def _touch(self, weight: float) -> TrainingSignal:
        hands = self._hearts.hands
        record = self._piece(20, self._pick([hands["wrists"], hands["fingers"], None]))
        hum_mv = self._pick([None] * 5 + [self._random.uniform(5, 10)])
        model = self._pick(["ad8232", "ad8232", *CIRCUITS])
        touch = touched(
            record.millivolts, record.fs, self._random, self._muscle, hum_mv, front_end=model
        )
        return TrainingSignal("touch", weight, *digitised(touch, model), record.beats)

    def _pick(self, choices: Sequence[T]) -> T:
        return choices[int(self._random.integers(len(choices)))]

    def _piece(self, seconds: float, source: list[Record] | None = None) -> Record:
        record = self._pick(source or self._pick(self._sources))
        if record.duration_s < min(seconds, 11):
            record = rhythms.looped(record, 1 + int(seconds) // 8)
        start_s = self._random.uniform(0, max(record.duration_s - seconds, 0.5))
        piece = record.part(start_s, start_s + seconds)
        if len(piece.beats) < 5 or np.isnan(piece.millivolts).any():
            return self._piece(seconds, source)
        self._person = _person_of(record)
        return self._resized(piece)

    def _strip(self) -> Record:
        random, record = self._random, self._piece(20)
        if random.random() < 0.25:
            intervals = rhythms.irregular_intervals(random, random.uniform(50, 150), 40)
            record = rhythms.retimed(record, intervals)
        return record.part(0, 12.1)

    def _with_ventricular(self, shape: rhythms.Complex, size: float, pauses: bool) -> Record:
        piece = self._piece(16)
        record = rhythms.with_ventricular_beats(piece, shape, size, pauses, self._random)
        record = record.part(self._random.uniform(0, 1.5), record.duration_s)
        return self._noisy(record, self._pick(["EM", "MA", "BW"]), self._random.uniform(22, 60))

    def _resized(self, record: Record) -> Record:
        """Of either polarity, and half of the time of another size."""
        gain = self._pick([1, 10 ** self._random.uniform(-0.55, 0.4) / rhythms.qrs_mv(record)])
        centred = record.millivolts - np.median(record.millivolts)
        return replace(record, millivolts=centred * gain * self._pick([-1, 1]))

    def _with_ectopics(self, after_s: float) -> Record:
        shapes = [self._pick(self._ventricular) for _ in range(self._pick([1, 1, 2]))]
        record = rhythms.with_early_beats(self._piece(20), shapes, after_s, self._random)
        return self._noisy(record, self._pick(["EM", "MA"]), self._random.uniform(12, 45))

    def _beside(self, impostor: augmentation.Augmentation) -> Record:
        record = self._piece(25)
        return _plus(record, self._scaled(record, impostor))

    def _scaled(self, record: Record, spoiler: augmentation.Augmentation) -> Millivolts:
        """To the record's QRS, and of either polarity."""
        added = spoiler(_seconds(record), self._random)
        return self._pick([-1, 1]) * rhythms.qrs_mv(record) * added

    def _noisy(self, record: Record, name: str, snr_db: float) -> Record:
        seconds = _seconds(record)
        added = augmentation.recorded(name, seconds, self._random)
        if self._random.random() < 0.4:
            added *= augmentation.bursts(seconds, self._random)
        return _plus(record, added * rhythms.qrs_mv(record) * 10 ** (-snr_db / 20))


def _seconds(record: Record) -> Seconds:
    return np.arange(len(record.millivolts)) / record.fs


def _sped_up(record: Record, speed: float) -> Record:
    return replace(record, fs=record.fs * speed, beats=record.beats / speed)


def _plus(record: Record, millivolts: Millivolts) -> Record:
    return replace(record, millivolts=record.millivolts + millivolts)


def _made_up(millivolts: Millivolts, beats: Seconds) -> Record:
    return Record("made up", millivolts, _MADE_UP_HZ, beats, np.full(len(beats), "N"))


def _person_of(record: Record) -> str:
    """ECG-ID and cpsc2021 have several records of a person."""
    name = record.name
    if name.startswith("Person"):
        return name.partition("/")[0]
    return name.rpartition("_")[0] or name


def digitised(signal: Recording, model: str) -> tuple[FrontEnd, Codes]:
    front_end, pieces = digitise(signal, model)
    return front_end, np.concatenate(list(pieces))


def _digitised(kind: str, weight: float, record: Record, model: str = "ideal") -> TrainingSignal:
    front_end, codes = digitised(record.recording(), model)
    return TrainingSignal(kind, weight, front_end, codes, record.beats, person=_person_of(record))
