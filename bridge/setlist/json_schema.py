"""The JSON Schema for editors, made from the loader's own tables.

It is there to complete keys and to catch misspelt ones. An editor types values by YAML's rules and the loader by what
each key expects, so wherever the loader reads text the schema allows it, and `check` has the last word.
"""

from __future__ import annotations

from typing import Any, Literal

from bridge.setlist import schema
from bridge.setlist.nodes import Mapping, Scalar, Sequence
from bridge.setlist.profiles.library import shipped_profiles
from bridge.setlist.profiles.schema import PROFILE
from bridge.setlist.shapes import Either, Entry, Key, ListOf, Named, OneOf, Raw, Table, WithKey
from bridge.setlist.values import Choice, Field, Flag, Name, Number, Value, Whole

Json = dict[str, Any]
FileKind = Literal["setlist", "rig", "song", "profile"]

_SCALARS = ["string", "number", "boolean"]
_SHAPES: dict[type, Any] = {Scalar: [*_SCALARS, "null"], Sequence: "array", Mapping: "object"}
_FILES: dict[str, Field] = {"setlist": schema.SETLIST, "song": schema.SONG_FILE, "profile": PROFILE}


def json_schema(kind: FileKind = "setlist") -> Json:
    if kind == "rig":
        body = {"if": {"required": ["devices"]}, "then": _convert(schema.RIG), "else": _convert(schema.DEVICES)}
    else:
        body = _convert(_FILES[kind])
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": f"stagebridge {kind}"}
    return head | body | ({} if kind == "profile" else {"definitions": {"action": _action()}})


def _convert(field: Field) -> Json:
    match field:
        case Table():
            needs = {"required": field.required} if field.required else {}
            return {"type": "object", "properties": _properties(field.keys), "additionalProperties": False, **needs}
        case OneOf():
            return {"anyOf": [_convert(table) for table in field.tables.values()]}
        case ListOf():
            item = _convert(field.item)
            most = {} if field.most is None else {"maxItems": field.most}
            listed = {"type": "array", "items": item, "minItems": field.least, **most}
            return {"anyOf": [listed, item, *([] if field.least else [{"type": "null"}])]}
        case Named():
            return {"type": ["object", "null"], "additionalProperties": _convert(field.item)}
        case Either():
            test = {"type": _SHAPES[field.shape]}
            return {"if": test, "then": _convert(field.then), "else": _convert(field.otherwise)}
        case WithKey():
            return {"if": {"required": [field.key]}, "then": _convert(field.then), "else": _convert(field.otherwise)}
        case Entry():
            return {"$ref": "#/definitions/action"}
        case Raw():
            return _convert(field.later()) if field.later else {}
        case Whole() | Number():
            return {"type": ["number", "string"], "minimum": field.low, "maximum": field.high}
        case Choice():
            return {"enum": list(field.words)}
        case Flag():
            return {"enum": [True, False, "yes", "no", "on", "off"]}
        case Value():
            return {"type": _SCALARS}
    raise TypeError(f"{type(field).__name__} has no JSON Schema yet.")


def _properties(keys: dict[str, Key]) -> Json:
    properties = {name: {"description": key.doc, **_convert(key.field)} for name, key in keys.items()}
    for name in {"model", "extends"} & keys.keys():
        properties[name]["examples"] = list(shipped_profiles())
    return properties


def _action() -> Json:
    """Which words a device takes depends on its model, which a schema cannot look up: all are offered."""
    raw = list(schema.ACTION.tables)
    docs: dict[str, list[str]] = {}
    for model, profile in shipped_profiles().items():
        words = {name: word.doc for name, word in profile.words.items()}
        for name, doc in (words | {name: option.doc for name, option in profile.options.items()}).items():
            docs.setdefault(name, []).append(f"{model}: {doc}")
    offered: Json = {name: {"description": "\n".join(lines)} for name, lines in docs.items()}
    for table in (*schema.ACTION.tables.values(), schema.LIGHTS_ACTION):
        # A user's profile may have a word of the same name, with any value.
        offered |= {name: {"description": key.doc} for name, key in table.keys.items() if name not in offered}
    offered |= _properties({**schema.TIMING.keys, "fade": schema.FADE})
    offered["set"] |= {"anyOf": [_convert(schema.SETTINGS), {}]}
    message = {
        "type": "object",
        "properties": offered,
        "if": {"anyOf": [{"required": [kind]} for kind in raw]},
        "then": _convert(schema.ACTION),
    }
    own = {"page": Key(schema.PAGE, "The page that should be showing."), "do": Key(Name(), "A group of actions.")}
    device = {"$ref": "#/definitions/action/additionalProperties"}
    timing = {name: {"anyOf": [value, device]} for name, value in _properties(schema.TIMING.keys).items()}
    return {"type": "object", "properties": _properties(own) | timing, "additionalProperties": message}
