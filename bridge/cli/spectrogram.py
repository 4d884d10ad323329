"""`stagebridge spectrogram`: a picture of a recording's pitches over time."""

from __future__ import annotations

import argparse
import io
from pathlib import Path

from bridge.cli.numbers import whole
from bridge.cli.output import add_force, check_target, write_output
from bridge.cli.progress import progress_bar
from bridge.cli.text import say
from bridge.errors import Problem, UserError, Where


def add_arguments(parser: argparse.ArgumentParser) -> None:
    from bridge.listen.spectrogram import BANDS

    parser.add_argument("audio", type=Path, metavar="AUDIO", help="the recording")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="PICTURE", help="the PNG file to write (default: beside the recording)"
    )
    bands_help = "how many resonators listen; more give a taller picture (default 1024)"
    parser.add_argument("--bands", type=whole(*BANDS), default=1024, metavar="N", help=bands_help)
    add_force(parser)


def run(args: argparse.Namespace) -> int:
    from bridge.listen.spectrogram import draw_spectrogram

    target = args.output or args.audio.parent / f"{args.audio.stem}.png"
    if target.suffix.lower() != ".png":
        raise UserError(Problem("The picture is a PNG file, so end its name with .png.", Where(target)))
    if args.output or args.audio.exists():  # or the recording is the one to complain of
        check_target(target, args.force)
    data = io.BytesIO()
    with progress_bar() as report:
        picture = draw_spectrogram(args.audio, args.bands, lambda share: report(f"Hearing {args.audio.name}", share, 1))
        picture.save(data, "PNG", compress_level=3)
    write_output(target, data.getvalue(), args.force)
    say(f"Wrote {target}.")
    return 0
