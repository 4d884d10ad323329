"""A MIDI keyboard as the live input."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from bridge.devices.health import Notify
from bridge.devices.midi_input import MidiInput


class KeyboardInput:
    """Calls `on_message` with each mido message, from the MIDI thread. Clock and sysex are left out."""

    def __init__(self, port_name: str, on_message: Callable[[Any], None], notify: Notify | None = None) -> None:
        import mido

        self._parse = mido.Message.from_bytes
        self._on_message, self._notify = on_message, notify
        self._input = MidiInput(port_name, None, self._hear, self._report)

    def open(self, strict: bool = True) -> None:
        """Raises UserError if the port is missing or ambiguous. With `strict` False, it notifies and waits for it."""
        self._input.open(strict)

    def close(self) -> None:
        self._input.close()

    def _hear(self, data: bytes, _time_s: float) -> None:
        try:
            message = self._parse(data)
        except (ValueError, IndexError):
            return  # half a message, from a cable that is being pulled
        self._on_message(message)

    def _report(self, ok: bool, text: str) -> None:
        if self._notify is not None:
            self._notify("keyboard", ok, text)
