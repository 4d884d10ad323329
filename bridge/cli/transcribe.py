"""`stagebridge transcribe`: a recording of solo piano as a MIDI file."""

from __future__ import annotations

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.cli.numbers import between
from bridge.cli.output import add_force, add_picture, beside, check_apart, check_outputs, check_target, write_output
from bridge.cli.recordings import check_recording, listening_to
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
        type=between(0, 1),
        metavar="0..1",
        help="higher finds fainter notes, lower invents fewer (default: 0.5)",
    )
    add_picture(parser, "the 88 keys with the notes found")
    parser.add_argument(
        "--analysis",
        type=Path,
        metavar="FILE",
        help="keep the analysis in this file, or use the one that it holds, to try another sensitivity at once",
    )
    add_force(parser)


def run(args: argparse.Namespace) -> int:
    from bridge.listen.piano.midi import midi_bytes
    from bridge.listen.piano.notes import SENSITIVITY, find_notes

    sensitivity = SENSITIVITY if args.sensitivity is None else args.sensitivity
    output = args.output or beside(args.audio, ".mid")
    check_recording(args.audio)
    check_apart([args.audio], [args.analysis])
    check_outputs([args.audio, args.analysis], args.force, output=output, picture=args.picture)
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


def _analysis(audio: Path, kept: Path | None) -> Analysis:
    from bridge.listen.piano.analysis import analyse
    from bridge.listen.piano.kept import analysis_bytes, load_analysis

    if kept and os.path.isfile(kept):
        return load_analysis(kept, audio)
    if kept:
        check_target(kept, force=False)
    with listening_to(audio) as progress:
        analysis = analyse(audio, progress)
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
