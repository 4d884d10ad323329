"""`stagebridge demo`: a whole show on bundled music."""

from __future__ import annotations

import argparse
import contextlib
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.cli.text import clock, say
from bridge.demo.files import FOLDER, GIG, SETLIST, Night, copy_show, read_night
from bridge.errors import UserError

if TYPE_CHECKING:
    from bridge.setlist.actions import Osc
    from bridge.show.events import Event

WIDTH = 79  # columns
INTRODUCTION = (
    "Two songs were each rehearsed once. Now Pd listens to a recording of the gig, which has another guitar, "
    "other tempos and a few slips. At {pause} the player steps on the pedal for a solo. "
    "It takes about a minute, and makes no sound."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--json", action="store_true", help="print events as JSON lines")
    copy_help = "do not play: copy the demo's setlist and recordings there, to start a show of your own"
    choice.add_argument("--copy", type=Path, metavar="FOLDER", help=copy_help)


def run(args: argparse.Namespace) -> int:
    if args.copy:
        copy_show(args.copy)
        say(f"Copied the demo. Open {args.copy / SETLIST}: its first lines say what to try.")
        return 0

    from bridge.cli.run import run_show
    from bridge.demo.stage import Foot, StandIns
    from bridge.demo.verdict import faults
    from bridge.ear.pd import find_pd
    from bridge.setlist.load import load_setlist

    find_pd()
    night = read_night()
    foot = Foot(night)
    events: list[Event] = []

    def watch(event: Event) -> None:
        events.append(event)
        foot.watch(event)

    if not args.json:
        print(textwrap.fill(INTRODUCTION.format(pause=clock(night.pause_s, 0)), WIDTH), end="\n\n", flush=True)
    with contextlib.closing(StandIns(load_setlist(FOLDER / SETLIST))) as gear:
        if not run_show(gear.setlist, play=FOLDER / GIG, as_json=args.json, on_event=watch):
            raise KeyboardInterrupt
        received = gear.received()

    if args.json:
        _print_json(received)
    else:
        _print_summary(night, events, received)
    if found := faults(gear.setlist, events, received):
        raise UserError(*found)
    if not args.json:
        say('Every cue arrived. Next, see "A show of your own" in README.md.')
    return 0


def _print_json(received: dict[str, list[Osc]]) -> None:
    from bridge.show.jsonlines import json_line, message_fields

    for device, messages in received.items():
        for message in messages:
            print(json_line("received", {"device": device, **message_fields(message)}), flush=True)


def _print_summary(night: Night, events: list[Event], received: dict[str, list[Osc]]) -> None:
    from bridge.demo.verdict import lateness

    print(f"\n{'played':>8}  {'section':<24}its cue")
    for played, late_s in zip(night.sections, lateness(night, events), strict=True):
        cue = "never came" if late_s is None else f"{abs(late_s):.2f} s {'after' if late_s >= 0 else 'before'}"
        say(f"{clock(played.start_s, 2):>8}  {f'{played.song}: {played.section}':<24}{cue}")
    print("\nThe stand-ins for the gear received:")
    for device, messages in received.items():
        words = ", ".join(" ".join(map(str, message.args)) or message.address for message in messages)
        print(textwrap.fill(words or "nothing", WIDTH, initial_indent=f"{device:>8}  ", subsequent_indent=" " * 10))
    print()
