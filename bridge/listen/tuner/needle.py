"""The pitch that a live tuner shows: quick after a pluck, and steady while the note rings."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from bridge.ear.samples import SAMPLE_RATE
from bridge.listen.tuner.fundamental import Pitch, find_fundamental
from bridge.listen.tuner.partials import Floats, find_partials, spectrum
from bridge.listen.windows import Windows

STEP = SAMPLE_RATE // 100  # samples; the times below are counted in these steps of 10 ms
SHORTEST, LONGEST = 6, 40  # the window starts at the pluck, and grows from the one to the other
BRISK, PERIODS = 25, 30  # once the note is known, a window this short follows the peg sooner, if so many periods fit
YOUNG = 16  # until this age a new note is looked for at every step
EVERY = 5  # and after it this often
HOLD = 35  # a note that is lost stays on show for so long
DOUBT = 15  # without a pluck, another note must last this long to take over
PLUCK = 2.5  # times the greatest energy of the steps before
PLUCK_MEMORY = 5  # longer than the lowest note's period, whose every cycle would otherwise be a pluck
STARTS, ENDS = 10 ** (-62 / 20), 10 ** (-75 / 20)  # RMS of full scale that a note needs to appear, and to stay
PERIODIC_AT = ((SHORTEST, YOUNG, LONGEST), (0.8, 0.7, 0.6))  # for a new note: briefly, noise too can look like one
STILL_PERIODIC = 0.4  # a note on show may fade further into the noise
SAME_CENTS = 40.0  # a smaller step between two looks is the same note moving
AGREE_CENTS = 20.0  # between two looks, before a note is shown
FEW_PERIODS = 5  # in the window: rumble can pass for such a note twice running, so it needs a third look
CALM_CENTS = 4.0  # a smaller move is smoothed, and a larger one is the peg being turned
CALM_SHARE = 0.3  # of the smallest move, that the needle makes at one look
TRUST_AT = ((STILL_PERIODIC, 0.7, 0.9), (0.05, 0.25, 1.0))  # a note that sinks into the noise would shake the needle


class Needle:
    """Looks only at the sound since the last pluck, less what rang before it."""

    def __init__(self) -> None:
        self._sound = np.zeros(LONGEST * STEP, np.float32)
        self._steps = Windows(STEP, STEP)
        self._energies = np.zeros((PLUCK_MEMORY, 2))
        self._age = 0  # since the last pluck
        self._before = self._sound  # what sounded up to it
        self._before_spectrum: tuple[int, Floats] | None = None
        self._hz: float | None = None
        self._settled = False  # whether the pitch on show is that of the last pluck
        self._unheard = 0
        self._rival_hz: float | None = None
        self._rival_age = 0

    def hear(self, block: NDArray[np.float32]) -> float | None:
        for step in self._steps.add(block):
            self._step(step)
        return self._hz

    def _step(self, step: NDArray[np.float32]) -> None:
        # A pluck stands out from hiss in the sound itself, and from strings that still ring in its slope.
        slope = step[1:] - step[:-1]
        energies = np.array([step @ step, slope @ slope])
        if self._age >= SHORTEST and (energies > PLUCK * self._energies.max(axis=0)).any():
            self._age, self._before, self._before_spectrum = 0, self._sound, None
            self._settled, self._rival_hz = False, None
        self._energies = np.vstack([self._energies[1:], energies])
        self._sound = np.concatenate([self._sound[STEP:], step])
        self._age += 1
        self._unheard += 1
        if self._age >= SHORTEST and (self._age % EVERY == 0 or (self._age <= YOUNG and not self._settled)):
            self._look()
        if self._unheard > HOLD:
            self._hz, self._settled = None, False

    def _look(self) -> None:
        shown_hz = self._hz if self._settled else None
        enough = max(BRISK, round(PERIODS * SAMPLE_RATE / STEP / shown_hz / EVERY) * EVERY) if shown_hz else LONGEST
        steps = min(self._age, enough, LONGEST)
        window = self._sound[-steps * STEP :]
        level = float(window[-SHORTEST * STEP :].std())
        pitch = self._pitch(window, shown_hz) if level >= (ENDS if shown_hz else STARTS) else None
        if pitch is None or pitch.is_hum(level):
            self._rival_hz = None
        elif shown_hz and abs(moved := _cents(pitch.hz, shown_hz)) < SAME_CENTS:
            self._rival_hz = None
            if pitch.periodicity >= STILL_PERIODIC:
                share = 1.0 if self._age <= LONGEST else _calmed(moved, pitch.periodicity)
                self._hz, self._unheard = shown_hz * 2 ** (share * moved / 1200), 0
        elif pitch.periodicity >= np.interp(steps, *PERIODIC_AT):
            self._challenge(pitch.hz)
        else:
            self._rival_hz = None

    def _pitch(self, window: NDArray[np.float32], shown_hz: float | None) -> Pitch | None:
        if self._before_spectrum is None or self._before_spectrum[0] != len(window):
            self._before_spectrum = len(window), spectrum(self._before[-len(window) :])
        pitch = find_fundamental(find_partials(window, self._before_spectrum[1]), shown_hz)
        if self._hz and self._age > YOUNG and (pitch is None or pitch.periodicity < PERIODIC_AT[1][-1]):
            return find_fundamental(find_partials(window), self._hz)  # the pluck was a knock, and the old note rings on
        return pitch

    def _challenge(self, hz: float) -> None:
        if self._rival_hz is None or abs(_cents(hz, self._rival_hz)) > AGREE_CENTS:
            self._rival_age = self._age
        self._rival_hz = hz
        if self._hz and self._age > LONGEST:
            wait = DOUBT
        else:
            wait = 2 if hz * self._age * STEP / SAMPLE_RATE < FEW_PERIODS else 1
        if self._age - self._rival_age >= wait:
            self._hz, self._settled, self._unheard = hz, True, 0


def _calmed(moved_cents: float, periodicity: float) -> float:
    """The share of a move that the needle makes."""
    return min(CALM_SHARE + (moved_cents / CALM_CENTS) ** 2, 1.0) * float(np.interp(periodicity, *TRUST_AT))


def _cents(hz: float, from_hz: float) -> float:
    return 1200 * math.log2(hz / from_hz)
