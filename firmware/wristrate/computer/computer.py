"""The electrocardiac computer: counts beats by kind, and follows the ST level and the rhythm."""

from wristrate.compat import bind_methods, const
from wristrate.computer import rhythm_models
from wristrate.computer.ectopics import Classifier
from wristrate.computer.examiner import LONGEST_INTERVAL
from wristrate.computer.headlines import POOR, REGULAR, TOO_SHORT, sign
from wristrate.computer.median import RecentMedian
from wristrate.computer.result import Judge
from wristrate.computer.rhythm import EPOCH, Rhythm
from wristrate.computer.st_level import StLevel
from wristrate.display import write_number, write_text
from wristrate.heap import heap_lock, heap_unlock, locked
from wristrate.listener import Tally
from wristrate.sampling import SAMPLE_MS, SAMPLES_PER_MINUTE

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from wristrate.detector.history import History
    from wristrate.listener import Host
    from wristrate.meter import Beat
    from wristrate.sampling import FrontEnd

# A look-up takes time, so these are copies. The computer's save 330 cycles a sample between them.
_NORMAL = const(0)
_VENTRICULAR = const(1)
_UNKNOWN = const(2)
_NO_ST = const(-32768)

# In samples.
_LONGEST_WAIT = 4000 // SAMPLE_MS
_ST_LIFE = 10_000 // SAMPLE_MS

_NO_VERDICT = (POOR, TOO_SHORT)
_FEWEST_ST_BEATS = const(3)
_A = const(65)
_E = const(69)
_C = const(99)
_R = const(114)
_T = const(116)
_MINUS = const(45)


