"""The edits that a page may ask for by name."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, get_args, get_origin, get_type_hints

from bridge.errors import UserError
from bridge.setlist.editing import cues, gear, marking, songs
from bridge.setlist.editing.change import Spot
from bridge.setlist.editing.outline import Outline
from bridge.setlist.editing.typed import taken
from bridge.setlist.limits import MAX_TAKE_S

Edit = Callable[[Outline], Spot | list[Spot] | None]  # gives what a form has filled in, which must have no mistake

_EDITS: dict[Callable[..., Any], str] = {
    songs.name_show: "name the show",
    songs.set_song: "change the song",
    songs.move_song: "move the song",
    songs.remove_song: "remove the song",
    songs.remove_take: "remove the take",
    songs.remove_score: "remove the score",
    marking.add_mark: "split the section",
    marking.tap_mark: "mark the section",
    marking.move_mark: "move the section's start",
    marking.name_mark: "name the section",
    marking.remove_mark: "remove the section",
    marking.clear_marks: "clear the sections",
    gear.set_device: "set up the device",
    gear.remove_device: "remove the device",
    gear.set_input: "change the input",
    gear.set_pedal: "set up the pedal",
    gear.remove_pedal: "remove the pedal",
    cues.set_action: "set the action",
    cues.remove_action: "remove the action",
    cues.move_action: "move the action",
    cues.copy_actions: "copy the actions",
    cues.set_hints: "change the hints",
    cues.remove_entry: "remove the actions",
}


def named_edit(name: object, arguments: object) -> tuple[str, Edit]:
    """What it does, in words, and the edit. The arguments are JSON, and are checked against the function's own."""
    function = next((function for function in _EDITS if function.__name__ == name), None)
    if function is None:
        raise UserError("There is no such edit. Load the page again.")
    kinds = {key: kind for key, kind in get_type_hints(function).items() if key not in ("show", "return")}
    if not isinstance(arguments, dict) or arguments.keys() != kinds.keys():
        raise UserError(f"This edit takes {', '.join(kinds)}. Load the page again.")
    checked = {key: _checked(key, arguments[key], kind) for key, kind in kinds.items()}
    return _EDITS[function], lambda show: function(show, **checked)


def _checked(key: str, value: object, kind: Any) -> object:
    if get_origin(kind) is dict:
        if isinstance(value, dict):
            return taken(value)
    elif kind is float:
        if isinstance(value, int | float) and 0 <= value <= MAX_TAKE_S:
            return float(value)
        raise UserError("That time is outside the take.")
    elif type(value) in (get_args(kind) or (kind,)):
        return value
    raise UserError(f'This edit\'s "{key}" is of the wrong kind. Load the page again.')
