"""Changes settings.json on the watch itself."""

import json
import os

from wristrate.settings import NUMBERS, SWITCHES, Settings
from wristrate.settings_file import FILE


def change_setting(name: str, value: object) -> None:
    """Keeps the others. ValueError, with nothing changed, if the watch would refuse the result."""
    if name not in SWITCHES and name not in [number[0] for number in NUMBERS]:
        raise ValueError(f"{name} is not a setting")
    changed = {}
    if FILE in os.listdir():
        with open(FILE) as file:
            changed = json.load(file)
    changed[name] = value
    Settings(**changed)
    # The file holds only what differs, so that older firmware never meets a name needlessly.
    if value == getattr(Settings(), name):
        del changed[name]
    # By way of a rename, so that a power cut leaves the old settings or the new.
    with open(FILE + ".new", "w") as file:
        json.dump(changed, file)
    os.rename(FILE + ".new", FILE)
