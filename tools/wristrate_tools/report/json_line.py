"""An analysis as one line of JSON, with the names that docs/report.md gives."""

import json

from wristrate_tools.playback.analysis import Analysis, Beat
from wristrate_tools.report import findings, summary
from wristrate_tools.signals.recording import Recording

_BEATS_AT_A_TIME = 1000


def json_line(path: str, recording: Recording, analysis: Analysis) -> str:
    chosen, left_out = findings.choose(analysis)
    recorded = recording.recorded
    head = json.dumps(
        {
            "file": path,
            "recorded": recorded and recorded.isoformat(timespec="seconds"),
            "lead": recording.lead,
            "duration_s": round(analysis.duration_s, 3),
            "calibrated": recording.calibrated,
            "result": analysis.result,
            "headline": analysis.headline,
            "qrs_ms": analysis.qrs_ms,
            "p_wave": analysis.p_wave,
            "irregular": analysis.irregular,
            "rmssd_ms": analysis.rmssd_ms,
            "inverted": analysis.inverted,
            "findings": [
                {"t": each.start, "kind": each.kind, "end": each.end, "title": each.title}
                for each in chosen
                if each.kind
            ],
            "findings_left_out": left_out,
            "counts": summary.count_kinds(analysis),
            "early_beats": sum(beat.early for beat in analysis.beats),
        }
    )
    tail = json.dumps(
        {
            "readings": [
                {"t": t, "bpm": bpm, "reason": reason} if reason else {"t": t, "bpm": bpm}
                for t, bpm, reason in analysis.readings
            ],
            "epochs": [epoch._asdict() for epoch in analysis.epochs],
            "fast_wide": [{"start": start, "end": end} for start, end in analysis.fast_wide],
        }
    )
    return f'{head[:-1]}, "beats": [{_as_items(analysis.beats)}], {tail[1:]}'


def _as_items(beats: list[Beat]) -> str:
    """A few at a time: as dictionaries, those of a day would take 40 MB."""
    pieces = (beats[at : at + _BEATS_AT_A_TIME] for at in range(0, len(beats), _BEATS_AT_A_TIME))
    return ", ".join(json.dumps(list(map(_as_dictionary, piece)))[1:-1] for piece in pieces)


def _as_dictionary(beat: Beat) -> dict[str, object]:
    t, kind, st_uv, rr_ms = beat
    return {"t": t, "kind": kind, "st_uv": st_uv, "rr_ms": rr_ms, "early": beat.early}
