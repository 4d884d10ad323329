"""MIDI out: messages to bytes, and a thread for each port so that a slow driver delays nothing else."""

from __future__ import annotations

import contextlib
import queue
import threading
import time
from typing import Literal

from bridge.devices.health import Report, Verdict
from bridge.devices.identity import ask_midi
from bridge.devices.ports import WATCH_S, Port
from bridge.errors import UserError
from bridge.setlist.actions import Control, Message, Note, OnPreset, Program, Sysex
from bridge.setlist.model import Device

NOTE_OFF, NOTE_ON, CONTROL, PROGRAM = 0x80, 0x90, 0xB0, 0xC0
BANK_MSB, BANK_LSB = 0, 32
ALL_NOTES_OFF = 123
CLOCK = b"\xf8"
MAX_WAITING = 4096  # messages; only a hung driver gets this far behind, and memory must stay bounded
STALE_S = 1.0  # a cue that has waited this long for a hung driver would be a wrong cue
CLOSE_S = 2.0  # the longest that a hung driver may hold up the exit
DRAIN_S = 0.05  # JACK sends on its next cycle, and drops what is waiting when the port closes


def encode(message: Message) -> list[bytes]:
    """What goes on the wire at once. A note's end is not included."""
    match message:
        case Program(channel, program, msb, lsb):
            banks = [(BANK_MSB, msb), (BANK_LSB, lsb)]
            select = [bytes([CONTROL + channel - 1, cc, bank]) for cc, bank in banks if bank is not None]
            return [*select, bytes([PROGRAM + channel - 1, program])]
        case Control(channel, control, value):
            return [bytes([CONTROL + channel - 1, control, value])]
        case Note(channel, note, velocity):
            return [bytes([NOTE_ON + channel - 1, note, velocity])]
        case Sysex(data):
            return [b"\xf0" + data + b"\xf7"]
    return []


class MidiOutput:
    def __init__(self, wanted: str, report: Report) -> None:
        self._wanted = wanted
        self._port = Port(wanted, "output", None, report)
        self.health = self._port.health
        self.channels: set[int] = set()  # that a panic silences
        self._waiting: queue.Queue[tuple[float, Message | bytes | Literal["panic"]] | None] = queue.Queue(MAX_WAITING)
        self._note_ends: dict[bytes, float] = {}  # note-off message -> when it is due
        self._loaded: dict[int, Program] = {}  # by channel
        self._thread = threading.Thread(target=self._run, name=f"midi out {wanted}", daemon=True)
        self.name = wanted.casefold()
        with contextlib.suppress(UserError):
            self.name = self._port.find()

    def start(self) -> None:
        self._port.watch()
        self._thread.start()

    def send(self, message: Message | bytes) -> bool:
        return self._put(message)

    def panic(self) -> None:
        self._put("panic")

    def probe(self, device: Device, timeout_s: float) -> tuple[Verdict, str]:
        query = device.query
        if not self.health.ok:
            return "failed", self.health.text
        if query is None or not isinstance(query.answer, bytes):
            return (
                "unknown",
                f'The MIDI output "{self._port.name}" is there, but gives no answers. Try one of its cues.',
            )
        return ask_midi(self._wanted, lambda: self.send(query.ask), query.answer, timeout_s)

    def close(self) -> None:
        if self._thread.is_alive():
            with contextlib.suppress(queue.Full):
                self._waiting.put(None, timeout=CLOSE_S)
            self._thread.join(CLOSE_S)
        else:
            self._port.close()

    def _put(self, item: Message | bytes | Literal["panic"]) -> bool:
        if self.health.ok:
            with contextlib.suppress(queue.Full):
                self._waiting.put_nowait((time.monotonic(), item))
                return True
        return False

    def _run(self) -> None:
        watch_at = time.monotonic() + WATCH_S
        while True:
            with contextlib.suppress(queue.Empty):
                wake_at = min([watch_at, *self._note_ends.values()])
                item = self._waiting.get(timeout=max(0.0, wake_at - time.monotonic()))
                if item is None:
                    break
                self._take(*item)
            self._end_notes(time.monotonic())
            # What waited while it was down is cleared first, so none of it goes to a port that has just come back.
            if time.monotonic() >= watch_at and (self._port.name is not None or self._waiting.empty()):
                self._port.watch()
                watch_at = time.monotonic() + WATCH_S
            if self._port.name is None:
                self._loaded.clear()
        self._end_notes(float("inf"))
        time.sleep(DRAIN_S)
        self._port.close()

    def _take(self, since: float, item: Message | bytes | Literal["panic"]) -> None:
        if isinstance(item, str):
            self._end_notes(float("inf"))
            for channel in sorted(self.channels):
                self._play(Control(channel, ALL_NOTES_OFF, 0))
        elif time.monotonic() - since <= STALE_S:
            self._play(item)
        elif item != CLOCK and self._port.name is not None:
            self._end_notes(float("inf"))
            self._port.fail("fell behind, and is opened again.")

    def _play(self, message: Message | bytes) -> None:
        if isinstance(message, Program):
            self._loaded[message.channel] = message
        elif isinstance(message, OnPreset) and isinstance(preset := message.preset, Program):
            if self._loaded.get(preset.channel, preset) != preset:
                return  # left over from an earlier preset: a jump must not put it on this one
        elif isinstance(message, Note):
            end = bytes([NOTE_OFF + message.channel - 1, message.note, 0])
            if end in self._note_ends:  # two page turns in a row must arrive as two whole presses
                self._write(end)
            self._note_ends[end] = time.monotonic() + message.length_s
            self.channels.add(message.channel)
        for data in [message] if isinstance(message, bytes) else encode(message):
            self._write(data)

    def _end_notes(self, now: float) -> None:
        for end in [end for end, due in self._note_ends.items() if due <= now]:
            del self._note_ends[end]
            self._write(end)

    def _write(self, data: bytes) -> None:
        if self._port.name is None:
            return  # dropped, not kept: a cue that arrives after the replug would be a wrong cue
        try:
            self._port.client.send_message(data)
        except Exception as error:  # each driver has its own types, and none may end this thread
            self._port.fail(f"takes no messages ({error}). Check its cable and power.")
