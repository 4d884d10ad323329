"""The tracker's rows: each is one tempo, kept either steadily or loosely."""

from __future__ import annotations

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow import tuning
from bridge.follow.planes import Floats


class Tempi:
    """`mixing` carries the rows over `frames` frames."""

    def __init__(self, frames: int) -> None:
        counts = (tuning.STEADY_TEMPI, tuning.LOOSE_TEMPI)
        self.speed = np.concatenate([np.geomspace(tuning.SLOWEST, tuning.FASTEST, count) for count in counts])
        self.log_speed = np.log(self.speed)
        self.steady = np.arange(len(self.speed)) < counts[0]
        self._share = np.where(self.steady, tuning.STEADY_SHARE, 1 - tuning.STEADY_SHARE)
        jitter_s = np.where(self.steady, tuning.STEADY_JITTER_S, tuning.LOOSE_JITTER_S)
        self.jitter = (jitter_s**2 / FRAME_S / 2).astype(np.float32)[:, None]  # share to either neighbour, per frame

        gap = np.where(self.steady, *(np.log(tuning.FASTEST / tuning.SLOWEST) / (count - 1) for count in counts))
        drift = np.where(self.steady, tuning.STEADY_DRIFT, tuning.LOOSE_DRIFT)
        apart = np.abs(self.log_speed[:, None] - self.log_speed)
        same = self.steady[:, None] == self.steady
        step = (same & np.isclose(apart, gap)) * (drift / gap) ** 2 * FRAME_S / 2
        across = ~same * np.exp(-0.5 * (apart / gap.max()) ** 2)
        step += across / across.sum(axis=0) * tuning.CHANGE_OF_MANNER * FRAME_S
        step += np.diag(1 - step.sum(axis=0))
        mixing = np.linalg.matrix_power(step, frames)
        self.mixing: Floats = np.where(mixing > 1e-9, mixing, 0).astype(np.float32)

    def around(self, speed: float, spread: float) -> Floats:
        """Shares of the rows, for a player who comes in at about this speed."""
        bell = np.exp(-0.5 * ((self.log_speed - np.log(speed)) / spread) ** 2)
        shares = np.zeros(len(bell), np.float32)
        for kind in (self.steady, ~self.steady):
            shares[kind] = (1 - tuning.ODD_TEMPO) * bell[kind] / bell[kind].sum() + tuning.ODD_TEMPO / kind.sum()
        return np.asarray(shares * self._share, np.float32)
