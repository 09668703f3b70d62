"""settings.json, changed on the watch."""

import json
from pathlib import Path

import pytest

from wristrate.settings_editor import change_setting
from wristrate.settings_file import FILE, load_settings


@pytest.fixture(autouse=True)
def flash_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_file_holds_only_what_differs_from_the_defaults():
    change_setting("update_ms", 1000)
    change_setting("guided", True)
    assert load_settings().computer
    change_setting("guided", False)
    assert json.loads(Path(FILE).read_text()) == {"update_ms": 1000}


@pytest.mark.parametrize(("name", "value"), [("guided", 1), ("blank_ms", 40_000), ("self", 1)])
def test_a_refused_change_leaves_the_file_alone(name, value):
    change_setting("clock", True)
    with pytest.raises(ValueError, match=name):
        change_setting(name, value)
    assert {path.name: path.read_text() for path in Path().iterdir()} == {FILE: '{"clock": true}'}
