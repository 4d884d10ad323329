"""The setlist's schema and the profiles as forms, so that a page asks for just what the loader takes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from bridge.setlist import schema
from bridge.setlist.editing.data import Data, as_table, as_text
from bridge.setlist.levels import Decibels
from bridge.setlist.light_values import COLOURS, ChannelNames, Shorthand
from bridge.setlist.nodes import Scalar
from bridge.setlist.problems import Problems
from bridge.setlist.profiles.kinds import Lookup, Trigger
from bridge.setlist.profiles.library import Library, shipped_profiles
from bridge.setlist.profiles.profile import Profile
from bridge.setlist.profiles.speak import action_table
from bridge.setlist.shapes import Either, Key, ListOf, Named, Table
from bridge.setlist.values import Choice, Field, Flag, Value

Form = dict[str, Any]  # `name`, `title`, and the fields that are shown at once (`main`) or on request (`more`)

shipped = cache(shipped_profiles)
_LINKS = {
    "midi": ("Any MIDI device", ("midi", "channel")),
    "osc": ("Any OSC device", ("osc",)),
    "artnet": ("Lights by Art-Net", ("artnet", "universe", "fixtures", "looks")),
    "sacn": ("Lights by sACN", ("sacn", "universe", "fixtures", "looks")),
}
_OF_A_MODEL = ("model", "options", "names", "reply_port", "watch")


def fixed_forms() -> dict[str, Any]:
    """Those that are the same for every show."""
    song = {key: schema.SONG.keys[key] for key in ("name", "capo", "transpose", "bpm")}
    hints = {key: value for key, value in schema.SECTION.keys.items() if key != "actions"}
    timing = schema.TIMING.keys
    return {
        "devices": [*map(_plain_device, _LINKS), *(_model_device(*entry) for entry in shipped().items())],
        "input": _form("input", schema.INPUT.keys, ("device", "channel", "gain", "midi"), leave=("instrument",)),
        "pedal": _form("pedal", schema.PEDAL.keys, ["does"]),
        "song": _form("song", song, song),
        "hints": _form("hints", hints, [key for key in hints if key != "threshold"]),
        "page": _form("page", {"page": Key(schema.PAGE, "The score's page."), **timing}, ["page"], ["once"]),
        "do": _form("do", {"do": Key(Value(), "A group of actions."), **timing}, ["do"]),
    }


def action_forms(device: Data, written_in: Path) -> list[Form]:
    """One for each thing that this device can be told."""
    device = as_table(device)
    if "artnet" in device or "sacn" in device:
        return _light_forms(device)
    kinds = ["send"] if "osc" in device else [kind for kind in schema.ACTION.tables if kind != "send"]
    raw = [
        _form(kind, table.keys, [kind, "value", "args"], title=table.what.partition(" ")[2])
        for kind, table in schema.ACTION.tables.items()
        if kind in kinds
    ]
    profile = _profile(as_text(device.get("model")), written_in)
    if profile is None:
        return raw
    keys, words = action_table(profile).keys, []
    for name, word in profile.words.items():
        options = [option for option in profile.options if option in word.names]
        unused = {*profile.words, *profile.options} - {name, *options}
        words.append(_form(name, keys, [name, *["fade"] * isinstance(word.value, Decibels)], unused))
        if word.each:
            words[-1]["main"][0] |= {"names": list(as_table(device.get("names"))), "each": True}
    return words + raw


def _profile(model: str, written_in: Path) -> Profile | None:
    return (shipped().get(model) or Library(Problems()).find(Scalar(written_in, 1, model, True))) if model else None


def _light_forms(device: dict[str, Data]) -> list[Form]:
    kinds = {"look": "look", "set": "colour and level", "channels": "DMX channels"}
    if not as_table(device.get("looks")):  # only the blackout is left, which is no first choice
        kinds["look"] = kinds.pop("look")
    forms = {
        kind: _form(kind, schema.LIGHTS_ACTION.keys, [kind, "fade"], kinds.keys() - {kind}, title)
        for kind, title in kinds.items()
    }
    forms["look"]["main"][0] |= {"kind": "choice", "choices": [*as_table(device.get("looks")), "blackout"]}
    forms["set"]["main"][0]["names"] = ["all", *as_table(device.get("groups")), *as_table(device.get("fixtures"))]
    return list(forms.values())


def _plain_device(link: str) -> Form:
    title, main = _LINKS[link]
    return _form(link, schema.DEVICE.tables[link].keys, main, _OF_A_MODEL, title)


def _model_device(model: str, profile: Profile) -> Form:
    keys = dict(schema.DEVICE.tables[profile.protocol].keys)
    options = {name: Key(option.field, option.doc) for name, option in profile.options.items()}
    keys["options"] = Key(Table("", "", options), "")
    leave = ["model"] + ["options"] * (not options)
    form = _form(model, keys, _LINKS[profile.protocol][1], leave, profile.title)
    return form | {"model": model, "setup": profile.setup, "has_port": bool(profile.ports)}


def _form(name: str, keys: dict[str, Key], main: Iterable[str], leave: Iterable[str] = (), title: str = "") -> Form:
    first = [key for key in main if key in keys]
    rest = [key for key in keys if key not in (*first, *leave)]
    return {"name": name, "title": title or name, "main": _fields(keys, first), "more": _fields(keys, rest)}


def _fields(keys: dict[str, Key], names: Sequence[str]) -> list[dict[str, Any]]:
    return [{"key": name, "doc": keys[name].doc, **_widget(keys[name].field)} for name in names]


def _widget(field: Field) -> dict[str, Any]:
    """Where a value has two spellings, the one that fits a line of text."""
    match field:
        case Either(otherwise=ChannelNames()):
            return {"kind": "list", "wants": "dimmer, red, green, blue"}
        case Either():
            return _widget(field.then if field.shape is Scalar else field.otherwise)
        case Table():
            return {"kind": "table", "fields": _fields(field.keys, list(field.keys))}
        case Named():
            return {"kind": "named", "item": _widget(field.item), "example": field.example.partition(":")[0]}
        case ListOf():
            return {"kind": "list", "wants": "values, with commas between them"}
        case Lookup():
            return {"kind": "choice", "choices": list(field.choices)}
        case Choice():
            return {"kind": "choice", "choices": list(field.words)}
        case Flag():
            return {"kind": "choice", "choices": ["true", "false"], "flag": True}
        case Trigger():
            return {"kind": "trigger"}
        case Shorthand():
            return {"kind": "text", "wants": "amber 80%", "suggestions": list(COLOURS)}
    return {"kind": "text", "wants": getattr(field, "wants", "").removeprefix("text")}
