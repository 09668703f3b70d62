"""The main figures of the test part, with their intervals, beside the peers' on the same people."""

from collections.abc import Callable

from wristrate_tools.scoring.chance import Estimate, estimate
from wristrate_tools.scoring.databases import person_of
from wristrate_tools.scoring.markdown_table import table
from wristrate_tools.scoring.peers import PEERS
from wristrate_tools.scoring.results import OURS, Trial, select

# Each figure of a trial, as a count and what that is a share of.
SHARES: dict[str, Callable[[Trial], tuple[int, int]]] = {
    "se": lambda trial: (trial.tally.found, trial.tally.found + trial.tally.missed),
    "ppv": lambda trial: (trial.tally.found, trial.tally.found + trial.tally.false),
    "shown": lambda trial: (trial.ticks.numbers, trial.ticks.total),
    "wrong": lambda trial: (trial.ticks.wrong_numbers, trial.ticks.total),
}
_ROWS = (
    ("MIT-BIH: beats found", "mitdb", "se"),
    ("MIT-BIH: beats that are real", "mitdb", "ppv"),
    ("PTB-XL, Lead I: shown", "ptbxl, Lead I", "shown"),
    ("PTB-XL, Lead I: wrong", "ptbxl, Lead I", "wrong"),
    ("Motion at 0 dB: shown", "motion at 0 dB", "shown"),
    ("Motion at 0 dB: wrong", "motion at 0 dB", "wrong"),
    ("CUDB, hearts about to fibrillate: shown", "cudb", "shown"),
    ("CUDB, hearts about to fibrillate: wrong", "cudb", "wrong"),
)


def interval(trials: list[Trial], figure: str) -> Estimate:
    hits, counts = zip(*map(SHARES[figure], trials), strict=True)
    return estimate((person_of(trial.record) for trial in trials), hits, counts)


def section(trials: list[Trial]) -> str:
    peers = [peer for peer in PEERS if any(trial.detector == peer for trial in trials)]
    rows = []
    for title, work, figure in _ROWS:
        parts = [select(trials, work, detector=by, tuning=False) for by in (OURS, *peers)]
        if all(parts):
            ours, *theirs = (interval(part, figure) for part in parts)
            rows.append([title, ours.people, ours.text(2), *(f"{e.value:.2f}" for e in theirs)])
    return table(["Figure", "People", OURS, *peers], rows)
