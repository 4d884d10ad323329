"""`stagebridge gear`: the models that a device can name, and their words."""

from __future__ import annotations

import argparse
import textwrap

from bridge.cli.text import say
from bridge.errors import UserError

WIDTH = 100  # columns


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part", nargs="?", default="", metavar="NAME", help="only those with this in their name")


def run(args: argparse.Namespace) -> int:
    from bridge.setlist.problems import suggest
    from bridge.setlist.profiles.library import list_profiles

    profiles = list_profiles()
    shown = [profile for profile in profiles if args.part.casefold() in f"{profile.model} {profile.title}".casefold()]
    if not shown:
        raise UserError(f'No model has "{args.part}" in its name. {suggest(args.part, [p.model for p in profiles])}')
    for profile in shown:
        say(f"{profile.model}: {profile.title}, by {profile.protocol.upper()}")
        for line in textwrap.wrap(", ".join(profile.words), WIDTH, initial_indent="    ", subsequent_indent="    "):
            say(line)
    return 0
