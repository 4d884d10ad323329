"""`stagebridge effects`: drive, delay, reverb and a mixer, in Pd."""

from __future__ import annotations

import argparse
import contextlib

from bridge.cli.numbers import whole
from bridge.cli.text import complain, say

DEFAULT_PORT = 9410
DEFAULT_BUFFER_MS = 15  # short enough to play through, and long enough for an ordinary laptop


def add_arguments(parser: argparse.ArgumentParser) -> None:
    port_help = f"the UDP port that it takes OSC on (default {DEFAULT_PORT})"
    parser.add_argument("--listen", type=whole(1, 65535), default=DEFAULT_PORT, metavar="PORT", help=port_help)
    parser.add_argument("--device", metavar="NAME", help="part of the audio interface's name, or jack")
    buffer_help = f"raise it if the sound crackles, and lower it for less delay (default {DEFAULT_BUFFER_MS})"
    parser.add_argument("--buffer", type=whole(2, 500), default=DEFAULT_BUFFER_MS, metavar="MS", help=buffer_help)


def run(args: argparse.Namespace) -> int:
    from bridge.soundcheck.effects import run_effects

    def ready() -> None:
        say("The effects are running, and input 1 goes to the speakers. Ctrl-C stops them. Under devices, write:")
        say(f'  fx: {{model: stagebridge-effects, osc: "127.0.0.1:{args.listen}"}}')

    with contextlib.suppress(KeyboardInterrupt):
        run_effects(args.listen, args.device, args.buffer, ready, complain)
    return 0
