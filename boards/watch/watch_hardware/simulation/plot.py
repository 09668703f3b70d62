"""The picture on simulation.md."""

from pathlib import Path

import numpy as np

from watch_hardware.simulation import ngspice
from watch_hardware.simulation.trial import WEARERS, volts_at_adc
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
        trace.plot(_SHOWN / SAMPLE_HZ, volts_at_adc(wearer, record)[_SHOWN], linewidth=0.9)
    band.set(xlabel="Hz", ylabel="Gain")
    trace.set(xlabel=f"Seconds into {record.name}", ylabel="Volts at the ADC")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    save(figure, path)
