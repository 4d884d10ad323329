"""The beat of a take, from the chance of a new note in each of its frames."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats

_REACH = round(3 / FRAME_S)  # frames to either side whose notes count: a bar or two
_STEADY = round(4 / FRAME_S)  # frames to either side in which the tempo is taken to hold
_OWN = 2  # frames to either side that are the same note
_PAR = 0.4  # of the usual call at the take's own notes: what says nothing either way
_USUAL_BPM, _BPM_OCTAVES = 110.0, 0.7  # where a pulse is looked for first, and how widely


def grid(onset: Floats) -> Floats:
    """For each frame, how much the beat around it calls for a note there, in standard deviations.

    The notes nearby vote, each by how often notes lie that far apart. So a stroke that the take leaves out still has
    its place, and in free time the votes cancel.
    """
    chance, onset = onset, onset - onset.mean()
    nearby = sliding_window_view(np.pad(onset, _REACH), 2 * _REACH + 1)
    running = np.cumsum(np.pad(nearby * onset[:, None], ((_STEADY + 1, _STEADY), (0, 0))), axis=0)
    votes = np.maximum(running[2 * _STEADY + 1 :] - running[: -2 * _STEADY - 1], 0)
    votes[:, _REACH - _OWN : _REACH + _OWN + 1] = 0
    call = (votes * nearby).sum(axis=1) / (votes.sum(axis=1) * onset.std() + 1e-6)
    return np.asarray(call - _PAR * (call @ chance) / (chance.sum() + 1e-6), np.float32)


def bpm(onset: Floats) -> float:
    """The pulse whose multiples best repeat the onsets. It may be half or double what the player counts."""
    power = np.abs(np.fft.rfft(onset - onset.mean(), 2 * len(onset))) ** 2
    echo = np.fft.irfft(power)[: len(onset)]
    rates = np.geomspace(50, 220, 600)
    lags = np.outer(60 / rates / FRAME_S, (0.5, 1, 2, 4))
    strength = np.interp(lags, np.arange(len(echo)), echo, right=0) @ np.array([0.5, 1, 1, 1])
    usual = np.exp(-0.5 * (np.log2(rates / _USUAL_BPM) / _BPM_OCTAVES) ** 2)
    return float(rates[np.argmax(np.maximum(strength, 1e-9) * usual)])
