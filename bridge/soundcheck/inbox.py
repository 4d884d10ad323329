"""What pedals send, by MIDI or as keys, gathered in one queue."""

from __future__ import annotations

import contextlib
import queue
import threading
import time
from collections.abc import Iterator
from functools import partial

from bridge.daemon.keys import Read, owns_terminal, terminal
from bridge.daemon.presses import key_names
from bridge.devices.midi_input import MidiInput
from bridge.errors import Where
from bridge.soundcheck.pedal_guess import Heard, sender

NOTE_OFF = 0x80
_POLL_S = 0.1  # Windows lets Ctrl-C through only between waits


class Inbox(contextlib.ExitStack):
    """Gives a `Heard` for each MIDI message, and a name for each key."""

    def __init__(self, stop: threading.Event | None = None) -> None:
        """Once `stop` is set, nothing more comes."""
        super().__init__()
        self._stop = stop or threading.Event()
        self._queue: queue.SimpleQueue[Heard | str] = queue.SimpleQueue()

    def open_midi(self, port: str, where: Where | None = None) -> None:
        """Raises UserError if the port is missing, ambiguous or busy."""
        midi = MidiInput(port, where, partial(self._hear, port), lambda *_: None)
        midi.open()
        self.callback(midi.close)

    def open_keys(self) -> bool:
        """False where there is no terminal."""
        if not owns_terminal():
            return False
        closing = threading.Event()
        thread = threading.Thread(target=self._read, args=(self.enter_context(terminal()), closing), daemon=True)
        thread.start()
        self.callback(thread.join, 1.0)
        self.callback(closing.set)
        return True

    def next(self, timeout_s: float) -> Heard | str | None:
        deadline = time.monotonic() + timeout_s
        while not self._stop.is_set():
            left_s = deadline - time.monotonic()
            with contextlib.suppress(queue.Empty):
                return self._queue.get(timeout=min(max(left_s, 0.0), _POLL_S))
            if left_s <= 0:
                break
        return None

    def during(self, seconds: float, quiet_s: float | None = None) -> Iterator[Heard | str]:
        """All that comes in that time, or until nothing has come for `quiet_s`."""
        deadline = time.monotonic() + seconds
        while (left_s := deadline - time.monotonic()) > 0 and (item := self.next(min(left_s, quiet_s or left_s))):
            yield item

    def _hear(self, port: str, data: bytes, time_s: float) -> None:
        if sender(data) or (data and data[0] & 0xF0 == NOTE_OFF):
            self._queue.put(Heard(port, data, time_s))

    def _read(self, read: Read, closing: threading.Event) -> None:
        while not closing.is_set() and (text := read()) is not None:
            for key in key_names(text):
                self._queue.put(key)
