"""The averaged beat, enlarged, with its width marked."""

import numpy as np

from wristrate.sampling import SAMPLE_HZ
from wristrate_tools.playback import results
from wristrate_tools.playback.analysis import Analysis, UsualBeat
from wristrate_tools.report.summary import plural

_MM_PER_S = 50
_GAINS_MM_PER_MV = (20, 10, 5, 2)
_HEIGHT = 30
_MARGIN = 1.5
_P_WAVES = {True: "P wave seen", False: "No steady P wave", None: "P wave unclear"}


def usual_beat_figure(analysis: Analysis, calibrated: bool) -> str:
    beat = analysis.usual_beat
    if not beat or analysis.result in results.UNREADABLE:
        return ""
    millivolts = np.array(beat.microvolts) / (-1000 if analysis.inverted else 1000)
    fitting = (gain for gain in _GAINS_MM_PER_MV if gain * np.ptp(millivolts) <= _HEIGHT - _MARGIN)
    gain = next(fitting, _GAINS_MM_PER_MV[-1])
    y = _HEIGHT / 2 - gain * (millivolts - (millivolts.max() + millivolts.min()) / 2)
    points = " ".join(f"{_x(sample):g},{height:.2f}" for sample, height in enumerate(y))
    width = _x(len(y) - 1)
    qrs = f"QRS {analysis.qrs_ms} ms" if analysis.qrs_ms else "QRS not measured"
    return (
        f'<figure class="usual"><svg width="{width:g}mm" height="{_HEIGHT}mm" '
        f'viewBox="0 0 {width:g} {_HEIGHT}" role="img" aria-label="The averaged beat">'
        f'<rect width="{width:g}" height="{_HEIGHT}" fill="url(#paper)"/>'
        f'{_shaded_qrs(beat) if analysis.qrs_ms else ""}<polyline class="trace" points="{points}"/>'
        f"</svg><figcaption><b>{qrs}</b>{_P_WAVES[analysis.p_wave]}<br>"
        f"Average of {plural(beat.beats, 'beat')}<br>{_MM_PER_S} mm/s"
        f"{f', {gain} mm/mV' if calibrated else ''}</figcaption></figure>"
    )


def _shaded_qrs(beat: UsualBeat) -> str:
    left, width = _x(beat.qrs_start), _x(beat.qrs_end - beat.qrs_start)
    return f'<rect class="qrs" x="{left:g}" width="{width:g}" height="{_HEIGHT}"/>'


def _x(samples: int) -> float:
    return samples * _MM_PER_S / SAMPLE_HZ
