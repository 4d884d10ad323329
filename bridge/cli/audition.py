"""`stagebridge audition`: one cue, sent to the real gear."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from bridge.cli.numbers import whole
from bridge.cli.setlist_path import SETLIST_HELP, setlist_path
from bridge.cli.text import complain

if TYPE_CHECKING:
    from bridge.show.events import Event


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("setlist", type=setlist_path, metavar="SETLIST", help=SETLIST_HELP)
    parser.add_argument("song", metavar="SONG", help="the song; alone, it means the song's standby")
    parser.add_argument("section", nargs="*", metavar="SECTION", help="the section")
    hold_help = "go on this long after the last fade, to look at the lights (default 3 with DMX, else 0)"
    parser.add_argument("--hold", type=whole(0, 86400), metavar="SECONDS", help=hold_help)
    parser.add_argument("--json", action="store_true", help="print events as JSON lines")


def run(args: argparse.Namespace) -> int:
    from bridge.cli.lines import print_events
    from bridge.setlist.load import load_setlist
    from bridge.show.events import PageTurned
    from bridge.soundcheck.audition import audition

    setlist = load_setlist(args.setlist)

    def tell(event: Event) -> None:
        print_events([event], args.json)
        if isinstance(event, PageTurned) and setlist.pages is not None and not args.json:
            complain("That was counted from page 1. Turn back to it before the next audition, and before the show.")

    audition(setlist, [args.song, *args.section], args.hold, tell)
    return 0
