"""When the followed tempo is worth telling the gear."""

from __future__ import annotations

from bridge.show.events import Event, Tempo

TEMPO_STEP = 0.01  # a smaller change is not worth a delay pedal's glitch
TEMPO_EVERY_S = 0.5


class TempoFeed:
    def __init__(self) -> None:
        self._bpm: float | None = None
        self._told_s = -TEMPO_EVERY_S

    def follow(self, bpm: float | None, now_s: float, time: float) -> list[Event]:
        """Through doubt the last tempo stands: a clock that stops and starts is worse than a stale one."""
        if bpm is None or now_s - self._told_s < TEMPO_EVERY_S:
            return []
        if self._bpm is not None and abs(bpm / self._bpm - 1) < TEMPO_STEP:
            return []
        self._bpm, self._told_s = bpm, now_s
        return [Tempo(time, round(bpm, 2))]

    def stop(self, time: float) -> list[Event]:
        running, self._bpm = self._bpm is not None, None
        return [Tempo(time, None)] if running else []
