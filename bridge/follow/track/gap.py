"""A gap where the take has sound. The player may have stopped, or the song may have gone on without them."""

from __future__ import annotations

import math

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats
from bridge.follow.features.activity import Activity
from bridge.follow.settings import Settings
from bridge.follow.track.columns import BLOCK
from bridge.follow.track.grid import Grid

GIVE_UP = 0.002  # the chance in a frame that a stop turns into being lost: half way after eight seconds
_STOP_S = 3.0  # a gap of about this length is more likely a stop than a song that goes on


class Gap:
    """Hands some of the belief that goes on through a gap back to where the sound ended. Both readings stay."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.forget()

    def forget(self) -> None:
        self._columns, self._going = np.zeros(0, np.int64), np.zeros(0, np.float32)
        self._missed_s = 0.0  # of the take's sound

    @property
    def open(self) -> bool:
        return self._missed_s > self._settings.quiet_s

    def blocks(self) -> list[int]:
        return [int(column) // BLOCK for column in self._columns[self._going > 0.02]] if self._missed_s else []

    def hear(self, grid: Grid, going: Floats, activity: Activity) -> float:
        """Changes the grid and `going` alike. Gives the belief that has turned into being lost."""
        if not activity.quiet_s:
            self._columns, self._going, self._missed_s = grid.columns, going, 0.0
            return 0.0
        if (moving := float(going.sum())) < 1e-6:
            return 0.0
        missed = float(going @ grid.sounding) / moving
        self._missed_s += missed * FRAME_S
        if not self.open:
            return 0.0
        # In all, about three quarters of the belief stop.
        stopping = 1.7 * missed * FRAME_S / _STOP_S * math.exp(-self._missed_s / _STOP_S)
        at = grid.columns.searchsorted(self._columns).clip(0, len(going) - 1)
        shares = self._going * (grid.columns[at] == self._columns)
        np.add.at(grid.held, at, shares * (stopping * moving / (float(shares.sum()) + 1e-12)))
        kept = 1 - stopping - GIVE_UP
        grid.moving *= kept
        going *= kept
        return GIVE_UP * moving
