"""PTB-XL: ten seconds of ECG from each of many people.

It has no labels on its beats. Those here are model-labelled, by a vote among four leads.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wristrate_tools.scoring.case import Case
from wristrate_tools.scoring.databases import Record, load_leads
from wristrate_tools.scoring.results import Trial
from wristrate_tools.scoring.twelve_leads import one_lead, votes, with_beats

_LEAST_VOTES = 3
_FEWEST_BEATS = 3
# Leads differ on a beat that the start or the end cuts.
_EDGE_S = 0.3
_LOOP_LEAD_IN_S = 0.25
_HALF_MINUTE_S = 30


def labelled_leads(name: str) -> tuple[list[Record], bool]:
    """Leads I, II, V1 and V5 with their beats, and whether no beat hangs on one vote."""
    leads = load_leads("ptbxl", name)
    times, counts = votes(leads)
    beats = times[counts >= _LEAST_VOTES]
    inside = (times > _EDGE_S) & (times < leads[0].duration_s - _EDGE_S)
    undisputed = len(beats) >= _FEWEST_BEATS and not (counts[inside] == _LEAST_VOTES - 1).any()
    return [with_beats(lead, beats) for lead in leads], undisputed


def first_lead(case: Case) -> Iterator[Trial]:
    """From a cold start, wherever the four leads agree on every beat."""
    leads, undisputed = labelled_leads(case.record.name)
    if undisputed:
        yield from one_lead(case, "Lead I", leads[0])


def half_minute(lead: Record) -> Record | None:
    """Its whole beats over and over, with no step where they join. Only to score, never to fit."""
    whole = lead.beats[lead.beats >= _LOOP_LEAD_IN_S]
    if len(whole) < _FEWEST_BEATS:
        return None
    first, last = np.rint((whole[[0, -1]] - _LOOP_LEAD_IN_S) * lead.fs).astype(int)
    cycle = lead.millivolts[first:last]
    cycle = cycle - np.linspace(0, lead.millivolts[last] - cycle[0], len(cycle), endpoint=False)
    length = round(_HALF_MINUTE_S * lead.fs)
    starts = np.arange(0, length, len(cycle))
    beats = (whole[:-1] + (starts[:, None] - first) / lead.fs).ravel()
    looped = replace(lead, millivolts=np.resize(cycle, length))
    return with_beats(looped, beats[beats < _HALF_MINUTE_S])
