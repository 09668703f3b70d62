"""wristrate analyze"""

import argparse
import io
import sys
from collections import Counter
from collections.abc import Generator
from contextlib import closing, redirect_stderr
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from wristrate_tools.commands import options, workers
from wristrate_tools.commands.progress import progress_over_files, progress_through
from wristrate_tools.errors import UserError
from wristrate_tools.playback.analysis import Analysis, analyze
from wristrate_tools.playback.engine import EngineError
from wristrate_tools.playback.plausibility import doubt
from wristrate_tools.playback.results import NO_ECG
from wristrate_tools.report import destination, findings, page, summary, wording
from wristrate_tools.report.json_line import json_line
from wristrate_tools.report.scope import screened
from wristrate_tools.signals.recording import Recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a recording, or - for standard input")
    add("--json", action="store_true", help="write one JSON object for each file")
    add("--report", type=Path, metavar="FILE.html", help="write a page to read or print")
    add("--raw-trace", action="store_true", help="leave hum and wander in the report's trace")
    add("--jobs", type=options.count, metavar="N", help="files at a time (default: one a core)")
    options.add_input_options(parser)
    options.add_watch_options(parser, front_end="ideal")


class _Outcome(NamedTuple):
    """`result` is None if the file could not be read. `messages` are for standard error."""

    result: str | None
    chapter: page.Chapter | None = None
    messages: str = ""


def run(args: argparse.Namespace) -> int:
    settings = options.parse_settings(args.set)
    if args.report:
        destination.check(args.report, args.files)
    chapters: list[page.Chapter] = []
    status = 0
    with closing(_outcomes(args, settings)) as outcomes:
        for result, chapter, messages in outcomes:
            print(messages, end="", file=sys.stderr)
            if result is None:
                status = 1
            else:
                print(result, flush=True)
            chapters += filter(None, [chapter])
    if chapters:
        destination.write(args.report, page.document(chapters))
    return status


def _outcomes(
    args: argparse.Namespace, settings: dict[str, Any]
) -> Generator[_Outcome, None, None]:
    files = list(enumerate(args.files, 1))
    jobs = min(args.jobs or workers.cores(), len(files))
    if jobs == 1:
        yield from (_analyze_file(args, settings, file) for file in files)
        return
    # The options travel with every file, so the list of all the files is left behind.
    work = partial(_analyze_quietly, argparse.Namespace(**vars(args) | {"files": []}), settings)
    with (
        closing(workers.in_order(work, files, jobs, _is_a_stream)) as outcomes,
        progress_over_files(len(files)) as stepping_aside,
    ):
        for outcome in outcomes:
            with stepping_aside():
                yield outcome


def _is_a_stream(file: tuple[int, str]) -> bool:
    """Standard input and the shell's <(...) are open in this process alone."""
    return file[1] == "-" or file[1].startswith(("/dev/", "/proc/"))


def _analyze_quietly(
    args: argparse.Namespace, settings: dict[str, Any], file: tuple[int, str]
) -> _Outcome:
    with redirect_stderr(io.StringIO()) as messages:
        outcome = _analyze_file(args, settings, file)
    return outcome._replace(messages=messages.getvalue())


def _analyze_file(
    args: argparse.Namespace, settings: dict[str, Any], file: tuple[int, str]
) -> _Outcome:
    number, path = file
    chapter = None
    try:
        recording = options.open_input(path, args)
        with progress_through(summary.printable(recording.name), recording.duration_s) as told:
            analysis = analyze(recording, args.front_end, args.engine, settings, progress=told)
        analysis = screened(recording, analysis)
        warning = None if analysis.result == NO_ECG else doubt(recording, analysis)
        if args.report:
            warnings = [*recording.warnings, *filter(None, [warning])]
            chapter = page.chapter(
                number, recording, analysis, args.start, warnings, args.raw_trace
            )
    except (UserError, OSError) as error:
        problem = f"{path}: {error.strerror or error}" if isinstance(error, OSError) else error
        problem = f"{path}: {error}" if isinstance(error, EngineError) else problem
        print(f"wristrate: {summary.printable(str(problem))}", file=sys.stderr)
        return _Outcome(None)
    if warning:
        print(f"{summary.printable(recording.name)}: warning: {warning}", file=sys.stderr)
    write = json_line if args.json else _as_text
    return _Outcome(write(path, recording, analysis), chapter)


def _as_text(path: str, recording: Recording, analysis: Analysis) -> str:
    topics = summary.summarise(analysis, recording.calibrated)
    if analysis.qrs_ms and "Beats" in topics:
        count, kinds_in_words = topics["Beats"]
        shape = f"the usual one is {analysis.qrs_ms} ms wide, {wording.P_WAVES[analysis.p_wave]}"
        topics["Beats"] = (count, f"{kinds_in_words}; {shape}")
    if kinds := Counter(filter(None, (each.kind for each in findings.choose(analysis)[0]))):
        counts = ", ".join(f"{kind} {count}" for kind, count in kinds.items())
        topics["Findings"] = (f"{kinds.total()} listed", f"{counts}; --report shows them")
    if analysis.inverted:
        topics["Lead"] = ("inverted", "it seems to be upside down, and is measured upright")
    lines = [f"{summary.printable(path)}: {summary.length_in_words(analysis.duration_s)}"]
    lines += [f"  {topic:<9} {figure} ({detail})" for topic, (figure, detail) in topics.items()]
    return "\n".join(lines)
