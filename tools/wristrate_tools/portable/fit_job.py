"""The meter with trial trees, noting the features behind every question that it asks them."""

import json
from array import array

from wristrate.detector import features, models
from wristrate.detector.forest import Forest, blank_features
from wristrate.detector.recent_beats import RecentBeats
from wristrate.meter import Beat, Meter
from wristrate.sampling import BLOCK, SAMPLE_HZ, FrontEnd, words
from wristrate.settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from io import BufferedReader
    from typing import Any

FORESTS = ("FIRST_LOOK", "SECOND_LOOK", "INTERVAL", "READING")
_BETWEEN_READINGS = 500

# Reading the trees takes longer than playing a short signal.
_loaded: "dict[str, dict[str, Forest]]" = {}


class _Watched(Forest):
    def __init__(self, forest: Forest, note: "Callable[[Any, int], None]") -> None:
        self._forest = forest
        self._note = note

    def score(self, known: "Any") -> int:
        points = self._forest.score(known)
        self._note(known, points)
        return points


class _Notes:
    """Each note is four 32-bit words, then the features: forest, sample, interval, points."""

    def __init__(self, file: "Any", front_end: FrontEnd, settings: Settings) -> None:
        self._file = file
        self._head = array("i", (0, 0, 0, 0))
        self._ended = blank_features(features.COUNT)
        self.meter = Meter(front_end, self._on_beat, settings)

    def first_look(self, known: "Any", points: int) -> None:
        self._write(0, self.meter.sense.candidate.at, 0, points, known)

    def second_look(self, known: "Any", points: int) -> None:
        peak = self.meter.sense.candidate
        while peak.features is not known:
            peak = peak.later
        self._write(1, peak.at, 0, points, known)

    def interval(self, known: "Any", points: int) -> None:
        # Only the beat will tell whether the interval has a gap in it.
        self._ended = known

    def reading(self, known: "Any", points: int) -> None:
        self._write(3, self.meter.history.count, 0, points, known)

    def _on_beat(self, beat: Beat) -> None:
        self._write(2, beat.at, beat.interval, beat.evidence, self._ended)

    def _write(self, forest: int, sample: int, interval: int, points: int, known: "Any") -> None:
        head = self._head
        head[0], head[1], head[2], head[3] = forest, sample, interval, points
        self._file.write(head)
        self._file.write(known)


def _forests(path: str) -> "dict[str, Forest]":
    if path not in _loaded:
        _loaded.clear()
        with open(path) as file:
            _loaded[path] = {name: Forest(trees) for name, trees in json.loads(file.read()).items()}
    return _loaded[path]


def _never(*_: object) -> bool:
    return False


def run(codes: "BufferedReader", options: "dict[str, Any]") -> "Iterator[int]":
    """Plays with the file options["trees"], writes options["notes"], and yields the length."""
    installed = [getattr(models, name) for name in FORESTS]
    # This rule overrules the forests, so they are fitted to do without it.
    rule = RecentBeats.is_lone_p_wave
    setattr(RecentBeats, "is_lone_p_wave", _never)  # noqa: B010
    block = words(BLOCK)
    try:
        with open(options["notes"], "wb") as file:
            settings = Settings(**options.get("settings", {}))
            notes = _Notes(file, FrontEnd(**options["front_end"]), settings)
            for name in FORESTS:
                note = getattr(notes, name.lower())
                setattr(models, name, _Watched(_forests(options["trees"])[name], note))
            meter = notes.meter
            played = 0
            first_reading = options.get("first_s", 4) * SAMPLE_HZ
            while codes.readinto(block) == 2 * BLOCK:
                meter.process(block)
                played += BLOCK
                if played % _BETWEEN_READINGS == 0 and played >= first_reading:
                    meter.read()
            meter.finish()
    finally:
        setattr(RecentBeats, "is_lone_p_wave", rule)  # noqa: B010
        for name, forest in zip(FORESTS, installed):
            setattr(models, name, forest)
    yield played
