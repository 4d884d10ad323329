"""From what three presses sent to the pedal's line in a setlist. Pure: time comes with each message."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bridge.devices.midi import BANK_LSB, BANK_MSB, CONTROL, NOTE_ON, PROGRAM
from bridge.devices.pedal import DOWN, PedalDecoder
from bridge.setlist.model import Pedal
from bridge.soundcheck.ports import short_name
from bridge.soundcheck.starter import yaml_text

# An odd number: a latching switch then ends on the side that it first went to, and a momentary one on the other.
PRESSES = 3
SUSTAIN = 64
_WORDS = {CONTROL: "cc", NOTE_ON: "note", PROGRAM: "program"}
_LISTED = 4  # things named in a sentence about what was heard


@dataclass(frozen=True)
class Heard:
    port: str
    data: bytes
    time_s: float


def sender(data: bytes) -> str | None:
    """Such as "cc 80". None for what no pedal sends."""
    word = _WORDS.get(data[0] & 0xF0) if len(data) > 1 else None
    return word and f"{word} {data[1]}"


def senders(heard: Sequence[Heard]) -> str:
    names = list(dict.fromkeys(filter(None, (sender(message.data) for message in heard))))
    return ", ".join(names[:_LISTED]) + (" and more" if len(names) > _LISTED else "")


def guess_pedal(heard: Sequence[Heard]) -> Pedal | None:
    """The first pedal that the show's own decoder would have counted exactly three presses of."""
    for port in dict.fromkeys(message.port for message in heard):
        messages = [message for message in heard if message.port == port and len(message.data) > 1]
        for pedal in _candidates(port, [message.data for message in messages]):
            decoder = PedalDecoder(pedal)
            if sum(decoder.feed(message.data, message.time_s) is not None for message in messages) == PRESSES:
                return pedal
    return None


def _candidates(port: str, messages: list[bytes]) -> Iterator[Pedal]:
    def numbers(status: int) -> list[int]:
        return list(dict.fromkeys(data[1] for data in messages if data[0] & 0xF0 == status))

    for control in numbers(CONTROL):
        values = [data[2] for data in messages if data[0] & 0xF0 == CONTROL and data[1] == control and len(data) > 2]
        if not values or (control in (BANK_MSB, BANK_LSB) and numbers(PROGRAM)):
            continue
        travels = len(set(values)) > 2
        if len({value >= DOWN for value in values}) == 1:  # it sends only the press
            yield Pedal("momentary", port, control, invert=values[0] < DOWN)
            continue
        sustain = travels or control == SUSTAIN
        yield Pedal("sustain" if sustain else "momentary", port, control, invert=values[-1] >= DOWN)
        if not travels:
            yield Pedal("latching", port, control, invert=values[0] < DOWN)
    if len(notes := numbers(NOTE_ON)) == 1:  # several are somebody playing
        yield Pedal("note", port, notes[0])
    if programs := numbers(PROGRAM):
        yield Pedal("program", port, programs[0] if len(programs) == 1 else None)


def pedal_line(pedal: Pedal, ports: Sequence[str]) -> str:
    if pedal.midi is None:
        return f"pedal: {{key: {yaml_text(pedal.key or '')}}}"
    if pedal.kind in ("note", "program"):
        sends = f"{pedal.kind}: {'any' if pedal.number is None else pedal.number}"
    else:
        sends = f"cc: {pedal.number}, kind: {pedal.kind}{', invert: true' if pedal.invert else ''}"
    return f"pedal: {{midi: {yaml_text(short_name(pedal.midi, ports))}, {sends}}}"
