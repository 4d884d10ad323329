"""`stagebridge panic`: stops notes and fades, and sets the rig's safe state."""

from __future__ import annotations

import argparse

from bridge.cli.run import DEFAULT_PORT, port_number
from bridge.cli.setlist_path import setlist_path
from bridge.cli.text import complain, say
from bridge.errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    setlist_help = "the show's setlist; if that show is not running, the gear is told directly"
    parser.add_argument("setlist", type=setlist_path, nargs="?", metavar="SETLIST", help=setlist_help)
    port_help = f"without a setlist: the port that the show listens on (default {DEFAULT_PORT})"
    parser.add_argument("--port", type=port_number, default=DEFAULT_PORT, metavar="PORT", help=port_help)


def run(args: argparse.Namespace) -> int:
    from bridge.daemon.lock import AlreadyRunning, Lock
    from bridge.daemon.panic import panic_directly, tell_daemon

    port = args.port
    if args.setlist is not None:
        try:
            Lock(args.setlist).close()
            port = None
        except AlreadyRunning as running:
            port = running.port or port
        except OSError:  # with no state folder, only the port can tell
            pass
    if port is not None and tell_daemon(port):
        say("Panic: the show has sent the safe state, and is paused until you resume.")
        return 0
    if args.setlist is None:
        fix = "Name its setlist, as in `stagebridge panic friday.yaml`, and the gear is told directly."
        raise UserError(f"No show answers on port {port}. {fix}")

    from bridge.setlist.load import load_setlist

    missed = panic_directly(load_setlist(args.setlist))
    for line in missed:
        complain(line)
    say(f"Panic: no show answered, so the safe state went straight to {'the other' if missed else 'the'} devices.")
    return 1 if missed else 0
