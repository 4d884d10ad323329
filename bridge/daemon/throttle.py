"""The most that the listening port is allowed to ask of the daemon. docs/interfaces.md states these limits."""

from __future__ import annotations

FRAMES_PER_S = 500  # Pd sends 43, and 375 at its highest sample rate
NOTES_PER_S = 500  # hellos count here too
COMMANDS_PER_S = 50
SAVED_UP_S = 2.0  # a burst may use this much of the allowance at once


class Allowance:
    def __init__(self, per_s: float) -> None:
        self._per_s = per_s
        self._left = per_s * SAVED_UP_S
        self._at_s: float | None = None

    def take(self, now_s: float, cost: float = 1.0) -> bool:
        earned = 0.0 if self._at_s is None else (now_s - self._at_s) * self._per_s
        self._left, self._at_s = min(self._left + earned, self._per_s * SAVED_UP_S), now_s
        if self._left < cost:
            return False
        self._left -= cost
        return True
