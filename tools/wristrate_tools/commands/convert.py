"""wristrate convert"""

import argparse
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from wristrate_tools import writers
from wristrate_tools.commands import options
from wristrate_tools.commands.progress import progress_through
from wristrate_tools.errors import UserError, check_folder_of
from wristrate_tools.playback.analysis import analyze
from wristrate_tools.readers.wfdb_file import header_of
from wristrate_tools.signals.recording import Millivolts, Recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="IN", help="a recording, or - for standard input")
    add("output", metavar="OUT", type=Path, help="ending in .hea (WFDB), .edf, .csv or .wav")
    add("--format", type=str.lower, choices=writers.FORMATS, help="whatever OUT's extension is")
    add("--force", action="store_true", help="replace OUT if it exists")
    options.add_input_options(parser)
    options.add_watch_options(parser, front_end="ideal")


def run(args: argparse.Namespace) -> int:
    settings = options.parse_settings(args.set)
    if args.output.is_dir():
        raise UserError(f"{args.output}: it is a folder; give OUT a file name")
    kind = args.format or writers.format_of(args.output)
    files = writers.files_for(args.output, kind)
    _check_destination(files, args)
    recording = options.open_input(args.input, args)
    beats = []
    if kind == "wfdb":
        with progress_through("finding beats", recording.duration_s) as progress:
            beats = analyze(recording, args.front_end, args.engine, settings, None, progress).beats
        # That may have taken minutes.
        _check_destination(files, args)
    with progress_through("writing", recording.duration_s) as progress:
        writers.write(_watched(recording, progress), args.output, kind, beats)
    print(*files, sep="\n")
    return 0


def _check_destination(files: list[Path], args: argparse.Namespace) -> None:
    """Refuse, before the long work, a place that cannot be written or would cost a recording."""
    check_folder_of(args.output)
    source = Path(args.input)
    inputs = [path for path in (source, header_of(source)) if path and path.exists()]
    existing = [file for file in files if os.path.lexists(file)]
    for file in existing:
        if not file.is_file():
            raise UserError(f"{file}: it exists and is not a file; give OUT another name")
        if any(map(file.samefile, inputs)):
            raise UserError(f"{file}: it is also the input; give OUT another name")
    if existing and not args.force:
        raise UserError(f"{existing[0]}: it exists; give another name, or --force to replace it")


def _watched(recording: Recording, progress: Callable[[float], object]) -> Recording:
    def read(start: int, stop: int) -> Millivolts:
        progress(start / recording.fs)
        return recording.read(start, stop)

    return replace(recording, read=read)
