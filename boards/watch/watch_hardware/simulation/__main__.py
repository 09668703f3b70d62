"""make watch-simulation: write simulation.md and its pictures."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from watch_hardware.paths import PICTURES, WATCH
from watch_hardware.simulation import landing, limits, ngspice, trial, wearing
from watch_hardware.simulation.deck import (
    DRY,
    LOOSE,
    SHUT_DOWN_OHMS,
    SUPPLY_VOLTS,
    Wearer,
    skin,
    through_mask,
)
from watch_hardware.simulation.plot import plot, plot_landing
from watch_hardware.simulation.trial import EXTREMES, WEARERS, Outcome
from wristrate_tools.errors import UserError
from wristrate_tools.scoring import databases
from wristrate_tools.scoring.databases import Record
from wristrate_tools.scoring.markdown_table import table
from wristrate_tools.signals.circuits import CIRCUITS

_GAIN = CIRCUITS["watch"].gain
_HZ = np.geomspace(0.1, 100, 3000)
_PLAYED_S = 11
_LANDINGS = 10
_AT_EACH_LIMIT = 5
_OFFSETS_MV = -250, -100, -30, 0, 10, 20, 30, 40, 50, 60, 100, 250
_DC_LEAD_OFF = replace(limits.USUAL, dc_lead_off=True)


def _circuit_table() -> str:
    heads = "Contacts", "Gain at 10 Hz", "Band, Hz", "Hum, µV", "Hum with DRIVE loose, µV"
    rows = []
    for name, wearer in (WEARERS | EXTREMES).items():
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
    trial.prepare(WEARERS.values(), records)
    for name, wearer in WEARERS.items():
        outcomes = [trial.through_circuit(wearer, record) for record in records]
        errors = trial.st_errors_uv(outcomes, references)
        st = f"{np.median(errors):.0f}; {max(errors):.0f}" if errors else "No ST is given"
        rows.append((name, *_counts(outcomes), str(sum(_clips(wearer, r) for r in records)), st))
    return table(heads, rows)


def _landings_table(records: Sequence[Record]) -> str:
    heads = "Contacts", "Settled, s", "Numbers", "Shown, s", "Off the mean", "Wrong"
    wearers = WEARERS | EXTREMES
    trial.prepare([*wearers.values(), *map(landing.arriving, wearers.values())], records)
    rows = []
    for name, wearer in wearers.items():
        landings = [landing.land(wearer, record) for record in records]
        shown = [each.shown_s for each in landings if each.shown_s]
        rows.append(
            (
                name,
                _median_and_worst([each.settled_s for each in landings]),
                len(shown),
                _median_and_worst(shown),
                sum(each.off_the_mean for each in landings),
                sum(each.wrong for each in landings),
            )
        )
    return table(heads, rows)


def _offsets_table(record: Record) -> str:
    wearers = [replace(limits.USUAL, offset_volts=mv / 1000) for mv in _OFFSETS_MV]
    trial.prepare([*wearers, *map(landing.arriving, wearers)], [record])
    # By chance, an open face may match the finger's trace even before the touch.
    settled = (f"{max(landing.land(wearer, record).settled_s, 0):.1f}" for wearer in wearers)
    return table(("Offset, mV", *map(str, _OFFSETS_MV)), [("Settled, s", *settled)])


def _limits_table(records: Sequence[Record]) -> str:
    heads = "Swept", "Dry face", f"Read there, of {len(records)}", "Insulated face", "DC lead-off"
    rows = []
    for name, sweep in limits.SWEEPS.items():
        wearers = limits.USUAL, through_mask(100e-12, DRY), _DC_LEAD_OFF
        found = trial.in_parallel(limits.limit, [(sweep, wearer) for wearer in wearers])
        at_limit = sweep.vary(limits.USUAL, found[0].value)
        trial.prepare([at_limit], records)
        outcomes = [trial.through_circuit(at_limit, record) for record in records]
        read = sum(bool(each.shown_at_s) and not each.wrong for each in outcomes)
        dry, *others = (_limit_in_words(limit, sweep.unit) for limit in found)
        rows.append((name, dry, read, *others))
    return table(heads, rows)


def _limit_in_words(limit: limits.Limit, unit: str) -> str:
    if not limit.fault:
        return "No limit"
    if not limit.value:
        return f"Always {limit.fault}"
    return f"{float(f'{limit.value:.2g}'):,g} {unit}: {limit.fault}"


def _current_table() -> str:
    heads = "", "On", "Off", "A change of 1 % in the finger's skin gives"
    wearers = {
        "With no offset": replace(limits.USUAL, offset_volts=0),
        "With the skin's own offset": limits.USUAL,
        "The same, with DC lead-off": _DC_LEAD_OFF,
    }
    rows = []
    for name, wearer in wearers.items():
        on = ngspice.direct_amps(wearer)
        off = max(ngspice.direct_amps(wearer, ohms) for ohms in SHUT_DOWN_OHMS)
        moved = replace(wearer, finger=skin(1.01 * wearer.finger.ohms))
        before, after = (np.diff(ngspice.resting_volts(w, "IN_P", "IN_N")) for w in (wearer, moved))
        step_uv = 1e6 * abs(after - before).item()
        rows.append((name, f"{1e9 * on:.1f} nA", f"{1e9 * off:.1f} nA", f"{step_uv:.0f} µV"))
    return table(heads, rows)


def _open_face_table() -> str:
    heads = "Open face", "Numbers", "Files", "Longest on, s", "As a plain rate monitor, s"
    rows = []
    for name, wearer in wearing.OPEN_FACES.items():
        signals = trial.in_parallel(wearing.open_face, product([wearer], wearing.PICKUPS_FARADS))
        worn = [wearing.press(codes, wearing.new_board(wearer)) for codes in signals]
        plain = [wearing.press(codes, {"insulated": wearer.insulated}) for codes in signals]
        longest = (f"{max(each.on_s for each in presses):.0f}" for presses in (worn, plain))
        numbers = sum(bool(each.numbers) for each in worn + plain)
        rows.append((name, numbers, sum(each.files for each in worn), *longest))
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
    records = [databases.load(trial.DATABASE, name).part(0, _PLAYED_S) for name in trial.people()]
    template = Path(__file__).with_name("page.md").read_text("utf-8")
    page = template.format(
        circuit=_circuit_table(),
        limits=_limits_table(records[:_AT_EACH_LIMIT]),
        qrs=limits.LARGE_QRS_MV,
        dropout=limits.DROPOUT_VOLTS,
        current=_current_table(),
        open_face=_open_face_table(),
        pickups=", ".join(f"{1e15 * farads:g}" for farads in wearing.PICKUPS_FARADS),
        played=_PLAYED_S,
        people=len(records),
        readings=_readings_table(records),
        landers=_LANDINGS,
        landings=_landings_table(records[:_LANDINGS]),
        offsets=_offsets_table(records[0]),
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
