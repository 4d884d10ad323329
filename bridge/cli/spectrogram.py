"""`stagebridge spectrogram`: a picture of a recording's pitches over time."""

from __future__ import annotations

import argparse
import io
from pathlib import Path

from bridge.cli.numbers import whole
from bridge.cli.output import add_force, beside, check_outputs, write_output
from bridge.cli.recordings import check_recording, listening_to
from bridge.cli.text import say
from bridge.listen.resonators import BANDS
from bridge.listen.spectrogram import BAND_COUNTS, draw_spectrogram


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="the recording")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.png", help="the PNG file to write (default: beside the recording)"
    )
    bands_help = f"how many resonators listen; more give a taller picture (default {BANDS})"
    parser.add_argument("--bands", type=whole(*BAND_COUNTS), default=BANDS, metavar="N", help=bands_help)
    add_force(parser)


def run(args: argparse.Namespace) -> int:
    output = args.output or beside(args.audio, ".png")
    check_recording(args.audio)
    check_outputs([args.audio], args.force, picture=output)
    with listening_to(args.audio) as progress:
        picture = draw_spectrogram(args.audio, bands=args.bands, progress=progress)
    picture.save(data := io.BytesIO(), "PNG", compress_level=3)
    write_output(output, data.getvalue(), args.force)
    say(f"Wrote {output}.")
    return 0
