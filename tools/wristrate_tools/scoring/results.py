"""What one detector scored on one record, and the figures that many such trials add up to."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wristrate_tools.scoring.beats import Tally
from wristrate_tools.scoring.readings import Ticks

OURS = "wristrate"


class Ratio(NamedTuple):
    """A figure in two parts, so that it can be summed over records."""

    amount: float
    per: float


def share(hits: Sequence[bool]) -> Ratio:
    """In per cent."""
    return Ratio(100 * int(sum(hits)), len(hits))


@dataclass(frozen=True)
class Trial:
    """One detector on one record. `missed` counts the labels of the beats that it missed.

    `ratios` are the figures that only this work has. `delays_s` are from R waves to blinks.
    """

    work: str
    record: str
    tuning: bool
    detector: str
    ticks: Ticks
    tally: Tally = field(default_factory=Tally)
    missed: Counter[str] = field(default_factory=Counter)
    ratios: dict[str, Ratio] = field(default_factory=dict)
    delays_s: tuple[float, ...] = ()


def total(trials: Iterable[Trial]) -> tuple[Tally, Ticks]:
    """Gross figures: every beat and every tick counts once."""
    tally, ticks = Tally(), Ticks()
    for trial in trials:
        tally += trial.tally
        ticks += trial.ticks
    return tally, ticks


def select(
    trials: Iterable[Trial], *works: str, detector: str = OURS, tuning: bool | None = None
) -> list[Trial]:
    return [
        trial
        for trial in trials
        if trial.work in works and trial.detector == detector and tuning in (None, trial.tuning)
    ]


def figures(trials: Sequence[Trial]) -> dict[str, float]:
    """Each gross figure that these trials have, by its name in `wristrate score --json`."""
    tally, ticks = total(trials)
    found: dict[str, float] = {}
    if tally.found + tally.missed:
        found |= {"missed": tally.missed, "false": tally.false, "se": tally.sensitivity}
    if tally.found:
        found["ppv"] = tally.predictivity
    if ticks.total:
        found |= {"shown": ticks.shown, "wrong": ticks.wrong}
    for name in dict.fromkeys(name for trial in trials for name in trial.ratios):
        amount, per = np.sum([t.ratios[name] for t in trials if name in t.ratios], axis=0)
        if per:
            found[name] = float(amount / per)
    if delays_s := [delay for trial in trials for delay in trial.delays_s]:
        found["median_s"], found["p95_s"] = np.percentile(delays_s, (50, 95)).tolist()
    return found
