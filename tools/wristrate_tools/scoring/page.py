"""The accuracy page of the manual."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import NamedTuple

from wristrate_tools.scoring import (
    at_a_glance,
    ectopics,
    headline_scores,
    noise_plot,
    resolution,
    st,
    verdicts,
)
from wristrate_tools.scoring.markdown_table import table
from wristrate_tools.scoring.peers import PEERS, release
from wristrate_tools.scoring.results import OURS, Trial, figures, select
from wristrate_tools.scoring.trials import LABELLED

_SECTIONS = (headline_scores, ectopics, verdicts, st, resolution)
_PLOT = "img/noise.svg"
_WORST = 5
_BEATS = ("se", "ppv")
_READINGS = ("shown", "wrong")
_COUNTED = ("shown", "wrong", "out_of_range")
_BLINKS = ("median_s", "p95_s", "one_blink")


class _Row(NamedTuple):
    title: str
    work: str
    figures: tuple[str, ...]


# By their places in accuracy.md.
_TABLES = {
    "beats": [
        _Row("MIT-BIH", "mitdb", _BEATS),
        _Row("svdb", "svdb", _BEATS),
        _Row("svdb, 26 more", "svdb-more", _BEATS),
        _Row("cpsc2021", "cpsc2021", _BEATS),
        _Row("CUDB", "cudb", _BEATS),
        _Row("Motion at 6 dB", "motion at 6 dB", _BEATS),
        _Row("Motion at 0 dB", "motion at 0 dB", _BEATS),
        _Row("160 bpm at 6 dB", "160 bpm at 6 dB", _BEATS),
        _Row("160 bpm at 0 dB", "160 bpm at 0 dB", _BEATS),
    ],
    "readings": [
        _Row("MIT-BIH", "mitdb", _READINGS),
        _Row("svdb", "svdb", _READINGS),
        _Row("svdb, 26 more", "svdb-more", _READINGS),
        _Row("PTB-XL, Lead I", "ptbxl, Lead I", _READINGS),
        _Row("Chapman, Lead I", "chapman, Lead I", _READINGS),
        _Row("Chapman, Lead III", "chapman, Lead III", _READINGS),
        _Row("CinC 2011, Lead I", "cinc2011, Lead I", _READINGS),
        _Row("CinC 2011, Lead III", "cinc2011, Lead III", _READINGS),
        _Row("cpsc2021, Lead I with fibrillation", "cpsc2021", _READINGS),
        _Row("CUDB", "cudb", _READINGS),
        _Row("Fingers, the first 600", "cinc2017, agreed", _READINGS),
        _Row("Fingers, the next 1,400", "cinc2017-more, agreed", _READINGS),
        _Row("Fingers in fibrillation", "cinc2017-hard, agreed", _READINGS),
        _Row("Motion at 6 dB", "motion at 6 dB", _READINGS),
        _Row("Motion at 0 dB", "motion at 0 dB", _READINGS),
        _Row("Exercise", "exercise", _READINGS),
        _Row("160 bpm at 6 dB", "160 bpm at 6 dB", _READINGS),
        _Row("160 bpm at 0 dB", "160 bpm at 0 dB", _READINGS),
        _Row("Noisy irregular strips", "strips", _READINGS),
        _Row("The same in unseen noise", "unseen noise", _READINGS),
        _Row("Interpolated beats: shown / wrong / found", "interpolated", (*_READINGS, "found")),
        _Row("No heart: EM, MA and BW alone", "no heart, recorded", _READINGS),
        _Row("No heart: white noise, sines, steps, rails, flat", "no heart, made up", _READINGS),
    ],
    "first": [
        _Row("Wrists at 6 s, shown / wrong", "ecgiddb", _READINGS),
        _Row("The same through `ad8232`", "ecgiddb, ad8232", _READINGS),
        _Row("Fingers, the first 600: a number by 10 s", "cinc2017", ("shown",)),
        _Row("Fingers, the next 1,400: a number by 10 s", "cinc2017-more", ("shown",)),
        _Row("Fingers in fibrillation: a number by 10 s", "cinc2017-hard", ("shown",)),
    ],
    "touch": [
        _Row("Touches with a number at 6 s / by 10 s", "touch", ("at_6_s", "by_10_s")),
        _Row("Their readings, shown / wrong", "touch", _READINGS),
        _Row("Touches with a ventricular beat", "touch", ("ventricular",)),
        _Row("8 mV of hum: shown / wrong / wrong at 8 s", "hum", (*_READINGS, "wrong_at_8_s")),
        _Row("The same with a touch", "hum and touch", (*_READINGS, "wrong_at_8_s")),
    ],
    "blink": [
        _Row("Wrists: median, s / 95th percentile, s / one blink", "blink, ecgiddb", _BLINKS),
        _Row("MIT-BIH: the same", "blink, mitdb", _BLINKS),
        _Row("Blinks a minute in EM, MA and BW", "blink, no heart, recorded", ("blinks_a_minute",)),
        _Row("The same in made-up noise", "blink, no heart, made up", ("blinks_a_minute",)),
    ],
    "fast_wide": [
        _Row("Readings with a number under 100", "vfdb", ("under_100",)),
        _Row("Beats called normal, a minute", "vfdb", ("normal_a_minute",)),
        _Row("611: shown / wrong / out of range", "vfdb 611", _COUNTED),
        _Row("611 from a cold start", "vfdb 611, cold", _COUNTED),
        _Row("421", "vfdb 421", _COUNTED),
        _Row("421 from a cold start", "vfdb 421, cold", _COUNTED),
    ],
}


def write_page(trials: list[Trial], path: Path) -> None:
    sections = "\n\n".join(part.section().strip() for part in _SECTIONS)
    noise_plot.draw(trials, path.parent / _PLOT)
    path.write_text(page_text(trials, sections), "utf-8")


def page_text(trials: list[Trial], sections: str) -> str:
    """`sections` are those that make their own measurements."""
    peers = [name for name in PEERS if any(trial.detector == name for trial in trials)]
    return Template(files(__package__).joinpath("accuracy.md").read_text("utf-8")).substitute(
        {name: _table(trials, rows) for name, rows in _TABLES.items()},
        plot=_PLOT,
        glance=at_a_glance.section(trials),
        versions=", ".join(map(release, peers)) or "left out",
        touches=len(select(trials, "touch")),
        strips=len(select(trials, "strips")),
        worst_beats=_worst_beats(trials),
        worst_readings=_worst_readings(trials),
        computer=sections,
    )


def _table(trials: list[Trial], rows: list[_Row]) -> str:
    def cell(row: _Row, detector: str, tuning: bool | None) -> str:
        if detector == OURS and tuning is None and not select(trials, row.work, tuning=True):
            return "–"
        found = figures(select(trials, row.work, detector=detector, tuning=tuning))
        return " / ".join(f"{found[name]:.2f}" for name in row.figures if name in found) or "–"

    columns = {"All": (OURS, None), "Tuning": (OURS, True), "Test": (OURS, False)}
    works = [row.work for row in rows]
    columns |= {peer: (peer, None) for peer in PEERS if select(trials, *works, detector=peer)}
    cells = ([row.title, *(cell(row, *column) for column in columns.values())] for row in rows)
    return table(["Work", *columns], cells)


def _worst(trials: list[Trial], errors: Callable[[Trial], int]) -> list[Trial]:
    return sorted(select(trials, *LABELLED), key=errors, reverse=True)[:_WORST]


def _names(trial: Trial) -> list[object]:
    return [f"{trial.work} {trial.record}", "tuning" if trial.tuning else "test"]


def _worst_beats(trials: list[Trial]) -> str:
    rows = []
    for trial in _worst(trials, lambda trial: trial.tally.missed + trial.tally.false):
        labels = ", ".join(f"{count} {label}" for label, count in trial.missed.most_common())
        rows.append([*_names(trial), trial.tally.false, trial.tally.missed, labels])
    return table(["Record", "Part", "False", "Missed", "Labels of the missed"], rows)


def _worst_readings(trials: list[Trial]) -> str:
    rows = [
        [*_names(t), t.ticks.total, t.ticks.total - t.ticks.numbers, t.ticks.wrong_numbers]
        for t in _worst(trials, lambda trial: trial.ticks.wrong_numbers)
    ]
    return table(["Record", "Part", "Ticks", "Dashes", "Wrong"], rows)
