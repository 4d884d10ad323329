"""Builds each song's database from its takes, unless a stored one is still good."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from bridge.ear.frame import FRAME_S, Frames
from bridge.errors import Problem, UserError, Where
from bridge.follow.database import Hints, SongDatabase
from bridge.setlist import store
from bridge.setlist.model import Setlist, Song, Take

Progress = Callable[[str, float, float], None]  # what is being done, how much is done, and how much there is

_SILENT_DB = 30.0  # on Pd's scale, 70 dB under full scale: the hiss of an input with nothing plugged in


def load_databases(setlist: Setlist, progress: Progress | None = None) -> list[SongDatabase]:
    """One database per song, with the setlist's hints. Raises UserError with the problems of all songs."""
    databases = []
    problems: list[Problem] = []
    for number, song in enumerate(setlist.songs):

        def report(share: float, number: int = number, name: str = song.name) -> None:
            if progress:
                progress(f'Learning "{name}"', number + share, len(setlist.songs))

        try:
            databases.append(_with_hints(_database(song, report), song))
        except UserError as error:
            problems += error.problems
    if problems:
        raise UserError(*dict.fromkeys(problems))
    return databases


def _database(song: Song, report: Callable[[float], None]) -> SongDatabase:
    source = store.fingerprint(song)
    if stored := store.read(song, source):
        return stored
    from bridge.follow.learn import Recording, learn

    recordings = []
    for number, take in enumerate(song.takes):
        frames = analyse_take(take, lambda share, n=number: report((n + share) / (len(song.takes) + 1)))  # type: ignore[misc]
        spans = {label.section: (label.start_s, label.end_s) for label in take.labels}
        recordings.append(Recording(frames, [spans.get(section.name) for section in song.sections]))
    database = learn([recording for recording in recordings if any(recording.spans)], song.transpose)
    store.write(song, source, database)
    report(1.0)
    return database


def analyse_take(take: Take, report: Callable[[float], None]) -> Frames:
    from bridge.ear.batch import analyse_file

    where, name = take.where or Where(take.file), take.file.name
    report(0.0)
    try:
        frames = analyse_file(take.file, lambda done_s, all_s: report(min(done_s / all_s, 1.0)))
    except UserError as error:  # a fault of the file is told at the setlist's line; a missing Pd has no line
        told = (Problem(f'"{name}": {p.message}', where) if p.where and take.where else p for p in error.problems)
        raise UserError(*told) from error
    length_s = len(frames.values) * FRAME_S
    if frames.level_db.max(initial=0) < _SILENT_DB:
        raise UserError(Problem(f'The take "{name}" is silent. Record it again, and check the input\'s level.', where))
    for label in take.labels:
        if label.start_s >= length_s - FRAME_S:
            message = (
                f'The section "{label.section}" starts at {label.start_s:.1f} s, but the take "{name}" lasts only '
                f"{length_s:.1f} s. Check that these labels belong to this take."
            )
            raise UserError(Problem(message, where))
    return frames


def _with_hints(database: SongDatabase, song: Song) -> SongDatabase:
    hints = tuple(Hints(s.threshold, s.repeats, s.optional, s.open_ended, s.by_hand) for s in song.sections)
    return replace(database, hints=hints, bpm=song.bpm or database.bpm)
