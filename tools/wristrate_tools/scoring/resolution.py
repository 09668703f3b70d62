"""What an 8-bit ADC would cost: python -m wristrate_tools.scoring.resolution"""

import sys
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from tqdm import tqdm

from wristrate_tools.errors import UserError
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.scoring import databases
from wristrate_tools.scoring.beats import Tally, score_beats
from wristrate_tools.scoring.markdown_table import table

_BOARD_BITS = {"Every board here": 12, "A port that reads only 8 bits": 8}
_SCORED_S = 600
_SETTLING_S = 6


def score_resolutions(names: Iterable[str], seconds: int = _SCORED_S) -> dict[int, Tally]:
    """Beats in the start of these MIT-BIH records, through the AD8232, for each ADC."""
    tallies = dict.fromkeys(_BOARD_BITS.values(), Tally())
    for name in names:
        whole = databases.load("mitdb", name)
        inside = whole.beats < seconds
        record = replace(whole, beats=whole.beats[inside], labels=whole.labels[inside])
        signal = whole.recording().part(0, seconds + 1)
        for bits in tallies:
            found = analyze(signal, "ad8232", settings={"computer": False}, adc_bits=bits).beats
            times = np.array([beat.t for beat in found if beat.t < seconds])
            tallies[bits] += score_beats(record, times, _SETTLING_S)
    return tallies


def section() -> str:
    """Markdown for the accuracy page."""
    names = databases.record_names("mitdb")
    tallies = score_resolutions(tqdm(names, "ADC resolution", leave=False, disable=None))
    rows = [
        (board, bits, f"{tallies[bits].sensitivity:.2f}", f"{tallies[bits].predictivity:.2f}")
        for board, bits in _BOARD_BITS.items()
    ]
    return (
        f"## ADC resolution\n\nThe first {_SCORED_S // 60} minutes of each of {len(names)} MIT-BIH "
        f"records, scored from {_SETTLING_S} s on, through the\n`ad8232` model with its clipping."
        f"\n\n{table(('ADC', 'Bits', 'Se %', '+P %'), rows)}\n"
    )


if __name__ == "__main__":
    try:
        print(section())
    except UserError as error:
        sys.exit(f"resolution: {error}")
