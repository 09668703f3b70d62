"""The one table of the names that earlier releases had, for the firmware and the tools alike.

On CPython `importer` reads it. For a board, `wristrate flash` writes a small module at each
old path, which takes no RAM until a program imports it.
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
    "wristrate_tools.analysis": "wristrate_tools.playback.analysis",
    "wristrate_tools.builtin": "wristrate_tools.signals.builtin",
    "wristrate_tools.engine": "wristrate_tools.playback.engine",
    "wristrate_tools.fetch": "wristrate_tools.download",
    "wristrate_tools.figures": "wristrate_tools.manual.plotting",
    "wristrate_tools.fit.beat_lessons": "wristrate_tools.fit.classification.beat_training_set",
    "wristrate_tools.fit.hearts": "wristrate_tools.fit.detection.sources",
    "wristrate_tools.fit.lessons": "wristrate_tools.fit.detection.training_set",
    "wristrate_tools.fit.marking": "wristrate_tools.fit.detection.labelling",
    "wristrate_tools.fit.questions": "wristrate_tools.fit.detection.models",
    "wristrate_tools.fit.spoilers": "wristrate_tools.fit.synthesis.augmentation",
    "wristrate_tools.fit.beat_examples": "wristrate_tools.fit.classification.beat_examples",
    "wristrate_tools.fit.beat_kinds": "wristrate_tools.fit.classification.beat_kinds",
    "wristrate_tools.fit.computer": "wristrate_tools.fit.classification.__main__",
    "wristrate_tools.fit.detector": "wristrate_tools.fit.detection.rounds",
    "wristrate_tools.fit.drawn_beats": "wristrate_tools.fit.synthesis.drawn_beats",
    "wristrate_tools.fit.fast_wide": "wristrate_tools.fit.headline.fast_wide",
    "wristrate_tools.fit.held_out": "wristrate_tools.fit.forests.held_out",
    "wristrate_tools.fit.irregular": "wristrate_tools.fit.classification.irregular",
    "wristrate_tools.fit.rhythms": "wristrate_tools.fit.synthesis.rhythms",
    "wristrate_tools.fit.table": "wristrate_tools.fit.forests.table",
    "wristrate_tools.fit.trees": "wristrate_tools.fit.forests.trees",
    "wristrate_tools.fm_tape": "wristrate_tools.formats.fm_tape",
    "wristrate_tools.front_end": "wristrate_tools.signals.front_end",
    "wristrate_tools.link": "wristrate_tools.device.usb",
    "wristrate_tools.linker": "wristrate_tools.install.linker",
    "wristrate_tools.plausibility": "wristrate_tools.playback.plausibility",
    "wristrate_tools.pull": "wristrate_tools.device.pull",
    "wristrate_tools.recording": "wristrate_tools.signals.recording",
    "wristrate_tools.replay": "wristrate_tools.playback.replay",
    "wristrate_tools.selftest": "wristrate_tools.device.selftest",
    "wristrate_tools.stages_plot": "wristrate_tools.manual.stages_plot",
    "wristrate_tools.stream": "wristrate_tools.device.stream",
    "wristrate_tools.summary": "wristrate_tools.report.summary",
    "wristrate_tools.synthetic": "wristrate_tools.signals.synthetic",
    "wristrate_tools.terminal_lcd": "wristrate_tools.sim.terminal_lcd",
    "wristrate_tools.verdicts": "wristrate_tools.playback.reasons",
    "wristrate_tools.wrr": "wristrate_tools.formats.wrr",
}

# By a moved module's old path: each name that its new module lacks, and what that is now.
RENAMED = {
    "wristrate.clues": {
        "PEER_CHANGE_PCT": "FORERUNNER_CHANGE_PCT",
        "PEER_GAP_MS": "FORERUNNER_GAP_MS",
        "PEER_UNSTEADINESS_PCT": "FORERUNNER_UNSTEADINESS_PCT",
    },
    "wristrate_tools.fit.beat_lessons": {
        "Lesson": "TrainingSignal",
        "heartless_lessons": "heartless_signals",
        "lessons": "training_set",
    },
    "wristrate_tools.fit.hearts": {"Hearts": "Sources", "tuning_hearts": "tuning_sources"},
    "wristrate_tools.fit.lessons": {"Lesson": "TrainingSignal", "Teacher": "Synthesiser"},
    "wristrate_tools.fit.marking": {"Marked": "Labelled"},
    "wristrate_tools.fit.questions": {"QUESTIONS": "MODELS", "Question": "Model"},
    "wristrate_tools.fit.spoilers": {"Spoiler": "Augmentation"},
}


def forwarding_source(old: str) -> str:
    """A module that offers all that the one at an old path did."""
    lines = [f"from {MOVED[old]} import *"]
    for old_name, new in RENAMED.get(old, {}).items():
        module, _, name = new.rpartition(".")
        lines.append(f"from {module or MOVED[old]} import {name} as {old_name}")
    return "\n".join(lines) + "\n"
