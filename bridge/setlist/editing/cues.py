"""Edits of what a standby or a section does. A `section` of None is the song's standby."""

from __future__ import annotations

from bridge.errors import UserError
from bridge.setlist.editing.change import Spot
from bridge.setlist.editing.data import Data, Lines, as_list, as_table, is_nothing
from bridge.setlist.editing.names import pick
from bridge.setlist.editing.outline import Outline, SongEntry, actions_of
from bridge.setlist.problems import quoted
from bridge.setlist.schema import SECTION

HINTS = tuple(key for key in SECTION.keys if key != "actions")


def set_action(show: Outline, song: int, section: str | None, action: int | None, value: dict[str, Data]) -> Spot:
    """An `action` of None adds one."""
    actions, later = _actions(show.song(song), section)
    if action is None:
        actions.text.append(actions.route, value, later)
        return actions.items()[-1]
    (spot := pick(actions.items(), action, "action")).set(value)
    return spot


def remove_action(show: Outline, song: int, section: str | None, action: int) -> None:
    pick(_actions(show.song(song), section)[0].items(), action, "action").remove()


def move_action(show: Outline, song: int, section: str | None, action: int, to: int) -> None:
    actions, _ = _actions(show.song(song), section)
    if pick(actions.items(), action, "action") != pick(actions.items(), to, "place"):
        actions.text.move(actions.route, action, to)


def copy_actions(show: Outline, song: int, section: str, source: str) -> None:
    entry = show.song(song)
    if (written := entry.sources().get(source)) is None:
        raise UserError(f"{quoted(source)} has no actions to copy.")
    for action in as_list(actions_of(entry.written()[written]).data):
        set_action(show, song, section, None, action)


def set_hints(show: Outline, song: int, section: str, value: dict[str, Data]) -> Spot:
    entry, later = _own_entry(show.song(song), section)
    hints = {hint: value[hint] for hint in HINTS if hint in value}
    if not as_list(entry.data):
        if hints:
            entry.set(Lines(hints), *later)
    elif hints or isinstance(entry.data, dict):
        if not isinstance(entry.data, dict):
            entry.text.wrap(entry.route, "actions")
        entry.update(hints, HINTS, "actions")
    return entry


def remove_entry(show: Outline, song: int, section: str) -> None:
    """For what is written under a name that no label has."""
    for layer in show.song(song).layers:
        if spot := (layer / "sections").named().get(section):
            spot.remove()


def _actions(song: SongEntry, section: str | None) -> tuple[Spot, list[str]]:
    """With the keys that a new one belongs above."""
    if section is None:
        return song.key("standby"), ["sections"]
    entry, later = _own_entry(song, section)
    return actions_of(entry), later


def _own_entry(song: SongEntry, section: str) -> tuple[Spot, list[str]]:
    """One that several numbered sections share is copied first, so that a change is for this section alone."""
    written, sources = song.written(), song.sources()
    if section in written:
        return written[section], []
    if section not in sources:
        raise UserError(f"{quoted(song.name)} no longer has a section {quoted(section)}.")
    entry, later = song.layers[-1] / "sections" / section, list(sources)[list(sources).index(section) + 1 :]
    if (source := sources[section]) is not None and not is_nothing(shared := written[source].data):
        entry = Spot(written[source].text, (*written[source].route[:-1], section))
        entry.set(Lines(shared) if as_table(shared) else shared, *later)
    return entry, later
