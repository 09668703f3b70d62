"""The paths and names that the firmware had in earlier releases.

On the host, `importer` and `unix_importer` read them. For a board, `wristrate flash` writes a small
module at each old path, which takes no RAM until a program imports it.
"""

MOVED = {
    "wristrate.bandpass": "wristrate.detector.bandpass",
    "wristrate.candidate": "wristrate.detector.candidate",
    "wristrate.clues": "wristrate.detector.features",
    "wristrate.ectopic_clues": "wristrate.computer.ectopic_features",
    "wristrate.ectopic_weights": "wristrate.computer.ectopic_models",
    "wristrate.ectopics": "wristrate.computer.ectopics",
    "wristrate.examiner": "wristrate.computer.examiner",
    "wristrate.families": "wristrate.computer.families",
    "wristrate.fault": "wristrate.display.fault",
    "wristrate.forest": "wristrate.detector.forest",
    "wristrate.glyphs": "wristrate.display.glyphs",
    "wristrate.history": "wristrate.detector.history",
    "wristrate.ht1621": "wristrate.display.ht1621",
    "wristrate.intake": "wristrate.detector.intake",
    "wristrate.intervals": "wristrate.detector.intervals",
    "wristrate.nrf_adc": "wristrate.board.nrf.adc",
    "wristrate.nrf_board": "wristrate.board.nrf.board",
    "wristrate.nrf_power": "wristrate.board.nrf.power",
    "wristrate.nrf_radio": "wristrate.board.nrf.radio",
    "wristrate.nrf_radio_calls": "wristrate.board.nrf.radio_calls",
    "wristrate.outline": "wristrate.computer.outline",
    "wristrate.packed": "wristrate.board.nrf.packed",
    "wristrate.peaks": "wristrate.detector.peaks",
    "wristrate.pin_board": "wristrate.board.pins",
    "wristrate.points": "wristrate.detector.scales",
    "wristrate.pulse": "wristrate.detector.pulse",
    "wristrate.quality": "wristrate.detector.quality",
    "wristrate.radio.link": "wristrate.board.link",
    "wristrate.radio_ecg": "wristrate.radio.ecg",
    "wristrate.radio_heart_rate": "wristrate.radio.heart_rate",
    "wristrate.radio_link": "wristrate.board.link",
    "wristrate.rate": "wristrate.detector.rate",
    "wristrate.recent_beats": "wristrate.detector.recent_beats",
    "wristrate.rhythm": "wristrate.computer.rhythm",
    "wristrate.rhythm_clues": "wristrate.computer.rhythm_features",
    "wristrate.rhythm_weights": "wristrate.computer.rhythm_models",
    "wristrate.segment_map": "wristrate.display.segment_map",
    "wristrate.sense": "wristrate.detector.sense",
    "wristrate.shapes": "wristrate.detector.shapes",
    "wristrate.st_level": "wristrate.computer.st_level",
    "wristrate.streamer": "wristrate.recorder.streamer",
    "wristrate.templates": "wristrate.detector.templates",
    "wristrate.weights": "wristrate.detector.models",
    "wristrate.wrr": "wristrate.recorder.wrr",
}

# By a moved module's old path: each name that its new module lacks, and what that is now.
RENAMED = {
    "wristrate.clues": {
        "PEER_CHANGE_PCT": "FORERUNNER_CHANGE_PCT",
        "PEER_GAP_MS": "FORERUNNER_GAP_MS",
        "PEER_UNSTEADINESS_PCT": "FORERUNNER_UNSTEADINESS_PCT",
    },
}


def forwarding_source(
    old: str, moved: "dict[str, str]" = MOVED, renamed: "dict[str, dict[str, str]]" = RENAMED
) -> str:
    """A module that offers all that the one at an old path did."""
    lines = [f"from {moved[old]} import *"]
    for old_name, new in renamed.get(old, {}).items():
        module, _, name = new.rpartition(".")
        lines.append(f"from {module or moved[old]} import {name} as {old_name}")
    return "\n".join(lines) + "\n"
