"""The voltage between the watch's electrodes, 100 ms at a time: a heart, skin, hum and motion."""

import numpy as np
from scipy import signal

from wristrate.sampling import BLOCK, SAMPLE_HZ
from wristrate_tools.signals.ad8232 import ANALOG_HZ
from wristrate_tools.signals.recording import Millivolts, Recording
from wristrate_tools.signals.synthetic import triangle_beats
from wristrate_tools.signals.touch import MUSCLE_SHARE, Electrode, Hum
from wristrate_tools.sim.controls import Controls

# The rate of the AD8232 model, so that no resampler holds samples back and delays the controls.
WEARER_HZ = ANALOG_HZ
_STEP = BLOCK * WEARER_HZ // SAMPLE_HZ
# The size of the MA noise record, which an install does not have.
_MUSCLE_RMS_MV = 0.19
_SHIFTING_FOR_S = 3600


class _Loop:
    """A recording, played over and over."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._position = 0.0
        self._offset = self._last = 0.0

    def take(self) -> Millivolts:
        recording = self._recording
        stride = recording.fs / WEARER_HZ
        wrapped = self._position + _STEP * stride >= recording.length
        if wrapped:
            self._position = 0
        places = self._position + stride * np.arange(_STEP)
        self._position += stride * _STEP
        first = int(places[0])
        samples = recording.read(first, min(int(places[-1]) + 2, recording.length))
        millivolts = np.interp(places - first, np.arange(len(samples)), samples)
        if wrapped and np.isfinite(self._last - millivolts[0]):
            # A step at the join would look like a beat.
            self._offset = self._last - millivolts[0]
        self._last = millivolts[-1] + self._offset
        return millivolts + self._offset


class _SyntheticHeart:
    """Test beats at a rate that may change at any moment."""

    def __init__(self) -> None:
        self._beat = triangle_beats(np.zeros(1), 0.36, WEARER_HZ, 0.8, t_wave_mv=0.15)
        self._coming = np.zeros(_STEP + len(self._beat))
        self._next_onset = 0.3 * WEARER_HZ

    def take(self, bpm: float) -> Millivolts:
        while self._next_onset < _STEP:
            onset = int(self._next_onset)
            self._coming[onset : onset + len(self._beat)] += self._beat
            self._next_onset += 60 / bpm * WEARER_HZ
        self._next_onset -= _STEP
        now, later = np.split(self._coming, [_STEP])
        self._coming = np.concatenate([later, np.zeros(_STEP)])
        return now


class _Noise:
    """Gaussian noise in one band."""

    def __init__(self, low_hz: float, high_hz: float, rms_mv: float) -> None:
        self._sections = signal.butter(2, (low_hz, high_hz), "bandpass", fs=WEARER_HZ, output="sos")
        self._state = np.zeros((2, 2))
        self._white_mv = rms_mv * np.sqrt(WEARER_HZ / 2 / (high_hz - low_hz))
        self._random = np.random.default_rng(round(high_hz))

    def take(self) -> Millivolts:
        white = self._random.normal(0, self._white_mv, _STEP)
        noise, self._state = signal.sosfilt(self._sections, white, zi=self._state)
        return np.asarray(noise, float)


class _Touch:
    """What a real finger adds, from its landing on."""

    def __init__(self, random: np.random.Generator, mains_hz: float) -> None:
        self._electrode = Electrode(random, _SHIFTING_FOR_S)
        self._hum = Hum(random, mains_hz=mains_hz)
        self._muscle = _Noise(1, 100, random.uniform(*MUSCLE_SHARE) * _MUSCLE_RMS_MV)
        self._taken = 0

    def take(self) -> Millivolts:
        t = (self._taken + np.arange(_STEP)) / WEARER_HZ
        self._taken += _STEP
        return self._electrode.at(t) + self._hum.at(t) + self._muscle.take()


class Wearer:
    """`recordings` holds each source but the synthetic one. `random` draws each real touch."""

    def __init__(
        self, recordings: dict[str, Recording], random: np.random.Generator | None = None
    ) -> None:
        self._random = random or np.random.default_rng(0)
        self._touch: _Touch | None = None
        self._loops = {source: _Loop(recording) for source, recording in recordings.items()}
        self._synthetic = _SyntheticHeart()
        self._rubbing = _Noise(0.5, 8, 0.6)
        self._muscle = _Noise(15, 100, 0.35)
        self._taken = 0

    def take(self, controls: Controls) -> Millivolts:
        """The next block, which is NaN with the finger off."""
        if not (controls.finger and controls.real_touch):
            self._touch = None
        elif not self._touch:
            self._touch = _Touch(self._random, controls.mains_hz)
        if not controls.finger:
            return np.full(_STEP, np.nan)
        if controls.source == "synthetic":
            heart = self._synthetic.take(controls.bpm)
        else:
            heart = self._loops[controls.source].take()
        t = (self._taken + np.arange(_STEP)) / WEARER_HZ
        self._taken += _STEP
        hum = controls.hum_mv / 2 * np.sin(2 * np.pi * controls.mains_hz * t)
        # Squared, so that half the slider is noise that the watch can read through.
        motion = controls.motion**2 * (self._rubbing.take() + self._muscle.take())
        return heart + hum + motion + (self._touch.take() if self._touch else 0)
