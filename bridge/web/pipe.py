"""What the daemon and its web server tell each other: pickled pairs of a word and a value, on a private pipe."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Literal

from bridge.errors import Problem
from bridge.setlist.model import Setlist
from bridge.web.links import Links

Note = tuple[str, Any]


@dataclass(frozen=True)
class Settings:
    """The first thing that a new server is told."""

    setlist_path: Path
    address: str
    port: int
    socket: int | bytes  # the listening socket: its descriptor, or on Windows what `socket.share` gave
    samples_port: int | None = None  # where Pd sends its samples, and may be sending already
    has_room: bool = True
    links: Links | None = None  # None on loopback, where no secret is needed


@dataclass(frozen=True)
class Phase:
    name: Literal["idle", "starting", "running"] = "idle"
    setlist: Setlist | None = None  # while it is running
    problems: tuple[Problem, ...] = ()  # why no show is on


def write_note(pipe: IO[bytes], note: Note) -> None:
    pipe.write(pickle.dumps(note))
    pipe.flush()


def read_notes(pipe: IO[bytes]) -> Iterator[Note]:
    """Until the other end has gone, even in the middle of a note."""
    while True:
        try:
            note = pickle.load(pipe)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return
        yield note
