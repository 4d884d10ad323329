"""Songs as written, joined with their takes' labels."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from bridge.errors import Where
from bridge.setlist.cues import read_actions
from bridge.setlist.gear import Gear
from bridge.setlist.labels.marks import Marked
from bridge.setlist.model import Section, Song
from bridge.setlist.problems import Problems, quoted, suggest
from bridge.setlist.shapes import Record
from bridge.setlist.takes import TakeReader

_SECTION_FIELDS = {"repeat": "repeats"}  # keys that Section calls something else


def read_songs(records: list[Record], folder: Path, gear: Gear, problems: Problems) -> tuple[Song, ...]:
    reader = TakeReader(folder, problems)
    seen: dict[str, Where] = {}
    songs = []
    for record in records:
        name, where = record.get("name", ""), record.where("name")
        if name and name.casefold() in seen:
            lines = f"on lines {seen[name.casefold()].line} and {where.line}"
            fix = "Rename or remove one: a song that is played twice is listed once."
            problems.add(where, f"There are two songs called {quoted(name)}, {lines}. {fix}")
        seen.setdefault(name.casefold(), where)
        written = record.get("takes", [])
        takes, first = reader.read(name, written)
        sections = _sections(name, record.get("sections", {}), first, gear, problems)
        # Nothing is predicted before a song, so there is nothing to lead.
        standby = tuple(replace(a, lead_s=0.0) for a in read_actions(record.get("standby", []), gear, problems))
        transpose = record.get("transpose", 0) + record.get("capo", 0)
        songs.append(Song(name, takes, sections, standby, transpose, record.get("bpm"), where))
    return tuple(songs)


def _sections(
    song: str, written: dict[str, tuple[Where, Any]], first: Marked | None, gear: Gear, problems: Problems
) -> tuple[Section, ...]:
    settings = {name: _settings(value, gear, problems) for name, (_, value) in written.items()}
    if first is None:
        return ()
    # "chorus" in the setlist speaks for each label that was called so before it was numbered.
    pairs = [(label.section, mark.name) for label, mark in zip(first.labels, first.marks, strict=True)]
    known = dict.fromkeys(name for pair in pairs for name in pair if name)
    for name, (where, _) in written.items():
        if name not in known:
            problems.add(where, f"{quoted(song)} has no section {quoted(name)}. {suggest(name, known)}")
    return tuple(Section(name, **settings.get(name, settings.get(family, {}))) for name, family in pairs)


def _settings(value: Record | list[Any] | None, gear: Gear, problems: Problems) -> dict[str, Any]:
    keys = value.values if isinstance(value, Record) else {"actions": value or []}
    settings = {_SECTION_FIELDS.get(key, key): setting for key, setting in keys.items()}
    return settings | {"actions": read_actions(keys.get("actions", []), gear, problems)}
