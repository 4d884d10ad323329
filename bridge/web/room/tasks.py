"""The room's jobs, each joining a part of the soundcheck to an edit. They run in a thread."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from bridge.errors import UserError
from bridge.setlist.editing import marking, songs
from bridge.setlist.editing.folder import RECORDINGS
from bridge.setlist.editing.names import checked_name
from bridge.setlist.editing.typed import shown
from bridge.setlist.editing.yaml_text import YamlText
from bridge.setlist.load import load_setlist
from bridge.show.events import Event, Send
from bridge.soundcheck import recorder
from bridge.soundcheck.audition import audition
from bridge.soundcheck.learn import learn_pedal
from bridge.soundcheck.marks import carried_marks, first_marks
from bridge.soundcheck.taps import tapping
from bridge.soundcheck.trial import try_recording
from bridge.web.room.jobs import Job
from bridge.web.room.room import Room

TAKES = "takes"  # the folder that recordings go to
LEARN_WAIT_S = 60

Answer = dict[str, Any]


def record(room: Room, job: Job, name: str, use: str) -> Answer:
    """`use` is "song" for a new song of that name, "take" for a further take of it, or "try" for the file alone."""
    name, draft = checked_name(name), room.draft()
    recording = job.recording = recorder.Recording()
    with room.folder.incoming(TAKES, recorder.suffix_for(draft.input)) as part:
        with tapping(draft.pedals, recording.tap):
            recorder.record(draft.input, part, recording, job.stop)
        file = room.folder.name_of(room.folder.keep(part, name))
    job.recording = None
    job.stop.clear()
    clipped = "The take is clipped. Turn the interface's gain down, and record it again." * recording.clipped
    return add(room, job, file, name, use, recording.taps_s) | {"warning": recording.trouble or clipped}


def add(room: Room, job: Job, file: str, name: str, use: str, taps_s: Sequence[float] = ()) -> Answer:
    path = room.folder.existing(file, RECORDINGS)
    if use == "take":
        try:
            carried_marks(room.draft(), name, path, partial(job.progress, "Lining it up with the first take"))
        except UserError as error:
            raise UserError(*error.problems, f"It was not added to the song, but is kept as {file}.") from None
        room.apply("add the take", lambda show: songs.add_take(show, name, file))
    elif use == "song":
        marks = [] if songs.own_labels(room.folder, path) else _marks(job, path, taps_s)
        room.apply("add the song", lambda show: songs.add_song(show, name, file, marks))
    return {"file": file}


def propose(room: Room, job: Job, file: str, song: int, revision: str) -> Answer:
    marks = _marks(job, room.folder.existing(file, RECORDINGS), ())
    room.apply("propose the sections", lambda show: marking.set_marks(show, song, 0, marks), revision)
    return {}


def learn(room: Room, job: Job) -> Answer:
    warnings: list[str] = []
    try:
        learned = learn_pedal(
            LEARN_WAIT_S, lambda text: job.say(" ".join([*warnings[-1:], text])), warnings.append, job.stop
        )
    except UserError:
        job.sleep(0)
        raise
    return {"value": shown(YamlText(learned.line, room.folder.setlist).get(("pedal",)))}


def audition_cue(room: Room, job: Job, song: str, section: str) -> Answer:
    """With no section, the song's standby."""
    events: list[Event] = []
    job.say(f"Auditioning {section or 'the standby'}")
    audition(load_setlist(room.folder.setlist), [song, *[section] * bool(section)], None, events.append, job.sleep)
    return {"devices": list(dict.fromkeys(event.device for event in events if isinstance(event, Send)))}


def try_file(room: Room, job: Job, file: str) -> Answer:
    path = room.folder.existing(file, RECORDINGS)
    return asdict(try_recording(load_setlist(room.folder.setlist), path, job.progress))


def _marks(job: Job, take: Path, taps_s: Sequence[float]) -> list[tuple[float, str]]:
    job.progress("Looking for the sections", 0)
    return first_marks(take, taps_s, partial(job.progress, "Looking for the sections"))
