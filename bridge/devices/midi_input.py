"""MIDI in: one port, read on its own thread."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable

from bridge.devices.health import Report
from bridge.devices.ports import WATCH_S, Port
from bridge.errors import UserError, Where

POLL_S = 0.003  # an eighth of a frame, and far below what a foot or an ear can tell
REPLUG_S = 0.5  # longer than any bounce


class MidiInput:
    """Calls `on_bytes(data, time_s)`. Times are the driver's, so a stall here does not squeeze two presses into one.

    It polls, because closing a port while rtmidi's callback waits for the interpreter can deadlock.
    """

    def __init__(
        self, wanted: str, where: Where | None, on_bytes: Callable[[bytes, float], None], report: Report
    ) -> None:
        self._port = Port(wanted, "input", where, report)
        self._on_bytes = on_bytes
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"midi in {wanted}", daemon=True)

    def open(self, strict: bool = True) -> None:
        """With `strict` False, a missing port is reported and not raised, and is opened when it appears."""
        try:
            self._port.open() if strict else self._port.watch()
        except UserError:
            self._port.close()
            raise
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            with contextlib.suppress(RuntimeError):  # asked from inside `on_bytes`
                self._thread.join()

    def _run(self) -> None:
        time_s = 0.0
        watch_at = time.monotonic() + WATCH_S
        while not self._closing.is_set():
            event = self._port.client.get_message() if self._port.client is not None else None
            if event is None:
                time.sleep(POLL_S)
            else:
                data, gap_s = event
                time_s += gap_s
                self._on_bytes(bytes(data), time_s)
            if time.monotonic() >= watch_at:
                self._port.watch()
                if self._port.name is None:
                    time_s += REPLUG_S  # a driver may count from zero again after the replug
                watch_at = time.monotonic() + WATCH_S
        self._port.close()
