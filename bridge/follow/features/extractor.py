"""Frames to features: the whole chain, for one live frame or for a recording."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bridge.ear.frame import Frames
from bridge.follow.arrays import Floats
from bridge.follow.features import context, match_network, note_network
from bridge.follow.features.layers import BLOCK, layers
from bridge.follow.features.planes import Planes


class Features(NamedTuple):
    """Of frames along a first axis."""

    query: Floats  # (frames, STYLES, SIZE)
    outline: Floats  # (frames, OUTLINE)
    music: Floats  # (frames,): the chance of music, rather than silence, talk or noise
    onset: Floats  # (frames,): the chance that a note has just begun
    sung: Floats  # (frames,): about 1 for a lone voice, a third of that for a mix, and less for an instrument
    notes: Floats  # (frames,): how many an instrument sounds
    level: Floats  # (frames,): above the room's floor, in units of full scale

    def part(self, frames: slice) -> Features:
        return Features(*(values[frames] for values in self))


class TakeFeatures(NamedTuple):
    live: Features  # the take as if it were a gig
    keys: Floats  # (frames, SIZE)
    outline: Floats  # (frames, OUTLINE)


class Extractor:
    """Hears frames in order, one or many at a time, from the past alone. `transpose` is in semitones."""

    def __init__(self, transpose: int = 0) -> None:
        self._planes, self._means = Planes(transpose), context.RunningMeans()
        self._notes, self._live = layers("notes"), layers("match", "live.")

    def hear(self, frames: Frames) -> Features:
        return self.features(*self.summarise(frames))

    def summarise(self, frames: Frames) -> tuple[Floats, Floats]:
        """The first half of `hear`: each frame's summary and level."""
        rows = frames.values.reshape(-1, frames.values.shape[-1])
        summaries, levels = np.empty((len(rows), context.SUMMARY), np.float32), np.empty(len(rows), np.float32)
        for block in _blocks(len(rows)):
            planes, levels[block] = self._planes.of(Frames(rows[block]))
            summaries[block] = context.summarise(planes, note_network.chances(self._notes, planes))
        return summaries, levels

    def features(self, summaries: Floats, levels: Floats) -> Features:
        """The second half."""
        query = np.empty((len(levels), match_network.STYLES, match_network.SIZE), np.float32)
        outline = np.empty((len(levels), match_network.OUTLINE), np.float32)
        for block in _blocks(len(levels)):
            query[block], outline[block] = match_network.queries(self._live, self._means.context(summaries[block]))
        music, onset = summaries[:, context.MUSIC_COLUMN], summaries[:, context.ONSET_COLUMN]
        sung, notes = summaries[:, context.SUNG_COLUMNS].sum(axis=1), summaries[:, context.PLAYED_COLUMNS].sum(axis=1)
        return Features(query, outline, music, onset, sung, notes, levels)


def take_features(frames: Frames, transpose: int = 0) -> TakeFeatures:
    extractor, tower = Extractor(transpose), layers("match", "take.")
    summaries, levels = extractor.summarise(frames)
    whole = context.take_context(summaries)
    parts = (context.Context(*(values[block] for values in whole)) for block in _blocks(len(levels)))
    keys, outline = map(np.concatenate, zip(*(match_network.keys(tower, part) for part in parts), strict=True))
    return TakeFeatures(extractor.features(summaries, levels), keys, outline)


def _blocks(count: int) -> Iterator[slice]:
    return (slice(first, first + BLOCK) for first in range(0, count, BLOCK))
