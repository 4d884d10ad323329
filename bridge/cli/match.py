"""`stagebridge match`: the ranked list for a recorded phrase."""

from __future__ import annotations

import argparse
from pathlib import Path

from bridge.cli.setlist_path import SETLIST_HELP, setlist_path
from bridge.cli.text import clock, complain, say, semitones


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("setlist", type=setlist_path, metavar="SETLIST", help=SETLIST_HELP)
    parser.add_argument("audio", type=Path, metavar="AUDIO", help="a few seconds of playing")
    parser.add_argument("--json", action="store_true", help="print a JSON line for each match")


def run(args: argparse.Namespace) -> int:
    from bridge.cli.prepare import hear_recording, learn_songs
    from bridge.follow.search.phrase import match_phrase
    from bridge.setlist.load import load_setlist
    from bridge.show.engine import ranked
    from bridge.show.jsonlines import json_line

    setlist = load_setlist(args.setlist)
    frames = hear_recording(args.audio)
    matches = ranked(setlist, match_phrase(learn_songs(setlist), frames))
    if not matches:
        complain(f'Nothing in "{setlist.name}" sounds like {args.audio}.')
    elif args.json:
        for match in matches:
            say(json_line("match", vars(match)))
    else:
        rows: list[tuple[str, ...]] = [("rank", "song", "section", "in the take", "cost")]
        rows += [(str(m.rank), m.song, m.section, f"{clock(m.start)}-{clock(m.end)}", f"{m.cost:.3f}") for m in matches]
        keys = [semitones(match.found_transpose) for match in matches]
        if any(keys):
            rows = [(*row, key) for row, key in zip(rows, ["key", *keys], strict=True)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            say("  ".join(map(str.ljust, row, widths)).rstrip())
    return 0
