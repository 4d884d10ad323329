"""Songs as written, joined with their takes' labels."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from bridge.errors import Where
from bridge.setlist.cues import CueReader
from bridge.setlist.includes import find_included, read_included
from bridge.setlist.labels.marks import Marked
from bridge.setlist.model import Section, Song
from bridge.setlist.nodes import Mapping, Scalar
from bridge.setlist.problems import Problems, quoted, suggest
from bridge.setlist.schema import SONG_FILE
from bridge.setlist.scores import with_score
from bridge.setlist.shapes import Record
from bridge.setlist.takes import TakeReader

_SECTION_FIELDS = {"repeat": "repeats"}  # keys that Section calls something else
_MERGED = ("sections", "groups")  # beside "from", these replace the file's name by name


def read_songs(listed: list[Record | Scalar], cues: CueReader, problems: Problems) -> tuple[Song, ...]:
    reader = TakeReader(problems)
    files: dict[Path, Record | None] = {}
    seen: dict[str, Where] = {}
    songs = []
    for entry in listed:
        where = entry.where if isinstance(entry, Scalar) else entry.where("name")
        keys = _keys(entry, files, problems)
        if keys is None:
            continue
        name = keys.get("name", "")
        if name and name.casefold() in seen:
            lines = f"on lines {seen[name.casefold()].line} and {where.line}"
            fix = "Rename or remove one: a song that is played twice is listed once."
            problems.add(where, f"There are two songs called {quoted(name)}, {lines}. {fix}")
        seen.setdefault(name.casefold(), where)
        takes, first = reader.read(name, keys.get("takes", []))
        standby = cues.start_song(keys.get("groups", {}), keys.get("standby", []))
        sections = _sections(name, keys.get("sections", {}), first, cues, problems)
        transpose = keys.get("transpose", 0) + keys.get("capo", 0)
        pinned = "transpose" in keys
        song = Song(name, takes, sections, standby, transpose, keys.get("bpm"), where, pinned=pinned)
        songs.append(with_score(song, keys["score"], first, cues, problems) if "score" in keys else song)
    return tuple(songs)


def _keys(entry: Record | Scalar, files: dict[Path, Record | None], problems: Problems) -> dict[str, Any] | None:
    """A song's keys: those of its own file if it has one, under those in the setlist."""
    if isinstance(entry, Record) and "from" not in entry.values:
        return None if entry.written("from") else entry.values
    named, own = (entry, {}) if isinstance(entry, Scalar) else (entry.node.pairs["from"][1], entry.values)
    path = find_included(named, "songs", "song file", problems)
    if path is not None and path not in files:
        root = read_included(path, "a song file", SONG_FILE.example, _is_song, problems)
        files[path] = SONG_FILE.read(root, "song", problems) if root else None
    if path is None or (record := files[path]) is None:
        return None
    return record.values | own | {key: record.get(key, {}) | own.get(key, {}) for key in _MERGED}


def _is_song(root: Mapping) -> bool:
    return any(key in root.pairs for key in ("takes", "sections", "standby"))


def _sections(
    song: str, written: dict[str, tuple[Where, Any]], first: Marked | None, cues: CueReader, problems: Problems
) -> tuple[Section, ...]:
    # "chorus" in the setlist speaks for each label that was called so before it was numbered.
    pairs = [(label.section, mark.name) for label, mark in zip(first.labels, first.marks, strict=True)] if first else []
    known = dict.fromkeys(name for pair in pairs for name in pair if name)
    sources = {name: name if name in written else family for name, family in pairs}
    # In playing order, as a level or a colour may build on the one before.
    sections = []
    for name, source in sources.items():
        keys = _section_keys(written[source][1] if source in written else None)
        hints = {_SECTION_FIELDS.get(key, key): hint for key, hint in keys.items() if key != "actions"}
        sections.append(Section(name, cues.read(keys.get("actions", [])), **hints))
    used = set(sources.values())
    for name, (where, value) in written.items():
        if name not in used:
            cues.check(_section_keys(value).get("actions", []), where)
        if first is not None and name not in known:
            problems.add(where, f"{quoted(song)} has no section {quoted(name)}. {suggest(name, known)}")
    return tuple(sections)


def _section_keys(value: Record | list[Any] | None) -> dict[str, Any]:
    return value.values if isinstance(value, Record) else {"actions": value or []}
