"""What ngspice says reaches the ADC's pin."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import ArrayLike, NDArray

from watch_hardware.programs import run
from watch_hardware.simulation.deck import MAINS_HZ, MAINS_PEAK_VOLTS, Wearer, circuit
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.errors import UserError
from wristrate_tools.signals.recording import Millivolts

_STEP_S = 1e-3
_RECORDED_HEART = """
Aheart %vd([left_arm right_arm]) recording
.model recording filesource(file="heart.txt" amploffset=[0] amplscale=[1e-3])
"""


def gain(wearer: Wearer, hz: ArrayLike) -> NDArray[np.complex128]:
    """From between the arms, at each frequency."""
    return _sweep(wearer, "Vheart left_arm right_arm 0 ac 1\nVmains mains earth 0", hz)


def hum_volts(wearer: Wearer) -> float:
    """Its peak."""
    sources = f"Vheart left_arm right_arm 0\nVmains mains earth 0 ac {MAINS_PEAK_VOLTS}"
    return float(abs(_sweep(wearer, sources, MAINS_HZ)))


def sampled_volts(wearer: Wearer, millivolts: Millivolts, fs: float) -> NDArray[np.float64]:
    """A recording with the mains added, at the ADC's instants. The circuit starts at rest."""
    duration_s = len(millivolts) / fs
    heart = np.column_stack([np.arange(len(millivolts)) / fs, millivolts - millivolts[0]])
    sources = f"{_RECORDED_HEART}Vmains mains earth sin(0 {MAINS_PEAK_VOLTS} {MAINS_HZ})"
    seconds, volts = _run(wearer, sources, f"tran {_STEP_S} {duration_s}", heart)
    return np.interp(np.arange(int(duration_s * SAMPLE_HZ)) / SAMPLE_HZ, seconds, volts)


def _sweep(wearer: Wearer, sources: str, hz: ArrayLike) -> NDArray[np.complex128]:
    swept, real, imaginary = _run(wearer, sources, "ac dec 200 0.01 1000")
    return np.interp(np.asarray(hz, float), swept, real + 1j * imaginary)


def _run(wearer: Wearer, sources: str, analysis: str, heart: ArrayLike = ()) -> NDArray[np.float64]:
    """The columns that ngspice writes."""
    control = f".control\nsave ECG\n{analysis}\nwrdata out.txt V(ECG)\nquit\n.endc\n.end\n"
    with TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "heart.txt", heart, "%.6f")
        (folder / "watch.cir").write_text(f"{circuit(wearer)}\n{sources}\n{control}", "utf-8")
        said = run(["ngspice", "--no-spiceinit", "--batch", "watch.cir"], folder=folder)
        if "aborted" in said or not (folder / "out.txt").exists():
            raise UserError(f"ngspice could not solve the circuit:\n{said}")
        return np.loadtxt(folder / "out.txt", unpack=True)
