"""`stagebridge rehearse` on a show's log."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

from bridge.cli.text import clock, count
from bridge.daemon.logformat import read_log
from bridge.follow.database import SongDatabase
from bridge.follow.follower import Follower
from bridge.show.engine import Engine
from bridge.show.events import Cue, Event
from bridge.show.replay import replay

SAME_TIME_S = 0.001  # the log rounds the times of its events


class Replay:
    def __init__(self, path: Path, engine: Engine, databases: list[SongDatabase]) -> None:
        self._path, self._engine, self._databases = path, engine, databases
        self._night: list[Cue] = []
        self._now: list[Cue] = []

    def steps(self) -> Iterator[tuple[float, list[Event]]]:
        """The share of the log that is done, and what happened. The night's warnings come with the rest."""
        size = self._path.stat().st_size
        for done, entry in read_log(self._path):
            if isinstance(entry, Cue):
                self._night.append(entry)
            elif isinstance(entry, Event):
                yield done / size, [entry]
            else:
                events = replay(self._engine, entry, lambda: Follower(self._databases))
                self._now += [event for event in events if isinstance(event, Cue)]
                yield done / size, events

    def difference(self) -> str | None:
        """Where the replay first leaves the night. A kill may have cut off the note of the night's last cue."""
        for number, (night, now) in enumerate(zip_longest(self._night, self._now)):
            if night is None and now.time >= self._engine.time_s and number == len(self._now) - 1:
                break
            if _name(night) != _name(now) or abs(night.time - now.time) > SAME_TIME_S:
                why = "The setlist, a take or stagebridge may have changed since"
                return f"After {count(number, 'cue')}, the night had {_told(night)} and the replay {_told(now)}. {why}."
        return None


def _name(cue: Cue | None) -> str | None:
    return None if cue is None else f"{cue.song}: {cue.section}"


def _told(cue: Cue | None) -> str:
    return "no more" if cue is None else f'"{_name(cue)}" at {clock(cue.time, 2)}'
