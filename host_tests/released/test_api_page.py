import ast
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
