"""Every key of a setlist, as data. The loader reads by these tables and by nothing else."""

from __future__ import annotations

from bridge.setlist import limits
from bridge.setlist.gear_values import HexBytes, HostPort, IpAddress, KeyName, OscAddress, OscArgument
from bridge.setlist.light_values import ChannelNames, Colour, DmxValue, Percent, Shorthand
from bridge.setlist.nodes import Mapping, Scalar, Sequence
from bridge.setlist.shapes import Either, Entry, Key, ListOf, Named, OneOf, Raw, Table, WithKey
from bridge.setlist.values import Choice, Duration, Flag, Name, Number, Span, Text, Whole

FORMAT_VERSION = 1

VERSION = Key(Whole(1, FORMAT_VERSION), "The version of this file format.")
ANY_VERSION = Whole(1, 1_000_000)
CHANNEL = Whole(1, 16)
DATA = Whole(0, 127)
LEAD = Duration(30)
_CHANNEL = {"channel": Key(CHANNEL, "The MIDI channel, if it is not the device's.")}
_PROGRAM = Whole(0, 127, "if the device counts from 1, take one off")
_NOTE = Whole(0, 127, "middle C is 60")
_BYTE = Whole(0, 255, 'a list is in decimal; for hex, write one text, as in "F0 7E F7"')
PORT = Whole(1, 65535)
TRANSPORT = Choice(("udp", "tcp-slip", "tcp-length"))
FADE = Key(Duration(3600), "How long it takes to get there.")

MESSAGES = {
    "send": Table("an OSC message", "{send: /cue/1/start}", {
        "send": Key(OscAddress(), "The OSC address.", required=True),
        "args": Key(ListOf(OscArgument(), limits.MAX_OSC_ARGS), "1 is an int, 1.0 a float, and anything else text."),
    }),
    "program": Table("a program change", "{program: 12}", {
        "program": Key(_PROGRAM, "The program, counted from 0.", required=True),
        "bank": Key(DATA, "Sent first, as control 0."),
        "bank_lsb": Key(DATA, "Sent first, as control 32."),
        **_CHANNEL,
    }),
    "cc": Table("a control change", "{cc: 69, value: 2}", {
        "cc": Key(DATA, "The control's number.", required=True),
        "value": Key(DATA, "Its value.", required=True),
        **_CHANNEL,
    }),
    "note": Table("a note", "{note: 60}", {
        "note": Key(_NOTE, "The note's number.", required=True),
        "velocity": Key(Whole(1, 127), "How hard it is struck."),
        "length": Key(Duration(600), "How long until it is released."),
        **_CHANNEL,
    }),
    "sysex": Table("a sysex message", '{sysex: "F0 7E 7F 06 01 F7"}', {
        "sysex": Key(Either(Sequence, ListOf(_BYTE), HexBytes()), "The bytes.", required=True),
    }),
}  # fmt: skip
MESSAGE = OneOf("a message", MESSAGES)

TIMING = Table("an action", "{delay: 2s}", {
    "delay": Key(Duration(3600), "How long after the section's start it goes out."),
    "lead": Key(LEAD, "How much sooner it goes out, for slow gear."),
    "once": Key(Flag(), "True makes it a one-shot, and false makes it state."),
})  # fmt: skip
ACTION = OneOf(
    "an action", {kind: Table(t.what, t.example, t.keys | TIMING.keys, t.hints) for kind, t in MESSAGES.items()}
)
PAGE = Whole(1, 9999)
ACTIONS = ListOf(Entry())  # each is `page: PAGE`, `do: GROUP` or `DEVICE: ...`, with TIMING's keys beside or inside
GROUPS = Key(Named(ACTIONS, "big chorus: [amp: {program: 2}]", limits.MAX_GROUPS), 'Lists of actions, for "do".')

