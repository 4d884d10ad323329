"""Every key of a profile, as data."""

from __future__ import annotations

from bridge.setlist import limits
from bridge.setlist.gear_values import OscArgument
from bridge.setlist.profiles.kinds import NUMBER, TEXTS, WHOLE, PresetRange
from bridge.setlist.profiles.template import Templated
from bridge.setlist.schema import MESSAGES, PORT, VERSION
from bridge.setlist.shapes import Key, ListOf, Named, OneOf, Raw, Table
from bridge.setlist.values import Choice, Flag, Name, Text, Whole

MAX_MESSAGES = 16  # of one word

_DOC = {"doc": Key(Text(), "What it does, in a few words.")}
_KINDS = {
    "whole": Key(ListOf(WHOLE, 2), "The lowest and highest whole number.", required=True),
    "number": Key(ListOf(NUMBER, 2), "The lowest and highest number. It is sent as a float.", required=True),
    "choice": Key(Named(OscArgument(), "on: 127", limits.MAX_WORDS), "Names, and their values.", required=True),
    "presets": Key(PresetRange(), "Presets as the device shows them. The first has the value 0.", required=True),
    "text": Key(Choice(tuple(TEXTS)), "Text, kept as typed.", required=True),
}
_DB = {"db": Key(ListOf(NUMBER, 2), "A fader's lowest and highest level. The lowest is off.", required=True)}


def _kinds(what: str, kinds: dict[str, Key], more: dict[str, Key]) -> OneOf:
    return OneOf(what, {name: Table(what, "{whole: [1, 8]}", {name: key, **more}) for name, key in kinds.items()})


OPTION = _kinds("an option", _KINDS, {"default": Key(Raw(Text), "Its value unless the user gives one."), **_DOC})

_ARGS = ListOf(Templated(argument=True), limits.MAX_OSC_ARGS)
_MORE = {
    "send": {"release": Key(_ARGS, "For a button: the arguments that follow at once, to let it go.")},
    "sysex": {"checksum": Key(Choice(("xor",)), "Adds the XOR of all earlier bytes, F0 included, in 7 bits.")},
}
MESSAGE = OneOf("a message", {
    kind: Table(table.what, table.example, {
        name: Key(_ARGS if name == "args" else key.field if name == "length" else Templated(), key.doc, key.required)
        for name, key in table.keys.items()
    } | _MORE.get(kind, {}))
    for kind, table in MESSAGES.items()
})  # fmt: skip

WORD = Table("a word", '{value: {whole: [1, 8]}, message: {cc: 69, value: "{value - 1}"}}', {
    **_DOC,
    "value": Key(_kinds("a kind of value", _KINDS | _DB, {}), "What the user writes after the word."),
    "each": Key(_kinds("a kind of value", _KINDS, {}), "It takes a table: these are its keys, as {n}."),
    "message": Key(ListOf(MESSAGE, MAX_MESSAGES, 1), "What is sent."),
    "cases": Key(Named(MESSAGE, "play: {cc: 61, value: 127}", limits.MAX_WORDS), "A message for each value."),
    "state": Key(Flag(), "True if it may be sent again, to put the stage right."),
    "slot": Key(Templated(), "State with the same slot replaces it."),
    "resets": Key(Flag(), "True if it undoes the device's other state, as a scene does."),
})  # fmt: skip

QUERY = Table("a query", "{ask: {send: /ping}, answer: /pong}", {
    "ask": Key(MESSAGE, "A message that changes nothing, and is answered.", required=True),
    "answer": Key(Templated(), "How the answer's address or sysex starts.", required=True),
    "refusal": Key(Text(), "Text in an answer that means no."),
    "hello": Key(MESSAGE, "Sent first, if its options are set."),
    "reply_port": Key(Whole(1, 65535, word="user"), 'Where UDP answers go, if not to the sender; or "user".'),
    "watch": Key(Flag(), "False if it is too heavy to ask all night."),
})  # fmt: skip

PROFILE = Table("a profile", "{title: My pedal, protocol: midi, words: {boost: {message: {cc: 20, value: 127}}}}", {
    "version": VERSION,
    "extends": Key(Text(), "A profile to start from: its name or file."),
    "title": Key(Name(), "The device's make and model."),
    "protocol": Key(Choice(("midi", "osc")), "What it speaks."),
    "source": Key(Text(), "The documents that the profile rests on."),
    "setup": Key(Text(), "What must be set on the device."),
    "unconfirmed": Key(ListOf(Text()), "What no good source confirms."),
    "ports": Key(Table("the ports", "{udp: 9000}", {
        name: Key(PORT, "Its usual port for this transport.") for name in ("udp", "tcp-slip", "tcp-length")
    }), "Its usual ports. The first transport is the default."),
    "law": Key(Named(NUMBER, "-90: 0", limits.MAX_WORDS), "Levels in dB, and the fader's value at each."),
    "options": Key(Named(OPTION, "list: {whole: [1, 99]}", limits.MAX_WORDS), "Values set per device or action."),
    "words": Key(Named(WORD, f"snapshot: {WORD.example}", limits.MAX_WORDS), "What its actions can say."),
    "tap": Key(MESSAGE, "One tap of the tempo."),
    "tempo": Key(MESSAGE, "An OSC message that takes the BPM after its arguments."),
    "query": Key(QUERY, "How to ask whether it is there."),
})  # fmt: skip
