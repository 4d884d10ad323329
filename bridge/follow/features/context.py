"""A frame in its context: its chroma and rhythm now, their running means and, in a take, what is about to come.

The running means let the match network compare how the harmony moves, rather than which key it is in.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bridge.ear.frame import FRAME_S
from bridge.follow.arrays import Floats
from bridge.follow.features import pulse
from bridge.follow.features.note_network import BEGUN, LOWEST_NOTE, MUSIC, NOTES, OUTPUTS, PLAYED, SUNG
from bridge.follow.features.planes import LOWEST, PEAKS, RISE, SEMITONES, SPECTRUM

# The networks were trained on these: a change here needs new weights.
_PAST_S = (0.05, 0.15, 0.45, 1.5, 5.5)
_FUTURE_S = (0.04, 0.15, 0.45, 1.5)
_SLOW_S = 1.0  # longer means are taken over the music alone, so that they hold from a song's first note
_CHROMAS = 8
_AVERAGED = 5  # the first of them
_BANDS = 4
_OVERALL = 3 + 2 * _BANDS  # music, onset and stroke; then each band's rise and level
_LAGS = 3  # frames whose onsets and strokes are given one by one
_GATE_KEEP = 0.9  # a frame: short gaps belong to the rhythm, and longer ones say nothing

SUMMARY = 12 * _CHROMAS + _OVERALL
MUSIC_COLUMN, ONSET_COLUMN = 12 * _CHROMAS, 12 * _CHROMAS + 1
PLAYED_COLUMNS, SUNG_COLUMNS = slice(12, 24), slice(24, 36)
LIVE_CHROMAS = _CHROMAS + _AVERAGED * len(_PAST_S)
TAKE_CHROMAS = LIVE_CHROMAS + _AVERAGED * len(_FUTURE_S)
LIVE_OVERALL = _OVERALL * (1 + len(_PAST_S)) + 2 * _LAGS
TAKE_OVERALL = LIVE_OVERALL + _OVERALL * len(_FUTURE_S) + 2 * _LAGS + 5


class Context(NamedTuple):
    chroma: Floats  # (frames, 12, LIVE_CHROMAS or TAKE_CHROMAS)
    overall: Floats  # (frames, LIVE_OVERALL or TAKE_OVERALL)
    gate: Floats  # (frames,): 1 in music, and 0 soon after it


def _projection() -> Floats:
    """From the note network's chances, the peaks, the rise and the spectrum, to a summary."""
    note, semitone = LOWEST_NOTE + np.arange(NOTES), LOWEST + np.arange(SEMITONES)
    peaks, rise, level = (slice(OUTPUTS + i * SEMITONES, OUTPUTS + (i + 1) * SEMITONES) for i in range(3))
    resolved = np.interp(semitone, (36, 52, 88, 107), (0, 0.25, 0.25, 0.05))
    chromas = [
        (PLAYED, note, np.interp(note, (43, 60), (1, 0))),
        (PLAYED, note, np.ones(NOTES)),
        (SUNG, note, np.ones(NOTES)),
        (BEGUN, note, np.full(NOTES, 2.0)),
        (peaks, semitone, 2 * resolved),
        (PLAYED, note, np.interp(note, (60, 79), (0, 1))),
        (rise, semitone, 2 * resolved),
        (level, semitone, resolved),
    ]
    matrix = np.zeros((OUTPUTS + 3 * SEMITONES, SUMMARY), np.float32)
    for i, (rows, pitches, weights) in enumerate(chromas):
        matrix[np.arange(rows.start, rows.stop), 12 * i + pitches % 12] = weights
    overall = matrix[:, 12 * _CHROMAS :]
    overall[MUSIC:OUTPUTS, :3] = np.eye(3)
    bands = np.eye(_BANDS).repeat(SEMITONES // _BANDS, axis=0) * _BANDS / SEMITONES
    overall[rise, 3 : 3 + _BANDS], overall[level, 3 + _BANDS :] = 2 * bands, bands
    return matrix


_PROJECTION = _projection()
_TRAILED = np.r_[: 12 * _AVERAGED, 12 * _CHROMAS : SUMMARY]
_BEATS = slice(ONSET_COLUMN, ONSET_COLUMN + 2)


def summarise(planes: Floats, chances: Floats) -> Floats:
    """(frames, SUMMARY)."""
    parts = chances, planes[..., PEAKS], np.maximum(planes[..., RISE], 0), planes[..., SPECTRUM]
    summary: Floats = np.concatenate(parts, axis=1) @ _PROJECTION
    return summary


class RunningMeans:
    """Of summaries that come in order, one or many at a time."""

    def __init__(self, seconds: tuple[float, ...] = _PAST_S) -> None:
        self._rates = (1 - np.exp(-FRAME_S / np.array(seconds, np.float32)))[:, None]
        self._slow = int(np.searchsorted(seconds, _SLOW_S))
        self._means = np.zeros((len(seconds), len(_TRAILED)), np.float32)
        self._beats = np.zeros((_LAGS, 2), np.float32)
        self._gate = 0.0

    def before(self, summaries: Floats) -> Context:
        """What came before each frame, without the frame itself."""
        count = len(summaries)
        means, gate = np.empty((count, *self._means.shape), np.float32), np.empty(count, np.float32)
        rows: Floats = summaries[:, _TRAILED] + np.float32(1e-12)  # never denormal, which is slow
        for i, row in enumerate(rows):
            means[i] = self._means
            self._means += self._rates * (row - self._means)
            gate[i] = self._gate = max(min(2 * row.item(-_OVERALL), 1.0), self._gate * _GATE_KEEP)
        means[:, self._slow :, :-_OVERALL] /= means[:, self._slow :, -_OVERALL, None] + 0.1
        beats = np.concatenate([self._beats, summaries[:, _BEATS]])
        self._beats = beats[count:]
        overall = [means[..., -_OVERALL:].reshape(count, -1), *(beats[lag : lag + count] for lag in range(_LAGS))]
        return Context(
            means[..., :-_OVERALL].reshape(count, -1, 12).transpose(0, 2, 1), np.concatenate(overall, 1), gate
        )

    def context(self, summaries: Floats) -> Context:
        past, now = self.before(summaries), summaries[:, :MUSIC_COLUMN].reshape(-1, _CHROMAS, 12).transpose(0, 2, 1)
        overall = np.concatenate([summaries[:, MUSIC_COLUMN:], past.overall], axis=1)
        return Context(np.concatenate([now, past.chroma], axis=2), overall, past.gate)


def take_context(summaries: Floats) -> Context:
    """The live context comes first in each array."""
    live, future = RunningMeans().context(summaries), RunningMeans(_FUTURE_S).before(summaries[::-1])
    beat = np.pad(pulse.grid(summaries[:, _BEATS].max(axis=1)).clip(-4, 4) / 2, 2)
    around = np.lib.stride_tricks.sliding_window_view(beat, 5)
    overall = np.concatenate([live.overall, future.overall[::-1], around], axis=1)
    return Context(np.concatenate([live.chroma, future.chroma[::-1]], axis=2), overall, live.gate)
