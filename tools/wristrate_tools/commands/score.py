"""wristrate score"""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from wristrate_tools.errors import UserError, check_folder_of
from wristrate_tools.scoring.databases import data_folder, database_folder
from wristrate_tools.scoring.peers import require_peers
from wristrate_tools.scoring.results import OURS, Trial, figures, select
from wristrate_tools.scoring.trials import (
    DATABASE_WORKS,
    LABELLED,
    NO_HEART,
    STRESS_WORKS,
    WORKS,
    plan,
    run_plan,
)

_HALVES = {"tuning": True, "test": False, "gross": None}
_BY_RECORD = (*LABELLED, "cudb")
# Every row has these, and some have more.
_COLUMNS = {
    "missed": "missed",
    "false": "false",
    "se": "Se",
    "ppv": "+P",
    "shown": "shown",
    "wrong": "wrong",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "databases",
        nargs="*",
        metavar="WORK",
        help=f"a database: {' '.join(DATABASE_WORKS)} (default: all); "
        f"or one part of --stress: {' '.join(STRESS_WORKS)}",
    )
    add("--peers", action="store_true", help="also run SleepECG, NeuroKit2 and XQRS")
    add("--stress", action="store_true", help="add the harder signals made from those databases")
    add("--half", choices=("tuning", "test"), help="score only this half of each database")
    add("--jobs", type=_count, metavar="N", help="processes to use (default: one for each CPU)")
    add("--page", type=Path, metavar="FILE", help="score everything, and write the accuracy page")
    add("--json", action="store_true", help="write the rows as JSON Lines")
    parser.epilog = "The databases are in the folder that WRISTRATE_DATA names, or else in ./data."


def _count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 1024:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 1024")
    return int(text)


def run(args: argparse.Namespace) -> int:
    _check(args)
    works = list(WORKS) if args.page else args.databases or _databases_present()
    stressed = [NO_HEART, *(name for name in works if name in DATABASE_WORKS)] * args.stress
    planned = plan(["no-heart"] * args.stress + works, stressed)
    if args.page:
        # The page sets the peers beside our test part alone, which halves their work.
        trials = run_plan(planned, False, True, args.jobs)
        trials += run_plan(planned, args.peers, False, args.jobs)
        heartless = run_plan({NO_HEART: ["no-heart"]}, args.peers, True, args.jobs)
        trials += [trial for trial in heartless if trial.detector != OURS]
    else:
        trials = run_plan(planned, args.peers, _HALVES[args.half or "gross"], args.jobs)
    if not args.json:
        print(_line({"work": "work", "record": "record", "detector": "detector"} | _COLUMNS))
    for row in _rows(trials, [args.half] if args.half else list(_HALVES)):
        print(json.dumps(row) if args.json else _line(row))
    if args.page:
        from wristrate_tools.scoring.page import write_page

        write_page(trials, args.page)
    return 0


def _check(args: argparse.Namespace) -> None:
    for name in args.databases:
        if name not in WORKS:
            raise UserError(f"{name} is not scored; choose from {', '.join(WORKS)}")
    if args.page and (args.databases or args.half):
        raise UserError("--page covers both halves of every database; name no work and no --half")
    if args.page:
        check_folder_of(args.page)
        if args.page.is_dir():
            raise UserError(f"{args.page}: it is a folder; give --page a file name")
    if args.peers or args.page:
        require_peers()


def _databases_present() -> list[str]:
    """A folder that an earlier release filled lacks the newer databases."""
    database_folder("mitdb")
    missing = [name for name in DATABASE_WORKS if not (data_folder() / name).is_dir()]
    if missing:
        print(
            f"warning: {data_folder()} lacks {', '.join(missing)}; run make data", file=sys.stderr
        )
    return [name for name in DATABASE_WORKS if name not in missing]


def _rows(trials: list[Trial], halves: list[str]) -> Iterator[dict[str, Any]]:
    """A row for each record that has labelled beats, and totals for each work and detector."""
    for work, detector in dict.fromkeys((trial.work, trial.detector) for trial in trials):
        if work in _BY_RECORD:
            for trial in select(trials, work, detector=detector):
                yield _row(trial.record, [trial])
        for half in halves:
            if chosen := select(trials, work, detector=detector, tuning=_HALVES[half]):
                yield _row(half, chosen)


def _row(record: str, trials: list[Trial]) -> dict[str, Any]:
    names = {"work": trials[0].work, "record": record, "detector": trials[0].detector}
    rounded = {name: round(figure, 2) for name, figure in figures(trials).items()}
    return names | dict.fromkeys(_COLUMNS) | rounded


def _line(row: dict[str, Any]) -> str:
    work, record, detector, *_ = row.values()
    columns = "".join(f"{_cell(row[name]):>7}" for name in _COLUMNS)
    others = list(row.items())[3 + len(_COLUMNS) :]
    more = "".join(f"  {name} {_cell(figure)}" for name, figure in others)
    return f"{work:26}{record:12}{detector:10}{columns}{more}"


def _cell(figure: object) -> str:
    return f"{figure:.2f}" if isinstance(figure, float) else "-" if figure is None else str(figure)
