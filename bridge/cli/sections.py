"""`stagebridge sections`: a first take's sections, as a label file to correct."""

from __future__ import annotations

import argparse
from pathlib import Path

from bridge.cli.numbers import whole
from bridge.cli.output import add_force, add_picture, beside, check_outputs, write_output
from bridge.cli.recordings import check_recording, listening_to
from bridge.cli.text import clock, count, say
from bridge.errors import Problem, UserError, Where


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="a take of one song")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.txt", help="the label file to write (default: beside the take)"
    )
    parser.add_argument("--count", type=whole(1, 100), metavar="N", help="how many sections the song has, if you know")
    add_picture(parser, "the take with its sections")
    add_force(parser)


def run(args: argparse.Namespace) -> int:
    from bridge.listen.sections import read_sections
    from bridge.setlist.editing.label_text import Wanted, new_text

    output = args.output or beside(args.audio, ".txt")
    check_recording(args.audio)
    check_outputs([args.audio], args.force, output=output, picture=args.picture)
    with listening_to(args.audio) as progress:
        spectrum, sections = read_sections(args.audio, args.count, progress)
    if not sections:
        message = f"No sections found, so {output} was not written. It takes at least 3 seconds of music."
        raise UserError(Problem(message, Where(args.audio)))
    write_output(output, new_text([Wanted(s.name, s.start_s, s.end_s) for s in sections]).encode(), args.force)
    for section in sections:
        say(f"{clock(section.start_s):>7}   {section.name}")
    say(f"Wrote {output}: {count(len(sections), 'section')}. Listen to them, and correct the file before the show.")
    if args.picture:
        from bridge.listen.sections.picture import picture_bytes

        write_output(args.picture, picture_bytes(spectrum, sections, args.audio.name), args.force)
        say(f"Wrote {args.picture}.")
    return 0
