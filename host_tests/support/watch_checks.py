"""What every real board must show. `shown` lists (seconds, text, colon) at each change."""

from array import array
from functools import cache
from itertools import pairwise

import numpy as np

from wristrate.meter import Meter
from wristrate.sampling import BLOCK, LEAD_OFF, SAMPLE_HZ, words
from wristrate_tools.bench.signal import unblanked_codes
from wristrate_tools.signals.front_end import describe


@cache
def real_codes(adc_bits=12):
    """The built-in recording, as the ADC gets it."""
    return unblanked_codes(adc_bits)


def host_beats(codes, circuit="ad8232"):
    beats = []
    meter = Meter(describe(circuit), lambda beat: beats.append(beat.at))
    block = words(BLOCK)
    for start in range(0, len(codes) - BLOCK + 1, BLOCK):
        block[:] = array("H", codes[start : start + BLOCK].tobytes())
        meter.process(block)
    return beats


def settled(codes):
    """A board blanks the first half second."""
    return np.where(np.arange(len(codes)) < SAMPLE_HZ // 2, LEAD_OFF, codes).astype(np.uint16)


def text_changes(shown, since=0.0):
    frames = [(0, "    "), *((t - since, text) for t, text, _ in shown)]
    return [new for old, new in pairwise(frames) if new[1] != old[1]]


def colon_changes(shown):
    frames = [(0, False), *((t, colon) for t, _, colon in shown)]
    return [new for old, new in pairwise(frames) if new[1] != old[1]]


def assert_reading(shown, started, off, codes):
    """Blank, the rate by 6 s, updates on the 2 s grid, and off 6 s after the last beat."""
    beats = np.array(host_beats(settled(codes))) / SAMPLE_HZ
    *updates, (cleared, blank) = text_changes(shown, started)
    first_at, first = updates[0]
    # The blank time counts from before the first sample.
    assert 5.0 <= first_at < 6.1
    assert abs(int(first) - 60 / np.diff(beats[beats < 6]).mean()) <= 3
    assert all(t % 2 < 0.1 for t, _ in updates[1:])
    assert updates[-1][1] == " ---"
    assert blank == "    "
    assert cleared <= off - started
    # The lead-off line takes a moment, so the beat that came last may be lost with the contact.
    assert any(0 <= off - started - beat - 6 < 0.2 for beat in beats[-2:])


def assert_blinks(shown, codes):
    changes = colon_changes(shown)
    lengths = [end - start for (start, lit), (end, _) in pairwise(changes) if lit]
    assert 0 <= len(host_beats(settled(codes))) - len(lengths) <= 2
    assert all(0.05 < length < 0.25 for length in lengths)


def assert_colon_stays_lit(shown, started, off):
    (lit, _), (dark, _) = colon_changes(shown)
    assert lit - started < 3
    assert abs(dark - off) < 0.05
