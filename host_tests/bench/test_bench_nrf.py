"""The speed page's section on the nRF52840."""

from wristrate_tools.bench.nrf import section
from wristrate_tools.emulator.nrf.flash import VARIABLE


def test_with_no_image_the_pages_figures_are_kept(tmp_path, monkeypatch, capsys):
    monkeypatch.delenv(VARIABLE, raising=False)
    page, kept = tmp_path / "speed.md", "## On the nRF52840\n\n| 1 | 2 |\n\n"
    assert section(page) == section(None) == ""
    page.write_text(f"# Speed\n\n## Before\n\n{kept}## After\n")
    assert section(page) == kept
    assert "not measured" in capsys.readouterr().err
