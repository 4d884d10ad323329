"""Flat, in tune or sharp: one judgement for the terminal and the stage page."""

from __future__ import annotations

IN_TUNE_CENTS = 2.0  # less than a player can hear, and than a string drifts as it fades
STAYS_IN_TUNE_CENTS = 3.0  # so that the colour does not flicker at the edge


def verdict_of(cents: float, last: str | None = None) -> str:
    if abs(cents) <= (STAYS_IN_TUNE_CENTS if last == "in tune" else IN_TUNE_CENTS):
        return "in tune"
    return "sharp" if cents > 0 else "flat"


def signed(cents: float) -> str:
    return f"{round(cents, 1) + 0.0:+.1f}"
