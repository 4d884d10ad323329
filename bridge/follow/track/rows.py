"""The tracker's rows: each is one tempo, kept steadily or loosely, by a literal or a free player."""

from __future__ import annotations

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats
from bridge.follow.features.match_network import STYLES
from bridge.follow.settings import Settings

_STEADY = np.geomspace(0.7, 1 / 0.7, 25)  # against the take, 3% apart
_LOOSE = np.geomspace(0.47, 2.13, 15)  # half and double tempo, with room to catch up
_LOOSE_SHARE = 0.25  # of entries
_ODD_TEMPO = 0.06  # share of entries at any tempo at all


class Rows:
    """The literal player's rows come first. `mixing` carries the rows over `frames` frames."""

    def __init__(self, settings: Settings, frames: int) -> None:
        self.speed = np.tile(np.r_[_STEADY, _LOOSE], STYLES)
        self.log_speed = np.log(self.speed)
        self.count = len(self.speed)
        self.steady = steady = np.arange(self.count) % (self.count // STYLES) < len(_STEADY)
        self.literal = np.arange(self.count) < self.count // STYLES
        self._share = np.where(steady, 1 - _LOOSE_SHARE, _LOOSE_SHARE) / STYLES
        jitter_s = np.where(steady, 1, 3) * settings.jitter_s
        self.jitter = (jitter_s**2 / FRAME_S / 2).astype(np.float32)[:, None]  # share to either neighbour, per frame

        gap = np.log(np.where(steady, _STEADY[1] / _STEADY[0], _LOOSE[1] / _LOOSE[0]))
        drift = np.where(steady, 1, 18) * settings.drift
        apart = np.abs(self.log_speed[:, None] - self.log_speed)
        same_time, same_style = steady[:, None] == steady, self.literal[:, None] == self.literal
        step = (same_time & same_style & np.isclose(apart, gap)) * (drift / gap) ** 2 * FRAME_S / 2
        across = (~same_time & same_style) * np.exp(-0.5 * (apart / gap.max()) ** 2)
        change = across / across.sum(axis=0) / 4 + (same_time & ~same_style & (apart == 0))
        step += change * settings.style_change * FRAME_S
        step += np.diag(1 - step.sum(axis=0))
        mixing = np.linalg.matrix_power(step, frames)
        self.mixing: Floats = np.where(mixing > 1e-9, mixing, 0).astype(np.float32)

    def around(self, speed: float, spread: float) -> Floats:
        """Shares of the rows, for a player who comes in at about this speed."""
        bell = np.exp(-0.5 * ((self.log_speed - np.log(speed)) / spread) ** 2) + 1e-30
        shares = np.zeros(self.count)
        for kind in (self.steady, ~self.steady):
            shares[kind] = STYLES * ((1 - _ODD_TEMPO) * bell[kind] / bell[kind].sum() + _ODD_TEMPO / kind.sum())
        return np.asarray(shares * self._share, np.float32)
