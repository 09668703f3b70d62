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
    -6,
    [_STEP_PERMILLE, 79,
        -6,
        [_ECHO_PCT, 66,
            7,
            [_MEAN_MS, 926, 24, 15]]],
    [_ECHO_PERMILLE, 57,
        [_TREMOR_PERMILLE, 34,
            -5,
            [_MEAN_MS, 862, 1, -3]],
        8],
    [_ECHO_PERMILLE, 52,
        [_STEP_PERMILLE, 109, -5, 0],
        [_MEAN_P_WAVE_PCT, 74, 7, 0]],
    [_STEP_PERMILLE, 96,
        [_SCATTER_PERMILLE, 63, -5, -1],
        [_ECHO_PCT, 81, 0, 6]],
    [_STEP_PERMILLE, 47,
        -5,
        [_MEAN_P_WAVE_PCT, 108,
            [_MEAN_MS, 897, 6, 2],
            -1]],
    [_MEAN_P_WAVE_PCT, 80,
        [_MEAN_MS, 897, 5, 0],
        [_ECHO_PERMILLE, 66, -5, 0]],
    [_ECHO_PCT, 85,
        [_MEAN_MS, 788, 0, -4],
        [_DOUBTFUL_INTERVALS, 1, 4, 0]],
    [_STEP_PERMILLE, 47,
        -4,
        [_ECHO_PERMILLE, 75,
            [_MEAN_P_WAVE_PCT, 113, 2, -1],
            3]],
    [_STEP_PERMILLE, 109,
        [_ECHO_PERMILLE, 43, -3, -1],
        [_MEAN_MS, 981, 3, 0]],
    [_MEAN_MS, 768,
        [_MEAN_P_WAVE_PCT, 132,
            [_TREMOR_PERMILLE, 28, 1, 4],
            0],
        -2],
    [_STEP_PERMILLE, 47,
        -3,
        [_STEP_PERMILLE, 109,
            0,
            [_ECHO_PCT, 81, 1, 3]]],
    [_MEAN_P_WAVE_PCT, 86,
        [_MEAN_MS, 897, 3, 0],
        [_ECHO_PERMILLE, 66, -3, 0]],
    [_ECHO_PCT, 64,
        -2,
        [_MEAN_P_WAVE_PCT, 132,
            [_MEAN_MS, 879, 3, 1],
            -1]],
    [_MEAN_P_WAVE_PCT, 74,
        2,
        [_MEAN_MS, 569,
            0,
            [_STEP_PERMILLE, 113, -3, -1]]],
    [_ECHO_PERMILLE, 75,
        [_MEAN_P_WAVE_PCT, 132,
            [_MEAN_MS, 879, 1, -1],
            -2],
        2],
    [_STEP_PERMILLE, 47,
        -2,
        [_MEAN_MS, 862,
            [_MEAN_P_WAVE_PCT, 124, 3, 1],
            0]],
    [_ECHO_PCT, 61,
        [_STEP_PERMILLE, 124, -2, -1],
        [_DOUBTFUL_INTERVALS, 1, 1, -1]],
    [_MEAN_MS, 588,
        [_ECHO_PCT, 64, 0, 3],
        [_MEAN_P_WAVE_PCT, 80, 0, -2]],
    [_ECHO_PCT, 61,
        [_STEP_PERMILLE, 124, -2, 0],
        [_STEP_PERMILLE, 109, 0, 1]],
    [_ECHO_PCT, 58,
        [_TREMOR_PERMILLE, 39, -2, 0],
        [_STEP_PERMILLE, 109, 0, 1]],
    [_MEAN_MS, 879,
        [_STEP_PERMILLE, 18, 0, 1],
        [_SCATTER_PERMILLE, 75, -2, 0]],
    [_MEAN_P_WAVE_PCT, 132,
        [_STEP_PERMILLE, 18, 0, 1],
        [_SCATTER_PERMILLE, 73, -2, 0]],
    [_ECHO_PERMILLE, 77,
        [_MEAN_P_WAVE_PCT, 132,
            0,
            [_SCATTER_PERMILLE, 73, -2, -1]],
        1],
    [_STEP_PERMILLE, 18,
        -1,
        [_MEAN_MS, 420,
            1,
            [_STEP_PERMILLE, 113, -1, 1]]],
])
