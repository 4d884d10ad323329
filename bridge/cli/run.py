"""`stagebridge run`: the daemon."""

from __future__ import annotations

import argparse
import contextlib
import ipaddress
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.cli.setlist_path import SETLIST_HELP, setlist_path
from bridge.cli.text import complain, discard_output
from bridge.errors import UserError

if TYPE_CHECKING:
    from bridge.daemon.keeper import Start
    from bridge.setlist.model import Setlist
    from bridge.show.events import Event
    from bridge.web.control import Control

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 9400
LAST_LINES_S = 2.0  # how long a stopped show waits for a reader that has stalled
_STARTS = {
    "fresh": "start from the top, even if the last run was cut off",
    "resume": "go on where the last run ended, even if you stopped it",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "setlist", type=setlist_path, metavar="SETLIST", help=f"{SETLIST_HELP}, which with --web may be empty"
    )
    port_help = (
        f"the UDP port for Pd and for OSC commands (default {DEFAULT_PORT}; 0 takes any free one). "
        "Only this computer can reach it, unless you give one of its network addresses"
    )
    usual = DEFAULT_HOST, DEFAULT_PORT
    parser.add_argument("--listen", type=_address, default=usual, metavar="[ADDRESS:]PORT", help=port_help)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--play", type=Path, metavar="AUDIO", help="play a recording in place of the input")
    source.add_argument("--no-pd", action="store_true", help="do not start Pd: you run your own patch")
    start = parser.add_mutually_exclusive_group()
    for name, text in _STARTS.items():
        start.add_argument(f"--{name}", dest="start", action="store_const", const=name, default="auto", help=text)
    missing_help = "start although a device, pedal or input is missing, and connect it when it appears"
    parser.add_argument("--allow-missing", action="store_true", help=missing_help)
    add_web_argument(parser, "serve the stage page and the rehearsal room")
    parser.add_argument("--json", action="store_true", help="print events as JSON lines")


def add_web_argument(parser: argparse.ArgumentParser, purpose: str) -> None:
    text = (
        f"{purpose} on this port, such as 8080 (0 takes any free one). "
        "For tablets and phones, give 0.0.0.0:8080: they then need a secret link, shown as a QR code"
    )
    parser.add_argument("--web", type=_address, metavar="[ADDRESS:]PORT", help=text)


def run(args: argparse.Namespace) -> int:
    from bridge.setlist.load import load_setlist

    def show(setlist: Setlist, web: Control | None = None, allow_missing: bool = False, again: bool = False) -> None:
        run_show(
            setlist,
            host=args.listen[0],
            port=args.listen[1],
            play=args.play,
            start_pd=not args.no_pd,
            as_json=args.json,
            start="auto" if again else args.start,
            allow_missing=args.allow_missing or allow_missing,
            web=web,
        )

    if args.web is None:
        show(load_setlist(args.setlist))
    else:
        from bridge.cli.served import serve_shows

        serve_shows(args.setlist, args.web, args.json, show, plays=args.play is not None)
    return 0


def run_show(
    setlist: Setlist,
    *,
    host: str = DEFAULT_HOST,
    port: int = 0,
    play: Path | None = None,
    start_pd: bool = True,
    as_json: bool = False,
    start: Start | None = None,
    allow_missing: bool = False,
    on_event: Callable[[Event], None] | None = None,
    web: Control | None = None,
) -> bool:
    """A whole live show, on screen as `run` shows it. True if it ended with `play`, False if it was stopped.

    `on_event` is called in the live loop once the gear has had its messages, so it must not wait. The first event is
    `Ready`, with the port; a `Position` follows five times a second, so it can send OSC commands at set times.
    Without `start`, it keeps no state and no log, and does not watch the setlist's files.
    """
    from bridge.cli.prepare import learn_songs
    from bridge.daemon.edits import Edits
    from bridge.daemon.keeper import Keeper
    from bridge.daemon.listener import Listener
    from bridge.daemon.live import Options, run_live
    from bridge.daemon.outbox import Outbox
    from bridge.follow.follower import Follower
    from bridge.show.engine import Engine

    if play is not None:
        setlist = replace(setlist, input=replace(setlist.input, midi=None))
    options = Options(play, start_pd and setlist.input.midi is None, start or "fresh", allow_missing)
    with contextlib.ExitStack() as stack:
        listener = stack.enter_context(contextlib.closing(Listener(port, host)))
        keeper = stack.enter_context(contextlib.closing(Keeper(setlist.file, listener.port))) if start else None
        edits = Edits(setlist) if start else None
        engine = Engine(setlist, Follower(edits.learn(learn_songs) if edits else learn_songs(setlist)))
        with _screen(as_json) as screen:
            outbox = Outbox(partial(_deliver, screen))

            def publish(events: list[Event]) -> None:
                outbox.put(events)
                if web is not None:
                    web.publish(events)
                if on_event is not None:
                    for event in events:
                        on_event(event)

            played_out = False
            try:
                played_out = run_live(engine, listener, publish, options, keeper, edits, web)
            finally:
                stack.close()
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


def _address(text: str) -> tuple[str, int]:
    host, _, port = text.rpartition(":")
    try:
        return str(ipaddress.IPv4Address(host or DEFAULT_HOST)), port_number(port)
    except ValueError:
        fix = "give this computer's, as in 192.168.1.20:9400, or 0.0.0.0:9400 for all of them"
        raise argparse.ArgumentTypeError(f'"{host}" is not an IPv4 address: {fix}') from None


def port_number(text: str) -> int:
    if not text.isdecimal() or len(text) > 5 or int(text) > 65535:
        raise argparse.ArgumentTypeError(f'"{text}" is not a port: give a number from 1 to 65535')
    return int(text)
