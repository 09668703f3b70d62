"""The settings that the user has changed, kept on the board as one JSON object."""

import json
import os

from wristrate.compat import const
from wristrate.settings import Settings

FILE = const("settings.json")


def load_settings() -> Settings:
    if FILE not in os.listdir():
        return Settings()
    with open(FILE) as file:
        return Settings(**json.load(file))
