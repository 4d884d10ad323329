"""The fundamental that best explains some partials, whether or not it sounds itself.

A stiff string's k-th partial lies at k * base * sqrt(1 + stiffness * k**2), a little above the k-th harmonic.
Templates of that shape name the note, and a fit through the matched partials gives its cents.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bridge.listen.tuner.partials import Floats, Partials

RANGE_HZ = (26.0, 4400.0)  # a piano's, with room to be out of tune
FEWEST_PERIODS = 2.8  # in the stretch; with fewer, neighbouring partials run together
STIFFNESSES = np.array([0, 1e-4, 2.5e-4, 6e-4, 1.5e-3, 4e-3, 1e-2])  # from a wind to a piano's top octave
STIFF_FROM_HZ = 350.0  # below it no string is stiffer than STIFFEST_LOW
STIFFEST_LOW = 1.6e-3
STIFFNESS_COST = 0.01  # of the score for each step of stiffness, since a bent template fits more by chance
SEEDS, SEED_HARMONICS = 6, 10  # each of the strongest partials is tried as each of the first harmonics
NEAR = 0.012  # of its frequency (20 cents): how far a partial may lie from the template
HARMONIC_FADE = 0.2  # the k-th harmonic counts k to the minus this, or the octave below would always do as well
GAP_COST = 0.35  # the score is scaled by the share of the template that is filled, to this power
FILLED = 0.15  # of the greatest weight: a partial that fills its place in the template
LOYALTY = 1.2  # for the note already shown, whose partials fade one by one
STRAY = 3e-4  # of its frequency (half a cent): how far a real string's low partial strays from the formula
VIBRATO = 0.04  # of the frequency, either way (70 cents)
WAVERING = (0.6, 0.8)  # the share of a partial's power at its peak: all vibrato below the first, none above the second
MAINS_HZ = np.array([50.0, 60.0, 100.0, 120.0])  # all a third of a semitone or more from any note
HUM_CENTS, HUM = 10.0, 10 ** (-40 / 20)  # so near the mains, and with a lower RMS than this, is hum
_PLACES = np.arange(1, 11)
_MOST_HARMONICS = 30


@dataclass(frozen=True)
class Pitch:
    hz: float  # of the first partial, which is what a tuner tunes
    periodicity: float  # about 1 for a clean note and 0 for noise

    def is_hum(self, level: float) -> bool:
        return level < HUM and bool(np.abs(1200 * np.log2(self.hz / MAINS_HZ)).min() < HUM_CENTS)


def find_fundamental(partials: Partials, shown_hz: float | None = None) -> Pitch | None:
    template = _best_template(partials, shown_hz)
    if template is None:
        return None
    base, stiffness = template
    for _ in range(2):  # the fitted template may reach partials that the rough one missed
        base, stiffness = _fit(partials, base, stiffness)
    return Pitch(_centred(partials, base, stiffness), _periodicity(partials, base, stiffness))


def _best_template(partials: Partials, shown_hz: float | None) -> tuple[float, float] | None:
    k = np.arange(1, SEED_HARMONICS + 1)[:, None]
    bases = partials.hz[:SEEDS, None, None] / (k * np.sqrt(1 + STIFFNESSES * k**2))
    lowest_hz = max(RANGE_HZ[0], FEWEST_PERIODS * partials.bin_hz)
    possible = (bases >= lowest_hz) & (bases <= RANGE_HZ[1]) & (_stiffest(bases) >= STIFFNESSES)
    if not possible.any():
        return None
    bases, steps = bases[possible], np.nonzero(possible)[2]
    harmonic, nearness = _match(partials, bases[:, None], STIFFNESSES[steps, None])
    weight = np.sqrt(partials.amplitude / partials.amplitude[0]) * nearness
    scores = (weight * harmonic**-HARMONIC_FADE).sum(axis=1) * (1 - STIFFNESS_COST * steps)

    # Gaps count up to the highest place that is filled: a flute has few partials, but no gaps.
    places = np.zeros((len(bases), _MOST_HARMONICS + 1))
    rows, columns = np.nonzero(weight)
    np.add.at(places, (rows, harmonic[rows, columns].astype(int)), weight[rows, columns])
    filled = np.minimum(places[:, 1:] / FILLED, 1)
    expected = np.maximum.accumulate(filled[:, ::-1], axis=1)[:, ::-1]
    share = (filled[:, : len(_PLACES)] @ _PLACES**-0.5) / (expected[:, : len(_PLACES)] @ _PLACES**-0.5 + 1e-9)
    scores *= share**GAP_COST
    if shown_hz:
        scores[np.abs(np.log2(bases / shown_hz)) < 1 / 24] *= LOYALTY
    best = int(scores.argmax())
    return (float(bases[best]), float(STIFFNESSES[steps[best]])) if scores[best] > 0 else None


def _stiffest(base: Floats | float) -> Floats:
    limit: Floats = STIFFEST_LOW * np.maximum(1, base / STIFF_FROM_HZ) ** 1.5
    return limit


def _harmonic(hz: Floats, base: Floats | float, stiffness: Floats | float) -> Floats:
    """The formula turned round: the k, not always whole, that lies at `hz`."""
    square = (hz / base) ** 2
    k: Floats = np.sqrt(2 * square / (1 + np.sqrt(1 + 4 * stiffness * square)))
    return k


def _match(partials: Partials, base: Floats | float, stiffness: Floats | float) -> tuple[Floats, Floats]:
    """Each partial's nearest place in the template, and how near it is, from 0 to 1."""
    exact = _harmonic(partials.hz, base, stiffness)
    harmonic = np.clip(np.rint(exact), 1, _MOST_HARMONICS)
    reach = np.minimum(NEAR * harmonic + 0.3 * partials.bin_hz / base, 0.2)
    return harmonic, np.maximum(1 - ((exact - harmonic) / reach) ** 2, 0)


