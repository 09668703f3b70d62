"""What each of the detector's forests is asked, which clues it may use, and how large it may be."""

from typing import NamedTuple

from wristrate import clues
from wristrate_tools.fit.trees import Shape, Tree


class Question(NamedTuple):
    text: str
    shape: Shape


def _through(last: int) -> list[int]:
    return list(range(last + 1))


def _leanings(for_it: list[int], against_it: list[int]) -> dict[int, int]:
    return dict.fromkeys(for_it, 1) | dict.fromkeys(against_it, -1)


_OF_A_PEAK = _leanings(
    [
        clues.PROMINENCE_GRADES,
        clues.PEAK_POINTS,
        clues.STRENGTH_GRADES,
        clues.EDGE_GRADES,
        clues.HEIGHT_UV,
        clues.SHAPE_BEATS,
    ],
    [clues.MISMATCH_PCT, clues.TWIN_MISMATCH_PCT, clues.CLOSE_POINTS, clues.BROAD_MISMATCH_PCT],
)
_OF_AN_INTERVAL = _leanings(
    [
        clues.PEAK_POINTS,
        clues.LAST_POINTS,
        clues.WEAKER_END_POINTS,
        clues.PROMINENCE_GRADES,
        clues.RECENT_POINTS,
        clues.CLARITY_GRADES,
        clues.SHAPE_BEATS,
    ],
    [clues.RIVAL_POINTS, clues.INTRUDER_GRADES, clues.MISMATCH_PCT],
)
_OF_A_READING = _leanings(
    [
        clues.EVIDENCE_POINTS,
        clues.PEAK_POINTS,
        clues.WEAKER_END_POINTS,
        clues.SURE_MS,
        clues.LAST_POINTS,
        clues.RECENT_POINTS,
        clues.PROMINENCE_GRADES,
        clues.CLARITY_GRADES,
        clues.OVER_CLUTTER_GRADES,
        clues.SHAPE_BEATS,
        clues.WAITING_POINTS,
    ],
    [
        clues.DOUBT_PCT,
        clues.RISK_PCT,
        clues.LEFT_OUT_MS,
        clues.RIVAL_POINTS,
        clues.INTRUDER_GRADES,
        clues.FROM_ALL_PCT,
        clues.FROM_SURE_PCT,
        clues.FROM_EARLIER_PCT,
        clues.MISMATCH_PCT,
        clues.ALTERNATE_CHANGE_PCT,
    ],
)
# The looks have weighed each beat's shape. Asked about it again, later trees learn to know the
# people that they were fitted to, and distrust others.
_OF_A_BEAT = [
    clues.PROMINENCE_GRADES,
    clues.ABRUPTNESS_PCT,
    clues.CLIPPED_MS,
    clues.RUN_UP_PCT,
    *range(clues.MISMATCH_PCT, clues.RECENT_SHARPNESS_PCT),
    *range(clues.RECENT_MISMATCH_PCT, clues.PEAK_POINTS + 1),
    *range(clues.WEAKER_END_POINTS, clues.STRAY_ECHO_MS + 1),
]

QUESTIONS = {
    "FIRST_LOOK": Question(
        "Is this peak a beat, going by what came before it?",
        Shape(36, 10, _through(clues.PEER_UNSTEADINESS_PCT), _OF_A_PEAK, 0.4, clue_share=0.6),
    ),
    "SECOND_LOOK": Question(
        "Is this doubtful peak a beat, now that others have followed it?",
        Shape(36, 10, _through(clues.TWIN_MS), _OF_A_PEAK, 0.4, clue_share=0.6),
    ),
    "INTERVAL": Question(
        "Does this interval run from one true beat to the next?",
        Shape(28, 10, _OF_A_BEAT, _OF_AN_INTERVAL, 0.4, clue_share=0.5),
    ),
    "READING": Question(
        "Is this number right?",
        Shape(
            36,
            10,
            [*_OF_A_BEAT, *range(clues.EVIDENCE_POINTS, clues.COUNT)],
            _OF_A_READING,
            0.4,
            clue_share=0.5,
        ),
    ),
}

# A beat stands well clear of the floor, and is neither much weaker than the last nor very early.
_LOOKS_LIKE_A_BEAT: list[Tree] = [
    [clues.PROMINENCE_GRADES, 28, -25, 25],
    [clues.OVER_BEATS_GRADES, -20, -40, 0],
    [clues.GAP_PCT, 55, [clues.MISMATCH_PCT, 25, 0, -35], 0],
]
RULE_OF_THUMB: dict[str, list[Tree]] = {
    "FIRST_LOOK": _LOOKS_LIKE_A_BEAT,
    "SECOND_LOOK": _LOOKS_LIKE_A_BEAT,
    "INTERVAL": [20],
    "READING": [0],
}
