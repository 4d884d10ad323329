"""The few events that tell a latecomer how the show stands."""

from __future__ import annotations

from bridge.show import events as e

_PASSING = (e.Send, e.Warned, e.Stopped)
_SAME_THING = {"resume": "pause", "standby": "section", "end": "section"}


class Recap:
    def __init__(self) -> None:
        self._last: dict[tuple[str, str], e.Event] = {}

    def add(self, event: e.Event) -> None:
        if not isinstance(event, _PASSING):
            key = _SAME_THING.get(event.event, event.event), event.device if isinstance(event, e.DeviceHealth) else ""
            self._last.pop(key, None)
            self._last[key] = event

    def events(self) -> list[e.Event]:
        """The last of each kind, in the order in which they came."""
        return list(self._last.values())