def _fit(partials: Partials, base: float, stiffness: float) -> tuple[float, float]:
    """(hz / k)**2 is a straight line in k**2. Each partial counts by how exactly it says where that line starts."""
    k, nearness = _match(partials, base, stiffness)
    strongest = np.zeros(_MOST_HARMONICS + 1)
    np.maximum.at(strongest, k.astype(int), partials.amplitude * (nearness > 0))
    used = (nearness > 0) & (partials.amplitude == strongest[k.astype(int)])
    if not used.any():
        return base, stiffness
    hz, k, amplitude = partials.hz[used], k[used], partials.amplitude[used]
    # Noise moves a faint partial, and a room's echo moves any, by a share of a bin.
    blur = partials.bin_hz * np.hypot(0.5 / partials.clearness[used], 0.01 * np.sqrt(amplitude.max() / amplitude)) / hz
    doubt = 2 * np.hypot(blur, STRAY * (1 + k / 8))
    x, y = k**2, (hz / k / base) ** 2
    weight = nearness[used] / doubt**2
    for _ in range(4):
        mean_x, mean_y = weight @ x / weight.sum(), weight @ y / weight.sum()
        slope = (weight * (x - mean_x)) @ (y - mean_y) / (weight @ (x - mean_x) ** 2 + _stiffest(base) ** -2)
        slope = max(slope, 0.0)
        start = mean_y - slope * mean_x
        weight = 1 / (doubt**2 + (y - start - slope * x) ** 2 / 4)  # another string's partial loses its say
    return (base * float(start) ** 0.5, float(slope / start)) if start > 0 else (base, stiffness)


def _centred(partials: Partials, base: float, stiffness: float) -> float:
    """The first partial in Hz. Vibrato splits each partial into several, and then their centre is better than a fit."""
    fitted_hz: float = base * (1 + stiffness) ** 0.5
    exact = _harmonic(partials.spectrum_hz, base, stiffness)
    k, bin_wide = np.rint(exact), partials.bin_hz / base
    off = np.abs(exact - k)
    near = (k >= 1) & (k <= _PLACES[-1]) & (off < np.minimum(np.maximum(VIBRATO * k, 2 * bin_wide), 0.5))
    if not near.any():
        return fitted_hz
    power, places = partials.power[near], k[near].astype(int)
    power /= np.sqrt(np.bincount(places, power))[places]  # so that a loud fundamental does not speak for all
    power /= power.sum()
    wavering = np.interp(power @ (off[near] < 1.2 * bin_wide), WAVERING, (1, 0))
    return float(fitted_hz + wavering * (power @ (partials.spectrum_hz[near] / places) - fitted_hz))


def _periodicity(partials: Partials, base: float, stiffness: float) -> float:
    """The autocorrelation after one period, taken from the spectrum so that it can allow for stiffness."""
    k = _harmonic(partials.spectrum_hz, base, stiffness)
    comb = np.cos(2 * np.pi * k.astype(np.float32)) * (k > 0.25)
    lag = min(partials.bin_hz / base, 1 / FEWEST_PERIODS)  # as a share of the window, which has its own correlation
    window = (1 - lag) * (2 + np.cos(2 * np.pi * lag)) / 3 + np.sin(2 * np.pi * lag) / (2 * np.pi)
    return float(partials.power @ comb / partials.power.sum() / window)