class Computer(Tally):
    """A beat is judged when the next one comes, or after 4 s, or at on_off().

    Results are plain attributes. `normal_count`, `ventricular_count` and `unknown_count` run from
    the start, as does `early_count`, of the normal beats that came early. `judged_at`,
    `judged_kind` and `early` tell of the beat last judged.
    `st_uv`, the median of the last 15 levels, means nothing unless `st_valid`.
    `irregular` and `rmssd_ms` are those of the last epoch, or None where it was too poor to judge.
    `judge` has the result of the whole reading.
    A subclass gets each beat and each epoch through on_result() and on_epoch().
    """

    def __init__(self, history: "History", front_end: "FrontEnd") -> None:
        self.normal_count = self.ventricular_count = self.unknown_count = self.st_uv = 0
        self.early_count = 0
        self.judged_at = -1
        self.judged_kind = _UNKNOWN
        self.st_valid = self.early = False
        self.irregular: bool | None = None
        self.rmssd_ms: int | None = None
        self._history = history
        self.rhythm = Rhythm()
        self._classifier = Classifier(history.smooth)
        self._st_level = StLevel(history, front_end)
        usual_beat = self._classifier.usual_beat
        self.judge = Judge(history, self.rhythm, self._is_irregular, self._st_level, usual_beat)
        self._waiting = False
        self._at = self._interval = self._measured = self._normals = self._st_at = 0
        self._epoch_end = EPOCH
        self._levels = RecentMedian()
        bind_methods(self, "_judge", "on_result")

    def on_result(self, at: int, interval: int, kind: int, st_uv: int) -> None:
        """A beat was judged. st_uv is NO_ST where it was not measured."""

    def on_epoch(self, end: int, normal_bpm: int) -> None:
        """30 s ended at this sample. normal_bpm is -1 if under half of them could be judged."""

    def on_block(self, block: "array[int]") -> None:
        if self._history.count >= self.judge.due:
            locked(Judge.look, self.judge)

    def on_beat(self, beat: "Beat") -> None:
        at = beat.at
        interval = beat.interval
        points = beat.points
        evidence = beat.evidence
        after = interval if interval <= LONGEST_INTERVAL else 0
        classifier = self._classifier
        st_level = self._st_level
        st_level.locate(at, not after)
        is_usual = classifier.look(at, evidence)
        self._judge(after, is_usual)
        classifier.advance(points, evidence)
        st_level.advance(at, is_usual)
        self.judge.note_beat(at, interval, points, evidence)
        self._at = at
        self._interval = interval
        self._waiting = True

    def on_reading(self, bpm: int, verdict: int) -> None:
        self.judge.add_reading(bpm)
        now = self._history.count
        if now - self._at > _LONGEST_WAIT:
            self._judge(0, False)
            self._close_epochs(now - _LONGEST_WAIT)
        if now - self._st_at > _ST_LIFE:
            self.st_valid = False
            self._levels.count = 0

    def on_off(self) -> None:
        self._judge(0, False)
        self._close_epochs(self._history.count)

    def write_ectopics(self, text: bytearray) -> None:
        """`Ec 7`, `E123`, then `E Hi`."""
        count = self.ventricular_count
        _write_value(text, _E, count)
        if count < 100:
            text[1] = _C

    def write_early(self, text: bytearray) -> None:
        """`EA 7`, `A123`, then `A Hi`."""
        count = self.early_count
        _write_value(text, _A, count)
        if count < 100:
            text[0] = _E
            text[1] = _A

    def write_st(self, text: bytearray) -> None:
        """In µV: `t 25`, `t-60`, `-150`, or `t---` for none."""
        level = self.st_uv
        if not self.st_valid:
            write_text(text, b"t---")
        elif level < -999:
            write_text(text, b"t Lo")
        else:
            _write_value(text, _T, abs(level))
            if level < 0:
                text[1 if level > -100 else 0] = _MINUS

    def write_irregular(self, text: bytearray) -> None:
        """The headline's sign, such as `irr ` or `rEG `, or `ir--` while there is none to give."""
        judge = self.judge
        headline = judge.headline()
        if headline in _NO_VERDICT or (headline == REGULAR and judge.irregular() is None):
            write_text(text, b"ir--")
        elif headline == REGULAR and judge.irregular():
            # One half minute of a long reading, which does not change its headline.
            write_text(text, b"irr ")
        else:
            write_text(text, sign(headline, judge.headline_bpm()))

    def write_rmssd(self, text: bytearray) -> None:
        """In ms: `r 42`, or `r---` for none."""
        rmssd_ms = self.judge.rmssd_ms()
        if rmssd_ms is None:
            write_text(text, b"r---")
        else:
            _write_value(text, _R, rmssd_ms)

    def irregular_score(self) -> "int | None":
        """Of what `rhythm` holds now. Over 0 is irregular, and None too few intervals to judge."""
        rhythm = self.rhythm
        return rhythm_models.IRREGULAR.score(rhythm.features) if rhythm.gather_features() else None

    def _judge(self, after: int, next_is_usual: bool) -> None:
        if not self._waiting:
            return
        self._waiting = False
        at = self._at
        interval = self._interval
        classifier = self._classifier
        before = interval if interval <= LONGEST_INTERVAL else 0
        kind = self.judged_kind = classifier.judge(before, after)
        early = self.early = classifier.early
        self.judged_at = at
        level = _NO_ST
        if kind == _NORMAL:
            self.normal_count += 1
            if early:
                self.early_count += 1
            if classifier.clean:
                # An early beat's P-Q segment lies on this one's T wave.
                level = self._st_level.level(next_is_usual and 3 * after > 2 * before)
        elif kind == _VENTRICULAR:
            self.ventricular_count += 1
        else:
            self.unknown_count += 1
        if level != _NO_ST:
            self._st_at = at
            levels = self._levels
            self.st_uv = levels.add(level)
            self.st_valid = levels.count >= _FEWEST_ST_BEATS
        if at >= self._epoch_end:
            self._close_epochs(at)
        self.judge.add_beat(at, before, kind, early, classifier.features)
        if before and kind != _UNKNOWN:
            self._measured += before
            if kind == _NORMAL:
                self._normals += 1
        self.on_result(at, interval, kind, level)

    def _close_epochs(self, now: int) -> None:
        while now >= self._epoch_end:
            measured = self._measured
            bpm = -1
            if 2 * measured >= EPOCH:
                bpm = (SAMPLES_PER_MINUTE * self._normals + (measured >> 1)) // measured
            epochs = self.judge.epochs
            epochs.close()
            self.irregular = epochs.irregular
            self.rmssd_ms = epochs.rmssd_ms
            self.on_epoch(self._epoch_end, bpm)
            self._epoch_end += EPOCH
            self._measured = self._normals = 0

    def _is_irregular(self) -> "bool | None":
        score = self.irregular_score()
        return None if score is None else score > 0


def _write_value(text: bytearray, letter: int, value: int) -> None:
    if value > 999:
        write_text(text, b"  Hi")
    else:
        write_number(text, value)
    text[0] = letter


def attach(watch: "Host") -> None:
    computer = Computer(watch.meter.history, watch.front_end)
    unlocked = computer.on_beat

    def on_beat(beat: "Beat") -> None:
        # MicroPython then keeps large call frames on the stack, which is faster.
        heap_lock()
        try:
            unlocked(beat)
        finally:
            heap_unlock()

    computer.on_beat = on_beat  # type: ignore[method-assign]
    watch.listeners.append(computer)
    watch.pages.append(computer.write_ectopics)
    watch.pages.append(computer.write_st)
    watch.pages.append(computer.write_irregular)
    watch.pages.append(computer.write_rmssd)
    watch.pages.append(computer.write_early)
