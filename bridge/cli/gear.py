"""`stagebridge gear`: the models that a device can name, and their words."""

from __future__ import annotations

import argparse
import re
from typing import TYPE_CHECKING

from bridge.cli.text import say
from bridge.errors import UserError

if TYPE_CHECKING:
    from bridge.setlist.profiles.profile import Profile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    part_help = "show the words of the models with this in their name"
    parser.add_argument("part", nargs="?", metavar="MODEL", help=part_help)


def run(args: argparse.Namespace) -> int:
    from bridge.setlist.problems import suggest
    from bridge.setlist.profiles.library import shipped_profiles

    profiles = shipped_profiles()
    if args.part is None:
        _print_table({model: f"{p.title}, by {p.protocol.upper()}" for model, p in profiles.items()}, "")
        say("")
        say("For a model's words: stagebridge gear helix")
        return 0
    wanted = _squeezed(args.part)
    exact = [model for model in profiles if _squeezed(model) == wanted]
    models = exact or [model for model, p in profiles.items() if wanted in _squeezed(model + p.title)]
    if not models:
        raise UserError(f'No model has "{args.part}" in its name. {suggest(args.part, profiles)}')
    for model in models:
        _print_words(model, profiles[model])
    return 0


def _print_words(model: str, profile: Profile) -> None:
    say(f"{model}: {profile.title}, by {profile.protocol.upper()}. {profile.setup}".strip())
    words = {name: word.doc for name, word in profile.words.items()}
    _print_table(words | {f"{name} (option)": option.doc for name, option in profile.options.items()}, "  ")
    for doubt in profile.unconfirmed:
        say(f"  Unconfirmed: {doubt}")
    say("")


def _print_table(rows: dict[str, str], indent: str) -> None:
    for name, text in rows.items():
        say(f"{indent}{name:<{max(map(len, rows))}}  {text}")


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())
