"""The features: the numbers that describe a peak to the forests of `models`.

Each peak has an array of them, and each name here is a slot in that array. The fitted forests know
a feature by its number, so a new one goes at the end. A name ends in its unit; `scales` explains
GRADES and POINTS. These words recur:

- *Travel* is the distance that the signal goes up and down over a stretch, added up.
- A *mismatch* compares two shapes: 0 % is the same shape, and 100 % is the same upside down.
- The *floor* is the level to which the envelope falls between peaks.

The functions at the end work out some features from others. They are in this file because viper
takes a constant only from its own module. Viper reads a slot as unsigned, so they may store or copy
a negative value, but never calculate with one.
"""

from wristrate.compat import const, micropython, ptr16

# The peak alone.
STRENGTH_GRADES = const(0)  # the height of the envelope
PROMINENCE_GRADES = const(1)  # its strength over the floor
EDGE_GRADES = const(2)  # its size in the 20 Hz band alone, where a T wave is weak
HEIGHT_UV = const(3)
SHARPNESS_PCT = const(4)  # its size in the 20 Hz band over that in the 10 Hz band
STEP_PCT = const(5)  # how much of its travel does not come back, as when the baseline jumps
LOPSIDED_PCT = const(6)  # how much more sharply it turns at its top than its bottom, or the reverse
TURNS_APART_MS = const(7)  # the time between those two turns
RUN_UP_PCT = const(8)  # high if the 128 ms before it have much travel beside its own
ABRUPTNESS_PCT = const(9)  # high if it has a sudden, lasting jump that is large beside its height
CLIPPED_MS = const(10)  # the time that it spends at a rail
ONE_SIDED_PCT = const(11)  # how unlike its rise and fall are in slope, as an electrode's pop is
JAGGED_PCT = const(12)  # high if smoothing takes away much of its travel

# The peak against the recent beats.
MISMATCH_PCT = const(13)  # with their templates
SHAPE_BEATS = const(14)  # how many of them had the shape that it matches, up to 8
OVER_BEATS_GRADES = const(15)  # its strength over theirs
OVER_CLUTTER_GRADES = const(16)  # its strength over that of the recent peaks that were no beats
CLARITY_GRADES = const(17)  # their strength over the floor
KNOWN_BEATS = const(18)  # how many of them there have been, up to 8
RECENT_SHARPNESS_PCT = const(19)
RECENT_MISMATCH_PCT = const(20)
RECENT_POINTS = const(21)
UNSTEADINESS_PCT = const(22)  # their mean OFF_BEAT_PCT

# The peak against the beat before it.
GAP_MS = const(23)
GAP_PCT = const(24)  # the gap over the usual interval
OFF_BEAT_PCT = const(25)  # how far GAP_PCT is from 100, or from 200 as after a missed beat
LAST_GAP_MS = const(26)
GAP_CHANGE_PCT = const(27)  # how far the gap is from the last gap
ALTERNATE_CHANGE_PCT = const(28)  # how far it is from the last but one, which bigeminy repeats
OVER_LAST_GRADES = const(29)  # its EDGE_GRADES over the last beat's
LIKE_LAST_PCT = const(30)  # 100 if one template matches both, else 0
LAST_POINTS = const(31)
ECHO_MS = const(32)  # how far its gap is from the last interval's STRAY_MS
SWELL_GRADES = const(33)  # the travel between the two, which a missed beat or flutter adds to
SWELL_OVER_PEAK_GRADES = const(34)  # the swell over the peak's strength
SWELL_OVER_USUAL_GRADES = const(35)  # the swell over that of the recent intervals

# The peak against its forerunner: the last peak that was about as strong or stronger, beat or not.
# Even gaps between such peaks show a rhythm that is being missed.
FORERUNNER_GAP_MS = const(36)
FORERUNNER_CHANGE_PCT = const(37)  # how far that gap is from the forerunner's own
FORERUNNER_UNSTEADINESS_PCT = const(38)  # the running mean of that change, along the forerunners

PEAK_POINTS = const(39)  # the peak's latest score: the first look's, until it has had a second

