"""The accuracy page of the manual."""

from collections.abc import Callable
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import NamedTuple

from wristrate_tools.scoring import ectopics, noise_plot, resolution, st
from wristrate_tools.scoring.beats import Tally, per_cent
from wristrate_tools.scoring.markdown_table import table
from wristrate_tools.scoring.peers import PEERS
from wristrate_tools.scoring.readings import Ticks
from wristrate_tools.scoring.trials import LABELLED, MOTION, OURS, Trial, select, total

_PLOT = "img/noise.svg"
_WORST = 8


def _beats(tally: Tally, ticks: Ticks) -> tuple[float, ...]:
    return tally.sensitivity, tally.predictivity


def _readings(tally: Tally, ticks: Ticks) -> tuple[float, ...]:
    return ticks.shown, ticks.wrong


def _right(tally: Tally, ticks: Ticks) -> tuple[float, ...]:
    return (per_cent(ticks.numbers - ticks.wrong_numbers, ticks.total),)


def _shown(tally: Tally, ticks: Ticks) -> tuple[float, ...]:
    return (ticks.shown,)


class _Row(NamedTuple):
    """Each figure's target is a least value, or a greatest one if it is under 50."""

    title: str
    works: list[str]
    figures: Callable[[Tally, Ticks], tuple[float, ...]]
    targets: tuple[float, ...] = ()


_TABLES = {
    "beats": [
        _Row("MIT-BIH", ["mitdb"], _beats, (99.8, 99.8)),
        _Row("svdb", ["svdb"], _beats, (99.8, 99.8)),
        _Row("cpsc2021", ["cpsc2021"], _beats),
        _Row("Motion at 6 dB", ["motion at 6 dB"], _beats),
        _Row("Motion at 0 dB", ["motion at 0 dB"], _beats),
    ],
    "readings": [
        _Row("MIT-BIH", ["mitdb"], _readings),
        _Row("svdb", ["svdb"], _readings, (97, 0.2)),
        _Row("cpsc2021, Lead I with fibrillation", ["cpsc2021"], _readings, (95, 0.5)),
        _Row("CinC 2017 fingers, model-labelled", ["cinc2017, agreed"], _readings, (95, 0.5)),
        _Row("Motion, both levels", [*MOTION], _readings, (65, 1)),
        _Row("Motion at 6 dB", ["motion at 6 dB"], _readings),
        _Row("Motion at 0 dB", ["motion at 0 dB"], _readings),
        _Row("Exercise", ["exercise"], _readings, (95, 0.5)),
    ],
    "first": [
        _Row("ECG-ID wrists, right at 6 s", ["ecgiddb"], _right, (95,)),
        _Row("The same through `ad8232`", ["ecgiddb, ad8232"], _right, (95,)),
        _Row("CinC 2017 fingers, a number by 10 s", ["cinc2017"], _shown, (90,)),
    ],
    "no_heart": [
        _Row("EM, MA and BW alone", ["no heart, recorded"], _shown, (0.5,)),
        _Row("White noise, sines, steps, rails, flat", ["no heart, made up"], _shown, (0.5,)),
    ],
}


def write_page(trials: list[Trial], path: Path) -> None:
    peers = [name for name in PEERS if any(trial.detector == name for trial in trials)]
    heads = ["Work", "Target", "All", "Tuning", "Test", *peers]
    parts = {
        name: table(heads, (_cells(trials, row, peers) for row in rows))
        for name, rows in _TABLES.items()
    }
    packages = ("sleepecg", "neurokit2", "wfdb") if peers else ()
    text = Template(files(__package__).joinpath("accuracy.md").read_text("utf-8")).substitute(
        parts,
        plot=_PLOT,
        versions=", ".join(f"{name} {version(name)}" for name in packages) or "left out",
        worst_beats=_worst_beats(trials),
        worst_readings=_worst_readings(trials),
        computer="\n\n".join(part.section().strip() for part in (ectopics, st, resolution)),
    )
    noise_plot.draw(trials, path.parent / _PLOT)
    path.write_text(text, "utf-8")


def _cells(trials: list[Trial], row: _Row, peers: list[str]) -> list[str]:
    def cell(detector: str, tuning: bool | None = None) -> str:
        chosen = select(trials, *row.works, detector=detector, tuning=tuning)
        if not chosen:
            return "–"
        figures = row.figures(*total(chosen))
        text = " / ".join(f"{figure:.2f}" for figure in figures)
        pairs = zip(figures, row.targets, strict=False)
        missed = any(figure > goal if goal < 50 else figure < goal for figure, goal in pairs)
        return f"**{text}** (missed)" if missed and detector == OURS and tuning is None else text

    target = " / ".join(f"{'≤' if goal < 50 else '≥'} {goal:g}" for goal in row.targets)
    return [row.title, target, cell(OURS), cell(OURS, True), cell(OURS, False), *map(cell, peers)]


def _worst(trials: list[Trial], errors: Callable[[Trial], int]) -> list[Trial]:
    return sorted(select(trials, *LABELLED), key=errors, reverse=True)[:_WORST]


def _names(trial: Trial) -> list[object]:
    return [f"{trial.work} {trial.record}", "tuning" if trial.tuning else "test"]


def _worst_beats(trials: list[Trial]) -> str:
    rows = []
    for trial in _worst(trials, lambda trial: trial.tally.missed + trial.tally.false):
        labels = ", ".join(f"{count} {label}" for label, count in trial.missed.most_common())
        rows.append([*_names(trial), trial.tally.false, trial.tally.missed, labels])
    return table(["Record", "Half", "False", "Missed", "Labels of the missed"], rows)


def _worst_readings(trials: list[Trial]) -> str:
    rows = [
        [*_names(t), t.ticks.total, t.ticks.total - t.ticks.numbers, t.ticks.wrong_numbers]
        for t in _worst(trials, lambda trial: trial.ticks.wrong_numbers)
    ]
    return table(["Record", "Half", "Ticks", "Dashes", "Wrong"], rows)
