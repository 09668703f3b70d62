"""The ST level: 60 ms after the J point less the P-Q segment, with wander and polarity taken out.

A front end's high-pass is undone by two integrators. With the input within ±10,020 µV of rest,
`_drift` stays under 2^27, `_lift` (used up every beat) under 2^28, and products under 2^29.
"""

from wristrate.compat import bind_methods, const, micropython, ptr16

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.detector.history import History
    from wristrate.sampling import FrontEnd

NO_ST = const(-32768)

_MASK = const(511)
# A higher corner removes too much of the ST segment to restore.
_HIGHEST_CORNER_MHZ = const(700)
# Counted from the last steep sample at each end of the QRS. Smoothing spreads the QRS by 16 ms,
# and these points are clear of that.
_PQ_BEFORE = const(7)
_ST_AFTER = const(19)
_TYPICAL_END = const(8)
_QUIET = const(5)
_LONGEST_EDGE = const(22)
# P-Q levels further apart than this say nothing of the wander between them.
_LONGEST_SPAN = const(625)
_OLDEST = const(500)
# From P-Q to ST round a QRS of about 140 ms. Past that, the J point and the polarity are guesses.
_WIDEST = const(56)
_SETTLED = const(8000)
_LARGEST_UV = const(2000)


class StLevel:
    """For each beat: locate() it, level() the beat before if that was normal, then advance().

    `all_votes` is under 0 if the lead seems to have been upside down for most of the time.
    """

    def __init__(self, history: "History", front_end: "FrontEnd") -> None:
        self._history = history
        self._signal = history.smooth
        self._corner = front_end.highpass_mhz
        self._rest = front_end.span_uv >> 1
        self._usable = front_end.calibrated and self._corner <= _HIGHEST_CORNER_MHZ
        self._cursor = self._lift = self._drift = self._largest = self._slope_lean = self._votes = 0
        # Sample numbers and levels: the last normal P-Q, and the waiting beat's P-Q and ST.
        self._old_at = self._old = self._pq_at = self._pq = self._st_at = self._st = self._vote = 0
        self._next_at = self._next = self._steep = self._width = 0
        self._joined = False
        self.all_votes = 0
        bind_methods(self)

    def locate(self, at: int, after_gap: bool) -> None:
        """Find a new beat's P-Q level, which also anchors the baseline of the beat before."""
        if after_gap:
            self._votes >>= 3
        self._slope_lean = self._lean(at - 9, 21, 2, 0, 0)
        self._steep = self._largest >> 3
        pq_at = self._next_at = self._edge(at, -1) - _PQ_BEFORE
        overwritten = self._history.count - self._cursor > _OLDEST and self._corner
        joined = self._joined = not (after_gap or overwritten)
        if not joined:
            self._cursor = pq_at
            self._drift = 0
        self._next = self._restored(pq_at)

    def level(self, next_is_usual: bool) -> int:
        """The ST level of the waiting beat in µV, or NO_ST."""
        if vote := self._vote:
            self._votes += vote
            self.all_votes += vote
        pq_at = self._pq_at
        pq = self._pq
        ahead = self._st_at - pq_at
        # A running mean, times 4.
        width = self._width
        self._width = width = width + ahead - (width >> 2)
        old_at = self._old_at
        before = pq_at - old_at
        after = self._next_at - pq_at
        has_before = old_at and 0 < before < _LONGEST_SPAN
        has_after = next_is_usual and self._joined and ahead < after < _LONGEST_SPAN
        # The baseline is the parabola through three P-Q levels, or the line through two.
        wander = (pq - self._old) * ahead // before if has_before else 0
        if has_after:
            onward = (self._next - pq) * ahead // after
            if has_before:
                wander += (onward - wander) * (ahead + before) // (before + after)
            else:
                wander = onward
        self._old_at = pq_at
        self._old = pq
        level = self._st - pq - wander
        measurable = self._usable and width < 4 * _WIDEST
        if not (measurable and (has_before or has_after) and -_LARGEST_UV < level < _LARGEST_UV):
            return NO_ST
        return level if self._votes >= 0 else -level

    def advance(self, at: int, is_usual: bool = True) -> None:
        """Make the beat just located the waiting one. Only a usual shape tells the polarity."""
        lift = self._lift
        self._lift = lift & 255
        lift >>= 8
        pq_at = self._pq_at = self._next_at
        self._pq = self._next - lift
        if self._joined and pq_at - self._old_at <= _LONGEST_SPAN:
            self._old -= lift
        else:
            self._old_at = self._old = 0
        # Once settled, the polarity can only change when contact is lost.
        voting = is_usual and -_SETTLED <= self._votes <= _SETTLED
        self._vote = self._upright(at, pq_at) if voting else 0
        # Halfway to the typical end, as a steep ST segment can pass for more QRS.
        st_at = self._st_at = ((self._edge(at, 1) + at + _TYPICAL_END) >> 1) + _ST_AFTER
        self._st = self._restored(st_at)
        # From the first beat of any kind, as a broad one is often unknown until it has repeated.
        if not self._width:
            self._width = 4 * (st_at - pq_at)

    def _upright(self, at: int, pq_at: int) -> int:
        """Votes for a fall steeper than the rise, and for an upright QRS, P wave and T wave."""
        vote = 2 * self._slope_lean
        vote -= 3 * self._lean(at - 10, 21, 11, 1, 0)
        vote -= 4 * self._lean(pq_at - 38, 31, 11, 1, 100)
        # This beat's T wave is still to come, so the one before stands in.
        last_st_at = self._st_at
        if self._joined and self._history.count - last_st_at < _OLDEST and at - last_st_at > 100:
            room = at - last_st_at - 82
            vote -= 2 * self._lean(last_st_at + 17, room if room < 40 else 40, 22, 1, 100)
        return vote

    @micropython.viper
    def _lean(self, n: int, count: int, lag: int, both_sides: int, least_uv: int) -> int:
        """From -100 to 100: how one-sided the fall over `lag` samples is or, with both, the dip.

        Small ones count for less. `_largest` is left with the greater extreme.
        """
        x = ptr16(self._signal)
        high = 0
        low = 0
        count += n
        while n < count:
            here = x[n & _MASK]
            value = x[(n - lag) & _MASK] - here + both_sides * (x[(n + lag) & _MASK] - here)
            if value > high:
                high = value
            elif value < low:
                low = value
            n += 1
        largest = high if high + low > 0 else 0 - low
        self._largest = largest
        return 100 * (high + low) // ((largest if largest > least_uv else least_uv) + 1)

    @micropython.viper
    def _edge(self, at: int, step: int) -> int:
        """The last steep sample before 20 ms of quiet, going one way from the R wave."""
        x = ptr16(self._signal)
        steep = int(self._steep)
        last = 0
        i = 0
        while i < _LONGEST_EDGE and i <= last + _QUIET:
            n = at + step * i
            slope = x[(n + 1) & _MASK] - x[(n - 1) & _MASK]
            if slope > steep or slope + steep < 0:
                last = i
            i += 1
        return at + step * last

    @micropython.viper
    def _restored(self, at: int) -> int:
        """The level at a sample as it was before the high-pass, but for a slow drift.

        The AD8232 circuit with corner w is undone by adding (1.238 w s + w²) / (s (s + 0.177 w))
        of its output: lift' = 1.238 w y + drift, and drift' = 0.781 w² y - 0.177 w drift.
        """
        x = ptr16(self._signal)
        corner = int(self._corner)
        lift = int(self._lift)
        if corner:
            drift = int(self._drift)
            rest = int(self._rest)
            n = int(self._cursor)
            # w is corner / 39,789 a sample. `lift` is in µV * 256, `drift` in µV * 1686 / w.
            # The signal is smooth, so every fourth sample will do.
            while n < at:
                y = x[n & _MASK] - rest
                lift += (((y * 33 + (drift >> 6)) >> 2) * corner) >> 8
                drift += ((y * 34 - (drift >> 12) * 19) * corner) >> 8
                n += 4
            self._lift = lift
            self._drift = drift
            self._cursor = n
        return x[at & _MASK] + (lift >> 8)