# The second look: the peak against those that followed it.
CLOSE_POINTS = const(40)  # the best score of a peak so soon after that both cannot be beats
NEXT_POINTS = const(41)  # the score of the likeliest next beat
NEXT_MS = const(42)  # the time to that beat
NEXT_PCT = const(43)  # that time over the usual interval
SPAN_PCT = const(44)  # likewise from the last beat to the next: near 100 if this peak is an extra
OVER_NEXT_GRADES = const(45)  # its strength over the next beat's
NEXT_CHANGE_PCT = const(46)  # the next beat's FORERUNNER_CHANGE_PCT
BROAD_MISMATCH_PCT = const(47)  # with the usual beat, in the slow parts that muscle noise spares
TWIN_MISMATCH_PCT = const(48)  # with its twin: the later peak that is most like it
TWIN_MS = const(49)  # the time to its twin
T_WAVE_PCT = const(50)  # over its height; positive if opposite to it, as after a ventricular beat
RUN_OUT_PCT = const(51)  # high if there is much travel where its T wave would be
ROUGHNESS_PCT = const(52)  # high if the signal there is rough, as noise is and a T wave is not

# The interval that a beat ends. Its stray is the strongest peak in it that was taken for no beat.
WEAKER_END_POINTS = const(53)  # the lower score of the beats at its two ends
RIVAL_POINTS = const(54)  # the best score of a peak in it
STRAY_GRADES = const(55)  # the stray's strength over the recent beats'
STRAY_PROMINENCE_GRADES = const(56)
STRAY_SHARPNESS_PCT = const(57)
STRAY_MISMATCH_PCT = const(58)
STRAY_JAGGED_PCT = const(59)
INTRUDER_GRADES = const(60)  # STRAY_GRADES, but very low if the stray came where the last one did
STRAY_ECHO_MS = const(61)  # the stray's ECHO_MS: a T wave keeps its place, a second rhythm does not
STRAY_MS = const(62)  # from the last beat to the stray, which is short for a T wave
STRAY_LEAD_MS = const(63)  # from the stray to this beat, which is short for a P wave
PASSED_OVER_TENTHS = const(64)  # how many of its peaks were no beats, times ten
EVIDENCE_POINTS = const(65)  # the score that says whether the interval is a true one

# A reading. Its array also has the running mean of each feature above, over the last few beats.
RATE_BPM = const(66)
USED_INTERVALS = const(67)
USED_MS = const(68)
DOUBT_PCT = const(69)  # the chances that each used interval is false, added up
SPREAD_PCT = const(70)  # the longest used interval less the shortest, over the longest
RISK_PCT = const(71)  # doubt times spread, of all plausible intervals: a false beat may hide there
LEFT_OUT_MS = const(72)  # the time in intervals that were too doubtful to use
STALE_MS = const(73)  # the time since the last used interval
OVERDUE_PCT = const(74)  # the time since the last beat, over the mean interval
FROM_ALL_PCT = const(75)  # how far the rate is from that of all plausible intervals
FROM_SURE_PCT = const(76)  # how far it is from that of the sure ones
SURE_MS = const(77)  # the time in sure intervals
FROM_EARLIER_PCT = const(78)  # how far the rate is from the last that rested on sure intervals
WAITING_POINTS = const(79)  # how far from an even chance the most doubtful undecided peak is
RUNNING_MS = const(80)  # the time since the start, up to 12 s
FLUTTER_GRADES = const(81)  # the swings of about 5 Hz in the last 2 s, over the beats' strength
SWAY_GRADES = const(82)  # swings of about 2 Hz over those: more in movement than in flutter
WILD_TIPS = const(83)  # narrow, tall spikes in each 10 s, of which a logger's overflow makes many
FROM_LIKELY_PCT = const(84)  # how far the rate is from that of the likely intervals

COUNT = const(85)

# The slots of `means`, as `recent_beats` names them.
_BEATS_SEEN = const(0)
_USUAL_INTERVAL_MS = const(1)
_LAST_STRAY_MS = const(2)
_MEAN_CLUTTER = const(3)
_MEAN_STRENGTH = const(4)
_MEAN_SHARPNESS = const(5)
_MEAN_MISMATCH = const(6)
_MEAN_OFF_BEAT = const(7)
_MEAN_SWELL = const(8)
_MEAN_POINTS = const(9)

