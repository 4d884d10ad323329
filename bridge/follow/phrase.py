"""The ranked list in batch: where in the songs is this phrase?"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from bridge.ear.frame import FRAME_S, Frames
from bridge.follow import network, outline
from bridge.follow.belief import Match
from bridge.follow.database import POOL, SongDatabase, unpacked
from bridge.follow.dtw import ranked_matches
from bridge.follow.planes import live_planes

_STEP = 2  # frames; finer than on stage, where speed matters more
_EVIDENCE_SHARE = 0.3  # of the cost; the rest is the outline's, which is deaf to rhythm
_MOST_STEPS = 650  # 30 seconds: a longer recording is matched by its beginning


def match_phrase(databases: Sequence[SongDatabase], frames: Frames, limit: int = 10) -> list[Match]:
    """The matches under their sections' thresholds, best first. A match belongs to the section of its middle."""
    return match_heard(databases, network.hear(live_planes(frames)), limit)


def match_heard(databases: Sequence[SongDatabase], heard: network.Heard, limit: int) -> list[Match]:
    playing = np.flatnonzero(heard.playing > 0.5)
    if len(playing) < POOL:
        return []
    phrase = slice(playing[0], min(playing[-1] + 1, playing[0] + _MOST_STEPS * _STEP))
    notes = outline.steps(outline.pooled(heard.notes[phrase])).repeat(POOL // _STEP, axis=0)
    query = outline.pooled(heard.query[phrase], _STEP)
    matches = []
    for number, song in enumerate(databases):
        keys = outline.pooled(unpacked(song.keys[:, : network.SIZE]), _STEP)
        unlike = outline.costs(notes[: len(query)], unpacked(song.outline)).repeat(POOL // _STEP, axis=1)
        unfit = 0.5 - 0.5 * np.tanh(query @ keys.T * 2)
        cost = (1 - _EVIDENCE_SHARE) * unlike[:, : len(keys)] + _EVIDENCE_SHARE * unfit
        found: list[Match] = []
        for match in ranked_matches(cost, max(map(song.threshold, range(song.sections))), keep_tempo=True):
            first, stop = match.start * _STEP, (match.end + 1) * _STEP
            section = song.section_at((first + stop) // 2)
            start_s, end_s = song.offset_s + first * FRAME_S, song.offset_s + stop * FRAME_S
            # A ripple in the distance function gives a second valley, but not a second match.
            same = any(min(end_s, m.end_s) - max(start_s, m.start_s) > (end_s - start_s) / 2 for m in found)
            if match.cost <= song.threshold(section) and not same:
                found.append(Match(number, section, start_s, end_s, match.cost))
            if len(found) == limit:
                break
        matches += found
    return sorted(matches, key=lambda match: match.cost)[:limit]
