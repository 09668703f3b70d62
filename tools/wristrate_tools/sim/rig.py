"""One page's watch: the firmware on the simulated board, with probes on its signal chain."""

from array import array
from datetime import datetime
from typing import Any

import numpy as np

from wristrate.detector.bandpass import BAND_DELAY, ENVELOPE_DELAY
from wristrate.detector.history import RAW_MASK
from wristrate.listener import Listener, Tally
from wristrate.meter import Beat
from wristrate.sampling import BLOCK
from wristrate.settings import Settings
from wristrate.watch import Watch
from wristrate_simulator.board import SimulatedBoard
from wristrate_tools.errors import UserError
from wristrate_tools.playback import headlines
from wristrate_tools.playback.reasons import REASONS
from wristrate_tools.playback.results import BY_CODE
from wristrate_tools.signals.front_end import Digitiser, describe
from wristrate_tools.signals.recording import Recording
from wristrate_tools.signals.touch import with_adc_noise
from wristrate_tools.sim.controls import Controls
from wristrate_tools.sim.wearer import WEARER_HZ, Wearer

Frame = dict[str, Any]

_FRONT_END = "ad8232"


class _PowerOn(Listener):
    """The watch from one press until it is off. As on a real board, each press boots it anew."""

    def __init__(
        self, controls: Controls, recordings: dict[str, Recording], random: np.random.Generator
    ) -> None:
        self._controls = controls
        self._wearer = Wearer(recordings, random)
        self._random = random
        self._digitiser = Digitiser(_FRONT_END, WEARER_HZ)
        recording = recordings.get(controls.source)
        circuit = describe(_FRONT_END, recording is None or recording.calibrated)
        self._board = SimulatedBoard(circuit, self._fill_block, _millivolts(controls))
        if controls.clock:
            self._board.fit_clock(datetime.now().timetuple()[:6])
        self.watch = Watch(self._board, _settings(controls))
        self.watch.listeners.append(self)
        self._beats: list[int] = []
        self._reading: dict[str, Any] | None = None
        self._result: str | None = None
        self._headline: dict[str, str] | None = None
        self.watch.start()

    def on_beat(self, beat: Beat) -> None:
        self._beats.append(beat.at)

    def on_reading(self, bpm: int, verdict: int) -> None:
        self._reading = {"bpm": bpm, "reason": REASONS.get(verdict)}

    def on_conclusion(self, result: int) -> None:
        self._result = BY_CODE[result]
        [judge] = [part.judge for part in self.watch.listeners if isinstance(part, Tally)]
        words = headlines.wording(headlines.BY_CODE[judge.headline()], judge.headline_bpm())
        self._headline = {"title": words.title, "meaning": words.meaning}

    def step(self, controls: Controls, press: bool) -> Frame:
        self._controls = controls
        self._board.millivolts = _millivolts(controls)
        if press:
            self._board.press()
        self._beats = []
        if not self.watch.step():
            self.watch.stop()
        lcd = self._board.lcd
        return {
            "on": self._board.powered,
            "ms": self._board.elapsed_ms,
            "digits": lcd.digits(),
            "colon": lcd.colon(),
            "text": lcd.text(),
            "page": self.watch.page,
            "contact": not self._board.lead_off(),
            "battery_low": self.watch.monitor.battery_low,
            "reading": self._reading,
            "guided": self.watch.settings.guided,
            "result": self._result,
            "headline": self._headline,
            "shows_time": self.watch.glass.shows_time and self.watch.shows_first_sign(),
            "beats": self._beats,
            "traces": self._traces(),
        }

    def _fill_block(self, block: "array[int]") -> None:
        codes = self._digitiser.push(self._wearer.take(self._controls))
        if self._controls.real_touch:
            codes = with_adc_noise(codes, self._random)
        block[:] = array("H", codes.tobytes())

    def _traces(self) -> dict[str, tuple[int, list[int]]]:
        """Each stage's first sample number, with its delay taken out, and its values in µV."""
        meter = self.watch.meter
        first = meter.history.count - BLOCK
        middle = self._board.front_end.span_uv // 2
        raw = [meter.history.raw[n & RAW_MASK] - middle for n in range(first, first + BLOCK)]
        band = [meter.bandpass.band(first - BAND_DELAY + i) // 2 for i in range(BLOCK)]
        return {
            "raw": (first, raw),
            "band": (first - BAND_DELAY, band),
            "envelope": (first - ENVELOPE_DELAY, list(meter.bandpass.envelope)),
            "threshold": (first - ENVELOPE_DELAY, [meter.threshold()] * BLOCK),
        }


def _settings(controls: Controls) -> Settings:
    return Settings(computer=controls.computer, guided=controls.guided, clock=controls.clock)


def _millivolts(controls: Controls) -> int:
    return round(controls.battery_volts * 1000)


class Rig:
    """Time passes only in step(), so the page sets the pace."""

    def __init__(self, recordings: dict[str, Recording]) -> None:
        self._recordings = dict(recordings)
        self._running: _PowerOn | None = None
        self._restart = False
        self._source = ""
        # It outlasts a press, so that each touch is another.
        self._random = np.random.default_rng(0)

    def load(self, recording: Recording) -> None:
        self._recordings["file"] = recording
        self._restart = True

    def step(self, controls: Controls, blocks: int) -> list[Frame]:
        """A frame for each block of 100 ms, ending early with the one that turns the watch off."""
        if controls.source == "file" and "file" not in self._recordings:
            raise UserError("no file is loaded; choose one first")
        press = controls.press
        if self._needs_boot(controls):
            self._running = _PowerOn(controls, self._recordings, self._random)
            self._source = controls.source
            self._restart = press = False
        frames: list[Frame] = []
        while self._running and len(frames) < blocks:
            frames.append(self._running.step(controls, press and not frames))
            if not frames[-1]["on"]:
                self._running = None
        return frames

    def _needs_boot(self, controls: Controls) -> bool:
        if self._running is None:
            return controls.press
        # The firmware reads its settings, and learns its wearer's beat, from the start.
        return (
            self._restart
            or controls.source != self._source
            or vars(_settings(controls)) != vars(self._running.watch.settings)
        )
