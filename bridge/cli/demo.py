"""`stagebridge demo`: a whole show on bundled music."""

from __future__ import annotations

import argparse
import contextlib
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.cli.run import add_web_argument
from bridge.cli.text import clock, say
from bridge.demo.files import FOLDER, GIG, SETLIST, Night, copy_show, read_night
from bridge.errors import UserError

if TYPE_CHECKING:
    from bridge.setlist.actions import Osc
    from bridge.show.events import Event
    from bridge.web.control import Control

WIDTH = 79  # columns
PAGE_OPENED_S = 30.0  # how long the demo waits for someone to open its page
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
    add_web_argument(parser, "show the stage page")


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
    with contextlib.closing(StandIns(load_setlist(FOLDER / SETLIST))) as gear, _page(args.web, args.json) as web:
        if not run_show(gear.setlist, play=FOLDER / GIG, as_json=args.json, on_event=watch, web=web):
            if web is not None and web.ended_by_page:
                return 0
            raise KeyboardInterrupt
        received = gear.received()

    if args.json:
        _print_json(received)
    else:
        _print_summary(night, events, received)
    if any(_is_by_hand(event) for event in events):
        if not args.json:
            say("You took a hand in it, so the cues are not checked.")
        return 0
    if found := faults(gear.setlist, events, received):
        raise UserError(*found)
    if not args.json:
        say('Every cue arrived. Next, see "A show of your own" in README.md.')
    return 0


@contextlib.contextmanager
def _page(address: tuple[str, int] | None, as_json: bool) -> Iterator[Control | None]:
    if address is None:
        yield None
        return
    from bridge.cli.served import announce, opened

    with opened(FOLDER / SETLIST, address, as_json, has_room=False) as control:
        announce(control, as_json)
        control.wait_for_server()
        if not as_json:
            say(f"Open that page in a browser. The demo starts when you do, or in {PAGE_OPENED_S:.0f} s.")
            control.looked_at.wait(PAGE_OPENED_S)
        yield control


def _is_by_hand(event: Event) -> bool:
    return getattr(event, "by", None) == "page" or getattr(event, "how", None) == "goto"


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
