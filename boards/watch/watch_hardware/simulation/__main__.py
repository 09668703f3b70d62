"""make watch-simulation: write simulation.md and its pictures."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from tqdm import tqdm

from watch_hardware.paths import PICTURES, WATCH
from watch_hardware.simulation import landing, ngspice, trial
from watch_hardware.simulation.deck import LOOSE, SUPPLY_VOLTS, Wearer
from watch_hardware.simulation.plot import plot, plot_landing
from watch_hardware.simulation.trial import WEARERS, Outcome
from wristrate_tools.errors import UserError
from wristrate_tools.scoring import databases
from wristrate_tools.scoring.databases import Record
from wristrate_tools.scoring.markdown_table import table
from wristrate_tools.signals.circuits import CIRCUITS

_GAIN = CIRCUITS["watch"].gain
_HZ = np.geomspace(0.1, 100, 3000)
_LANDINGS = 10


def _circuit_table() -> str:
    heads = "Contacts", "Gain at 10 Hz", "Band, Hz", "Hum, µV", "Hum with DRIVE loose, µV"
    rows = []
    for name, wearer in WEARERS.items():
        gains = abs(ngspice.gain(wearer, _HZ))
        middle = np.interp(10, _HZ, gains)
        low, high = _HZ[gains > middle / 2**0.5][[0, -1]]
        hums = _hum(wearer), _hum(replace(wearer, drive=LOOSE))
        rows.append((name, f"{middle:.0f}", f"{low:.2f} to {high:.0f}", *hums))
    return table(heads, rows)


def _hum(wearer: Wearer) -> str:
    microvolts = 1e6 * ngspice.hum_volts(wearer) / _GAIN
    return f"{microvolts:.1f}" if microvolts < 10 else f"{microvolts:.0f}"


def _readings_table(records: Sequence[Record]) -> str:
    heads = (
        "Contacts",
        "Number at 6 s",
        "By 10 s",
        "Wrong",
        "Clipped",
        "ST error, median; worst, µV",
    )
    references = [trial.without_circuit(record) for record in records]
    rows = [("No circuit", *_counts(references), "", "")]
    for name, wearer in WEARERS.items():
        counted = tqdm(records, name, leave=False, disable=None)
        outcomes = [trial.through_circuit(wearer, record) for record in counted]
        errors = trial.st_errors_uv(outcomes, references)
        st = f"{np.median(errors):.0f}; {max(errors):.0f}" if errors else "No ST is given"
        rows.append((name, *_counts(outcomes), str(sum(_clips(wearer, r) for r in records)), st))
    return table(heads, rows)


def _landings_table(records: Sequence[Record]) -> str:
    heads = (
        "Contacts",
        "Lead-off falls, ms",
        "Settled, s",
        "Numbers",
        "Shown, s",
        "Off the mean",
        "Wrong",
    )
    rows = []
    for name, wearer in WEARERS.items():
        landings = [landing.land(wearer, record) for record in records]
        noticed = [1000 * each.noticed_s for each in landings if each.noticed_s is not None]
        shown = [each.shown_s for each in landings if each.shown_s]
        rows.append(
            (
                name,
                f"{max(noticed):.0f}" if noticed else "Always low",
                _median_and_worst([each.settled_s for each in landings]),
                len(shown),
                _median_and_worst(shown),
                sum(each.off_the_mean for each in landings),
                sum(each.wrong for each in landings),
            )
        )
    return table(heads, rows)


def _median_and_worst(seconds: Sequence[float]) -> str:
    return f"{np.median(seconds):.1f}; {max(seconds):.1f}"


def _counts(outcomes: Sequence[Outcome]) -> tuple[int, int, int]:
    times = np.array([outcome.shown_at_s or np.inf for outcome in outcomes])
    return sum(times <= 6), sum(times <= 10), sum(outcome.wrong for outcome in outcomes)


def _clips(wearer: Wearer, record: Record) -> bool:
    swing = abs(trial.pins(wearer, record).ecg_volts - SUPPLY_VOLTS / 2).max()
    return bool(swing > 0.999 * trial.SWING_VOLTS)


def main() -> None:
    records = [databases.load(trial.DATABASE, name) for name in trial.people()]
    template = Path(__file__).with_name("page.md").read_text("utf-8")
    page = template.format(
        circuit=_circuit_table(),
        people=len(records),
        readings=_readings_table(records),
        landers=_LANDINGS,
        landings=_landings_table(records[:_LANDINGS]),
        settled=landing.SETTLED_MV,
        static=landing.STATIC_VOLTS,
        within=trial.WITHIN_BPM,
        swing=f"{1000 * trial.SWING_VOLTS / _GAIN:.1f}",
    )
    (WATCH / "simulation.md").write_text(page, "utf-8")
    plot(records[0], PICTURES / "simulation.svg")
    plot_landing(records[0], PICTURES / "landing.svg")


if __name__ == "__main__":
    try:
        main()
    except UserError as error:
        sys.exit(str(error))
