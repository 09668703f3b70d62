"""Wrong against shown, as the motion grows, on the test part."""

from pathlib import Path

from wristrate_tools.manual.plotting import new_figure, save
from wristrate_tools.scoring.peers import PEERS
from wristrate_tools.scoring.trials import MOTION, OURS, STRESSED, Trial, select, total


def draw(trials: list[Trial], path: Path) -> None:
    levels = {"clean": STRESSED} | {f"{db} dB": (work,) for work, db in MOTION.items()}
    figure = new_figure(7, 4)
    axes = figure.subplots()
    for detector in (OURS, *PEERS):
        chosen = (
            select(trials, *works, detector=detector, tuning=False) for works in levels.values()
        )
        points = [total(part)[1] for part in chosen]
        if points[0].total:
            axes.plot([p.shown for p in points], [p.wrong for p in points], "o-", label=detector)
        if detector == OURS:
            for name, point in zip(levels, points, strict=True):
                place = (point.shown, point.wrong)
                axes.annotate(name, place, (-4, 7), textcoords="offset points", ha="right")
    axes.set(xlabel="Shown, % of ticks", ylabel="Wrong, % of ticks", xlim=(60, 101), yscale="log")
    axes.set_ylim(0.1, 100)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.legend(loc="upper left")
    axes.grid(alpha=0.3)
    save(figure, path)
