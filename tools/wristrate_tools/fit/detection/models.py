"""Each of the detector's forests: its question, features, monotone constraints and size."""

from typing import NamedTuple

from wristrate.detector import features
from wristrate_tools.fit.forests.trees import Shape, Tree


class Model(NamedTuple):
    text: str
    shape: Shape


def _through(last: int) -> list[int]:
    return list(range(last + 1))


def _monotone(for_it: list[int], against_it: list[int]) -> dict[int, int]:
    return dict.fromkeys(for_it, 1) | dict.fromkeys(against_it, -1)


_OF_A_PEAK = _monotone(
    [
        features.PROMINENCE_GRADES,
        features.PEAK_POINTS,
        features.STRENGTH_GRADES,
        features.EDGE_GRADES,
        features.HEIGHT_UV,
        features.SHAPE_BEATS,
    ],
    [
        features.MISMATCH_PCT,
        features.TWIN_MISMATCH_PCT,
        features.CLOSE_POINTS,
        features.BROAD_MISMATCH_PCT,
    ],
)
_OF_AN_INTERVAL = _monotone(
    [
        features.PEAK_POINTS,
        features.LAST_POINTS,
        features.WEAKER_END_POINTS,
        features.PROMINENCE_GRADES,
        features.RECENT_POINTS,
        features.CLARITY_GRADES,
        features.SHAPE_BEATS,
    ],
    [features.RIVAL_POINTS, features.INTRUDER_GRADES, features.MISMATCH_PCT],
)
_OF_A_READING = _monotone(
    [
        features.EVIDENCE_POINTS,
        features.PEAK_POINTS,
        features.WEAKER_END_POINTS,
        features.SURE_MS,
        features.LAST_POINTS,
        features.RECENT_POINTS,
        features.PROMINENCE_GRADES,
        features.CLARITY_GRADES,
        features.OVER_CLUTTER_GRADES,
        features.SHAPE_BEATS,
        features.WAITING_POINTS,
    ],
    [
        features.DOUBT_PCT,
        features.RISK_PCT,
        features.LEFT_OUT_MS,
        features.RIVAL_POINTS,
        features.INTRUDER_GRADES,
        features.FROM_ALL_PCT,
        features.FROM_LIKELY_PCT,
        features.FROM_SURE_PCT,
        features.FROM_EARLIER_PCT,
        features.MISMATCH_PCT,
        features.ALTERNATE_CHANGE_PCT,
        features.GAP_CHANGE_PCT,
        features.OFF_BEAT_PCT,
        features.PASSED_OVER_TENTHS,
        features.RECENT_MISMATCH_PCT,
        features.SPREAD_PCT,
        features.STALE_MS,
        features.STEP_PCT,
        features.STRAY_GRADES,
        features.STRAY_PROMINENCE_GRADES,
        features.UNSTEADINESS_PCT,
        features.FLUTTER_GRADES,
        features.WILD_TIPS,
    ],
)
# The looks have weighed each beat's shape. Given all of it again, later trees learn to know the
# people that they were fitted to, and distrust others.
_OF_A_BEAT = [
    features.PROMINENCE_GRADES,
    features.SHARPNESS_PCT,
    features.STEP_PCT,
    features.ONE_SIDED_PCT,
    features.JAGGED_PCT,
    features.ABRUPTNESS_PCT,
    features.CLIPPED_MS,
    features.RUN_UP_PCT,
    *range(features.MISMATCH_PCT, features.RECENT_SHARPNESS_PCT),
    *range(features.RECENT_MISMATCH_PCT, features.PEAK_POINTS + 1),
    *range(features.WEAKER_END_POINTS, features.EVIDENCE_POINTS),
]

_FIRST_LOOK = _through(features.FORERUNNER_UNSTEADINESS_PCT)
_READING = [*_OF_A_BEAT, *range(features.EVIDENCE_POINTS, features.COUNT)]

# Every peak has a first look and every beat an interval, so those two forests are the smallest.
MODELS = {
    "FIRST_LOOK": Model(
        "Is this peak a beat, going by what came before it?",
        Shape(26, 24, _FIRST_LOOK, _OF_A_PEAK, 0.4, 200, feature_share=0.6),
    ),
    "SECOND_LOOK": Model(
        "Is this doubtful peak a beat, now that others have followed it?",
        Shape(48, 20, _through(features.ROUGHNESS_PCT), _OF_A_PEAK, 0.3, 200, feature_share=0.5),
    ),
    "INTERVAL": Model(
        "Does this interval run from one true beat to the next?",
        Shape(18, 24, _OF_A_BEAT, _OF_AN_INTERVAL, 0.45, 200, feature_share=0.5),
    ),
    "READING": Model(
        "Is this number right?",
        Shape(72, 16, _READING, _OF_A_READING, 0.33, 200, feature_share=0.5),
    ),
}

# A beat stands well clear of the floor, and is neither much weaker than the last nor very early.
_LOOKS_LIKE_A_BEAT: list[Tree] = [
    [features.PROMINENCE_GRADES, 28, -25, 25],
    [features.OVER_BEATS_GRADES, -20, -40, 0],
    [features.GAP_PCT, 55, [features.MISMATCH_PCT, 25, 0, -35], 0],
]
RULE_OF_THUMB: dict[str, list[Tree]] = {
    "FIRST_LOOK": _LOOKS_LIKE_A_BEAT,
    "SECOND_LOOK": _LOOKS_LIKE_A_BEAT,
    "INTERVAL": [20],
    "READING": [0],
}
