"""Measures the features that tell a beat's kind. It asks no tree, so a fit starts from nothing."""

from wristrate.compat import bind_methods, const
from wristrate.computer.families import Families
from wristrate.computer.likeness import (
    against_usual,
    among_families,
    compare,
    compare_neighbours,
    describe,
    follow_p_wave,
)
from wristrate.computer.outline import LENGTH, Tracer, p_wave_clarity, qrs_mismatch
from wristrate.computer.p_wave import PWave
from wristrate.computer.timing import Timing
from wristrate.computer.usual_beat import UsualBeat
from wristrate.detector.forest import blank_features
from wristrate.sampling import words

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_BEAT_POINTS = const(0)
_INTERVAL_POINTS = const(1)
_NEXT_INTERVAL_POINTS = const(2)
_USUAL_MS = const(5)
_OF_USUAL_PCT = const(9)
_COUNT = const(57)
_SAME_PCT = const(12)
_BEATS = const(42)
_BREADTH = const(35)
_NOISE = const(39)
_QRS_AT = const(80)
_SURE = const(66)
_SAMPLE_MS = const(4)

# In samples. A longer interval counts as none.
LONGEST_INTERVAL = 2500 // _SAMPLE_MS
_SIXTEENTHS = const(4)

# Differences from the usual beat.
_ALIKE_PCT = const(16)
UNLIKE_PCT = const(28)
# A family takes beats within one and a half times the usual beats' spread, and this much more.
_LEEWAY_PCT = const(8)
_MOST_LEEWAY_PCT = const(34)
_MOST_ODD_BEATS = const(250)
# A beat joins the average unless it is this early, or this many times as noisy as the usual ones.
_EARLY_PCT = const(85)
_NOISIER = const(3)
# In samples. A mark that moves this far within the QRS has hopped to another of its peaks, and the
# beat is then timed by its middle. That is less exact, above all between two shapes.
_HOP_IF_ALIKE = const(3)
_HOP = const(12)


