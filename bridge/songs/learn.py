"""Takes in, a song database out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridge.ear.frame import FRAME_S, Frames
from bridge.follow.database import SongDatabase, packed
from bridge.follow.dtw import ranked_matches
from bridge.follow.features import pulse
from bridge.follow.features.extractor import TakeFeatures, take_features
from bridge.follow.features.match_network import FREE
from bridge.follow.search import outline
from bridge.songs import sections

_SHORTEST = 4  # frames in a section
_FAINT = 0.02  # of a take's usual loud level: under it, a frame is no part of the song
_ALIGN_POOL = 2  # frames in a step when takes are aligned
_ALIGN_CELLS = 4e6  # longer sections are aligned in longer steps
_UNLIKE_COST = 0.55  # a later take's section that costs more is other music, and is left out


@dataclass(frozen=True)
class Recording:
    """A take's frames, and the seconds at which each of the song's sections starts and ends in it."""

    frames: Frames
    spans: Sequence[tuple[float, float | None] | None]  # None: not in this take. An end of None: when the sound ends


@dataclass(frozen=True)
class Studied:
    """One take's features, and its frames for each of the song's sections."""

    features: TakeFeatures
    spans: list[slice | None]


def learn(recordings: Sequence[Recording], transpose: int = 0) -> SongDatabase:
    """The first recording has every section, in order, and sets the timeline."""
    return combine([study(recording, transpose) for recording in recordings])


def study(recording: Recording, transpose: int) -> Studied:
    features = take_features(recording.frames, transpose)
    live = features.live
    sound = np.flatnonzero((live.music > 0.5) & (live.level > _FAINT * np.quantile(live.level, 0.99)))
    return Studied(features, _cut(recording, sound))


def _cut(recording: Recording, sound: NDArray[np.intp]) -> list[slice | None]:
    """A section lasts until the next one starts. Silence before the first and after the last is no part of the song."""
    length = len(recording.frames.values)
    marks = sorted((span[0], section, span[1]) for section, span in enumerate(recording.spans) if span)
    edges = [int(start_s / FRAME_S) for start_s, _, _ in marks]
    edges.append(length if marks[-1][2] is None else min(int(marks[-1][2] / FRAME_S), length))
    inside = sound[(sound >= edges[0]) & (sound < edges[-1])]
    if len(inside):
        edges[0] = min(int(inside[0]), edges[1] - _SHORTEST) if inside[0] > edges[0] + _SHORTEST else edges[0]
        edges[-1] = int(inside[-1]) + 1
    for i in range(1, len(edges)):
        edges[i] = max(edges[i], edges[i - 1] + _SHORTEST)
    spans: list[slice | None] = [None] * len(recording.spans)
    for (_, section, _), first, stop in zip(marks, edges, edges[1:], strict=False):
        spans[section] = slice(first, stop)
    return spans


def combine(takes: Sequence[Studied]) -> SongDatabase:
    """Later takes are aligned with the first, section by section, and averaged in: what they share remains."""
    main, live = takes[0].features, takes[0].features.live
    spans = [span for span in takes[0].spans if span]
    starts = np.cumsum([0] + [span.stop - span.start for span in spans])
    frames = np.concatenate([np.arange(span.start, span.stop) for span in spans]).clip(0, len(main.keys) - 1)
    keys, outlines, votes = main.keys[frames], main.outline[frames], np.ones((len(frames), 1), np.float32)
    for take in takes[1:]:
        for section, (mine, theirs) in enumerate(zip(spans, take.spans, strict=True)):
            if theirs and (aligned := _align(main, mine, take.features, theirs)) and aligned[1] < _UNLIKE_COST:
                part = slice(starts[section], starts[section + 1])
                keys[part] += take.features.keys[aligned[0]]
                outlines[part] += take.features.outline[aligned[0]]
                votes[part] += 1
    keys /= votes
    return SongDatabase(
        starts=starts,
        keys=packed(keys),
        outline=packed(outline.steps(outlines)),
        pulse=pulse.grid(live.onset)[frames].clip(-4, 4),
        sounding=live.music[frames] > 0.5,
        alike=sections.alike(main.outline[frames], starts),
        clarity=sections.clarity(live.query[frames, FREE], keys, starts),
        offset_s=spans[0].start * FRAME_S,
        bpm=pulse.bpm(live.onset[frames]),
    )


def _align(
    main: TakeFeatures, mine: slice, other: TakeFeatures, theirs: slice
) -> tuple[NDArray[np.intp], float] | None:
    """The other take's frame for each of the main take's, and what the two cost as a match."""
    length, their_length = mine.stop - mine.start, theirs.stop - theirs.start
    if mine.stop > len(main.keys) or theirs.stop > len(other.keys):
        return None
    # Stretched to one length first, so that the path has only the rubato left to follow.
    even = np.linspace(theirs.start, theirs.stop - 1, length).round().astype(np.intp)
    size = max(_ALIGN_POOL, int(np.ceil(length / _ALIGN_CELLS**0.5)))
    unlike = outline.costs(outline.steps(main.outline[mine], size), outline.steps(other.outline[even], size))
    fit = outline.pooled(main.live.query[mine, FREE], size) @ outline.pooled(other.keys[even], size).T
    fit += outline.pooled(main.keys[mine], size) @ outline.pooled(other.live.query[even, FREE], size).T
    off_diagonal = np.abs(np.subtract.outer(*[np.arange(len(fit))] * 2)) * size * FRAME_S
    cost = unlike - fit + 0.2 * off_diagonal
    cost[[0, -1]] += 100 * off_diagonal[[0, -1]]  # the labels pin both ends
    path = np.array(ranked_matches(cost - cost.min(), limit=1, keep_tempo=True)[0].path)
    shift = np.interp(np.arange(length), (path[:, 0] + 0.5) * size, (path[:, 1] - path[:, 0]) * size)
    at = theirs.start + (np.arange(length) + shift) * their_length / length
    return at.round().astype(np.intp).clip(theirs.start, theirs.stop - 1), float(unlike[tuple(path.T)].mean())
