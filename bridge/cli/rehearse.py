"""`stagebridge rehearse`: the engine on a recording or a show's log, sending nothing."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from bridge.cli.lines import print_events
from bridge.cli.progress import progress_bar
from bridge.cli.setlist_path import SETLIST_HELP, setlist_path
from bridge.cli.text import clock, count, say
from bridge.errors import UserError
from bridge.show.events import Cue, Event, Warned

if TYPE_CHECKING:
    from bridge.cli.picture import Picture
    from bridge.follow.belief import Belief
    from bridge.setlist.model import Setlist
    from bridge.show.engine import Engine

MATCHES_TOLD = 2
_TIME = r"(?:(\d+):)?(\d+\.?\d*|\.\d+)"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("setlist", type=setlist_path, metavar="SETLIST", help=SETLIST_HELP)
    source = parser.add_mutually_exclusive_group(required=True)
    audio_help = "a recording of a gig, a MIDI file, or a show's log"
    source.add_argument("audio", type=Path, nargs="?", metavar="AUDIO", help=audio_help)
    source.add_argument("--last", action="store_true", help="replay the log of this setlist's last run")
    pause_help = "hold the pedal over this stretch, such as 40-55.5 or 1:10-1:25; may be given again"
    parser.add_argument("--pause", type=_stretch, action="append", default=[], metavar="START-END", help=pause_help)
    parser.add_argument("--picture", type=Path, metavar="FILE.png", help="draw the path through the songs")
    parser.add_argument("--json", action="store_true", help="print events as JSON lines")


def run(args: argparse.Namespace) -> int:
    from bridge.daemon.logformat import is_log
    from bridge.setlist.load import load_setlist

    setlist = load_setlist(args.setlist)
    source = _last_log(args.setlist) if args.last else args.audio
    picture = None
    if args.picture is not None:
        from bridge.cli.picture import Picture

        picture = Picture(args.picture, setlist, source.name)
    (_replay_log if is_log(source) else _follow_recording)(args, setlist, source, picture)
    return 0


def _follow_recording(args: argparse.Namespace, setlist: Setlist, source: Path, picture: Picture | None) -> None:
    from bridge.cli.prepare import learn_songs
    from bridge.ear.batch import stream_file
    from bridge.follow.follower import Follower
    from bridge.show.engine import Engine
    from bridge.show.rehearsal import rehearse

    with _following_bar() as report, stream_file(source, report) as blocks:
        engine = Engine(setlist, Follower(learn_songs(setlist)))
        cues = sum(_tell(events, engine, picture, args.json) for events in rehearse(engine, blocks, args.pause))
    if picture is not None:
        picture.save()
    if not args.json:
        _sum_up(cues, engine)


def _replay_log(args: argparse.Namespace, setlist: Setlist, source: Path, picture: Picture | None) -> None:
    from bridge.cli.prepare import learn_songs
    from bridge.cli.replay import Replay
    from bridge.follow.follower import Follower
    from bridge.show.engine import Engine

    if args.pause:
        raise UserError("A show's log has the night's own pauses. Leave out --pause.")
    databases = learn_songs(setlist)
    engine, cues = Engine(setlist, Follower(databases)), 0
    log = Replay(source, engine, databases)
    if not args.json:
        say(f"Replaying {source}")
    with _following_bar() as report:
        for done, events in log.steps():
            cues += _tell(events, engine, picture, args.json)
            if not args.json and any(isinstance(event, Cue) and event.how != "goto" for event in events):
                say(_why(setlist, engine.belief))
            report(done, 1.0)
    if picture is not None:
        picture.save()
    if difference := log.difference():
        print_events([Warned(engine.time_s, difference)], args.json)
    if not args.json:
        _sum_up(cues, engine, "" if difference else ", the same as on the night")


@contextmanager
def _following_bar() -> Iterator[Callable[[float, float], None]]:
    needs_bar = not sys.stdout.isatty()  # on a terminal, the lines themselves show the progress
    with progress_bar() as report:
        yield lambda done, total: report("Following", done, total) if needs_bar else None


def _tell(events: list[Event], engine: Engine, picture: Picture | None, as_json: bool) -> int:
    """Prints and draws one step, and counts its cues."""
    if picture is not None:
        picture.add(engine.belief, events)
    if not events:
        return 0
    print_events(events, as_json)
    return sum(isinstance(event, Cue) for event in events)


def _sum_up(cues: int, engine: Engine, remark: str = "") -> None:
    say(f"{count(cues, 'cue')} in {clock(engine.time_s, 0)}{remark}. Nothing was sent to the gear.")


def _last_log(setlist: Path) -> Path:
    from bridge.daemon.folders import log_folder, logs

    if not (found := logs(setlist)):
        raise UserError(f'There is no log of "{setlist.name}" in {log_folder()}. Each `stagebridge run` makes one.')
    return found[-1]


def _why(setlist: Setlist, belief: Belief) -> str:
    """What the follower had to go on. The ranked list looks back, so at a turn it names the section before."""
    from bridge.show.engine import ranked

    costs: dict[str, float] = {}
    for match in ranked(setlist, belief.matches):
        costs.setdefault(f"{match.song}: {match.section}", match.cost)
    best = ", ".join(f"{name} ({cost:.2f})" for name, cost in list(costs.items())[:MATCHES_TOLD])
    heard = f"; the last seconds sounded like {best}" if best else ""
    reason = f"{belief.entered.reason}, " if belief.entered else ""
    return f"{'why':>13}      {reason}{belief.progress:.0%} into it, at {belief.speed:.0%} of the take's tempo{heard}"


def _stretch(text: str) -> tuple[float, float]:
    if found := re.fullmatch(rf"\s*{_TIME}\s*-\s*{_TIME}\s*", text):
        start_s, end_s = (60 * float(found[at] or 0) + float(found[at + 1]) for at in (1, 3))
        if start_s < end_s:
            return start_s, end_s
    raise argparse.ArgumentTypeError(f'"{text}" is not a stretch of time: give its start, then its end, as in 40-55.5')
