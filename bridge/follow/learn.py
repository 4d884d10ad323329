"""Takes in, a song database out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridge.ear.frame import FRAME_S, Frames
from bridge.follow import calibrate, evidence, network, outline, pulse
from bridge.follow.database import SongDatabase, packed
from bridge.follow.dtw import ranked_matches
from bridge.follow.planes import Floats, live_planes, take_planes

_SHORTEST = 4  # frames in a section
_SOUND_DB = 35.0  # below a take's loudest, for a frame to count as sound
_ALIGN_POOL = 2  # frames in a step when takes are aligned
_ALIGN_CELLS = 4e6  # longer sections are aligned in longer steps
_UNLIKE_COST = 0.45  # a later take's section that costs more is other music, and is left out


@dataclass(frozen=True)
class Recording:
    """A take's frames, and the seconds at which each of the song's sections starts and ends in it."""

    frames: Frames
    spans: Sequence[tuple[float, float | None] | None]  # None: not in this take. An end of None: when the sound ends


@dataclass(frozen=True)
class Studied:
    """One take through both towers of the network."""

    heard: network.Heard
    keys: Floats
    spans: list[slice | None]


def learn(recordings: Sequence[Recording], transpose: int = 0) -> SongDatabase:
    """The first recording has every section, in order, and sets the timeline."""
    return combine([study(recording, transpose) for recording in recordings])


def study(recording: Recording, transpose: int) -> Studied:
    planes = live_planes(recording.frames, transpose)
    heard, level = network.hear(planes), recording.frames.level_db
    sound = np.flatnonzero((heard.playing > 0.5) & (level > level.max() - _SOUND_DB))
    return Studied(heard, network.keys(take_planes(planes)), _cut(recording, sound))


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
    main = takes[0]
    spans = [span for span in main.spans if span]
    starts = np.cumsum([0] + [span.stop - span.start for span in spans])
    frames = np.concatenate([np.arange(span.start, span.stop) for span in spans]).clip(0, len(main.keys) - 1)
    keys, notes, votes = main.keys[frames], main.heard.notes[frames], np.ones((len(frames), 1), np.float32)
    beat = pulse.grid(main.heard.onset)[frames]
    between_takes = np.zeros(len(spans), np.float32)
    for take in takes[1:]:
        their_beat = pulse.grid(take.heard.onset)
        for section, (mine, theirs) in enumerate(zip(spans, take.spans, strict=True)):
            if theirs and (aligned := _align(main, mine, take, theirs)) and aligned[1] < _UNLIKE_COST:
                part = slice(starts[section], starts[section + 1])
                keys[part] += take.keys[aligned[0]]
                notes[part] += take.heard.notes[aligned[0]]
                beat[part] += their_beat[aligned[0]]
                votes[part] += 1
                between_takes[section] = max(between_takes[section], aligned[1])
    keys /= votes
    steps = outline.steps(outline.pooled(notes / votes))
    thresholds, match_s = calibrate.thresholds(steps, starts, between_takes)
    query = main.heard.query[frames]
    return SongDatabase(
        starts=starts,
        keys=packed(evidence.keys(keys, notes / votes, beat / votes[:, 0])),
        outline=packed(steps),
        sounding=main.heard.playing[frames] > 0.5,
        thresholds=thresholds,
        match_s=match_s,
        alike=calibrate.alike(steps, starts),
        clarity=calibrate.clarity(query, keys, starts),
        offset_s=spans[0].start * FRAME_S,
        bpm=pulse.bpm(main.heard.onset[frames]),
    )


def _align(main: Studied, mine: slice, other: Studied, theirs: slice) -> tuple[NDArray[np.intp], float] | None:
    """The other take's frame for each of the main take's, and what the two cost as a match."""
    length, their_length = mine.stop - mine.start, theirs.stop - theirs.start
    if mine.stop > len(main.keys) or theirs.stop > len(other.keys):
        return None
    # Stretched to one length first, so that the path has only the rubato left to follow.
    even = np.linspace(theirs.start, theirs.stop - 1, length).round().astype(np.intp)
    size = max(_ALIGN_POOL, int(np.ceil(length / _ALIGN_CELLS**0.5)))
    notes = [outline.steps(outline.pooled(n, size)) for n in (main.heard.notes[mine], other.heard.notes[even])]
    unlike = outline.costs(*notes)
    fit = outline.pooled(main.heard.query[mine], size) @ outline.pooled(other.keys[even], size).T
    fit += outline.pooled(main.keys[mine], size) @ outline.pooled(other.heard.query[even], size).T
    off_diagonal = np.abs(np.subtract.outer(*[np.arange(len(fit))] * 2)) * size * FRAME_S
    cost = unlike - fit + 0.2 * off_diagonal
    cost[[0, -1]] += 100 * off_diagonal[[0, -1]]  # the labels pin both ends
    path = np.array(ranked_matches(cost - cost.min(), limit=1, keep_tempo=True)[0].path)
    shift = np.interp(np.arange(length), (path[:, 0] + 0.5) * size, (path[:, 1] - path[:, 0]) * size)
    at = theirs.start + (np.arange(length) + shift) * their_length / length
    return at.round().astype(np.intp).clip(theirs.start, theirs.stop - 1), float(unlike[tuple(path.T)].mean())
