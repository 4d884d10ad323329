"""A setlist after checking: frozen data that the rest of the product trusts."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from bridge.errors import Where
from bridge.setlist.actions import Action, Message, Osc

# A "switch" is a control change from a pedal that may be momentary or latching: the setlist does not say.
PedalKind = Literal["switch", "sustain", "momentary", "latching", "note", "program", "key"]
PedalJob = Literal["pause", "panic", "next", "previous"]


@dataclass(frozen=True)
class Label:
    """Where a section lies in one take. `end_s` is None when it lasts until the take's sound ends."""

    section: str
    start_s: float
    end_s: float | None


@dataclass(frozen=True)
class Take:
    file: Path  # audio, or a MIDI file
    labels: tuple[Label, ...]  # in time order, names unique; later takes may leave sections out, or have none
    where: Where | None = None


@dataclass(frozen=True)
class Section:
    name: str
    actions: tuple[Action, ...] = ()
    threshold: float | None = None  # the highest cost, 0 to 1, that counts as a match; None: learned
    repeats: bool = False  # may be played again at once
    optional: bool = False  # may be left out
    open_ended: bool = False  # any length and any notes, like a solo
    by_hand: bool = False  # entered only by a go-to


@dataclass(frozen=True)
class Part:
    """One player's score. Its files are not looked for until they are shown: a bad one must not stop a show."""

    name: str
    files: tuple[str, ...]  # as typed, from the folder of `where`; their pages are counted straight through
    where: Where
    by_section: tuple[tuple[str, int], ...] = ()  # a section, and this part's page from there on
    by_number: tuple[tuple[int, int], ...] = ()  # the number of a `page` action, and likewise
    lead_s: float = 0.0  # how long before a section it turns


@dataclass(frozen=True)
class Song:
    name: str
    takes: tuple[Take, ...]
    sections: tuple[Section, ...]  # every label of the first take, in its order
    standby: tuple[Action, ...] = ()
    transpose: int = 0  # semitones that the gig sounds above the takes; a capo counts here
    bpm: float | None = None  # of the first take; None: estimated from it
    where: Where | None = None
    score: tuple[Part, ...] = ()
    pinned: bool = False  # the setlist gives `transpose`, so no other key is tried


@dataclass(frozen=True)
class OscLink:
    host: str
    port: int
    transport: Literal["udp", "tcp-slip", "tcp-length"] = "udp"


@dataclass(frozen=True)
class DmxLink:
    """One universe."""

    protocol: Literal["artnet", "sacn"]
    host: str
    port: int
    universe: int
    priority: int = 100  # sACN only
    interface: str | None = None  # this computer's address on the lighting network, for multicast
    dark_at_stop: bool = False


@dataclass(frozen=True)
class MidiLink:
    port: str  # part of a port's name
    channel: int = 1


@dataclass(frozen=True)
class TempoOut:
    """How a device wants the followed tempo: MIDI clock, taps of `message`, or OSC with the BPM as its argument."""

    kind: Literal["clock", "tap", "osc"]
    message: Message | None = None


@dataclass(frozen=True)
class Query:
    """How to ask a device whether it is there."""

    ask: Message
    answer: str | bytes  # how the reply starts: its OSC address, or its sysex after F0
    refusal: str = ""  # a reply with this text in it means that the device takes no orders
    hello: Osc | None = None  # sent first, such as a passcode
    reply_port: int | None = None  # None: it answers the sender
    watch: bool = True  # False: asked only at the soundcheck


@dataclass(frozen=True)
class Device:
    name: str
    link: OscLink | MidiLink | DmxLink
    tempo: TempoOut | None = None
    where: Where | None = None
    query: Query | None = None


@dataclass(frozen=True)
class PageTurner:
    """An app that takes only "next" and "previous"."""

    device: str
    next: Message
    previous: Message


@dataclass(frozen=True)
class Input:
    instrument: str = "guitar"
    channel: int = 1
    device: str | None = None  # part of an audio input's name
    gain_db: float = 0.0
    latency_s: float = 0.0
    midi: str | None = None  # a keyboard's port: then there is no Pd


@dataclass(frozen=True)
class Pedal:
    kind: PedalKind
    midi: str | None = None  # None for a page turner, which is a keyboard
    number: int | None = None  # the control, note or program; None: any
    channel: int | None = None
    invert: bool = False
    key: str | None = None
    where: Where | None = None
    does: PedalJob = "pause"


@dataclass(frozen=True)
class Setlist:
    name: str
    file: Path
    songs: tuple[Song, ...]
    devices: tuple[Device, ...] = ()
    input: Input = Input()
    pedals: tuple[Pedal, ...] = ()
    pages: PageTurner | None = None
    safe: tuple[Action, ...] = ()  # sent on panic, in this order
    files: tuple[Path, ...] = ()  # every YAML, label and profile file that was read
