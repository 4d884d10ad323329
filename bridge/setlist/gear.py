"""The setlist's stage: devices, the page turner, the input and the pedals."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from bridge.errors import Where
from bridge.setlist.device import Member, read_device
from bridge.setlist.messages import build_message
from bridge.setlist.model import Device, DmxLink, Input, PageTurner, Pedal
from bridge.setlist.problems import Mistake, Problems, quoted, suggest
from bridge.setlist.profiles.library import Library
from bridge.setlist.schema import PAGES
from bridge.setlist.shapes import Record

PAGE_LEAD_S = 1.5  # about when a human turner would: the player has read the last bar, and needs the next
SUSTAIN_CC = 64
_TAKEN = {"page": "turns pages", "do": "uses a group of actions"}
_PEDAL_KINDS = {  # what a pedal may be, by the key that gives its number; the first is the default
    "cc": ("switch", "sustain", "momentary", "latching"),
    "note": ("note",),
    "program": ("program",),
    "key": ("key",),
}


@dataclass
class Gear:
    """What an action must know of the stage."""

    devices: dict[str, Member | None] = field(default_factory=dict)  # None: it has a mistake, told already
    complete: bool = True  # False: the devices could not be read, so no name can be called wrong
    pages: PageTurner | None = None
    page_lead_s: float = PAGE_LEAD_S

    def find(self, name: str, where: Where, problems: Problems, also: tuple[str, ...] = ()) -> Member | None:
        if name not in self.devices and self.complete:
            fix = suggest(name, [*self.devices, *also]) if self.devices else 'Add it under "devices".'
            problems.add(where, f"There is no device {quoted(name)}. {fix}")
        return self.devices.get(name)


def read_gear(devices: dict[str, tuple[Where, Any]] | None, pages: Record | None, problems: Problems) -> Gear:
    gear = Gear(complete=devices is not None)
    library = Library(problems)
    for name, (where, written) in (devices or {}).items():
        if name in _TAKEN:
            problems.add(where, f'A device cannot be called "{name}", which {_TAKEN[name]}. Give it another name.')
        elif written is None or written[0] not in written[1].values:
            gear.devices[name] = None
        else:
            gear.devices[name] = read_device(name, where, written, library, problems)
    _refuse_shared_universes([member.device for member in gear.devices.values() if member], problems)
    if pages is not None:
        gear.pages = _turner(pages, gear, problems)
        turner = gear.devices.get(pages.get("device"))
        gear.page_lead_s = pages.get("lead", max(PAGE_LEAD_S, turner.lead_s if turner else 0.0))
    return gear


def _refuse_shared_universes(devices: list[Device], problems: Problems) -> None:
    senders: dict[object, str] = {}
    for device in devices:
        if isinstance(link := device.link, DmxLink):
            first = senders.setdefault((link.protocol, link.host, link.port, link.universe), device.name)
            if first != device.name:
                text = f"{quoted(device.name)} and {quoted(first)} send the same universe, so the lamps would flicker."
                problems.add(device.where, f"{text} Put their fixtures in one device.")


def _turner(record: Record, gear: Gear, problems: Problems) -> PageTurner | None:
    member = gear.find(record["device"], record.where("device"), problems) if record.get("device") else None
    keys = ("device", "next", "previous")
    own = {key: member.model.trigger(key) for key in keys[1:]} if member and member.model else {}
    missing = [key for key in keys if not record.written(key) and not own.get(key)]
    if record.clean and 0 < len(missing) < len(keys) and (member or not record.written("device")):
        problems.add(record.where(), f'The page turner needs "{missing[0]}". Write it like this: {PAGES.example}')
    if member is None:
        return None
    forward, back = (
        build_message(record[key], member.device, problems) if record.get(key) else own.get(key) for key in keys[1:]
    )
    if forward is None or back is None:
        return None
    if forward == back:
        problems.add(record.where("previous"), '"next" and "previous" are the same message. Give each its own.')
    return PageTurner(member.device.name, forward, back)


def read_input(record: Record | None, problems: Problems) -> Input:
    if record is None:
        return Input()
    for key in ("device", "channel", "gain"):
        if record.written("midi") and record.written(key):
            problems.add(record.where(key), f'"{key}" is for an audio input, and "midi" replaces that. Remove one.')
    names = {"gain": "gain_db", "latency": "latency_s"}
    given = Input(**{names.get(key, key): value for key, value in record.values.items()})
    return replace(given, instrument=given.instrument.lower())


def read_pedals(records: list[Record], problems: Problems) -> tuple[Pedal, ...]:
    pedals: list[Pedal] = []
    for record in records:
        try:
            if record.clean:
                pedal = replace(_pedal(record), does=record.get("does", "pause"))
                if any(_same_press(pedal, other) for other in pedals):
                    raise Mistake("This pedal sends the same as one above, so a press would count twice. Remove one.")
                pedals.append(pedal)
        except Mistake as mistake:
            problems.add(record.where(), str(mistake))
    return tuple(pedals)


def _pedal(record: Record) -> Pedal:
    kind: Any = record.get("kind")
    sends = [key for key in _PEDAL_KINDS if record.written(key)]
    if len(sends) > 1:
        raise Mistake(f'A pedal sends one thing, not "{sends[0]}" and "{sends[1]}". Remove one, or list two pedals.')
    if not sends and kind not in ("sustain", "note", "program"):
        raise Mistake('The pedal needs "cc", "note", "program" or "key", to say what it sends. Add one, as in cc: 80.')
    what = sends[0] if sends else "cc" if kind == "sustain" else kind
    number = record.get(what, SUSTAIN_CC if what == "cc" else "any")
    kind = kind or ("sustain" if what == "cc" and number == SUSTAIN_CC else _PEDAL_KINDS[what][0])
    if kind == "momentary" and what != "cc":  # true of every note, program and key, and so no mistake
        kind = what
    if kind not in _PEDAL_KINDS[what]:
        raise Mistake(f'A pedal that sends a {what} cannot be of the kind "{kind}". Remove "kind".')
    if what != "cc" and record.get("invert"):
        raise Mistake(f'"invert" is for a pedal that sends a cc, not a {what}. Remove it.')
    if what == "key":
        if record.written("midi") or record.written("channel"):
            raise Mistake('A pedal with a "key" is a keyboard, not a MIDI device. Remove "midi" and "channel".')
        return Pedal("key", key=number, where=record.where())
    if not record.written("midi"):
        raise Mistake('The pedal needs "midi". Add part of its port\'s name, as in midi: FS-6.')
    number = None if number == "any" else number
    return Pedal(kind, record["midi"], number, record.get("channel"), record.get("invert", False), where=record.where())


def _same_press(a: Pedal, b: Pedal) -> bool:
    return (
        any(a.kind in kinds and b.kind in kinds for kinds in _PEDAL_KINDS.values())
        and ((a.midi or "").casefold(), a.key) == ((b.midi or "").casefold(), b.key)
        and all(x == y or None in (x, y) for x, y in ((a.number, b.number), (a.channel, b.channel)))
    )
