"""wristrate score"""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from wristrate_tools.errors import UserError, check_folder_of
from wristrate_tools.scoring.peers import require_peers
from wristrate_tools.scoring.trials import LABELLED, Trial, run_trials, select, total

_DATABASES = (*LABELLED, "ecgiddb", "cinc2017")
_HALVES = {"tuning": True, "test": False, "gross": None}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("databases", nargs="*", metavar="DATABASE", help=f"default: {' '.join(_DATABASES)}")
    add("--peers", action="store_true", help="also run SleepECG, NeuroKit2 and XQRS")
    add("--stress", action="store_true", help="add motion, exercise and signals with no heart")
    add("--page", type=Path, metavar="FILE", help="score everything, and write the accuracy page")
    add("--json", action="store_true", help="write the rows as JSON Lines")
    parser.epilog = "The databases are in the folder that WRISTRATE_DATA names, or else in ./data."


def run(args: argparse.Namespace) -> int:
    for name in args.databases:
        if name not in _DATABASES:
            raise UserError(f"{name} is not scored; choose from {', '.join(_DATABASES)}")
    if args.page and args.databases:
        raise UserError("--page covers every database; name none")
    if args.page:
        check_folder_of(args.page)
        if args.page.is_dir():
            raise UserError(f"{args.page}: it is a folder; give --page a file name")
    if args.peers or args.page:
        require_peers()
    stressed = bool(args.stress or args.page)
    sources = ["no heart"] * stressed + list(dict.fromkeys(args.databases or _DATABASES))
    trials = run_trials(sources, args.peers, stressed)
    if not args.json:
        print(_line("work", "record", "detector", "missed", "false", "Se", "+P", "shown", "wrong"))
    for row in _rows(trials):
        print(json.dumps(row) if args.json else _line(*row.values()))
    if args.page:
        from wristrate_tools.scoring.page import write_page

        write_page(trials, args.page)
    return 0


def _rows(trials: list[Trial]) -> Iterator[dict[str, Any]]:
    """A row for each record that has labelled beats, and totals for each work and detector."""
    for work, detector in dict.fromkeys((trial.work, trial.detector) for trial in trials):
        if work in LABELLED:
            for trial in select(trials, work, detector=detector):
                yield _row(trial.record, [trial])
        for half, tuning in _HALVES.items():
            if chosen := select(trials, work, detector=detector, tuning=tuning):
                yield _row(half, chosen)


def _row(record: str, trials: list[Trial]) -> dict[str, Any]:
    tally, ticks = total(trials)
    has_beats = tally.found + tally.missed > 0
    return {
        "work": trials[0].work,
        "record": record,
        "detector": trials[0].detector,
        "missed": tally.missed if has_beats else None,
        "false": tally.false if has_beats else None,
        "se": round(tally.sensitivity, 2) if has_beats else None,
        "ppv": round(tally.predictivity, 2) if tally.found else None,
        "shown": round(ticks.shown, 2) if ticks.total else None,
        "wrong": round(ticks.wrong, 2) if ticks.total else None,
    }


def _line(work: str, record: str, detector: str, *figures: object) -> str:
    cells = (f"{x:.2f}" if isinstance(x, float) else "-" if x is None else str(x) for x in figures)
    return f"{work:19}{record:12}{detector:10}" + "".join(f"{cell:>7}" for cell in cells)
