"""The gap between two frames. Threads share one interpreter, so a chore that is done at any moment can delay a cue."""

from __future__ import annotations

import threading

from bridge.ear.frame import FRAME_S

PATIENCE_S = 2 * FRAME_S  # then no frames are coming

_gap = threading.Condition()


def announce_gap() -> None:
    with _gap:
        _gap.notify_all()


def wait_for_gap() -> None:
    with _gap:
        _gap.wait(PATIENCE_S)
