"""A recording tried against the show: where each cue fires, and which never do. Nothing is sent."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from bridge.ear.batch import stream_file
from bridge.follow.follower import Follower
from bridge.setlist.databases import Progress
from bridge.setlist.forecast import forecast
from bridge.setlist.model import Setlist
from bridge.show.engine import Engine
from bridge.show.events import Cue
from bridge.show.rehearsal import rehearse
from bridge.soundcheck.mistakes import hear_takes


@dataclass(frozen=True)
class Fired:
    time: float
    song: str
    section: str
    how: str
    late: float | None  # seconds after its label, where the recording is a take of that song
    found_transpose: int  # semitones above the setlist's key


@dataclass(frozen=True)
class Trial:
    cues: list[Fired]
    missed: list[tuple[str, str]]  # the song and section, of the songs that were heard or should have been
    warnings: list[str]  # the forecast for those songs


def try_recording(setlist: Setlist, recording: Path, progress: Progress) -> Trial:
    databases = hear_takes(setlist, (), progress)
    with stream_file(recording, lambda done, total: progress(f"Following {recording.name}", done, total)) as blocks:
        steps = rehearse(Engine(setlist, Follower(databases)), blocks)
        heard = [event for events in steps for event in events if isinstance(event, Cue)]
    labels = {
        (song.name, label.section): label.start_s
        for song in setlist.songs
        for take in song.takes
        if os.path.samefile(take.file, recording)
        for label in take.labels
    }
    cues = []
    for cue in heard:
        start_s = labels.get((cue.song, cue.section))
        late = None if start_s is None else cue.time - start_s
        cues.append(Fired(cue.time, cue.song, cue.section, cue.how, late, cue.found_transpose))
    fired = {(cue.song, cue.section) for cue in cues}
    played = {song for song, _ in (*fired, *labels)}
    trial = Trial(cues, [], [])
    for song, database in zip(setlist.songs, databases, strict=True):
        if song.name in played:
            due = [section.name for section in song.sections if not (section.by_hand or section.optional)]
            trial.missed.extend((song.name, name) for name in due if (song.name, name) not in fired)
            trial.warnings.extend(forecast(song, database))
    return trial
