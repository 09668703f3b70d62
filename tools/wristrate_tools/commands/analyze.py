"""wristrate analyze"""

import argparse
import json
import sys
from pathlib import Path

from wristrate_tools.commands import options
from wristrate_tools.commands.progress import progress_through
from wristrate_tools.errors import UserError
from wristrate_tools.playback.analysis import Analysis, analyze
from wristrate_tools.playback.plausibility import doubt
from wristrate_tools.report import destination, page, summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a recording, or - for standard input")
    add("--json", action="store_true", help="write one JSON object for each file")
    add("--report", type=Path, metavar="FILE.html", help="write a page of trends and ECG strips")
    options.add_input_options(parser)
    options.add_watch_options(parser, front_end="ideal")


def run(args: argparse.Namespace) -> int:
    settings = options.parse_settings(args.set)
    if args.report:
        destination.check(args.report, args.files)
    chapters: list[page.Chapter] = []
    status = 0
    for path in args.files:
        try:
            recording = options.open_input(path, args)
            with progress_through(summary.printable(recording.name), recording.duration_s) as told:
                analysis = analyze(recording, args.front_end, args.engine, settings, progress=told)
            warning = doubt(recording, analysis)
            if args.report:
                warnings = [*recording.warnings, *filter(None, [warning])]
                number = len(chapters) + 1
                chapters.append(page.chapter(number, recording, analysis, args.start, warnings))
        except (UserError, OSError) as error:
            problem = f"{path}: {error.strerror or error}" if isinstance(error, OSError) else error
            print(f"wristrate: {summary.printable(str(problem))}", file=sys.stderr)
            status = 1
            continue
        if warning:
            print(f"{summary.printable(recording.name)}: warning: {warning}", file=sys.stderr)
        write = _as_json if args.json else _as_text
        print(write(path, analysis, recording.calibrated), flush=True)
    if chapters:
        destination.write(args.report, page.document(chapters))
    return status


def _as_json(path: str, analysis: Analysis, calibrated: bool) -> str:
    return json.dumps(
        {
            "file": path,
            "duration_s": round(analysis.duration_s, 3),
            "calibrated": calibrated,
            "counts": summary.count_kinds(analysis),
            "beats": [beat._asdict() for beat in analysis.beats],
            "readings": [
                {"t": t, "bpm": bpm, "reason": reason} if reason else {"t": t, "bpm": bpm}
                for t, bpm, reason in analysis.readings
            ],
            "epochs": [epoch._asdict() for epoch in analysis.epochs],
        }
    )


def _as_text(path: str, analysis: Analysis, calibrated: bool) -> str:
    lines = [f"{summary.printable(path)}: {summary.length_in_words(analysis.duration_s)}"]
    for topic, (figure, detail) in summary.summarise(analysis, calibrated).items():
        lines.append(f"  {topic:<9} {figure} ({detail})")
    return "\n".join(lines)
