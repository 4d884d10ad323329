"""MIDI out: messages to bytes, and a thread for each port so that a slow driver delays nothing else."""

from __future__ import annotations

import contextlib
import queue
import threading
import time

from bridge.devices.health import Report
from bridge.devices.ports import WATCH_S, Port
from bridge.errors import Where
from bridge.setlist.actions import Control, Message, Note, Program, Sysex

NOTE_OFF, NOTE_ON, CONTROL, PROGRAM = 0x80, 0x90, 0xB0, 0xC0
BANK_MSB, BANK_LSB = 0, 32
CLOCK = b"\xf8"
MAX_WAITING = 4096  # messages; only a hung driver gets this far behind, and memory must stay bounded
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
    def __init__(self, wanted: str, where: Where | None, report: Report) -> None:
        self._port = Port(wanted, "output", where, report)
        self._waiting: queue.Queue[Message | bytes | None] = queue.Queue(MAX_WAITING)
        self._note_ends: dict[bytes, float] = {}  # note-off message -> when it is due
        self._thread = threading.Thread(target=self._run, name=f"midi out {wanted}", daemon=True)
        self.name = wanted

    def find(self) -> str:
        self.name = self._port.find()
        return self.name

    def open(self) -> None:
        self._port.open()
        self._thread.start()

    def send(self, message: Message | bytes) -> None:
        with contextlib.suppress(queue.Full):
            self._waiting.put_nowait(message)

    def close(self) -> None:
        if self._thread.is_alive():
            with contextlib.suppress(queue.Full):
                self._waiting.put(None, timeout=CLOSE_S)
            self._thread.join(CLOSE_S)
        else:
            self._port.close()

    def _run(self) -> None:
        watch_at = time.monotonic() + WATCH_S
        while True:
            with contextlib.suppress(queue.Empty):
                wake_at = min([watch_at, *self._note_ends.values()])
                message = self._waiting.get(timeout=max(0.0, wake_at - time.monotonic()))
                if message is None:
                    break
                self._play(message)
            self._end_notes(time.monotonic())
            if time.monotonic() >= watch_at:
                self._port.watch()
                watch_at = time.monotonic() + WATCH_S
        self._end_notes(float("inf"))
        time.sleep(DRAIN_S)
        self._port.close()

    def _play(self, message: Message | bytes) -> None:
        if isinstance(message, Note):
            end = bytes([NOTE_OFF + message.channel - 1, message.note, 0])
            if end in self._note_ends:  # two page turns in a row must arrive as two whole presses
                self._write(end)
            self._note_ends[end] = time.monotonic() + message.length_s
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
