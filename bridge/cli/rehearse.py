"""`stagebridge rehearse`: the engine on a recording, sending nothing."""

from __future__ import annotations

import argparse
import re
import sys
from pathlib import Path

_TIME = r"(?:(\d+):)?(\d+\.?\d*|\.\d+)"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("setlist", type=Path, metavar="SETLIST", help="the setlist's YAML file")
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="a recording of a gig, or a MIDI file")
    pause_help = "hold the pedal over this stretch, such as 40-55.5 or 1:10-1:25; may be given again"
    parser.add_argument("--pause", type=_stretch, action="append", default=[], metavar="START-END", help=pause_help)
    parser.add_argument("--picture", type=Path, metavar="FILE.png", help="draw the path through the songs")
    parser.add_argument("--json", action="store_true", help="print events as JSON lines")


def run(args: argparse.Namespace) -> int:
    from bridge.cli.lines import print_events
    from bridge.cli.prepare import build_engine, hear_recording
    from bridge.cli.progress import progress_bar
    from bridge.cli.text import clock, count, say
    from bridge.setlist.load import load_setlist
    from bridge.show.events import Cue
    from bridge.show.rehearsal import rehearse

    setlist = load_setlist(args.setlist)
    picture = None
    if args.picture is not None:
        from bridge.cli.picture import Picture

        picture = Picture(args.picture, setlist, args.audio.name)
    frames = hear_recording(args.audio)
    engine, cues = build_engine(setlist), 0
    with progress_bar() as report:
        needs_bar = not sys.stdout.isatty()  # on a terminal, the lines themselves show the progress
        for done, events in enumerate(rehearse(engine, frames, args.pause)):
            print_events(events, args.json)
            cues += sum(isinstance(event, Cue) for event in events)
            if picture is not None:
                picture.add(engine.belief, events)
            if needs_bar:
                report("Following", done, len(frames.values))
    if picture is not None:
        picture.save()
    if not args.json:
        say(f"{count(cues, 'cue')} in {clock(engine.time_s, 0)}. Nothing was sent to the gear.")
    return 0


def _stretch(text: str) -> tuple[float, float]:
    if found := re.fullmatch(rf"\s*{_TIME}\s*-\s*{_TIME}\s*", text):
        start_s, end_s = (60 * float(found[at] or 0) + float(found[at + 1]) for at in (1, 3))
        if start_s < end_s:
            return start_s, end_s
    raise argparse.ArgumentTypeError(f'"{text}" is not a stretch of time: give its start, then its end, as in 40-55.5')
