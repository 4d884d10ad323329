"""The show as it is written, as plain data for a page, with each mistake beside its part."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from bridge.errors import Problem
from bridge.setlist.editing.change import Spot
from bridge.setlist.editing.cues import HINTS
from bridge.setlist.editing.data import as_list, as_table, as_text
from bridge.setlist.editing.forms import action_forms
from bridge.setlist.editing.mistakes import Mistakes
from bridge.setlist.editing.outline import Outline, SongEntry, TakeEntry, actions_of
from bridge.setlist.editing.songs import SETTINGS
from bridge.setlist.editing.typed import shown

View = dict[str, Any]


def view(show: Outline, problems: Sequence[Problem], warnings: dict[str, list[str]]) -> View:
    """`warnings` are by song."""
    mistakes, folder = Mistakes(problems), show.folder
    used = {take.file for song in show.songs for take in song.takes}
    return {
        "revision": show.change.revision,
        "file": folder.setlist.name,
        "name": as_text((show.top / "name").data),
        "songs": [_song(show, song, mistakes) | {"warnings": warnings.get(song.name, [])} for song in show.songs],
        "devices": [
            {"name": name, **_entry(spot, mistakes), "forms": action_forms(spot.data, spot.text.file)}
            for name, spot in show.devices.named().items()
        ],
        "barred": show.barred,
        "input": _entry(show.key("input"), mistakes),
        "pedals": [_entry(spot, mistakes) for spot in show.key("pedal").items()],
        "recordings": [folder.name_of(path) for path in folder.recordings() if path not in used],
    }


def _entry(spot: Spot, mistakes: Mistakes) -> View:
    return {"value": shown(as_table(spot.data)), "problems": mistakes.at(spot)}


def _song(show: Outline, song: SongEntry, mistakes: Mistakes) -> View:
    written, sources = song.written(), song.sources()
    cues = {name: _cue(spot, mistakes) for name, spot in written.items()}
    nothing: View = {"actions": [], "hints": {}, "problems": []}
    known = {*sources, *(mark.name for take in song.takes[:1] if take.marked for mark in take.marked.marks)}
    score = song.key("score")
    parts = [] if "file" in as_table(score.data) else list(score.named())
    return {
        "name": song.name,
        "value": {"name": song.name} | {key: text for key in SETTINGS if (text := as_text(song.key(key).data))},
        "takes": [_take(show, take, mistakes) for take in song.takes],
        "standby": [_entry(action, mistakes) for action in song.key("standby").items()],
        "sections": [
            {"name": name, "source": source, **cues.get(source or "", nothing)} for name, source in sources.items()
        ],
        "strays": [{"name": name, **cue} for name, cue in cues.items() if sources and name not in known],
        "groups": [name for owner in (song, None) for name, _ in show.groups(owner)],
        "score": parts or [None] * bool(as_list(score.data)),
        "problems": mistakes.at(*song.layers, song.entry) or [song.barred] * bool(song.barred),
    }


def _cue(spot: Spot, mistakes: Mistakes) -> View:
    return {
        "actions": [_entry(action, mistakes) for action in actions_of(spot).items()],
        "hints": {hint: shown(value) for hint, value in as_table(spot.data).items() if hint in HINTS},
        "problems": mistakes.at(spot),
    }


def _take(show: Outline, take: TakeEntry, mistakes: Mistakes) -> View:
    pairs = zip(take.marked.labels, take.marked.marks, strict=True) if take.marked else ()
    return {
        "name": take.typed,
        "file": take.file and show.folder.name_of(take.file),
        "marks": [
            {"section": label.section, "name": mark.name, "start": label.start_s, "end": label.end_s}
            for label, mark in pairs
        ],
        "problems": mistakes.at(take.spot) + mistakes.in_file(take.label_file) + [take.barred] * bool(take.barred),
    }