_SAMPLE_MS = const(4)
_LONGEST_GAP_MS = const(4000)
_FAR_OFF_BEAT_PCT = const(50)
_SAME_PLACE_MS = const(40)
_NO_STRAY_GRADES = const(-64)
_MOST_KNOWN = const(8)


@micropython.viper
def against_recent(known: ptr16, last: ptr16, means: ptr16, samples: int) -> object:
    """Fill in a peak's features against the recent beats, and against `last`, `samples` ago."""
    strength = known[STRENGTH_GRADES]
    level = means[_MEAN_STRENGTH] or strength
    known[OVER_BEATS_GRADES] = strength - level
    known[OVER_CLUTTER_GRADES] = strength - means[_MEAN_CLUTTER]
    known[CLARITY_GRADES] = level - strength + known[PROMINENCE_GRADES]
    known[KNOWN_BEATS] = means[_BEATS_SEEN]
    known[RECENT_SHARPNESS_PCT] = means[_MEAN_SHARPNESS]
    known[RECENT_MISMATCH_PCT] = means[_MEAN_MISMATCH]
    known[RECENT_POINTS] = means[_MEAN_POINTS]
    known[UNSTEADINESS_PCT] = means[_MEAN_OFF_BEAT]
    known[OVER_LAST_GRADES] = known[EDGE_GRADES] - (last[EDGE_GRADES] or known[EDGE_GRADES])
    known[LAST_POINTS] = last[PEAK_POINTS]
    swell = known[SWELL_GRADES]
    known[SWELL_OVER_PEAK_GRADES] = swell - strength
    known[SWELL_OVER_USUAL_GRADES] = swell - (means[_MEAN_SWELL] or swell)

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
    """Fill in a peak's features against its forerunner, `earlier`, which came `samples` ago."""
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
    """Fill in a beat's features of the interval that it ends."""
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
        means[_MEAN_CLUTTER] += (floor - means[_MEAN_CLUTTER]) >> 2
    return None


@micropython.viper
def remember(known: ptr16, means: ptr16, last: ptr16, maybe_missed: bool) -> int:
    """Copy what the next peak needs of a beat, and move the means. Returns the mean strength."""
    last[EDGE_GRADES] = known[EDGE_GRADES]
    last[GAP_MS] = gap = known[GAP_MS]
    last[LAST_GAP_MS] = known[LAST_GAP_MS]
    last[PEAK_POINTS] = known[PEAK_POINTS]
    beats = means[_BEATS_SEEN]
    usual = means[_USUAL_INTERVAL_MS]
    if gap < _LONGEST_GAP_MS:
        if beats < 2:
            usual = gap
        elif 2 * gap < 3 * usual:
            usual += (gap - usual) >> 2
        else:
            # A pause moves it little, and a missed beat less, or the next beats would look early.
            usual += usual >> (5 if maybe_missed else 3)
    means[_USUAL_INTERVAL_MS] = usual
    # The first beats may be artefacts, so the means move faster at first.
    shift = 2 if beats > 3 else 1 if beats else 0
    half = 1 << shift >> 1
    means[_MEAN_STRENGTH] += (known[STRENGTH_GRADES] - means[_MEAN_STRENGTH] + half) >> shift
    means[_MEAN_SHARPNESS] += (known[SHARPNESS_PCT] - means[_MEAN_SHARPNESS] + half) >> shift
    means[_MEAN_MISMATCH] += (known[MISMATCH_PCT] - means[_MEAN_MISMATCH] + half) >> shift
    means[_MEAN_OFF_BEAT] += (known[OFF_BEAT_PCT] - means[_MEAN_OFF_BEAT] + half) >> shift
    means[_MEAN_SWELL] += (known[SWELL_GRADES] - means[_MEAN_SWELL] + half) >> shift
    means[_MEAN_POINTS] += (known[PEAK_POINTS] - means[_MEAN_POINTS] + half) >> shift
    if beats < _MOST_KNOWN:
        means[_BEATS_SEEN] = beats + 1
    return means[_MEAN_STRENGTH]
