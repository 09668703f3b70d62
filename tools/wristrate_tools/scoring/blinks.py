"""When the colon lights, read from the glass of the simulated watch."""

from collections.abc import Iterator

import numpy as np

from wristrate_tools.playback.replay import replay
from wristrate_tools.scoring.beats import is_scored
from wristrate_tools.scoring.case import Case
from wristrate_tools.scoring.databases import Record, Seconds
from wristrate_tools.scoring.peers import model_labelled
from wristrate_tools.scoring.results import Ratio, Trial, share

_LONGEST_S = 180
_FROM_S = 2
# The recording's last beats have no time to blink.
_END_S = 1.5
# No watch is this quick, so such a blink is a late one for the beat before.
_SOONEST_S = 0.05


def blink(case: Case) -> Iterator[Trial]:
    whole = model_labelled(case.record) if case.source == "ecgiddb" else case.record
    if whole is None:
        return
    record = whole.part(0, _LONGEST_S)
    lit = blink_times(record)
    work = f"blink, {case.source}"
    if len(record.beats):
        delays_s, one_each = score_blinks(record, lit)
        yield case.trial(work, ratios={"one_blink": one_each}, delays_s=tuple(delays_s))
    else:
        yield case.trial(work, ratios={"blinks_a_minute": Ratio(len(lit), record.duration_s / 60)})


def blink_times(record: Record) -> Seconds:
    events = replay(record.recording(), "ad8232", settings={"continuous": True})
    return np.array([t for t, event in events if event["event"] == "colon" and event["on"]])


def score_blinks(record: Record, lit: Seconds) -> tuple[Seconds, Ratio]:
    """The delay of each beat that blinks before the next, and the share that do so just once."""
    firsts = np.searchsorted(lit, record.beats + _SOONEST_S)
    counts = np.diff(firsts, append=len(lit))
    scored = is_scored(record, record.beats, _FROM_S) & (record.beats < record.duration_s - _END_S)
    blinked = scored & (counts > 0)
    return lit[firsts[blinked]] - record.beats[blinked], share(list(counts[scored] == 1))
