"""`stagebridge run`: the daemon."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.cli.text import complain, discard_output
from bridge.errors import UserError

if TYPE_CHECKING:
    from bridge.setlist.model import Setlist
    from bridge.show.events import Event

DEFAULT_PORT = 9400
LAST_LINES_S = 2.0  # how long a stopped show waits for a reader that has stalled


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("setlist", type=Path, metavar="SETLIST", help="the setlist's YAML file")
    port_help = f"the UDP port for Pd and for OSC commands (default {DEFAULT_PORT}; 0 takes any free one)"
    parser.add_argument("--listen", type=_port, default=DEFAULT_PORT, metavar="PORT", help=port_help)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--play", type=Path, metavar="AUDIO", help="play a recording in place of the input")
    source.add_argument("--no-pd", action="store_true", help="do not start Pd: you run your own patch")
    parser.add_argument("--json", action="store_true", help="print events as JSON lines")


def run(args: argparse.Namespace) -> int:
    from bridge.setlist.load import load_setlist

    run_show(load_setlist(args.setlist), port=args.listen, play=args.play, start_pd=not args.no_pd, as_json=args.json)
    return 0


def run_show(
    setlist: Setlist,
    *,
    port: int = 0,
    play: Path | None = None,
    start_pd: bool = True,
    as_json: bool = False,
    on_event: Callable[[Event], None] | None = None,
) -> bool:
    """A whole live show, on screen as `run` shows it. True if it ended with `play`, False if it was stopped.

    `on_event` is called in the live loop once the gear has had its messages, so it must not wait. The first event is
    `Ready`, with the port; a `Position` follows five times a second, so it can send OSC commands at set times.
    """
    from bridge.cli.prepare import build_engine
    from bridge.daemon.listener import Listener
    from bridge.daemon.live import run_live
    from bridge.daemon.outbox import Outbox

    if play is not None:
        setlist = replace(setlist, input=replace(setlist.input, midi=None))
    start_pd = start_pd and setlist.input.midi is None
    with contextlib.closing(Listener(port)) as listener:
        engine = build_engine(setlist)
        with _screen(as_json) as screen:
            outbox = Outbox(partial(_deliver, screen))

            def publish(events: list[Event]) -> None:
                outbox.put(events)
                if on_event is not None:
                    for event in events:
                        on_event(event)

            played_out = False
            try:
                played_out = run_live(engine, listener, publish, start_pd=start_pd, play=play)
            finally:
                drained = False
                with contextlib.suppress(KeyboardInterrupt):
                    drained = outbox.close(None if played_out else LAST_LINES_S)
                if not drained:
                    _leave_blocked_reader()
    return played_out


@contextlib.contextmanager
def _screen(as_json: bool) -> Iterator[Callable[[list[Event]], None]]:
    if as_json or not sys.stdout.isatty() or os.environ.get("TERM") == "dumb":
        from bridge.cli.lines import print_events

        yield partial(print_events, as_json=as_json)
    else:
        from bridge.cli.screen import LiveScreen

        with contextlib.closing(LiveScreen()) as screen:
            yield screen.show


def _deliver(screen: Callable[[list[Event]], None], events: list[Event]) -> None:
    try:
        screen(events)
    except OSError as error:
        discard_output()
        complain(f"The output cannot be written ({error.strerror}). The show goes on; Ctrl-C stops it.")


def _leave_blocked_reader() -> None:
    """The gear and Pd are closed by now, but Python's own exit would wait for the reader for ever."""
    error = sys.exc_info()[1]
    if isinstance(error, UserError):
        complain(str(error))
    os._exit(0 if error is None else 1)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f'"{text}" is not a port: give a number from 1 to 65535')
    return int(text)