DMX_CHANNEL = Whole(1, limits.DMX_CHANNELS)
LIGHT = Table("a fixture's setting", "{color: amber, level: 80%}", {
    "color": Key(Colour(), 'A name, or "#rrggbb".'),
    "colour": Key(Colour(), 'The same as "color".'),
    "level": Key(Percent(), "How bright."),
    "channels": Key(Named(DmxValue(), "strobe: 200", limits.DMX_CHANNELS), "Its other channels, by name."),
}, otherwise='Its other channels go under "channels", as in {channels: {strobe: 200}}.')  # fmt: skip
SETTINGS = Named(Either(Mapping, LIGHT, Shorthand()), "front: amber 80%", limits.MAX_GROUPS)
LIGHTS_ACTION = Table("a lighting action", "{look: warm, fade: 2s}", {
    "look": Key(Name(), "One of the device's looks, or blackout."),
    "set": Key(SETTINGS, "Fixtures and groups, and how each should be."),
    "channels": Key(Named(DmxValue(), "1: 255", limits.DMX_CHANNELS), "DMX channels, counted from 1."),
    "fade": FADE,
    **TIMING.keys,
}, otherwise='Use "look", "channels", or "set" as in {set: {front: amber}}.')  # fmt: skip
FIXTURE = Table("a fixture", "{address: 1, channels: [dimmer, red, green, blue]}", {
    "address": Key(DMX_CHANNEL, "Its first DMX channel.", required=True),
    "channels": Key(Either(Sequence, ListOf(Name(), limits.DMX_CHANNELS, 1), ChannelNames()), "Its channels in order."),
    "defaults": Key(Named(DmxValue(), "shutter: 255", limits.DMX_CHANNELS), "Values that its other channels need."),
})  # fmt: skip

TEMPO = Either(Scalar, Choice(("clock", "auto")), OneOf("a tempo output", {
    "tap": Table("a tap tempo", "{tap: {cc: 64, value: 127}}", {"tap": Key(MESSAGE, "One tap.", required=True)}),
    "send": MESSAGES["send"],
}))  # fmt: skip
_LEAD = {"lead": Key(LEAD, "The lead of each of its actions.")}
_ANY_DEVICE = {
    **_LEAD,
    "tempo": Key(TEMPO, "How it gets the followed tempo."),
    "model": Key(Text(), "A profile's name or file, for actions in the device's own words."),
    "options": Key(Named(Raw(), "setlist: 2", limits.MAX_WORDS), "Its profile's options."),
    "names": Key(Named(Whole(0, 9999), "keys: 5", limits.MAX_GROUPS), "Your names for its channels or tracks."),
    "settle": Key(Duration(10), "How long it needs after loading a preset."),
}
_ANY_LIGHTS = {
    **_LEAD,
    "fixtures": Key(Named(FIXTURE, "left: {address: 1, channels: rgb}", limits.DMX_CHANNELS), "The lamps, by name."),
    "groups": Key(Named(ListOf(Name()), "front: [left, right]", limits.MAX_GROUPS), "Fixtures that act together."),
    "looks": Key(Named(SETTINGS, "warm: {front: amber}", limits.MAX_GROUPS), "States of all the fixtures, by name."),
    "at_stop": Key(Choice(("hold", "dark")), "What the lamps do when stagebridge stops."),
}
_PORT_HINT = {"port": 'Write the port after the host, as in "127.0.0.1:9000".'}
DEVICE = OneOf("a device", {
    "osc": Table("an OSC device", '{osc: "127.0.0.1:9000"}', {
        "osc": Key(HostPort(), "Where it listens.", required=True),
        "transport": Key(TRANSPORT, "UDP, or TCP with the framing of OSC 1.1 (SLIP) or 1.0 (length)."),
        "reply_port": Key(PORT, "The UDP port on this computer that it sends its answers to."),
        "watch": Key(Flag(), "False stops asking it, during the show, whether it is there."),
        **_ANY_DEVICE,
    }, {**_PORT_HINT, "tcp": 'Write "transport: tcp-slip" or "transport: tcp-length".'}),
    "midi": Table("a MIDI device", "{midi: Helix, channel: 1}", {
        "midi": Key(Text(limits.MAX_NAME), "Part of its port's name.", required=True),
        "channel": Key(CHANNEL, "Its MIDI channel."),
        **_ANY_DEVICE,
    }),
    "artnet": Table("an Art-Net device", "{artnet: 127.0.0.1, universe: 0}", {
        "artnet": Key(HostPort(), "The node's address.", required=True),
        "universe": Key(Whole(0, 32767), "Its port address, counted from 0."),
        **_ANY_LIGHTS,
    }, _PORT_HINT),
    "sacn": Table("an sACN device", "{sacn: 127.0.0.1, universe: 1}", {
        "sacn": Key(HostPort(), 'The receiver\'s address, or "multicast".', required=True),
        "universe": Key(Whole(1, 63999, "sACN counts from 1"), "Its universe, counted from 1."),
        "priority": Key(Whole(0, 200), "The highest sender takes the whole universe."),
        "interface": Key(IpAddress(), "This computer's address on the lighting network, for multicast."),
        **_ANY_LIGHTS,
    }, _PORT_HINT),
})  # fmt: skip
DEVICES = Named(DEVICE, "amp: {midi: Helix}", limits.MAX_DEVICES)

