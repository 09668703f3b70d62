"""python -m wristrate_tools.fit.headline [clarity|waves|width]

Run it after the detector's and the computer's fits, as it rests on their scores.
"""

import sys
from collections.abc import Iterable
from itertools import chain

from tqdm import tqdm

from wristrate_tools.fit.classification import beat_examples
from wristrate_tools.fit.classification.beat_training_set import (
    TrainingSignal,
    heartless_signals,
    training_set,
    wrapped_signals,
)
from wristrate_tools.fit.forests.table import Fitted, write_table, write_weights
from wristrate_tools.fit.headline import clarity, width
from wristrate_tools.fit.headline.fast_wide import fast_wide, tremor
from wristrate_tools.fit.headline.flutter import drawn_flutters, trembling_fingers
from wristrate_tools.paths import FIRMWARE_PACKAGE

WAVE_TABLE = FIRMWARE_PACKAGE / "computer" / "wave_models.py"
_CLARITY_TABLE = FIRMWARE_PACKAGE / "computer" / "clarity_model.py"
_WIDTH_TABLE = FIRMWARE_PACKAGE / "computer" / "width_model.py"


def wave_forest(taught: Iterable[TrainingSignal]) -> Fitted:
    """It prints how the forest does on people whom it has not seen."""
    forest, windows = fast_wide(taught)
    known = windows[windows.inside | windows.clear].assign(called=100 * (windows.points > 0))
    shares = known.pivot_table("called", "topic", "inside").round(1)
    print(f"\nHeld out, in % of windows called fast and wide:\n{shares.to_string(na_rep='')}")
    return forest


def tremor_forest(taught: Iterable[TrainingSignal]) -> Fitted:
    """Likewise."""
    forest, windows = tremor(taught)
    shares = 100 * windows.groupby("topic").called.mean()
    print(f"\nHeld out, in % of windows called a tremor:\n{shares.round(1).to_string()}")
    return forest


def fit_waves() -> None:
    made = chain(training_set(), heartless_signals(), wrapped_signals(), drawn_flutters())
    signals = list(tqdm(made, "Waves", leave=False, disable=None))
    alike = chain((signal for signal in signals if signal.episodes), trembling_fingers())
    write_table([wave_forest(signals), tremor_forest(alike)], WAVE_TABLE)


def fit_clarity() -> None:
    signals = tqdm(clarity.training_signals(), "Clarity", leave=False, disable=None)
    epochs = clarity.epoch_means(beat_examples.examine(signals))
    weights = clarity.fit_weights(epochs)
    shares = 100 * clarity.is_poor(epochs, weights).groupby(epochs.topic).mean()
    print(f"\nIn % of epochs called poor:\n{shares.round(1).to_string()}")
    write_weights(weights, clarity.ABOUT, _CLARITY_TABLE)


def fit_width() -> None:
    write_weights(width.fit_weights(), width.ABOUT, _WIDTH_TABLE)


if __name__ == "__main__":
    fits = {"clarity": fit_clarity, "waves": fit_waves, "width": fit_width}
    for name in sys.argv[1:] or fits:
        fits[name]() if name in fits else sys.exit(__doc__)
