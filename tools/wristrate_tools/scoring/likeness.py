"""How often a half minute is said to be no ECG. Run it with python -m; it prints a table."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from wristrate_tools.scoring import databases
from wristrate_tools.signals import other_signals as made_up
from wristrate_tools.signals import synthetic
from wristrate_tools.signals.likeness import not_an_ecg
from wristrate_tools.signals.recording import Recording

_LONG = ("mitdb", "svdb", "cpsc2021", "qtdb", "vfdb", "cudb")
_SHORT = ("ecgiddb", "ludb", "chapman")
_MADE_UP_OF_EACH = 100
_SECONDS = made_up.SECONDS


def _kind(database: str, part: databases.Record) -> str:
    if part.flutter or any(episode.rhythm in databases.FAST_WIDE for episode in part.episodes):
        return "With ventricular tachycardia, flutter or fibrillation"
    if database == "mitdb" and part.name in databases.MITDB_PACED:
        return "Paced"
    return "Other ECGs"


def _real() -> Iterator[tuple[str, bool, Recording]]:
    """Each with its kind, and whether it is for tuning."""
    for database in (*_LONG, *_SHORT, *databases.FINGERS):
        for name in databases.record_names(database):
            record = databases.load(database, name)
            is_tuning = databases.is_tuning(database, name)
            if database in databases.FINGERS:
                is_noisy = databases.cinc_classes(database)[name] == "~"
                yield "Fingers, class ~" if is_noisy else "Fingers", is_tuning, record.recording()
                continue
            for start in range(0, max(1, int(record.duration_s) - _SECONDS + 1), _SECONDS):
                part = record.part(start, start + _SECONDS)
                yield _kind(database, part), is_tuning, part.recording()


def _made_up() -> Iterator[tuple[str, bool, Recording]]:
    random = np.random.default_rng(0)
    for _ in range(_MADE_UP_OF_EACH):
        fs, notch = float(random.choice([100, 125, 250, 500])), random.choice([0, 0.2, 0.5])
        slow, fast = random.uniform([40, 130], [130, 190])
        signals = {
            "pulse, 40 to 130 bpm": made_up.pulse(fs, random, slow, notch),
            "pulse, 130 to 190 bpm": made_up.pulse(fs, random, fast, notch),
            "blood pressure": made_up.pressure(fs, random, slow),
            "breathing": made_up.breathing(fs, random),
            "trigger": made_up.trigger(fs, random),
            "EEG": made_up.eeg(fs, random),
        }
        for kind, values in signals.items():
            yield f"Made-up {kind}", False, Recording.from_array(values, fs)


def _made_up_look_alikes() -> Iterator[tuple[str, bool, Recording]]:
    random = np.random.default_rng(1)
    for _ in range(_MADE_UP_OF_EACH):
        fs = float(random.choice([100, 125, 250, 500]))
        slow, fast, usual = random.uniform([25, 100, 40], [100, 250, 130])
        signals = {
            "steep blood pressure": made_up.steep_pressure(fs, random, usual),
            "wide beats, 25 to 100 bpm": synthetic.wide_beats(slow, _SECONDS, fs, random),
            "wide beats, 100 to 250 bpm": synthetic.wide_beats(fast, _SECONDS, fs, random),
        }
        for kind, values in signals.items():
            yield f"Made-up {kind}", False, Recording.from_array(values, fs)


def main() -> None:
    verdicts: dict[str, dict[bool, list[bool]]] = defaultdict(lambda: {True: [], False: []})
    for signals in (_real(), _made_up(), _made_up_look_alikes()):
        for kind, is_tuning, recording in signals:
            verdicts[kind][is_tuning].append(bool(not_an_ecg(recording)))
    print("| Said to be no ECG | Tuning | Test |\n|---|--:|--:|")
    for kind, halves in verdicts.items():
        cells = (f"{sum(half)} of {len(half):,}" if half else "" for half in halves.values())
        print(f"| {kind} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