INPUT = Table("the input", "{device: Scarlett, channel: 1}", {
    "instrument": Key(Name(), "A note of what is played. It changes nothing."),
    "device": Key(Text(limits.MAX_NAME), "Part of the audio input's name."),
    "channel": Key(Whole(1, 64), "The audio input's channel."),
    "gain": Key(Number(-60, 60, "dB"), "Added to the input's level."),
    "latency": Key(Duration(1), "How late the sound reaches the computer."),
    "midi": Key(Text(limits.MAX_NAME), "Part of a keyboard's port name, to follow it in place of audio."),
})  # fmt: skip

PEDAL = Table("a pedal", "{midi: FS-6, cc: 80}", {
    "midi": Key(Text(limits.MAX_NAME), "Part of its port's name."),
    "cc": Key(DATA, "The control that it sends."),
    "note": Key(Whole(0, 127, word="any"), "The note that it sends."),
    "program": Key(Whole(0, 127, word="any"), "The program that it sends."),
    "key": Key(KeyName(), "The key that a page turner presses."),
    "kind": Key(Choice(("sustain", "momentary", "latching", "note", "program", "key")), "How it behaves."),
    "channel": Key(CHANNEL, "The only MIDI channel to listen to."),
    "invert": Key(Flag(), "True if it sends low values when pressed."),
    "does": Key(Choice(("pause", "panic", "next", "previous")), "What a press does. Without it, it pauses."),
})  # fmt: skip

PAGES = Table("the page turner", "{device: tablet, next: {note: 62}, previous: {note: 60}}", {
    "device": Key(Name(), "The device that shows the pages."),
    "next": Key(MESSAGE, "The message that turns forward."),
    "previous": Key(MESSAGE, "The message that turns back."),
    "lead": Key(LEAD, "How early a page is turned."),
})  # fmt: skip

LABELS = Named(Span(), "verse 1: 0:10", limits.MAX_LABELS)
TAKE = Table("a take", "{file: takes/harbour.wav, labels: takes/harbour.txt}", {
    "file": Key(Text(), "A recording or a MIDI file.", required=True),
    "labels": Key(Either(Scalar, Text(), LABELS), "A label file, or each section's time."),
})  # fmt: skip

SECTION = Table("a section", "{repeat: true, actions: [page: 2]}", {
    "actions": Key(ACTIONS, "What is sent when it starts."),
    "repeat": Key(Flag(), "It may be played again at once."),
    "optional": Key(Flag(), "It may be left out."),
    "open_ended": Key(Flag(), "It has any length and any notes, like a solo."),
    "by_hand": Key(Flag(), "It is entered only by a go-to."),
    "threshold": Key(Number(0, 1), "The highest cost that counts as a match."),
}, {
    **dict.fromkeys(("start", "time", "at"), 'Times go in the take, as in labels: {verse: "0:10"}.'),
    **dict.fromkeys(("page", "lead", "delay"), 'Start each action with "- "; beside hints, put them in "actions".'),
}, otherwise='Start each action with "- ". Hints are repeat, optional, open_ended, by_hand and threshold.')  # fmt: skip

