"""Holds the figures of one work of `wristrate score` to their floors."""

from wristrate_tools.scoring.results import figures, select
from wristrate_tools.scoring.trials import plan, run_plan

# Of every other figure, less is better.
MORE_IS_BETTER = {"se", "ppv", "shown", "at_6_s", "by_10_s", "one_blink"}


def assert_floors(work, floors):
    """`floors` gives the limit of each figure, for a row's name or a tuple of rows to sum."""
    # One process, as pytest shares the works among the CPUs.
    trials = run_plan(plan([work]), processes=1)
    broken = []
    for rows, limits in floors.items():
        found = figures(select(trials, *([rows] if isinstance(rows, str) else rows)))
        for name, limit in limits.items():
            if not (found[name] >= limit if name in MORE_IS_BETTER else found[name] <= limit):
                broken.append(f"{rows}: {name} is {found[name]:.2f}, past {limit}")
    assert not broken, "\n".join(broken)
