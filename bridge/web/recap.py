"""The few events that tell a latecomer how the show stands."""

from __future__ import annotations

from bridge.show import events as e

WARNING_STAYS_S = 30.0  # as in the terminal
_PASSING = (e.Send, e.Stopped)
_SAME_THING = {"resume": "pause", "standby": "section", "end": "section"}


class Recap:
    def __init__(self) -> None:
        self._last: dict[tuple[str, str], e.Event] = {}
        self.place: tuple[str | None, str | None] = None, None  # song and section, as a live page shows them

    def add(self, event: e.Event) -> None:
        if isinstance(event, e.Position | e.Cue | e.Standby):
            self.place = event.song, None if isinstance(event, e.Standby) else event.section
        if isinstance(event, e.Resumed | e.Cue | e.Standby):
            self._last.pop(("panic", ""), None)
        warning = self._last.get(("warning", ""))
        if warning is not None and event.time > warning.time + WARNING_STAYS_S:
            del self._last["warning", ""]
        if not isinstance(event, _PASSING):
            key = _SAME_THING.get(event.event, event.event), event.device if isinstance(event, e.DeviceHealth) else ""
            self._last.pop(key, None)
            self._last[key] = event

    def events(self) -> list[e.Event]:
        """The last of each kind, in the order in which they came."""
        return list(self._last.values())