SCORE_FILES = ListOf(Raw(Text), limits.MAX_SCORE_FILES, 1)
PART = Table("a part", "{file: harbour.pdf, turns: {chorus: 2}}", {
    "file": Key(SCORE_FILES, "A PDF, an image, a list of images, or a text file of lyrics.", required=True),
    "turns": Key(Named(PAGE, "chorus: 2", limits.MAX_LABELS), 'Its own page for each section, or each "page" number.'),
}, {"pages": 'Write "turns".', "files": 'Write "file", also for a list.'})  # fmt: skip
PARTS = Named(Either(Mapping, PART, SCORE_FILES), "guitar: harbour.pdf", limits.MAX_PARTS)
SCORE = Either(Mapping, WithKey("file", PART, PARTS), SCORE_FILES)

SONG = Table("a song", "{name: Harbour, takes: [{file: harbour.wav, labels: harbour.txt}]}", {
    "name": Key(Name(), "Its title.", required=True),
    "takes": Key(ListOf(Either(Scalar, Raw(Text), TAKE), limits.MAX_TAKES, 1), "Its rehearsals.", required=True),
    "standby": Key(ACTIONS, "What is sent before its first note."),
    "sections": Key(Named(Either(Mapping, SECTION, ACTIONS), "verse 1: [page: 1]", limits.MAX_LABELS), "Its cues."),
    "transpose": Key(
        Whole(-24, 24),
        "Semitones that the gig sounds above the takes. Any number, even 0, pins the key. "
        "With none, a key up to 3 semitones away is found by ear.",
    ),
    "capo": Key(Whole(-12, 12), "Frets that the capo sits higher than in the takes. It does not pin the key."),
    "bpm": Key(Number(20, 400, "bpm"), "The first take's tempo."),
    "groups": GROUPS,
    "score": Key(SCORE, "What the stage page shows: a PDF, images or lyrics, or those of each part by name."),
}, {
    **dict.fromkeys(("lyrics", "pdf", "parts"), 'Write "score", as in score: {guitar: a.pdf, lyrics: a.txt}.'),
    **dict.fromkeys(("file", "labels"), 'It belongs to a take: write takes: [{file: ..., labels: ...}].'),
    "title": 'Write "name".',
    "tempo": 'Write "bpm".',
})  # fmt: skip
SONG_FILE = Table("a song file", SONG.example, {"version": VERSION, **SONG.keys}, {
    **SONG.hints, "from": "A song file cannot use another. Write the song here.",
})  # fmt: skip
BORROWED_SONG = Table("a song", "{from: songs/harbour.yaml, capo: 2}", {
    "from": Key(Text(), "The song's own file. Keys beside it replace the file's.", required=True),
    **{name: Key(key.field, key.doc) for name, key in SONG.keys.items()},
}, SONG.hints)  # fmt: skip
_LISTED_SONG = Either(Scalar, Raw(Text), WithKey("from", BORROWED_SONG, SONG))

_STAGE = {
    "input": Key(INPUT, "What is listened to."),
    "pedal": Key(ListOf(PEDAL, limits.MAX_PEDALS), "What pauses and resumes."),
    "pages": Key(PAGES, "What turns the pages."),
    "safe": Key(ACTIONS, "What is sent on panic."),
    "groups": GROUPS,
}
RIG = Table("a rig file", "devices: {amp: {midi: Helix}}", {
    "version": VERSION,
    "devices": Key(DEVICES, "The gear, by name.", required=True),
    **_STAGE,
})  # fmt: skip
SETLIST = Table("a setlist", "songs: [{name: Harbour, takes: [{file: harbour.wav, labels: harbour.txt}]}]", {
    "version": VERSION,
    "name": Key(Name(), "The show's name."),
    "devices": Key(Either(Scalar, Raw(Text), DEVICES), "The gear by name, or a rig file."),
    **_STAGE,
    "songs": Key(ListOf(_LISTED_SONG, limits.MAX_SONGS, 1), "The songs, in order.", required=True),
})  # fmt: skip
