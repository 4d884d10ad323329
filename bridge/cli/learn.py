"""`stagebridge learn`: finds the pedal's line for the setlist."""

from __future__ import annotations

import argparse

from bridge.cli.numbers import whole
from bridge.cli.text import complain, say

DEFAULT_WAIT_S = 60
_KINDS = {
    "momentary": "That is a momentary switch.",
    "sustain": "That is a sustain pedal. Do not use the one that you sustain with.",
    "latching": "That is a latching switch: on pauses, and off resumes. It is on now, so switch it off.",
    "note": "That pedal sends a note.",
    "program": "That pedal sends a program change.",
    "key": "That pedal is a keyboard, so keep this window in front during the show.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    wait_help = f"how long to wait for the first press (default {DEFAULT_WAIT_S})"
    parser.add_argument("--wait", type=whole(1, 3600), default=DEFAULT_WAIT_S, metavar="SECONDS", help=wait_help)


def run(args: argparse.Namespace) -> int:
    from bridge.soundcheck.learn import learn_pedal

    # Only the line itself goes to standard output, so that it can be piped.
    learned = learn_pedal(args.wait, complain, complain)
    reversed_ = " It is wired in reverse." if learned.pedal.invert else ""
    complain(f"{_KINDS[learned.pedal.kind]}{reversed_} Put this line in your setlist:")
    say(learned.line)
    return 0
