"""What the forests of `models` may ask about: each feature is a slot in an array.

A name ends in its unit: `scales` explains GRADES and POINTS. A mismatch of 0 % is the same shape,
and 100 % its inverse. The features that follow from other features are worked out below, as viper
takes a constant only from its own module. It reads no sign, so they read none that is negative.
"""

from wristrate.compat import const, micropython, ptr16

# The peak alone.
STRENGTH_GRADES = const(0)  # its envelope
PROMINENCE_GRADES = const(1)  # that, over the floor between peaks
EDGE_GRADES = const(2)  # the 20 Hz band alone, where a T wave is weak
HEIGHT_UV = const(3)
SHARPNESS_PCT = const(4)  # the 20 Hz band over the 10 Hz one
STEP_PCT = const(5)  # the share of its travel that does not come back
LOPSIDED_PCT = const(6)  # how much sharper it turns one way than the other
TURNS_APART_MS = const(7)
RUN_UP_PCT = const(8)  # the travel in the 128 ms before it, as a share of that and its own
ABRUPTNESS_PCT = const(9)  # its largest sudden jump that lasts, as a share of that and its height
CLIPPED_MS = const(10)  # time spent at a rail
ONE_SIDED_PCT = const(11)  # how much steeper it goes one way than the other, as an electrode's pop
JAGGED_PCT = const(12)  # its travel before smoothing, as a share of that and its travel after

# The peak against the recent beats.
MISMATCH_PCT = const(13)  # with their shapes
SHAPE_BEATS = const(14)  # how many have had the shape that it matches, up to 8
OVER_BEATS_GRADES = const(15)  # its strength over theirs
OVER_CLUTTER_GRADES = const(16)  # and over that of the peaks that were no beats
CLARITY_GRADES = const(17)  # their strength over the floor
KNOWN_BEATS = const(18)  # how many there have been, up to 8
RECENT_SHARPNESS_PCT = const(19)
RECENT_MISMATCH_PCT = const(20)
RECENT_POINTS = const(21)
UNSTEADINESS_PCT = const(22)  # how far their intervals stray from the usual one

# The peak against the beat before it.
GAP_MS = const(23)
GAP_PCT = const(24)  # of the usual interval
OFF_BEAT_PCT = const(25)  # how far that is from 100, or from 200
LAST_GAP_MS = const(26)
GAP_CHANGE_PCT = const(27)  # how far the gap is from the one before
ALTERNATE_CHANGE_PCT = const(28)  # and from the one before that, which bigeminy repeats
OVER_LAST_GRADES = const(29)  # by their edges
LIKE_LAST_PCT = const(30)  # 100 if one template matches both, else 0
LAST_POINTS = const(31)
ECHO_MS = const(32)  # how far it is from where the last interval's stray came
SWELL_GRADES = const(33)  # the travel between the two: a missed beat or flutter adds to it
SWELL_OVER_PEAK_GRADES = const(34)  # that over the peak's strength
SWELL_OVER_USUAL_GRADES = const(35)  # and over that of the recent intervals

# The peak against its forerunner: the last that was about as strong or stronger, beat or not.
# These show a rhythm that is being missed.
FORERUNNER_GAP_MS = const(36)
FORERUNNER_CHANGE_PCT = const(37)  # how far that is from the forerunner's own
FORERUNNER_UNSTEADINESS_PCT = const(38)  # the same, as a running mean from one to the next

# The second look: the peak against those that followed it.
PEAK_POINTS = const(39)  # from the first look; after the second, from that
CLOSE_POINTS = const(40)  # the best peak so soon after that both cannot be beats
NEXT_POINTS = const(41)  # the likeliest next beat
NEXT_MS = const(42)
NEXT_PCT = const(43)  # of the usual interval
SPAN_PCT = const(44)  # from the last beat to the next: near 100 if this peak is an extra
OVER_NEXT_GRADES = const(45)
NEXT_CHANGE_PCT = const(46)  # its FORERUNNER_CHANGE_PCT
BROAD_MISMATCH_PCT = const(47)  # with the usual beat, in slow parts that muscle noise spares
TWIN_MISMATCH_PCT = const(48)  # the later peak that is most like it
TWIN_MS = const(49)
T_WAVE_PCT = const(50)  # of its height; over 0 if it opposes the peak, as a ventricular beat's does
RUN_OUT_PCT = const(51)  # the travel where a T wave would be, as a share of that and its own
ROUGHNESS_PCT = const(52)  # the bends there, likewise: a T wave is smooth, and noise is not

