"""The pictures on simulation.md."""

from pathlib import Path

import numpy as np

from watch_hardware.simulation import landing, ngspice
from watch_hardware.simulation.trial import WEARERS, pins
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.manual.plotting import new_figure, save
from wristrate_tools.scoring.databases import Record

_HZ = np.geomspace(0.1, 125, 120)
_SHOWN = np.arange(4 * SAMPLE_HZ, 6 * SAMPLE_HZ)


def plot(record: Record, path: Path) -> None:
    figure = new_figure(9, 3.8)
    band, trace = figure.subplots(1, 2)
    for name, wearer in WEARERS.items():
        band.semilogx(_HZ, abs(ngspice.gain(wearer, _HZ)), label=name)
        trace.plot(_SHOWN / SAMPLE_HZ, pins(wearer, record).ecg_volts[_SHOWN], linewidth=0.9)
    band.set(xlabel="Hz", ylabel="Gain")
    trace.set(xlabel=f"Seconds into {record.name}", ylabel="Volts at the ADC")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    save(figure, path)


def plot_landing(record: Record, path: Path) -> None:
    figure = new_figure(9, 4.6)
    shown = slice(SAMPLE_HZ // 2, 5 * SAMPLE_HZ)
    seconds = np.arange(shown.start, shown.stop) / SAMPLE_HZ - landing.LANDS_AT_S
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    for panel, (name, wearer) in zip(panels.flat, WEARERS.items(), strict=True):
        ecg_volts = pins(landing.arriving(wearer), record).ecg_volts
        panel.plot(seconds, pins(wearer, record).ecg_volts[shown], color="0.7", linewidth=0.9)
        panel.plot(seconds, ecg_volts[shown], linewidth=0.9)
        panel.set_title(name, fontsize="medium")
    figure.supxlabel("Seconds from the touch", fontsize="medium")
    figure.supylabel("Volts at the ADC", fontsize="medium")
    save(figure, path)
