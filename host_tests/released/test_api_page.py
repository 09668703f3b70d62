import ast
import importlib
import re
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "api.md"


def test_the_examples_run_and_give_the_recording_s_rate(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("".join(re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)), {})
    normal, readings, rate, glass = capsys.readouterr().out.splitlines()
    assert 35 < int(normal.removesuffix(" normal beats")) < 55
    rates = [bpm for bpm in ast.literal_eval(readings) if bpm]
    assert len(rates) > 20
    rates += [int(rate.removesuffix(" bpm")), int(glass.removeprefix("H"))]
    assert all(90 < bpm < 125 for bpm in rates)


def test_each_name_that_is_listed_for_makers_exists():
    rows = re.findall(r"^\| `(wristrate[\w.]*)` \| (.*?) \|", PAGE.read_text("utf-8"), re.MULTILINE)
    assert len(rows) > 15
    for module, names in rows:
        assert set(re.findall(r"\w+", names)) <= set(dir(importlib.import_module(module))), module
