"""Beats and readings of a whole recording."""

from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import median_low
from sys import intern
from typing import Any, NamedTuple, Self

from wristrate.computer.headlines import IRREGULAR, REGULAR
from wristrate.detector.rate import HIGHEST_BPM, LOWEST_BPM
from wristrate.sampling import SAMPLE_HZ, SAMPLE_MS
from wristrate_tools.playback import headlines, pauses, results
from wristrate_tools.playback.engine import run_job
from wristrate_tools.playback.reasons import REASONS
from wristrate_tools.signals.front_end import digitise
from wristrate_tools.signals.recording import Recording


class Beat(NamedTuple):
    """`rr_ms` is the time since the beat before; None at the start and after a gap."""

    t: float
    kind: str
    st_uv: int | None
    rr_ms: int | None = None

    @property
    def early(self) -> bool:
        """Whether it is a normal beat that came early, as one from the atria does."""
        return isinstance(self, EarlyBeat)


class EarlyBeat(Beat):
    """A class and not a fifth field, as programs unpack a beat into four."""

    __slots__ = ()


class _EpochRate(NamedTuple):
    t: float
    normal_bpm: int | None


class Epoch(_EpochRate):
    """The 30 s that end at `t`: the rate of their normal complexes, and their rhythm.

    Each is None where it could not be measured. An epoch unpacks as (t, normal_bpm) alone, as
    programs rely on that.
    """

    irregular: bool | None = None
    rmssd_ms: int | None = None

    def __new__(
        cls,
        t: float,
        normal_bpm: int | None,
        irregular: bool | None = None,
        rmssd_ms: int | None = None,
    ) -> Self:
        epoch = super().__new__(cls, t, normal_bpm)
        epoch.irregular, epoch.rmssd_ms = irregular, rmssd_ms
        return epoch

    def _asdict(self) -> dict[str, Any]:
        return {**super()._asdict(), "irregular": self.irregular, "rmssd_ms": self.rmssd_ms}


class Reading(NamedTuple):
    """`reason` says why there is no number."""

    t: float
    bpm: int | None
    reason: str | None


class Pattern(NamedTuple):
    """A stretch that earns a headline, such as `pause` or `dropped beats`."""

    headline: str
    start: float
    end: float


class UsualBeat(NamedTuple):
    """The average of the usual beats, a sample every 4 ms, as the lead had it.

    Its QRS lasts from sample `qrs_start` to `qrs_end`.
    """

    microvolts: list[int]
    qrs_start: int
    qrs_end: int
    beats: int


@dataclass
class Analysis:
    """`fast_wide` has the start and end of each stretch of a fast, wide rhythm.

    `result`, `irregular`, `rmssd_ms` and `inverted` are of the whole recording, as docs/report.md
    tells. `result` is None without the computer. `noisy_pauses` has the time of each beat that
    ends a long interval in which noise may have hidden others.
    """

    duration_s: float
    beats: list[Beat] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    epochs: list[Epoch] = field(default_factory=list)
    fast_wide: list[tuple[float, float]] = field(default_factory=list)
    result: str | None = None
    irregular: bool | None = None
    rmssd_ms: int | None = None
    inverted: bool = False
    noisy_pauses: set[float] = field(default_factory=set)
    # What the signal looks like, where the result is that it is no ECG.
    likeness: str | None = None
    headline: str | None = None
    # The rate that the headline is about, on which its advice depends.
    headline_bpm: int | None = None
    # Where the headline is the one that a watch stored, and a replay gives another.
    replayed_headline: str | None = None
    qrs_ms: int | None = None
    p_wave: bool | None = None
    usual_beat: UsualBeat | None = None
    patterns: list[Pattern] = field(default_factory=list)


def analyze(
    recording: Recording,
    front_end: str = "ideal",
    engine: str | None = None,
    settings: dict[str, Any] | None = None,
    adc_bits: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> Analysis:
    """Play a recording through the firmware's modules. `progress` is told the seconds done.

    Beats are classified, and ST and the rhythm are measured, unless
    `settings` has "computer": False.
    """
    analysis = Analysis(recording.duration_s)
    options = {"settings": {"computer": True, **(settings or {})}, "remarks": True}
    circuit, codes = digitise(recording, front_end, adc_bits)
    stretch_ends, pattern_ends = {}, {}
    for name, *values in run_job("analysis_job", circuit, codes, options, engine):
        if name == "beat":
            sample, interval, kind, st_uv = values
            rr_ms = interval * SAMPLE_MS or None
            analysis.beats.append(Beat(sample / SAMPLE_HZ, intern(kind), st_uv, rr_ms))
        elif name == "early":
            analysis.beats[-1] = EarlyBeat(*analysis.beats[-1])
        elif name == "epoch":
            analysis.epochs.append(Epoch(values[0] / SAMPLE_HZ, *values[1:]))
        elif name == "fast wide":
            stretch_ends[values[0] / SAMPLE_HZ] = values[1] / SAMPLE_HZ
        elif name == "pattern":
            pattern_ends[headlines.BY_CODE[values[0]], values[1] / SAMPLE_HZ] = (
                values[2] / SAMPLE_HZ
            )
        elif name == "usual beat":
            analysis.usual_beat = _usual_beat(analysis.qrs_ms, *values)
        elif name == "headline":
            code, analysis.headline_bpm, analysis.qrs_ms, analysis.p_wave = values
            analysis.headline = headlines.BY_CODE[code]
        elif name == "result":
            _conclude(analysis, *values)
        else:
            analysis.readings.append(_reading(*values))
            if progress:
                progress(analysis.readings[-1].t)
    analysis.fast_wide = list(stretch_ends.items())
    analysis.patterns = [Pattern(*key, end) for key, end in pattern_ends.items()]
    analysis.noisy_pauses = pauses.noisy_ends(recording, analysis.beats)
    return analysis


def _conclude(
    analysis: Analysis, code: int, rhythm: int, last_rmssd_ms: int | None, inverted: bool
) -> None:
    analysis.result = results.BY_CODE[code]
    analysis.inverted = inverted
    if rhythm in (REGULAR, IRREGULAR):
        analysis.irregular = rhythm == IRREGULAR
        values = [epoch.rmssd_ms for epoch in analysis.epochs if epoch.rmssd_ms is not None]
        analysis.rmssd_ms = median_low(values) if values else last_rmssd_ms


def _usual_beat(
    qrs_ms: int | None, microvolts: list[int], start: int, end: int, beats: int
) -> UsualBeat | None:
    """The steep part is not the whole QRS, so the width is centred on it."""
    if not qrs_ms:
        return None
    samples = round(qrs_ms / SAMPLE_MS)
    first = min((start + end - samples) // 2, len(microvolts) - 1 - samples)
    return UsualBeat(microvolts, first, first + samples, beats)


def _reading(ms: int, bpm: int, verdict: int) -> Reading:
    if LOWEST_BPM <= bpm <= HIGHEST_BPM:
        return Reading(ms / 1000, bpm, None)
    return Reading(ms / 1000, None, REASONS.get(verdict, "out of range"))
