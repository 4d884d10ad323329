"""Builds each song's database from its takes, unless a stored one is still good."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from bridge.errors import Problem, UserError
from bridge.follow.database import Hints, SongDatabase
from bridge.setlist import store
from bridge.setlist.model import Setlist, Song

if TYPE_CHECKING:
    from bridge.setlist.carry import Carrier

Progress = Callable[[str, float, float], None]  # what is being done, how much is done, and how much there is


def load_databases(
    setlist: Setlist, progress: Progress | None = None, carrier: Carrier | None = None
) -> list[SongDatabase]:
    """One database per song, with the setlist's hints. Raises UserError with the problems of all songs."""
    databases = []
    problems: list[Problem] = []
    for number, song in enumerate(setlist.songs):

        def report(share: float, number: int = number, name: str = song.name) -> None:
            if progress:
                progress(f'Learning "{name}"', number + share, len(setlist.songs))

        try:
            source = store.fingerprint(song)
            if not (database := store.read(song, source)):
                from bridge.setlist.carry import Carrier
                from bridge.setlist.teach import teach

                carrier = carrier or Carrier()
                store.write(song, source, database := teach(song, carrier, report))
                report(1.0)
            databases.append(_with_hints(database, song))
        except UserError as error:
            problems += error.problems
    if problems:
        raise UserError(*dict.fromkeys(problems))
    return databases


def _with_hints(database: SongDatabase, song: Song) -> SongDatabase:
    hints = tuple(Hints(s.threshold, s.repeats, s.optional, s.open_ended, s.by_hand) for s in song.sections)
    return replace(database, hints=hints, bpm=song.bpm or database.bpm, pinned=song.pinned)
