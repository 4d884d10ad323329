"""The room's jobs, each joining a part of the soundcheck to an edit. They run in a thread."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from bridge.errors import UserError
from bridge.setlist.editing import marking, songs
from bridge.setlist.editing.folder import RECORDINGS, TAKES
from bridge.setlist.editing.label_text import new_text
from bridge.setlist.editing.names import checked_name
from bridge.setlist.editing.typed import shown
from bridge.setlist.editing.yaml_text import YamlText
from bridge.setlist.load import load_setlist
from bridge.show.events import Event, Send
from bridge.soundcheck import recorder
from bridge.soundcheck.audition import audition
from bridge.soundcheck.learn import NothingToHear, learn_pedal
from bridge.soundcheck.marks import carried_marks, proposed_marks, tapped_marks
from bridge.soundcheck.taps import tapping
from bridge.soundcheck.trial import try_recording
from bridge.web.room.jobs import Job
from bridge.web.room.room import Room

LEARN_WAIT_S = 60

Answer = dict[str, Any]


def record(room: Room, job: Job, name: str, use: str) -> Answer:
    """`use` is "song" for a new song of that name, "take" for a further take of it, or "try" for the file alone."""
    name, draft = checked_name(name), room.draft()
    recording = job.recording = recorder.Recording()
    with room.folder.incoming(TAKES, recorder.suffix_for(draft.input), only_copy=True) as part:
        with tapping(draft.pedals, recording.tap):
            recorder.record(draft.input, part, recording, job.stop, room.listening)
        path = room.folder.keep(part, name)
    job.recording = None
    job.stop.clear()
    if use == "song" and recording.taps_s:  # at once, so that they stay with the take whatever becomes of the song
        room.folder.put_labels(path, new_text(marking.proposed(tapped_marks(path, recording.taps_s))))
    clipped = "The take is clipped. Turn the interface's gain down, and record it again." * recording.clipped
    return add(room, job, room.folder.name_of(path), name, use) | {"warning": recording.trouble or clipped}


def add(room: Room, job: Job, file: str, name: str, use: str) -> Answer:
    path = room.folder.existing(file, RECORDINGS)
    try:
        if use == "take":
            carried_marks(room.draft(), name, path, partial(job.progress, "Lining it up with the first take"))
            room.apply("add the take", lambda show: songs.add_take(show, name, file))
        elif use == "song":
            marks = [] if songs.own_labels(room.folder, path) else _marks(job, path)
            room.apply("add the song", lambda show: songs.add_song(show, name, file, marks))
            room.proposed[path] = [section for _, section in marks]
    except UserError as error:
        raise UserError(*error.problems, f"It was not added to the show, but is kept as {file}.") from None
    return {"file": file}


def propose(room: Room, job: Job, file: str, song: int, count: int, revision: str) -> Answer:
    """A `count` of 0 starts afresh. Any other asks for that many sections."""
    path = room.folder.existing(file, RECORDINGS)
    offered, marks = room.proposed.get(path, []), _marks(job, path, count if count > 0 else None)
    room.apply("propose the sections", lambda show: marking.set_marks(show, song, marks, count <= 0, offered), revision)
    room.proposed[path] = [name for _, name in marks]
    return {}


def learn(room: Room, job: Job) -> Answer:
    warnings: list[str] = []
    try:
        learned = learn_pedal(
            LEARN_WAIT_S, lambda text: job.say(" ".join([*warnings[-1:], text])), warnings.append, job.stop
        )
    except NothingToHear:  # its own words speak of a terminal
        raise UserError("No MIDI input was found. Plug the pedal in.") from None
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


def _marks(job: Job, take: Path, count: int | None = None) -> list[tuple[float, str]]:
    job.progress("Looking for the sections", 0)
    return proposed_marks(take, partial(job.progress, "Looking for the sections"), count)
