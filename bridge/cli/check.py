"""`stagebridge check`: every mistake in the files, and a forecast of what will be hard to follow."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.cli.text import clock, count, say

if TYPE_CHECKING:
    from bridge.setlist.model import Song


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("setlist", type=Path, metavar="SETLIST", help="the setlist's YAML file")
    parser.add_argument("--json", action="store_true", help="print labels and warnings as JSON lines")


def run(args: argparse.Namespace) -> int:
    from bridge.cli.prepare import learn_songs
    from bridge.setlist.forecast import forecast
    from bridge.setlist.load import load_setlist

    setlist = load_setlist(args.setlist)
    warned = 0
    for song, database in zip(setlist.songs, learn_songs(setlist), strict=True):
        warnings = forecast(song, database)
        warned += len(warnings)
        (_print_json if args.json else _print_plain)(song, warnings)
    if not args.json:
        sections = sum(len(song.sections) for song in setlist.songs)
        summary = f"{count(len(setlist.songs), 'song')}, {count(sections, 'section')}, no mistakes"
        say(f'"{setlist.name}" is ready: {summary}{", " + count(warned, "warning") if warned else ""}.')
    return 0


def _print_json(song: Song, warnings: list[str]) -> None:
    from bridge.show.jsonlines import json_line

    for label in song.takes[0].labels:
        say(json_line("label", {"song": song.name, "section": label.section, "start": label.start_s}))
    for warning in warnings:
        say(json_line("warning", {"song": song.name, "message": warning}))


def _print_plain(song: Song, warnings: list[str]) -> None:
    say(f"{song.name} ({count(len(song.takes), 'take')})")
    width = max(len(section.name) for section in song.sections)
    for label, section in zip(song.takes[0].labels, song.sections, strict=True):
        actions = count(len(section.actions), "action") if section.actions else ""
        say(f"  {clock(label.start_s):>7}  {section.name:<{width}}  {actions}".rstrip())
    for warning in warnings:
        say(f"  warning: {warning}")
    say("")
