"""A bank of damped resonators, spaced by log frequency, whose energies form a spectrogram."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bridge.ear.samples import SAMPLE_RATE, mono_block
from bridge.listen.windows import Windows

BANDS = 1024
LOW_HZ = 27.5  # a piano's lowest A
TOP = 0.475  # of the rate: the default highest band, where a resampled signal still has its level
STEP_S = 0.01
SHARPNESS = 50.0  # a band's frequency over its damping in Hz: a semitone away it is 30 dB down
DAMPING_HZ = (4.0, 24.0)  # less would blur quick bass notes; more would forget a click between two steps
_STAGES = 3  # resonators in a row for each band: one alone is so wide at its foot that it hides quiet notes
_BATCH = 128  # steps in one product, so that a long block needs little memory
_AT_REST = 1e-15  # a ring this faint is stopped: numbers near zero are slow to compute with


class Resonators:
    """Gives each band's energy at the end of every step. A steady sine gives its amplitude squared.

    A step's push on every resonator is one matrix product, and its decay one multiplication, so the result is that
    of a sample-by-sample simulation without a loop over samples.
    """

    def __init__(
        self,
        *,
        bands: int = BANDS,
        rate: int = SAMPLE_RATE,
        low_hz: float = LOW_HZ,
        high_hz: float | None = None,
        step_s: float = STEP_S,
    ) -> None:
        high_hz = TOP * rate if high_hz is None else high_hz
        if bands < 2 or not 0 < low_hz < high_hz <= rate / 2 or step_s * rate < 1:
            raise ValueError("Resonators need two bands or more, between 0 Hz and half the rate, and a step above 0.")
        self.hz: NDArray[np.float64] = np.geomspace(low_hz, high_hz, bands)
        step = round(step_s * rate)
        self.step_s: float = step / rate
        # Never so sharp that a tone could fall between two bands.
        damping_hz = np.maximum(np.clip(self.hz / SHARPNESS, *DAMPING_HZ), np.gradient(self.hz))
        self.delay_s: NDArray[np.float64] = (_STAGES - 1) / (2 * np.pi * damping_hz)  # from a click to its peak

        # Stage k holds the sum of x * (age * decay)**k * pole**age over all samples so far.
        decay = 2 * np.pi * damping_hz / rate
        age = np.arange(step - 1, -1, -1)[:, None]
        ring = decay * np.exp(age * (2j * np.pi * self.hz / rate - decay))
        push = np.stack([ring * (age * decay) ** k for k in range(_STAGES)], axis=1).astype(np.complex64)
        push[np.abs(push) < _AT_REST] = 0
        self._push = push.reshape(step, -1).view(np.float32)
        self._turn = np.exp(step * (2j * np.pi * self.hz / rate - decay)).astype(np.complex64)
        self._ageing = (step * decay).astype(np.complex64)
        self._state = np.zeros((_STAGES, bands), np.complex64)
        self._steps = Windows(step, step)

    def hear(self, block: ArrayLike) -> NDArray[np.float32]:
        """Mono samples to (steps, bands). Samples short of a step wait for the next block."""
        rows = self._steps.add(mono_block(block))
        energies = np.empty((len(rows), len(self.hz)), np.float32)
        for at in range(0, len(rows), _BATCH):
            last = self._ring(rows[at : at + _BATCH])[:, -1]
            energies[at : at + _BATCH] = last.real**2 + last.imag**2
        return energies

    def _ring(self, rows: NDArray[np.float32]) -> NDArray[np.complex64]:
        states: NDArray[np.complex64] = (rows @ self._push).view(np.complex64).reshape(len(rows), _STAGES, -1)
        before = self._state
        for state in states:
            turned = before * self._turn
            older = self._ageing * turned[0]
            turned[2] += self._ageing * (2 * turned[1] + older)  # (age + step)**2, multiplied out
            turned[1] += older
            state += turned
            before = state
        self._state = np.where(np.abs(before) < _AT_REST, np.complex64(0), before)
        return states
