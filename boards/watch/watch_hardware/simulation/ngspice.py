"""What ngspice says reaches the XIAO's pins."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from watch_hardware.programs import run
from watch_hardware.simulation.deck import MAINS_PEAK_VOLTS, Wearer, circuit
from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.errors import UserError
from wristrate_tools.signals.recording import Millivolts

_STEP_S = 1e-3
_RECORDED_HEART = """
Aheart %vd([left_arm right_arm]) recording
.model recording filesource(file="heart.txt" amploffset=[0] amplscale=[1e-3])
"""
_AT_REST = "Vheart left_arm right_arm 0\nVmains mains earth 0\nVripple ripple 0 0"


class Pins(NamedTuple):
    """At the ADC's instants."""

    ecg_volts: NDArray[np.float64]
    lead_off: NDArray[np.bool_]


def gain(wearer: Wearer, hz: ArrayLike) -> NDArray[np.complex128]:
    """From between the arms, at each frequency."""
    return _sweep(wearer, hz, heart=1)


def hum_volts(wearer: Wearer, net: str = "ECG") -> float:
    """Its peak."""
    return float(abs(_sweep(wearer, wearer.mains_hz, net, mains=MAINS_PEAK_VOLTS * wearer.hum)))


def ripple_gain(wearer: Wearer, hz: ArrayLike) -> NDArray[np.complex128]:
    """From the supply."""
    return _sweep(wearer, hz, ripple=1)


def resting_volts(wearer: Wearer, *nets: str) -> NDArray[np.float64]:
    """The operating point. It ignores the chips' limits, so it shows what they are asked for."""
    return _run(circuit(wearer), _AT_REST, "op", " ".join(nets))[1:]


def direct_amps(wearer: Wearer, shut_down_ohms: float = 0) -> float:
    """The most that flows through any contact of the dry face. See `circuit`."""
    currents = " ".join(f"i(Vskin_{name})" for name in ("FACE", "WRIST", "DRIVE"))
    return float(abs(_run(circuit(wearer, shut_down_ohms), _AT_REST, "op", currents)[1:]).max())


def sampled(wearer: Wearer, millivolts: Millivolts, fs: float) -> Pins:
    """A recording with the mains added. The circuit starts at rest."""
    duration_s = len(millivolts) / fs
    heart = np.column_stack([np.arange(len(millivolts)) / fs, millivolts - millivolts[0]])
    peak = f"{MAINS_PEAK_VOLTS * wearer.hum} * (1 + {wearer.sway} * sin(2 * pi * time))"
    mains = f"Bmains mains earth V={peak} * sin(2 * pi * {wearer.mains_hz} * time)"
    sources = f"{_RECORDED_HEART}{mains}\nVripple ripple 0 0"
    analysis = f"tran {_STEP_S} {duration_s}"
    seconds, ecg, lead = _run(circuit(wearer), sources, analysis, "ECG LEAD", heart)
    if seconds[-1] < duration_s - _STEP_S:
        raise UserError(f"ngspice could not solve the circuit beyond {seconds[-1]:.3f} s")
    instants = np.arange(int(duration_s * SAMPLE_HZ)) / SAMPLE_HZ
    return Pins(np.interp(instants, seconds, ecg), np.interp(instants, seconds, lead) > 1)


def _sweep(
    wearer: Wearer,
    hz: ArrayLike,
    net: str = "ECG",
    heart: float = 0,
    mains: float = 0,
    ripple: float = 0,
) -> NDArray[np.complex128]:
    sources = (
        f"Vheart left_arm right_arm 0 ac {heart}\n"
        f"Vmains mains earth 0 ac {mains}\n"
        f"Vripple ripple 0 0 ac {ripple}"
    )
    swept, real, imaginary = _run(circuit(wearer), sources, "ac dec 200 0.01 1000", net)
    return np.interp(np.asarray(hz, float), swept, real + 1j * imaginary)


def _run(
    parts: str, sources: str, analysis: str, nets: str, heart: ArrayLike = ()
) -> NDArray[np.float64]:
    """The columns that ngspice writes."""
    steps = f"save {nets}", analysis, "set wr_singlescale", f"wrdata out.txt {nets}", "quit"
    control = "\n".join([".control", *steps, ".endc", ".end\n"])
    with TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "heart.txt", heart, "%.6f")
        (folder / "watch.cir").write_text(f"{parts}\n{sources}\n{control}", "utf-8")
        said = run(["ngspice", "--no-spiceinit", "--batch", "watch.cir"], folder=folder)
        if "aborted" in said or not (folder / "out.txt").exists():
            raise UserError(f"ngspice could not solve the circuit:\n{said}")
        return np.loadtxt(folder / "out.txt", unpack=True)
