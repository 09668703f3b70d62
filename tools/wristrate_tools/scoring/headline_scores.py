"""The headline against cardiologists' statements, as a section of the accuracy page."""

from collections.abc import Collection
from typing import NamedTuple

import pandas as pd

from wristrate_tools.playback import headlines, results
from wristrate_tools.scoring import headline_cases, interruptions, widths
from wristrate_tools.scoring.chance import Estimate, estimate
from wristrate_tools.scoring.markdown_table import table

_NOT_READ = (results.POOR, results.TOO_SHORT, results.NO_ECG)
_EVENTS = (headlines.PAUSE, headlines.DROPPED_BEATS, headlines.VENTRICULAR_RUN)
_LEFT_OUT = (headlines.PAUSE, headlines.DROPPED_BEATS)
_REGULAR, _IRREGULAR = (results.REGULAR,), (results.IRREGULAR,)


class Figure(NamedTuple):
    """The share of those in any of `groups` that get one of `headlines`."""

    groups: Collection[str]
    headlines: Collection[str]
    of_those_read: bool = False


FIGURES = {
    "Worrying rhythms called regular": Figure(["worrying"], _REGULAR),
    "Normal ECGs called regular": Figure(["normal"], _REGULAR),
    "Fibrillation called irregular": Figure(["fibrillation"], _IRREGULAR),
    "The same on fingers, of those read": Figure(["finger A"], _IRREGULAR, True),
    "The same in long recordings, of those read": Figure(["long fibrillation"], _IRREGULAR, True),
    "Extra beats or breathing called irregular": Figure(["extra or breathing"], _IRREGULAR),
    "Normal fingers called irregular, of those read": Figure(["finger N"], _IRREGULAR, True),
    "Normal fingers called regular, of those read": Figure(["finger N"], _REGULAR, True),
    "Left bundle-branch block not read": Figure(["CLBBB"], _NOT_READ),
    "Left bundle-branch block called regular": Figure(["CLBBB"], _REGULAR),
    "Blocked beats called dropped": Figure(["blocked"], (headlines.DROPPED_BEATS,)),
    "Standstills called a pause": Figure(["standstill"], (headlines.PAUSE,)),
    "Either called regular": Figure(interruptions.OF_THE_HEART, _REGULAR),
    "Normal fingers given a pause, dropped beats or a run": Figure(["finger N"], _EVENTS),
    "Modelled touches given one of those": Figure(["touch"], _EVENTS),
    "Faults of the signal given a pause or dropped beats": Figure(
        interruptions.OF_THE_SIGNAL, _LEFT_OUT
    ),
}
_DIAGNOSES = {
    "normal": "Normal",
    "SARRH": "Sinus arrhythmia",
    "SBRAD": "Sinus bradycardia",
    "STACH": "Sinus tachycardia",
    "PAC": "Early atrial beats",
    "PVC": "Ventricular beats",
    "BIGU": "Bigeminy",
    "TRIGU": "Trigeminy",
    "AFIB": "Atrial fibrillation",
    "AFLT": "Atrial flutter",
    "SVTAC": "Supraventricular tachycardia",
    "PSVT": "The same, paroxysmal",
    "2AVB": "Second-degree block",
    "3AVB": "Complete block",
    "CLBBB": "Left bundle-branch block",
    "CRBBB": "Right bundle-branch block",
    "WPW": "Pre-excitation",
    "PACE": "Paced",
}

_METHOD = """\
Each figure is a share of half minutes, played from a cold start, with its 95 % interval. The first
rows are of PTB-XL's Lead I. Its ECGs last 10 s, so their whole beats are repeated to fill half a
minute. The fit never sees that repeat, and fold 8, the test part, had no part in any choice.

- *Worrying* is fibrillation, a supraventricular tachycardia, second- or third-degree block,
  bigeminy or trigeminy. Paced ECGs are left out of *fibrillation*.
- *Extra beats or breathing* is early beats of either kind, or sinus arrhythmia, with no
  fibrillation or flutter. *Normal* is a normal ECG in sinus rhythm with none of these.
- *Fingers* are the CinC 2017 recordings of 30 s or more. *Long recordings* are the fibrillation of
  MIT-BIH and cpsc2021, cut into half minutes.
- *Blocked beats* and *standstills* are made by taking waves out of normal ECGs. *Faults* are made
  in normal fingers: a value that is held, a finger that lifts unmarked, or lost samples."""
_BY_DIAGNOSIS = """\
The next table gives the headlines of all the PTB-XL ECGs that have each statement. An ECG may have
several. The watch names no diagnosis, and some of these cannot be seen in Lead I."""


def members(told: pd.DataFrame, groups: Collection[str]) -> pd.DataFrame:
    return told[[not own.isdisjoint(groups) for own in told.groups]]


def measure(told: pd.DataFrame, figure: Figure) -> Estimate:
    chosen = members(told, figure.groups)
    if figure.of_those_read:
        chosen = chosen[~chosen.headline.isin(_NOT_READ)]
    return estimate(chosen.person, chosen.headline.isin(figure.headlines), [1] * len(chosen))


def section() -> str:
    told = headline_cases.play(headline_cases.all_sources())
    rows = []
    for title, figure in FIGURES.items():
        tuning, test = (measure(told[told.tuning == part], figure) for part in (True, False))
        rows.append([title, tuning.text(), tuning.total, test.text(), test.total, test.people])
    heads = ["Figure", "Tuning", "Count", "Test", "Count", "People"]
    return "\n\n".join(
        [
            "## The headline",
            _METHOD,
            table(heads, rows),
            _BY_DIAGNOSIS,
            by_diagnosis(told),
            _p_waves(told[~told.tuning]),
            widths.section(),
        ]
    )


def by_diagnosis(told: pd.DataFrame) -> str:
    names = [name for name in headlines.BY_CODE.values() if name not in _NOT_READ]
    rows = []
    for group, title in _DIAGNOSES.items():
        its = members(told, [group]).headline
        shares = [*(its == name for name in names), its.isin(_NOT_READ)]
        rows.append(
            [title, len(its), *(f"{100 * s.mean():.0f}" if s.any() else "" for s in shares)]
        )
    return table(["Statement", "ECGs", *(f"`{name}`" for name in names), "Not read"], rows)


def _p_waves(told: pd.DataFrame) -> str:
    titles = {
        "normal": "Normal ECGs",
        "fibrillation": "Fibrillation",
        "finger N": "Normal fingers",
        "finger A": "Fingers in fibrillation",
    }
    rows = []
    for group, title in titles.items():
        answers = members(told, [group]).p_wave.tolist()
        shares = (100 * answers.count(answer) / len(answers) for answer in (True, False, None))
        rows.append([title, len(answers), *(f"{share:.1f}" for share in shares)])
    return table(["`p_wave`, test part", "Count", "true", "false", "null"], rows)