class Examiner:
    """For each beat: look() at it, examine() the one before, whose pause is known, advance().

    examine() fills in `features`. `noise` is the running mean of the curvature between beats,
    in µV, and `early_pct` the beat's interval over the usual one. `plain` says that the beat has
    the usual shape and size, and `timing` tells whether it may be early. `usual_beat` is the
    average of the usual beats.
    """

    def __init__(self, signal: "array[int]") -> None:
        self.features = blank_features(_COUNT)
        # Released name: use `features`.
        self.clues = self.features
        self.timing = Timing(self.features)
        self.noise = self.early_pct = 0
        self.plain = False
        self.usual_beat = UsualBeat(signal)
        self._p_wave = PWave(signal, self.features)
        self._tracer = Tracer(signal)
        self._families = Families()
        self._beat = words(LENGTH)
        self._next = words(LENGTH)
        # What the next beat was lined up with.
        self._next_model = self._beat
        self._mismatch = self._next_mismatch = 0
        self._next_is_odd = self._was_usual = False
        # The family that the average is of.
        self._averaged = self._families.usual
        # In samples: the waiting beat's middle, that less its mark, and how far each mark hopped.
        self._middle = self._off_mark = self._hop = self._next_hop = 0
        self._odd_breadth = self._odd_beats = 0
        # A running mean, in sixteenths, of the usual beats' difference from their family.
        self._spread = _SAME_PCT << _SIXTEENTHS
        bind_methods(self)

    def look(self, at: int, evidence: int = _SURE) -> bool:
        """Keep a new beat's outline. True if it has the usual shape."""
        usual = self._families.usual
        model = self._next_model = usual if usual[_BEATS] else self._beat
        tracer = self._tracer
        gap = self._next_mismatch = tracer.take(self._next, at, model)
        self.features[_NEXT_INTERVAL_POINTS] = evidence
        is_usual = gap <= UNLIKE_PCT
        self._next_is_odd = not is_usual
        off_mark = tracer.middle - at
        hop = off_mark - self._off_mark
        leeway = _HOP_IF_ALIKE if is_usual and self._was_usual else _HOP
        self._next_hop = 0 if -leeway < hop < leeway else hop
        self._off_mark = off_mark
        return is_usual

    def advance(self, points: int, evidence: int) -> None:
        """Make the beat just looked at the waiting one, with what the detector said of it."""
        beat = self._next
        self._next = self._beat
        self._beat = beat
        usual = self._families.usual
        gap = self._next_mismatch
        if self._next_model is not usual:
            gap = qrs_mismatch(beat, usual) if usual[_BEATS] else 0
        self._mismatch = gap
        features = self.features
        features[_BEAT_POINTS] = points
        features[_INTERVAL_POINTS] = evidence
        self._hop = self._next_hop
        self._average(usual, gap <= UNLIKE_PCT, points >= _SURE)

    def is_doubtful_first(self) -> bool:
        """With nothing to go by yet, a first beat unlike the second and broader may be any kind."""
        first = not self._families.usual[_BEATS]
        return first and self._next_is_odd and self._beat[_BREADTH] > self._next[_BREADTH]

    def examine(self, before: int, after: int, even_if_plain: bool = True) -> bool:
        """True if the waiting beat is odd enough to be ventricular. No interval is 0 samples."""
        features = self.features
        families = self._families
        timing = self.timing
        beat = self._beat
        if before:
            before = (before + self._hop) * _SAMPLE_MS
        if after:
            after = (after + self._next_hop) * _SAMPLE_MS
        else:
            self._next_is_odd = False
            self._next_mismatch = features[_NEXT_INTERVAL_POINTS] = 0
        timing.measure(before, after, self._next_is_odd)
        self.early_pct = features[_OF_USUAL_PCT]
        shape_gap = self._mismatch
        p_wave = p_wave_clarity(beat, families.usual)
        against_usual(features, beat, p_wave, shape_gap, self._next_mismatch)

        spread = self._spread
        leeway = (3 * spread >> (_SIXTEENTHS + 1)) + _LEEWAY_PCT
        leeway = leeway if leeway < _MOST_LEEWAY_PCT else _MOST_LEEWAY_PCT
        family = families.closest(beat, leeway, shape_gap)
        on_time = timing.on_time
        families.join(family, beat, on_time)
        among_families(features, beat, families.nearest, families.share(family))
        noise = self.noise
        self.noise = noise + (beat[_NOISE] - noise) // (3 if noise else 1)

        gap = families.from_usual
        plain = self.plain = gap <= _SAME_PCT
        if even_if_plain or not plain:
            describe(features, beat, family)
        # A beat that has only changed its size is odd only if it also comes early.
        odd = shape_gap > _SAME_PCT or (not plain and timing.early)
        if odd:
            self._compare(family)
        if family is families.usual or gap < _ALIKE_PCT:
            gap = gap if gap < _MOST_LEEWAY_PCT else _MOST_LEEWAY_PCT
            self._spread = spread + (((gap << _SIXTEENTHS) - spread) >> 3)
            if self._odd_beats:
                self._odd_breadth = self._odd_beats = 0
            if on_time:
                follow_p_wave(features)
            timing.follow_usual()
        else:
            self._odd_breadth = beat[_BREADTH]
            self._odd_beats += self._odd_beats < _MOST_ODD_BEATS
            timing.follow_odd()
        return odd

    def _average(self, usual: "array[int]", is_usual: bool, is_sure: bool) -> None:
        """Measure the waiting beat's P wave, and add the beat to the averages if it is usual."""
        average = self.usual_beat
        p_wave = self._p_wave
        if usual is not self._averaged:
            self._averaged = usual
            average.beats = 0
            p_wave.forget()
        last = self._middle
        middle = self._middle = self._tracer.middle
        since_usual = middle - last if self._was_usual else 0
        p_wave.measure(middle, since_usual)
        self._was_usual = is_usual
        if not is_usual:
            return
        timely = middle - last >= _EARLY_PCT * self.features[_USUAL_MS] // (100 * _SAMPLE_MS)
        quiet = not usual[_BEATS] or self._beat[_NOISE] <= _NOISIER * usual[_NOISE]
        if timely and quiet:
            average.add(middle)
            p_wave.learn(_QRS_AT - average.start)
            # A doubtful beat is reported late, when the T wave before it may be gone.
            if since_usual and is_sure:
                p_wave.learn_t_wave(last, since_usual)

    def _compare(self, family: "array[int]") -> None:
        """The features that only an odd beat needs."""
        features, beat, usual = self.features, self._beat, self._families.usual
        compare(features, beat, family, usual, self._spread)
        next_shape = self._next if self._next_is_odd else usual
        next_breadth = 0 if next_shape is usual else next_shape[_BREADTH]
        compare_neighbours(
            features, beat, next_shape, self._odd_breadth, next_breadth, self._odd_beats
        )
