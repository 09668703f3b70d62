"""Measures the features that tell a beat's kind. It asks no tree, so a fit starts from nothing."""

from wristrate.compat import bind_methods, const
from wristrate.computer.ectopic_features import (
    BEAT_POINTS,
    COUNT,
    INTERVAL_POINTS,
    NEXT_INTERVAL_POINTS,
)
from wristrate.computer.families import BEATS, SAME_PCT, Families
from wristrate.computer.likeness import (
    against_usual,
    among_families,
    compare,
    compare_neighbours,
    describe,
    follow_p_wave,
)
from wristrate.computer.outline import (
    BOTH_SIDES,
    BREADTH,
    EARLINESS,
    LENGTH,
    NOISE,
    Tracer,
    mismatch,
)
from wristrate.computer.timing import AFTER_PCT, OF_USUAL_PCT, Timing
from wristrate.detector.forest import blank_features
from wristrate.detector.scales import SURE
from wristrate.sampling import SAMPLE_MS, words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# In samples. A longer interval counts as none.
LONGEST_INTERVAL = 2500 // SAMPLE_MS
_SIXTEENTHS = const(4)

# Differences from the usual beat.
_ALIKE_PCT = const(16)
_UNLIKE_PCT = const(28)
# A family takes beats within one and a half times the usual beats' spread, and this much more.
_LEEWAY_PCT = const(8)
_MOST_LEEWAY_PCT = const(34)
_MOST_ODD_BEATS = const(250)


class Examiner:
    """For each beat: look() at it, examine() the one before, whose pause is known, advance().

    examine() fills in `features`. `noise` is the running mean of the curvature between beats,
    in µV, and `early_pct` the beat's interval over the usual one. `plain` says that the beat has
    the usual shape and size, and `timing` tells whether it may be early.
    """

    def __init__(self, signal: "array[int]") -> None:
        self.features = self.clues = blank_features(COUNT)
        self.timing = Timing(self.features)
        self.noise = self.early_pct = 0
        self.plain = False
        self._tracer = Tracer(signal)
        self._families = Families()
        self._beat = words(LENGTH)
        self._next = words(LENGTH)
        # What each was lined up with, and its mismatch with that.
        self._model = self._next_model = self._beat
        self._mismatch = self._next_mismatch = 0
        self._next_is_odd = False
        self._odd_breadth = self._odd_beats = 0
        # A running mean, in sixteenths, of the usual beats' difference from their family.
        self._spread = SAME_PCT << _SIXTEENTHS
        bind_methods(self)

    def look(self, at: int, evidence: int = SURE) -> bool:
        """Keep a new beat's outline. True if it has the usual shape."""
        usual = self._families.usual
        model = self._next_model = usual if usual[BEATS] else self._beat
        gap = self._next_mismatch = self._tracer.trace(self._next, at, model)
        self.features[NEXT_INTERVAL_POINTS] = evidence
        self._next_is_odd = gap > _UNLIKE_PCT
        return gap <= _UNLIKE_PCT

    def advance(self, points: int, evidence: int) -> None:
        """Make the beat just looked at the waiting one, with what the detector said of it."""
        self._beat, self._next = self._next, self._beat
        self._model = self._next_model
        self._mismatch = self._next_mismatch
        features = self.features
        features[BEAT_POINTS] = points
        features[INTERVAL_POINTS] = evidence

    def is_doubtful_first(self) -> bool:
        """With nothing to go by yet, a first beat unlike the second and broader may be any kind."""
        first = not self._families.usual[BEATS]
        return first and self._next_is_odd and self._beat[BREADTH] > self._next[BREADTH]

    def examine(self, before: int, after: int, even_if_plain: bool = True) -> bool:
        """True if the waiting beat is odd enough to be ventricular. No interval is 0 samples."""
        features = self.features
        families = self._families
        timing = self.timing
        beat = self._beat
        if not after:
            self._next_is_odd = False
            self._next_mismatch = features[NEXT_INTERVAL_POINTS] = 0
        timing.measure(before * SAMPLE_MS, after * SAMPLE_MS, self._next_is_odd)
        early_pct = self.early_pct = features[OF_USUAL_PCT]
        beat[EARLINESS] = early_pct << _SIXTEENTHS
        beat[BOTH_SIDES] = (early_pct + features[AFTER_PCT]) << (_SIXTEENTHS - 1)
        usual = families.usual
        shape_gap = self._mismatch
        if self._model is not usual:
            shape_gap = mismatch(beat, usual) if usual[BEATS] else 0
        against_usual(features, beat, usual, shape_gap, self._next_mismatch)

        leeway = (3 * self._spread >> (_SIXTEENTHS + 1)) + _LEEWAY_PCT
        leeway = leeway if leeway < _MOST_LEEWAY_PCT else _MOST_LEEWAY_PCT
        family = families.closest(beat, leeway, shape_gap)
        families.add(family, beat, timing.on_time)
        among_families(features, beat, families.nearest, families.share(family))
        self.noise += (beat[NOISE] - self.noise) // (3 if self.noise else 1)

        gap = families.from_usual
        self.plain = gap <= SAME_PCT
        if even_if_plain or gap > SAME_PCT:
            describe(features, beat, family)
        # A beat that has only changed its size is odd only if it also comes early.
        odd = shape_gap > SAME_PCT or (gap > SAME_PCT and timing.early)
        if odd:
            self._compare(family)
        if family is families.usual or gap < _ALIKE_PCT:
            gap = gap if gap < _MOST_LEEWAY_PCT else _MOST_LEEWAY_PCT
            self._spread += ((gap << _SIXTEENTHS) - self._spread) >> 3
            self._odd_breadth = self._odd_beats = 0
            if timing.on_time:
                follow_p_wave(features)
            timing.follow_usual()
        else:
            self._odd_breadth = beat[BREADTH]
            self._odd_beats += self._odd_beats < _MOST_ODD_BEATS
            timing.follow_odd()
        return odd

    def _compare(self, family: "array[int]") -> None:
        """The features that only an odd beat needs."""
        usual = self._families.usual
        compare(self.features, self._beat, family, usual, self._spread)
        next_shape = self._next if self._next_is_odd else usual
        next_breadth = self._next[BREADTH] if self._next_is_odd else 0
        compare_neighbours(
            self.features, self._beat, next_shape, self._odd_breadth, next_breadth, self._odd_beats
        )
