"""python -m wristrate_tools.fit.classification"""

from collections.abc import Sequence

import pandas as pd
from tqdm import tqdm

from wristrate.computer import ectopic_features, rhythm_features, wave_features
from wristrate_tools.fit.classification import beat_examples, beat_kinds
from wristrate_tools.fit.classification.beat_examples import Examples
from wristrate_tools.fit.classification.beat_training_set import TrainingSignal, training_set
from wristrate_tools.fit.classification.early import early
from wristrate_tools.fit.classification.irregular import irregular, p_wave
from wristrate_tools.fit.forests.held_out import Mask
from wristrate_tools.fit.forests.table import Fitted, write_table
from wristrate_tools.fit.headline.__main__ import WAVE_TABLE, wave_forest
from wristrate_tools.paths import FIRMWARE_PACKAGE

# Each module of features has a table of its own.
_TABLES = {
    ectopic_features: FIRMWARE_PACKAGE / "computer" / "ectopic_models.py",
    rhythm_features: FIRMWARE_PACKAGE / "computer" / "rhythm_models.py",
    wave_features: WAVE_TABLE,
}


def main() -> None:
    write_tables(forests())


def forests() -> list[Fitted]:
    """All of them. It prints how they do on people whom they have not seen."""
    examples = beat_examples.examine(
        tqdm(training_set(), "Examining beats", leave=False, disable=None)
    )
    return firmware_forests(examples)


def write_tables(fitted: Sequence[Fitted]) -> None:
    for features, path in _TABLES.items():
        if its_forests := [forest for forest in fitted if forest.features is features]:
            write_table(its_forests, path)


def firmware_forests(examples: Examples) -> list[Fitted]:
    ventricular_forest, ventricular = beat_kinds.ventricular(examples)
    normal_forest, normal = beat_kinds.normal(examples, ventricular)
    early_forest, called_early = early(examples, normal)
    irregular_forest, epochs = irregular(examples, normal, ventricular)
    p_wave_forest, led = p_wave(epochs)
    _print_beats(examples, normal, ventricular, called_early)
    whole = epochs[epochs.whole]
    _print("epochs called irregular", whole.pivot_table("called", "topic", "irregular"))
    _print("epochs with a P wave", led[led.whole].pivot_table("called", "topic", "rhythm"))
    return [ventricular_forest, normal_forest, early_forest, irregular_forest, p_wave_forest]


def report_forest(taught: Sequence[TrainingSignal]) -> Fitted:
    return wave_forest(taught)


def _print_beats(examples: Examples, normal: Mask, ventricular: Mask, called_early: Mask) -> None:
    beats = examples.beats.assign(normal=normal, ventricular=ventricular, called_early=called_early)
    is_ventricular = beats.truth == beat_examples.VENTRICULAR
    labelled = ~beats.truth.isin((beat_examples.UNLABELLED, beat_examples.NOT_NORMAL))
    signals = beats.groupby(["topic", "signal"])
    shares = {
        "V Se": beats[is_ventricular].groupby("topic").ventricular.mean(),
        "V +P": is_ventricular[ventricular & labelled].groupby(beats.topic).mean(),
        "signals with V": signals.ventricular.max().groupby("topic").mean(),
        "early Se": beats[beats.early].groupby("topic").called_early.mean(),
        "early +P": beats[called_early & labelled].groupby("topic").early.mean(),
        "with early": signals.called_early.max().groupby("topic").mean(),
        "unknown": (~beats.normal & ~beats.ventricular).groupby(beats.topic).mean(),
        "fast wide, normal": beats[beats.fast_wide].groupby("topic").normal.mean(),
    }
    _print("the beats detected", pd.DataFrame(shares))


def _print(title: str, shares: pd.DataFrame) -> None:
    print(f"\nHeld out, in % of {title}:\n{(100 * shares).round(1).to_string(na_rep='')}")


if __name__ == "__main__":
    main()