# The interval that a beat ends. Its stray is the strongest peak in it that was passed over.
WEAKER_END_POINTS = const(53)
RIVAL_POINTS = const(54)  # the most that a peak in it had
STRAY_GRADES = const(55)  # over the recent beats
STRAY_PROMINENCE_GRADES = const(56)
STRAY_SHARPNESS_PCT = const(57)
STRAY_MISMATCH_PCT = const(58)
STRAY_JAGGED_PCT = const(59)
INTRUDER_GRADES = const(60)  # STRAY_GRADES, unless the stray keeps its place
STRAY_ECHO_MS = const(61)  # a T wave keeps its place, and a second rhythm does not
STRAY_MS = const(62)  # after the beat before, as a T wave is soon after
STRAY_LEAD_MS = const(63)  # before this beat, as a P wave is just before
PASSED_OVER_TENTHS = const(64)  # the count of its peaks that were no beats, in tenths
EVIDENCE_POINTS = const(65)  # that the interval is a true one

# A reading. For it, each feature above is the running mean over the last few beats.
RATE_BPM = const(66)
USED_INTERVALS = const(67)
USED_MS = const(68)
DOUBT_PCT = const(69)  # the chances that each used interval is false, added up
SPREAD_PCT = const(70)  # the longest used interval less the shortest, over the longest
RISK_PCT = const(71)  # the doubt of all plausible intervals times their spread: an extra may hide
LEFT_OUT_MS = const(72)
STALE_MS = const(73)  # since the last used interval
OVERDUE_PCT = const(74)  # the time since the last beat, over the mean interval
FROM_ALL_PCT = const(75)  # how far the rate is from that of all plausible intervals
FROM_SURE_PCT = const(76)  # and from that of the sure ones
SURE_MS = const(77)
FROM_EARLIER_PCT = const(78)  # and from the last rate that rested on sure ones
WAITING_POINTS = const(79)  # how far from an even chance the most doubtful undecided peak is
RUNNING_MS = const(80)  # since the start, up to 12 s
FLUTTER_GRADES = const(81)  # the swings of about 5 Hz in the last 2 s, over the beats' strength
SWAY_GRADES = const(82)  # those of about 2 Hz, over them: more in movement than in flutter
WILD_TIPS = const(83)  # in each 10 s, since the last reading: a logger's overflow makes many
FROM_LIKELY_PCT = const(84)  # how far the rate is from that of the likely intervals

COUNT = const(85)

_SAMPLE_MS = const(4)
_LONGEST_GAP_MS = const(4000)
_FAR_OFF_BEAT_PCT = const(50)
_SAME_PLACE_MS = const(40)
_NO_STRAY_GRADES = const(-64)
_MOST_KNOWN = const(8)
# The recent beats' means are kept as features, and these three in slots that have no mean.
_CLUTTER_GRADES = const(OVER_CLUTTER_GRADES)
_USUAL_INTERVAL_MS = const(GAP_MS)
_LAST_STRAY_MS = const(ECHO_MS)


