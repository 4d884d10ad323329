"""Every key of a setlist, as data. The loader reads by these tables and by nothing else."""

from __future__ import annotations

from bridge.setlist import limits
from bridge.setlist.gear_values import HexBytes, HostPort, KeyName, OscAddress, OscArgument
from bridge.setlist.nodes import Mapping, Scalar, Sequence
from bridge.setlist.shapes import Either, Key, ListOf, Named, OneOf, Raw, Table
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
_NO_DMX = "This version cannot send DMX. Drive the lights through a desk, by osc or midi."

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
ACTIONS = ListOf(Raw())  # each is `page: PAGE` or `DEVICE: ACTION`, with TIMING's keys beside it or inside

TEMPO = Either(Scalar, Choice(("clock",)), OneOf("a tempo output", {
    "tap": Table("a tap tempo", "{tap: {cc: 64, value: 127}}", {"tap": Key(MESSAGE, "One tap.", required=True)}),
    "send": MESSAGES["send"],
}))  # fmt: skip
_ANY_DEVICE = {
    "lead": Key(LEAD, "The lead of each of its actions."),
    "tempo": Key(TEMPO, "How it gets the followed tempo."),
}
DEVICE = OneOf("a device", {
    "osc": Table("an OSC device", '{osc: "127.0.0.1:9000"}', {
        "osc": Key(HostPort(), "Where it listens, by UDP.", required=True),
        **_ANY_DEVICE,
    }, {"port": 'Write the port after the host, as in "127.0.0.1:9000".', "artnet": _NO_DMX, "sacn": _NO_DMX}),
    "midi": Table("a MIDI device", "{midi: Helix, channel: 1}", {
        "midi": Key(Text(limits.MAX_NAME), "Part of its port's name.", required=True),
        "channel": Key(CHANNEL, "Its MIDI channel."),
        **_ANY_DEVICE,
    }),
})  # fmt: skip
DEVICES = Named(DEVICE, "amp: {midi: Helix}", limits.MAX_DEVICES)

INPUT = Table("the input", "{instrument: guitar, channel: 1}", {
    "instrument": Key(Name(), "What is played."),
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

SONG = Table("a song", "{name: Harbour, takes: [{file: harbour.wav, labels: harbour.txt}]}", {
    "name": Key(Name(), "Its title.", required=True),
    "takes": Key(ListOf(Either(Scalar, Raw(), TAKE), limits.MAX_TAKES, 1), "Its rehearsals.", required=True),
    "standby": Key(ACTIONS, "What is sent before its first note."),
    "sections": Key(Named(Either(Mapping, SECTION, ACTIONS), "verse 1: [page: 1]", limits.MAX_LABELS), "Its cues."),
    "transpose": Key(Whole(-24, 24), "Semitones that the gig sounds above the takes."),
    "capo": Key(Whole(-12, 12), "Frets that the capo sits higher than in the takes."),
    "bpm": Key(Number(20, 400, "bpm"), "The first take's tempo."),
}, {
    **dict.fromkeys(("file", "labels"), 'It belongs to a take: write takes: [{file: ..., labels: ...}].'),
    "title": 'Write "name".',
    "tempo": 'Write "bpm".',
})  # fmt: skip

_STAGE = {
    "input": Key(INPUT, "What is listened to."),
    "pedal": Key(ListOf(PEDAL, limits.MAX_PEDALS), "What pauses and resumes."),
    "pages": Key(PAGES, "What turns the pages."),
    "safe": Key(ACTIONS, "What is sent on panic."),
}
RIG = Table("a rig file", "devices: {amp: {midi: Helix}}", {
    "version": VERSION,
    "devices": Key(DEVICES, "The gear, by name.", required=True),
    **_STAGE,
})  # fmt: skip
SETLIST = Table("a setlist", "songs: [{name: Harbour, takes: [{file: harbour.wav, labels: harbour.txt}]}]", {
    "version": VERSION,
    "name": Key(Name(), "The show's name."),
    "devices": Key(Either(Scalar, Raw(), DEVICES), "The gear by name, or a rig file."),
    **_STAGE,
    "songs": Key(ListOf(SONG, limits.MAX_SONGS, 1), "The songs, in order.", required=True),
})  # fmt: skip
