"""A message as written, made into what its device can send."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bridge.setlist.actions import Control, Message, Note, Osc, Program, Sysex
from bridge.setlist.gear_values import sysex_data
from bridge.setlist.limits import MAX_OSC_BYTES
from bridge.setlist.model import Device, DmxLink, MidiLink, OscLink
from bridge.setlist.problems import Mistake, Problems, quoted
from bridge.setlist.shapes import Record


@dataclass(frozen=True)
class Kind:
    link: type
    is_state: bool  # unless `once` says otherwise
    build: Callable[[Record, int], Message]  # from the keys and the channel
    slot: Callable[[Any], str]  # messages with one slot replace each other


def sendable(message: Osc) -> Osc:
    if sum(len(str(part).encode()) + 4 for part in (message.address, *message.args)) > MAX_OSC_BYTES:
        raise Mistake(f"This OSC message is over {MAX_OSC_BYTES:,} bytes. Shorten its arguments.")
    return message


# Nobody knows which notes or sysex messages undo each other, so as state they share a slot: the latest is always sent.
KINDS = {
    "send": Kind(
        OscLink, False, lambda r, _: sendable(Osc(r["send"], tuple(r.get("args", ())))), lambda m: f"osc {m.address}"
    ),
    "program": Kind(
        MidiLink,
        True,
        lambda r, channel: Program(channel, r["program"], r.get("bank"), r.get("bank_lsb")),
        lambda m: f"program {m.channel}",
    ),
    "cc": Kind(
        MidiLink,
        True,
        lambda r, channel: Control(channel, r["cc"], r["value"]),
        lambda m: f"cc {m.channel} {m.control}",
    ),
    "note": Kind(
        MidiLink,
        False,
        lambda r, channel: Note(channel, r["note"], r.get("velocity", Note.velocity), r.get("length", Note.length_s)),
        lambda m: f"note {m.channel}",
    ),
    "sysex": Kind(MidiLink, False, lambda r, _: Sysex(sysex_data(r["sysex"])), lambda _: "sysex"),
}


def build_message(written: tuple[str, Record], device: Device, problems: Problems) -> Message | None:
    kind, record = written
    link = device.link
    try:
        if isinstance(link, DmxLink):
            raise Mistake(f'{quoted(device.name)} is a DMX device, and cannot take "{kind}". Name another device.')
        if not isinstance(link, KINDS[kind].link):
            fits = " or ".join(quoted(word) for word, other in KINDS.items() if isinstance(link, other.link))
            protocol = "an OSC" if isinstance(link, OscLink) else "a MIDI"
            raise Mistake(f'{quoted(device.name)} is {protocol} device, and cannot take "{kind}". Use {fits}.')
        if record.clean:
            return KINDS[kind].build(record, record.get("channel", link.channel if isinstance(link, MidiLink) else 1))
    except Mistake as mistake:
        problems.add(record.where(kind), str(mistake))
    return None
