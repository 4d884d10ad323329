"""`stagebridge transcribe`: a recording of solo piano as a MIDI file."""

from __future__ import annotations

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.cli.output import add_force, check_target, write_output
from bridge.cli.progress import progress_bar
from bridge.cli.text import clock, count, safe, say
from bridge.errors import Problem, UserError, Where

if TYPE_CHECKING:
    from bridge.listen.piano.analysis import Analysis

OFF_PITCH_CENTS = 12  # worth a word; a piano's stretched partials alone read a few cents sharp


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="a recording of a piano alone")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.mid", help="the MIDI file to write (default: beside the recording)"
    )
    parser.add_argument(
        "--sensitivity",
        type=float,
        metavar="0..1",
        help="higher finds fainter notes, lower invents fewer (default: 0.5)",
    )
    parser.add_argument("--picture", type=Path, metavar="OUT.png", help="draw the 88 keys with the notes found")
    parser.add_argument(
        "--analysis",
        type=Path,
        metavar="FILE",
        help="keep the analysis in this file, or use the one that it holds, to try another sensitivity at once",
    )
    add_force(parser)


def run(args: argparse.Namespace) -> int:
    from bridge.listen.piano.midi import midi_bytes
    from bridge.listen.piano.notes import SENSITIVITY, check_sensitivity, find_notes

    sensitivity = SENSITIVITY if args.sensitivity is None else args.sensitivity
    check_sensitivity(sensitivity)
    output = args.output or args.audio.parent / f"{args.audio.stem}.mid"
    _check_files(args, output)
    analysis = _analysis(args.audio, args.analysis)
    notes = find_notes(analysis, sensitivity)
    if not notes:
        raise UserError(
            Problem(f"No piano notes found, so {output} was not written. {_why(analysis)}", Where(args.audio))
        )
    write_output(output, midi_bytes(notes), args.force)
    say(f"Wrote {output}: {count(len(notes), 'note')} in {clock(analysis.length_s)}.")
    if abs(analysis.cents) >= OFF_PITCH_CENTS:
        side = "sharp" if analysis.cents > 0 else "flat"
        say(f"The piano is about {abs(analysis.cents):.0f} cents {side}, which was allowed for.")
    if args.picture:
        from bridge.listen.piano.picture import picture_bytes

        write_output(args.picture, picture_bytes(analysis, notes, safe(args.audio.name)), args.force)
        say(f"Wrote {args.picture}.")
    return 0


def _check_files(args: argparse.Namespace, output: Path) -> None:
    """Before the slow work."""
    seen = set()
    for path in filter(None, (args.audio, output, args.picture, args.analysis)):
        if (real := os.path.realpath(path)) in seen:
            raise UserError(Problem("This name is given for two files. Give each its own.", Where(path)))
        seen.add(real)
    if args.picture and args.picture.suffix.lower() != ".png":
        raise UserError(Problem("The picture is a PNG. Give it a name that ends in .png.", Where(args.picture)))
    if args.audio.is_file():  # or the recording is the one to complain of
        for path in filter(None, (output, args.picture)):
            check_target(path, args.force)


def _analysis(audio: Path, kept: Path | None) -> Analysis:
    from bridge.listen.piano.analysis import analyse
    from bridge.listen.piano.kept import analysis_bytes, load_analysis

    if kept and os.path.isfile(kept):
        return load_analysis(kept, audio)
    if kept:
        check_target(kept, force=False)
    with progress_bar() as report:
        analysis = analyse(audio, lambda share: report(f"Listening to {audio.name}", share, 1))
    if kept:
        write_output(kept, analysis_bytes(analysis, audio), force=False)
    return analysis


def _why(analysis: Analysis) -> str:
    from bridge.listen.piano.analysis import SHORTEST_S

    if analysis.length_s < SHORTEST_S:
        return "The recording is too short."
    if not analysis.keys.size:
        return "The recording is silent."
    return "If there is a piano in it, try a higher --sensitivity."
