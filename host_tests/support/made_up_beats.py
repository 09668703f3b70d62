"""ECGs in mV with beats of known kind and ST level."""

import numpy as np

from wristrate_tools.signals.recording import Recording

FS = 500
# Each wave's centre and half width in seconds from the R wave, and its height.
_P_WAVE = (-0.16, 0.025, 0.12)
_T_WAVE = (0.3, 0.04, 0.25)
SHAPES = {
    "narrow": (_P_WAVE, (0, 0.01, 1.0), (0.025, 0.008, -0.2), _T_WAVE),
    "deep S": (_P_WAVE, (-0.012, 0.008, 0.3), (0.012, 0.01, -1.0), _T_WAVE),
    "broad": (_P_WAVE, (-0.02, 0.018, 0.8), (0.025, 0.018, 0.7), (0.3, 0.05, -0.25)),
    "wide": ((0, 0.028, 1.4), (0.07, 0.025, -0.3), (0.25, 0.06, -0.4)),
    "inverted": ((0, 0.025, -1.3), (0.22, 0.06, 0.4)),
}


def rhythm(pattern, usual="narrow", ectopic="wide", interval_s=0.8, st_uv=0):
    """N is on time; V is early and the next beat keeps its place; A is an early usual beat."""
    times, due = [], 0.6
    for letter in pattern:
        times.append(due - (0 if letter == "N" else 0.35 * interval_s))
        due = (times[-1] if letter == "A" else due) + interval_s
    return at_times(pattern, times, usual, ectopic, st_uv)


def at_times(pattern, times, usual="narrow", ectopic="wide", st_uv=0):
    t = np.arange(round((times[-1] + 0.7) * FS)) / FS
    millivolts = np.random.default_rng(0).normal(0, 0.005, len(t))
    for letter, at in zip(pattern, times, strict=True):
        for centre, width, height in SHAPES[ectopic if letter == "V" else usual]:
            millivolts += height * np.exp(-0.5 * ((t - at - centre) / width) ** 2)
        millivolts += st_uv / 1000 * np.interp(t - at, (0.02, 0.06, 0.18, 0.3), (0, 1, 1, 0))
    return millivolts


def with_intervals(seconds):
    """Narrow beats, the given times apart."""
    return at_times("N" * len(seconds), np.cumsum(seconds))


def recording(millivolts):
    return Recording.from_array(millivolts, FS)
