"""Asking a MIDI device whether it is there, for the soundcheck."""

from __future__ import annotations

import time
from collections.abc import Callable

from bridge.devices.health import Verdict
from bridge.devices.ports import Port
from bridge.errors import UserError

POLL_S = 0.01


def ask_midi(wanted: str, ask: Callable[[], object], answer: bytes, timeout_s: float) -> tuple[Verdict, str]:
    """Silence proves nothing: many rigs have no cable back from the device."""
    port = Port(wanted, "input", None, lambda *_: None)
    try:
        port.open()
        port.client.ignore_types(sysex=False)
        ask()
        end = time.monotonic() + timeout_s
        while time.monotonic() < end:
            event = port.client.get_message()
            if event is None:
                time.sleep(POLL_S)
            elif bytes(event[0]).startswith(b"\xf0" + answer):
                return "ok", "It answers."
    except UserError:
        return "unknown", "Its port is there, but has no input to answer on. Try one of its cues."
    finally:
        port.close()
    return "unknown", "Its port is there, but no answer came. Try one of its cues."
