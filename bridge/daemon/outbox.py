"""Carries events to a thread of their own, so that a slow or blocked screen never delays a cue."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable

from bridge.show.events import Event, Matches, Position

BEHIND = 500  # events; with more than this waiting, the readings that the next one replaces are left out
CAPACITY = 20_000  # events, hours of cues; past it the oldest go


class Outbox:
    def __init__(self, deliver: Callable[[list[Event]], None]) -> None:
        self._deliver = deliver
        self._events: deque[Event] = deque(maxlen=CAPACITY)
        self._news = threading.Event()
        self._closing = False
        self._thread = threading.Thread(target=self._carry, name="outbox", daemon=True)
        self._thread.start()

    def put(self, events: list[Event]) -> None:
        if len(self._events) > BEHIND:
            events = [event for event in events if not isinstance(event, Position | Matches)]
        self._events.extend(events)
        self._news.set()

    def close(self, timeout_s: float | None) -> bool:
        """False if the reader is still blocked after the timeout."""
        self._closing = True
        self._news.set()
        self._thread.join(timeout_s)
        return not self._thread.is_alive()

    def _carry(self) -> None:
        while not self._closing or self._events:
            if not self._events:
                self._news.wait()
            self._news.clear()
            if events := [self._events.popleft() for _ in range(len(self._events))]:
                self._deliver(events)