@micropython.viper
def against_recent(known: ptr16, last: ptr16, means: ptr16, samples: int) -> object:
    """`last` is the beat so many samples before the peak, and `means` are the last few's."""
    strength = known[STRENGTH_GRADES]
    level = means[STRENGTH_GRADES] or strength
    known[OVER_BEATS_GRADES] = strength - level
    known[OVER_CLUTTER_GRADES] = strength - means[_CLUTTER_GRADES]
    known[CLARITY_GRADES] = level - strength + known[PROMINENCE_GRADES]
    known[KNOWN_BEATS] = means[KNOWN_BEATS]
    known[RECENT_SHARPNESS_PCT] = means[SHARPNESS_PCT]
    known[RECENT_MISMATCH_PCT] = means[MISMATCH_PCT]
    known[RECENT_POINTS] = means[PEAK_POINTS]
    known[UNSTEADINESS_PCT] = means[OFF_BEAT_PCT]
    known[OVER_LAST_GRADES] = known[EDGE_GRADES] - (last[EDGE_GRADES] or known[EDGE_GRADES])
    known[LAST_POINTS] = last[PEAK_POINTS]
    swell = known[SWELL_GRADES]
    known[SWELL_OVER_PEAK_GRADES] = swell - strength
    known[SWELL_OVER_USUAL_GRADES] = swell - (means[SWELL_GRADES] or swell)

    gap = samples * _SAMPLE_MS if samples < _LONGEST_GAP_MS // _SAMPLE_MS else _LONGEST_GAP_MS
    if gap < _SAMPLE_MS:
        gap = _SAMPLE_MS
    known[GAP_MS] = gap
    known[GAP_PCT] = share = 100 * gap // means[_USUAL_INTERVAL_MS]
    # One missed beat does not break a rhythm.
    off = share - 200 if share > 150 else share - 100
    if off < 0:
        off = 0 - off
    known[OFF_BEAT_PCT] = off if off < _FAR_OFF_BEAT_PCT else _FAR_OFF_BEAT_PCT
    known[LAST_GAP_MS] = other = last[GAP_MS]
    known[GAP_CHANGE_PCT] = 100 - (100 * gap // other if gap < other else 100 * other // gap)
    other = last[LAST_GAP_MS]
    known[ALTERNATE_CHANGE_PCT] = 100 - (100 * gap // other if gap < other else 100 * other // gap)
    other = means[_LAST_STRAY_MS]
    known[ECHO_MS] = gap - other if gap > other else other - gap
    return None


@micropython.viper
def follow_forerunner(known: ptr16, earlier: ptr16, samples: int) -> object:
    gap = samples * _SAMPLE_MS if 0 < samples < _LONGEST_GAP_MS // _SAMPLE_MS else _LONGEST_GAP_MS
    last = earlier[FORERUNNER_GAP_MS]
    change = 100 - (100 * gap // last if gap < last else 100 * last // gap)
    known[FORERUNNER_GAP_MS] = gap
    known[FORERUNNER_CHANGE_PCT] = change
    unsteadiness = earlier[FORERUNNER_UNSTEADINESS_PCT] if last else 50
    known[FORERUNNER_UNSTEADINESS_PCT] = (2 * unsteadiness + change) // 3
    return None


@micropython.viper
def end_interval(known: ptr16, stray: ptr16, means: ptr16, passed_over: int) -> object:
    known[STRAY_GRADES] = stray[OVER_BEATS_GRADES]
    known[STRAY_PROMINENCE_GRADES] = stray[PROMINENCE_GRADES]
    known[STRAY_SHARPNESS_PCT] = stray[SHARPNESS_PCT]
    known[STRAY_MISMATCH_PCT] = stray[MISMATCH_PCT]
    known[STRAY_JAGGED_PCT] = stray[JAGGED_PCT]
    known[STRAY_ECHO_MS] = stray[ECHO_MS]
    known[STRAY_MS] = means[_LAST_STRAY_MS] = stray[GAP_MS]
    known[STRAY_LEAD_MS] = known[GAP_MS] - stray[GAP_MS] if passed_over else 0
    known[PASSED_OVER_TENTHS] = 10 * passed_over
    keeps_its_place = stray[ECHO_MS] < _SAME_PLACE_MS
    known[INTRUDER_GRADES] = _NO_STRAY_GRADES if keeps_its_place else stray[OVER_BEATS_GRADES]
    if passed_over == 0:
        floor = known[STRENGTH_GRADES] - known[PROMINENCE_GRADES]
        means[_CLUTTER_GRADES] += (floor - means[_CLUTTER_GRADES]) >> 2
    return None


@micropython.viper
def remember(known: ptr16, means: ptr16, last: ptr16, maybe_missed: bool) -> int:
    """Keep what the next peak needs of a beat, and move the means. Returns their strength."""
    last[EDGE_GRADES] = known[EDGE_GRADES]
    last[GAP_MS] = gap = known[GAP_MS]
    last[LAST_GAP_MS] = known[LAST_GAP_MS]
    last[PEAK_POINTS] = known[PEAK_POINTS]
    beats = means[KNOWN_BEATS]
    usual = means[_USUAL_INTERVAL_MS]
    if gap < _LONGEST_GAP_MS:
        if beats < 2:
            usual = gap
        elif 2 * gap < 3 * usual:
            usual += (gap - usual) >> 2
        else:
            # So that a pause, and still less a missed beat, makes the next beats look early.
            usual += usual >> (5 if maybe_missed else 3)
    means[_USUAL_INTERVAL_MS] = usual
    # The first beats may be artefacts, which the next ones must soon outweigh.
    shift = 2 if beats > 3 else 1 if beats else 0
    half = 1 << shift >> 1
    means[STRENGTH_GRADES] += (known[STRENGTH_GRADES] - means[STRENGTH_GRADES] + half) >> shift
    means[SHARPNESS_PCT] += (known[SHARPNESS_PCT] - means[SHARPNESS_PCT] + half) >> shift
    means[MISMATCH_PCT] += (known[MISMATCH_PCT] - means[MISMATCH_PCT] + half) >> shift
    means[OFF_BEAT_PCT] += (known[OFF_BEAT_PCT] - means[OFF_BEAT_PCT] + half) >> shift
    means[SWELL_GRADES] += (known[SWELL_GRADES] - means[SWELL_GRADES] + half) >> shift
    means[PEAK_POINTS] += (known[PEAK_POINTS] - means[PEAK_POINTS] + half) >> shift
    if beats < _MOST_KNOWN:
        means[KNOWN_BEATS] = beats + 1
    return means[STRENGTH_GRADES]
