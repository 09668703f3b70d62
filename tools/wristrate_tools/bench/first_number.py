"""python -m wristrate_tools.bench.first_number: what an earlier first number costs.

Each wrist recording is played under modelled touches, through the watch's circuit, from the moment
at which its sampling starts. The beats are model-labelled.
"""

import sys
from array import array
from collections.abc import Sequence

import numpy as np

from wristrate.meter import Meter
from wristrate.sampling import BLOCK, SAMPLE_HZ
from wristrate_tools.errors import UserError
from wristrate_tools.scoring import databases
from wristrate_tools.scoring.peers import model_labelled
from wristrate_tools.scoring.readings import is_wrong
from wristrate_tools.scoring.stress import noise_at, random_for
from wristrate_tools.signals.front_end import describe, digitise
from wristrate_tools.signals.recording import Codes
from wristrate_tools.signals.touch import touched

_CIRCUIT = "watch"
_TOUCHES = 3
# In seconds from the press: the first sample, and the first two updates.
_TIMINGS = {
    "The processor's start, as the watch does": (0.75, (6.45, 8.75)),
    "The first sample": (0.75, (6.75, 8.75)),
    "The first sample, with every part loaded before it": (2.4, (8.4, 10.4)),
}


def numbers_at(codes: Codes, start_s: float, updates_s: Sequence[float]) -> list[int]:
    """0 for dashes."""
    meter, numbers = Meter(describe(_CIRCUIT), lambda beat: None), []
    sampled = codes[round(start_s * SAMPLE_HZ) :]
    for update_s in updates_s:
        while (count := meter.history.count) < round((update_s - start_s) * SAMPLE_HZ):
            meter.process(array("H", sampled[count : count + BLOCK].tobytes()))
        numbers.append(meter.read())
    return numbers


def main() -> None:
    muscle = noise_at("MA", databases.NOISE_HZ)
    loaded = (databases.load("ecgiddb", name) for name in databases.record_names("ecgiddb"))
    outcomes: dict[str, list[tuple[bool, ...]]] = {name: [] for name in _TIMINGS}
    for record in filter(None, map(model_labelled, loaded)):
        random = random_for(record)
        for _ in range(_TOUCHES):
            touch = touched(record.millivolts, record.fs, random, muscle, front_end=_CIRCUIT)
            codes = np.concatenate(list(digitise(touch, _CIRCUIT)[1]))
            for name, (start_s, updates_s) in _TIMINGS.items():
                first, second = numbers_at(codes, start_s, updates_s)
                wrong = bool(first) and is_wrong(first, record.beats, updates_s[0])
                outcomes[name].append((bool(first), wrong, bool(first or second)))
    print("| Blank time counted from | First update | A number then | Wrong | One by the next |")
    print("|---|--:|--:|--:|--:|")
    for name, rows in outcomes.items():
        shares = " | ".join(f"{100 * share:.1f} %" for share in np.mean(rows, axis=0))
        print(f"| {name} | {_TIMINGS[name][1][0]} s | {shares} |")
    print(f"\n{len(rows)} touches")


if __name__ == "__main__":
    try:
        main()
    except UserError as error:
        sys.exit(str(error))
