"""Written by `make fit`. Never edit this: change the fit, and run it again.

Each question is [clue, limit, if under the limit, if not], and a clue's name ends in its unit.
Each answer is in points: 0 is an even chance, and each 10 double the odds.
"""

from wristrate.compat import const
from wristrate.forest import Forest

# Slots, as `rhythm_clues` names and explains them.
_TREMOR_PERMILLE = const(0)
_STEP_PERMILLE = const(1)
_SCATTER_PERMILLE = const(2)
_ECHO_PERMILLE = const(3)
_ECHO_PCT = const(4)
_MEAN_MS = const(5)
_DOUBTFUL_INTERVALS = const(6)
_MEAN_P_WAVE_PCT = const(7)

# fmt: off

# Is an epoch's rhythm irregular?
IRREGULAR = Forest([
    -12,
    [_STEP_PERMILLE, 81,
        -6,
        [_ECHO_PCT, 66,
            7,
            [_MEAN_MS, 926, 25, 15]]],
    [_ECHO_PERMILLE, 55,
        [_TREMOR_PERMILLE, 34, -6, 1],
        [_ECHO_PERMILLE, 66, 2, 9]],
    [_ECHO_PERMILLE, 53,
        [_STEP_PERMILLE, 110, -5, 0],
        [_MEAN_P_WAVE_PCT, 75, 7, 1]],
    [_STEP_PERMILLE, 63,
        -5,
        [_MEAN_MS, 833,
            [_ECHO_PCT, 51, 2, 6],
            -1]],
    [_STEP_PERMILLE, 47,
        -5,
        [_MEAN_P_WAVE_PCT, 87,
            6,
            [_SCATTER_PERMILLE, 84, -1, 2]]],
    [_MEAN_P_WAVE_PCT, 81,
        [_MEAN_MS, 897, 5, 0],
        [_ECHO_PERMILLE, 66, -4, 0]],
    [_ECHO_PCT, 85,
        [_MEAN_MS, 861,
            [_MEAN_P_WAVE_PCT, 133, 0, -2],
            -4],
        3],
    [_STEP_PERMILLE, 47,
        -4,
        [_ECHO_PERMILLE, 75,
            [_MEAN_P_WAVE_PCT, 124, 2, -1],
            3]],
    [_STEP_PERMILLE, 110,
        [_ECHO_PERMILLE, 44, -3, 0],
        [_MEAN_P_WAVE_PCT, 137, 3, 0]],
    [_STEP_PERMILLE, 47,
        -3,
        [_MEAN_MS, 852,
            [_MEAN_P_WAVE_PCT, 124, 4, 1],
            -1]],
    [_ECHO_PCT, 64,
        [_MEAN_P_WAVE_PCT, 87, -1, -4],
        [_STEP_PERMILLE, 110, 0, 2]],
    [_MEAN_P_WAVE_PCT, 112,
        [_MEAN_MS, 897, 2, 0],
        [_ECHO_PERMILLE, 71, -3, 0]],
    [_ECHO_PERMILLE, 75,
        [_MEAN_P_WAVE_PCT, 133,
            [_MEAN_MS, 879, 1, -1],
            -3],
        2],
    [_MEAN_P_WAVE_PCT, 69,
        2,
        [_MEAN_MS, 569,
            0,
            [_SCATTER_PERMILLE, 76, -2, -1]]],
    [_ECHO_PERMILLE, 66,
        [_MEAN_P_WAVE_PCT, 133,
            [_MEAN_MS, 879, 0, -1],
            -2],
        1],
    [_STEP_PERMILLE, 110,
        [_ECHO_PCT, 64,
            -2,
            [_DOUBTFUL_INTERVALS, 1, 0, -1]],
        1],
    [_ECHO_PCT, 61,
        [_STEP_PERMILLE, 124, -2, 0],
        [_STEP_PERMILLE, 18, 0, 1]],
    [_MEAN_MS, 589,
        [_ECHO_PCT, 64, 0, 3],
        [_MEAN_P_WAVE_PCT, 81, 0, -2]],
    [_ECHO_PCT, 61,
        [_STEP_PERMILLE, 124, -2, 0],
        [_MEAN_P_WAVE_PCT, 133, 1, 0]],
    [_MEAN_MS, 767,
        [_ECHO_PCT, 64, 0, 2],
        [_STEP_PERMILLE, 121, -1, 0]],
    [_ECHO_PCT, 91,
        [_MEAN_MS, 420,
            0,
            [_TREMOR_PERMILLE, 37, -1, 0]],
        1],
    [_ECHO_PCT, 58,
        -1,
        [_MEAN_MS, 569,
            2,
            [_DOUBTFUL_INTERVALS, 1, 1, 0]]],
    [_MEAN_P_WAVE_PCT, 133,
        [_MEAN_MS, 879, 1, 0],
        [_ECHO_PCT, 83, -2, 0]],
    [_STEP_PERMILLE, 18,
        -1,
        [_MEAN_MS, 420,
            1,
            [_MEAN_P_WAVE_PCT, 81, 1, -1]]],
])
