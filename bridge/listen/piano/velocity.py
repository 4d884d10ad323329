"""From how loud each note sounded to how hard it was struck."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from bridge.listen.piano.spectra import KEYS

Values = NDArray[np.float64]

MEZZO_VELOCITY, MEZZO_DB = 64, -8.0  # a middling note, and its level against the recording's loudness
DB_PER_TENFOLD = 40  # of the velocity: General MIDI's curve, so that a synthesizer plays the same dynamics back
SOFTEST = 10  # velocity: many synthesizers make no sound below it
NEIGHBOURS = 24  # notes before and after, with which a note is compared...
NEAR_S, NEAR_KEYS = 1.0, 8.0  # ...and how far off they still count: the other hand may really play softer
ALONE = 0.3  # added to the neighbours' weight, so that a note with none says nothing of its key
DOUBT = 5  # notes that a key needs before half of its lead is believed
EVENED = 0.8  # share of a key's lead that is put down to the room; the rest is the player's


def velocities(starts_s: Values, keys: NDArray[np.int64], levels_db: Values) -> list[int]:
    """For notes in order of time. Keys count from 0."""
    evened_db = levels_db - EVENED * _leads_db(starts_s, keys, levels_db)[keys]
    struck = MEZZO_VELOCITY * 10 ** ((evened_db - MEZZO_DB) / DB_PER_TENFOLD)
    return [round(velocity) for velocity in np.clip(struck, SOFTEST, 127)]


def _leads_db(starts_s: Values, keys: NDArray[np.int64], levels_db: Values) -> Values:
    """How much louder each key is than its neighbours, all through: a room and a microphone favour some pitches."""
    leads_db, weights = np.zeros(len(keys)), np.full(len(keys), ALONE)
    for away in range(1, NEIGHBOURS + 1):
        later_s, higher, louder_db = (values[away:] - values[:-away] for values in (starts_s, keys, levels_db))
        weight = np.exp(-later_s / NEAR_S - 0.5 * (higher / NEAR_KEYS) ** 2) * (higher != 0)
        leads_db[away:] += weight * louder_db
        leads_db[:-away] -= weight * louder_db
        weights[away:] += weight
        weights[:-away] += weight
    return np.bincount(keys, leads_db / weights, KEYS) / (np.bincount(keys, minlength=KEYS) + DOUBT)
