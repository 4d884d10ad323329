"""The table of commands, and the one place where errors become sentences."""

from __future__ import annotations

import argparse
import difflib
import importlib
import io
import os
import signal
import sys
import threading
from collections.abc import Sequence
from typing import Any, NoReturn

from bridge.cli.text import complain, discard_output
from bridge.errors import UserError

# Each is a module of bridge.cli with `add_arguments(parser)` and `run(args) -> int`, imported only when it is used.
COMMANDS = {
    "demo": "play a whole show on bundled music, with stand-ins for the gear",
    "init": "write a first setlist from a folder of takes",
    "ports": "list the audio inputs and the MIDI ports",
    "gear": "list the models of gear that a device can name, and their words",
    "learn": "watch the pedal being pressed, and print its line for the setlist",
    "check": "find the mistakes in a setlist, and learn its songs",
    "audition": "send one cue to the gear",
    "rehearse": "try a setlist on a recording, sending nothing",
    "run": "follow the playing, and send the cues",
    "panic": "stop notes and fades, and set the rig's safe state",
    "match": "find where in the songs a recorded phrase is",
    "tune": "name a note and how far it is out of tune, live or in files",
    "chords": "name the chords, live or in files",
    "spectrogram": "draw a recording's pitches over time",
    "sections": "propose a take's sections, as a label file to correct",
    "align": "carry labels from one recording of a piece to another",
    "transcribe": "turn a recording of solo piano into a MIDI file",
    "effects": "run a drive, a delay, a reverb and a mixer in Pd, for a setlist to play",
    "schema": "print the JSON Schema that lets an editor complete a setlist",
}

MISTAKE, USAGE, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141
# The matrices are small: more threads only add start-up time and jitter.
_THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        complain(f"{self.prog}: {message.rstrip('.')}. See `{self.prog} --help`.")
        sys.exit(USAGE)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"stagebridge {version('stagebridge')}")
        parser.exit()


def main(argv: Sequence[str] | None = None) -> int:
    for name in _THREAD_SETTINGS:
        os.environ.setdefault(name, "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a song's name must not crash an old Windows console
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # tidy up as for Ctrl-C, and leave no Pd
    try:
        code = _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return code
    except UserError as error:
        for problem in error.problems:
            complain(str(problem))
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        discard_output()
        return PIPE_CLOSED
    except Exception as error:
        if os.environ.get("STAGEBRIDGE_DEBUG"):
            raise
        complain(_unexpected(error))
        try:
            sys.stdout.flush()
        except OSError:  # the output itself was the trouble, such as a full disk
            discard_output()
    return MISTAKE


def _run(argv: list[str]) -> int:
    parser = _Parser(prog="stagebridge", description="Rehearse a song once, and the stage follows your playing.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if argv[:1] == [name]:
            module = importlib.import_module(f"bridge.cli.{name}")
            module.add_arguments(command)
            return int(module.run(command.parse_args(argv[1:])))
    if argv and not argv[0].startswith("-"):
        near = difflib.get_close_matches(argv[0].lower(), COMMANDS, 1)
        parser.error(f'there is no command "{argv[0]}"' + (f'; the nearest is "{near[0]}"' if near else ""))
    parser.parse_args(argv)
    parser.print_help()
    return 0


def _unexpected(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'stagebridge'}: {error.strerror}."
    what = f"{type(error).__name__}: {error}"
    return f"stagebridge met a fault of its own ({what}). Run it with STAGEBRIDGE_DEBUG=1, and report what it prints."
