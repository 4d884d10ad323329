"""The mistakes that only listening finds: a missing Pd, and takes that are silent or damaged."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from bridge.ear.pd import find_pd
from bridge.errors import Problem, UserError
from bridge.follow.database import SongDatabase
from bridge.setlist.carry import Carrier
from bridge.setlist.databases import Progress, load_databases
from bridge.setlist.labels.read import is_midi
from bridge.setlist.listening import analyse_take
from bridge.setlist.model import Setlist, Song, Take


def hear_takes(setlist: Setlist, recordings: Sequence[Take], progress: Progress) -> list[SongDatabase]:
    """Learns what it can of a setlist or a draft, and listens to its other takes and to `recordings`.

    Raises UserError with all that is wrong with Pd and with the takes.
    """
    takes = {(take.file, take.where): take for take in recordings}
    takes |= {(take.file, take.where): take for song in setlist.songs for take in song.takes}
    problems: list[Problem] = []
    has_pd = True
    if setlist.input.midi is None or _any_audio(takes.values()):
        try:
            find_pd()
        except UserError as error:
            has_pd = False
            problems += error.problems
    databases, carrier = [], Carrier()
    for number, song in enumerate(setlist.songs):

        def report(text: str, done: float, _total: float, number: int = number) -> None:
            progress(text, number + done, len(setlist.songs))

        if _is_whole(song) and (has_pd or not _any_audio(song.takes)):
            try:
                databases += load_databases(replace(setlist, songs=(song,)), report, carrier)
            except UserError as error:
                problems += error.problems
            for take in song.takes:
                takes.pop((take.file, take.where), None)
    for number, take in enumerate(takes.values()):
        progress(f"Listening to {take.file.name}", number, len(takes))
        try:
            if has_pd or is_midi(take.file):
                analyse_take(take, lambda _: None)
        except UserError as error:
            problems += error.problems
    if problems:
        raise UserError(*dict.fromkeys(problems))
    return databases


def _is_whole(song: Song) -> bool:
    """False if its first take, which sets the sections, was lost to a mistake."""
    names = [section.name for section in song.sections]
    return bool(song.takes) and names == [label.section for label in song.takes[0].labels]


def _any_audio(takes: Iterable[Take]) -> bool:
    try:
        return not all(is_midi(take.file) for take in takes)
    except UserError:  # unreadable, which listening will report
        return True
