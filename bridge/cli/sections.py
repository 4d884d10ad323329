"""`stagebridge sections`: a first take's sections, as a label file to correct."""

from __future__ import annotations

import argparse
from pathlib import Path

from bridge.cli.numbers import whole
from bridge.cli.output import add_force, check_target, refuse_to_replace, write_output
from bridge.cli.progress import progress_bar
from bridge.cli.text import clock, count, say
from bridge.errors import Problem, UserError, Where


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="a take of one song")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.txt", help="the label file to write (default: beside the take)"
    )
    parser.add_argument("--count", type=whole(1, 100), metavar="N", help="how many sections the song has, if you know")
    parser.add_argument("--picture", type=Path, metavar="OUT.png", help="draw the take with its sections")
    add_force(parser)


def run(args: argparse.Namespace) -> int:
    from bridge.listen.sections import read_sections
    from bridge.setlist.editing.label_text import Wanted, new_text

    output = args.output or args.audio.parent / f"{args.audio.stem}.txt"
    _check_files(args, output)
    with progress_bar() as report:
        spectrum, sections = read_sections(
            args.audio, lambda share: report(f"Listening to {args.audio.name}", share, 1), args.count
        )
    if not sections:
        message = f"No sections found, so {output} was not written. It takes at least 3 seconds of music."
        raise UserError(Problem(message, Where(args.audio)))
    write_output(output, new_text([Wanted(s.name, s.start_s, s.end_s) for s in sections]).encode(), args.force)
    for section in sections:
        say(f"{clock(section.start_s):>7}   {section.name}")
    say(f"Wrote {output}: {count(len(sections), 'section')}. Listen to them, and correct the file before the show.")
    if args.picture:
        from bridge.cli.sections_picture import picture_bytes

        write_output(args.picture, picture_bytes(spectrum, sections, args.audio.name), args.force)
        say(f"Wrote {args.picture}.")
    return 0


def _check_files(args: argparse.Namespace, output: Path) -> None:
    """Before the slow work."""
    if args.picture and args.picture.suffix.lower() != ".png":
        raise UserError(Problem("The picture is a PNG. Give it a name that ends in .png.", Where(args.picture)))
    if output.suffix.lower() == ".png":
        raise UserError(Problem("The labels are text. For a picture, use --picture.", Where(output)))
    for path in filter(None, (output, args.picture)):
        refuse_to_replace(args.audio, path)
        check_target(path, args.force)
