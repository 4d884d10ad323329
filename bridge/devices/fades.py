"""Values on their way somewhere. Pure: time is passed in."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace

from bridge.setlist.actions import Fader, Osc, through

QUIET_DB = -60.0  # a fade to or from off turns here, or a third of its time would pass in silence


@dataclass(frozen=True)
class Ramp:
    start: float
    end: float
    from_s: float = 0.0
    length_s: float = 0.0

    def at(self, now_s: float) -> float:
        if self.done(now_s):
            return self.end
        return self.start + (self.end - self.start) * max(0.0, now_s - self.from_s) / self.length_s

    def done(self, now_s: float) -> bool:
        return self.length_s == 0 or now_s >= self.from_s + self.length_s

    def towards(self, end: float, length_s: float, now_s: float) -> Ramp:
        """A later cue takes over from wherever this one has got to. The same cue again changes nothing."""
        if end == self.end and (length_s == self.length_s or self.done(now_s)):
            return self
        return Ramp(self.at(now_s), end, now_s, length_s)

    def frozen(self, now_s: float) -> Ramp:
        return Ramp(self.at(now_s), self.at(now_s))


class Faders:
    """One OSC device's faders."""

    def __init__(self) -> None:
        self._ramps: dict[Hashable, tuple[Fader, Ramp]] = {}
        self.moving: set[Hashable] = set()

    def take(self, message: Osc, now_s: float) -> bool:
        """True if the message has started a fade. Otherwise it is to be sent as it is."""
        key = (message.address, message.args[:-1])
        old, ramp = self._ramps.pop(key, (None, None))
        self.moving.discard(key)
        if not isinstance(message, Fader):
            return False
        end = float(message.args[-1]) if message.db is None else max(message.db, QUIET_DB)
        # After a scene, or before the first cue, nobody knows where the fader is.
        known = old is not None and old.preset == message.preset
        ramp = ramp.towards(end, message.fade_s, now_s) if ramp and known else Ramp(end, end)
        self._ramps[key] = (message, ramp)
        if not ramp.done(now_s):
            self.moving.add(key)
        return key in self.moving

    def step(self, now_s: float) -> list[Osc]:
        steps: list[Osc] = []
        for key in list(self.moving):
            fader, ramp = self._ramps[key]
            if ramp.done(now_s):
                self.moving.remove(key)
                steps.append(fader)
            else:
                value = ramp.at(now_s) if fader.db is None else through(fader.law, ramp.at(now_s))
                steps.append(replace(fader, args=(*fader.args[:-1], float(value))))
        return steps

    def freeze(self, now_s: float) -> None:
        for key in self.moving:
            fader, ramp = self._ramps[key]
            self._ramps[key] = (fader, ramp.frozen(now_s))
        self.moving.clear()
