"""`stagebridge init`: a first setlist from a folder of takes."""

from __future__ import annotations

import argparse
from pathlib import Path

from bridge.cli.text import count, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the folder that holds the takes and their labels")
    name_help = "the setlist to write in that folder (default show.yaml)"
    parser.add_argument("--name", type=_file_name, default="show.yaml", metavar="FILE", help=name_help)


def run(args: argparse.Namespace) -> int:
    from bridge.soundcheck.starter import write_starter

    starter = write_starter(args.folder, args.name)
    target, songs = args.folder / args.name, starter.found.songs
    say(f"Wrote {target}, with {count(len(songs), 'song')}:")
    width = max(map(len, songs))
    for title, takes in songs.items():
        sections = count(len(takes[0].sections), "section") if takes[0].sections else "no labels"
        say(f"  {title:<{width}}  {count(len(takes), 'take')}, {sections}")
    for note in starter.notes:
        say("")
        say(str(note))
    say("")
    typed = f'"{target}"' if " " in str(target) else target
    say(f"Open it in a text editor and add your gear. Then run: stagebridge check {typed}")
    return 0


def _file_name(text: str) -> str:
    if not text.isprintable() or text in ("", "..") or Path(text).name != text:
        raise argparse.ArgumentTypeError(f'"{text}" is not a plain file name, such as friday.yaml')
    return text if Path(text).suffix else f"{text}.yaml"
