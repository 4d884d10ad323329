"""The ranked list in batch: where in the songs is this phrase?"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from bridge.ear.frame import FRAME_S, Frames
from bridge.follow.belief import Match
from bridge.follow.database import SongDatabase, unpacked
from bridge.follow.dtw import ranked_matches
from bridge.follow.features.extractor import Extractor, Features
from bridge.follow.features.match_network import LITERAL, lowering
from bridge.follow.search import outline
from bridge.follow.search.shelf import OTHER_KEY_COST
from bridge.follow.settings import SETTINGS

_STEP = 2  # frames; finer than on stage, where speed matters more
_EVIDENCE_SHARE = 0.3  # of the cost; the rest is the outline's, which is deaf to rhythm
_MOST_STEPS = 650  # 30 seconds: a longer recording is matched by its beginning


def match_phrase(databases: Sequence[SongDatabase], frames: Frames, limit: int = 10) -> list[Match]:
    """The matches under their sections' thresholds, best first. A match belongs to the section of its middle."""
    heard = Extractor().hear(frames)
    music = np.flatnonzero(heard.music > 0.5)
    if len(music) < outline.STEP:
        return []
    phrase = heard.part(slice(music[0], min(music[-1] + 1, music[0] + _MOST_STEPS * _STEP)))
    matches = [match for number, song in enumerate(databases) for match in _in_song(number, song, phrase, limit)]
    return sorted(matches, key=lambda match: match.cost)[:limit]


def _in_song(number: int, song: SongDatabase, phrase: Features, limit: int) -> Iterator[Match]:
    steps, known, finer = outline.steps(phrase.outline), unpacked(song.outline), outline.STEP // _STEP
    in_each_key = [outline.costs(steps[:, order], known) for order in outline.LOWERINGS[: len(song.transpositions)]]
    best = [ranked_matches(cost, limit=1, keep_tempo=True) for cost in in_each_key]
    row = int(np.argmin([found[0].cost + OTHER_KEY_COST * (i > 0) if found else 1 for i, found in enumerate(best)]))
    transpose = song.transpositions[row]

    query = outline.pooled(phrase.query[:, LITERAL, lowering(transpose)], _STEP)
    unfit = 0.5 - 0.5 * np.tanh(query @ outline.pooled(unpacked(song.keys), _STEP).T * 4)
    unlike = in_each_key[row].repeat(finer, axis=0).repeat(finer, axis=1)[: len(unfit), : unfit.shape[1]]
    cost = (1 - _EVIDENCE_SHARE) * unlike + _EVIDENCE_SHARE * unfit + OTHER_KEY_COST * (row > 0)
    thresholds = [song.threshold(section, SETTINGS.threshold) for section in range(song.sections)]
    found: list[Match] = []
    for match in ranked_matches(cost, max(thresholds), keep_tempo=True):
        first, stop = match.start * _STEP, (match.end + 1) * _STEP
        section = song.section_at((first + stop) // 2)
        start_s, end_s = song.offset_s + first * FRAME_S, song.offset_s + stop * FRAME_S
        # A ripple in the distance function gives a second valley, but not a second match.
        same = any(min(end_s, m.end_s) - max(start_s, m.start_s) > (end_s - start_s) / 2 for m in found)
        if match.cost <= thresholds[section] and not same:
            found.append(Match(number, section, start_s, end_s, match.cost, transpose))
            yield found[-1]
        if len(found) == limit:
            break
