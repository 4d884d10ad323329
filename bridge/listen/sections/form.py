"""A piece's form: where it divides, and which parts are the same music. Times are in steps."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bridge.listen.layers import judge
from bridge.listen.sections.repeats import STEP_S, Repeats
from bridge.listen.sections.seams import Piece, with_neighbours
from bridge.listen.sections.spans import SHORTEST, Spans, list_spans

_SAME = 0.2  # the mean gain from which a part comes again
_OVERLAP = 0.7  # the share of another part that it must then cover, for the two to be one music
_OPENING = round(5 / STEP_S)
_SLACK = round(0.8 / STEP_S)  # between two estimates of one boundary
_EAGER = 0.7  # nats for each part: a label too many is sooner deleted than a missing one is placed


@dataclass(frozen=True)
class Part:
    start: int
    stop: int
    music: int  # shared by repeats

    def __len__(self) -> int:
        return self.stop - self.start


def find_form(piece: Piece, count: int | None = None) -> list[Part]:
    """Parts that cover the piece: as many as suit it, or as near to `count` as can be."""
    if len(piece.alike) < 2 * SHORTEST or count == 1:
        return [Part(0, len(piece.alike), 0)]
    cuts = _best_cuts(list_spans(piece, judge("seams", with_neighbours(piece.clues))), count)
    cuts = _agreed(cuts, piece.repeats)
    return [Part(*edges, music) for edges, music in zip(pairwise(cuts), _musics(cuts, piece.repeats), strict=True)]


def _best_cuts(spans: Spans, count: int | None) -> list[int]:
    """Of all ways to divide the piece, the one whose spans and pairs of neighbours score most."""
    scores = np.where(spans.allowed, judge("spans", spans.clues) + _EAGER, -np.inf)
    pairs, totals = judge("span_pairs", spans.pairs), np.where(spans.first == 0, scores, -np.inf)
    endings, came = [totals[-1]], []
    while np.isfinite(totals[:-1]).any():  # each round has one part more
        ways = totals[spans.first] + pairs
        totals = scores + ways.max(axis=2)
        came.append(ways.argmax(axis=2))
        endings.append(totals[-1])
    best = np.max(endings, axis=1)
    possible = np.flatnonzero(np.isfinite(best))
    joins = best.argmax() if count is None else possible[np.abs(possible + 1 - count).argmin()]
    ends, back = [len(totals) - 1], endings[joins].argmax()
    for step in came[:joins][::-1]:
        ends.append(spans.first[ends[-1], back])
        back = step[ends[-2], back]
    return [0, *(int(spans.cuts[end]) for end in ends[::-1])]


def _agreed(cuts: list[int], repeats: Repeats) -> list[int]:
    """Parts that start alike start at the same place in that music. The piece's own start is certain."""
    starts = np.array(cuts[:-1])
    twins, same = repeats.to[:, starts], repeats.gain(starts, starts + _OPENING) > _SAME
    agreed = [0]
    for cut in cuts[1:-1]:
        near = same & (np.abs(twins - cut) <= _SLACK)
        place = round(np.median(twins[near[:, 0], 0] if near[:, 0].any() else [cut, cut, *twins[near]]))
        agreed.append(max(place, agreed[-1] + SHORTEST - _SLACK))
    return [*agreed, cuts[-1]]


def _musics(cuts: list[int], repeats: Repeats) -> list[int]:
    """Each part joins the music that most of its earlier twins have."""
    starts, stops = np.array(cuts[:-1]), np.array(cuts[1:])
    first, last = (repeats.to[:, edges, None] for edges in (starts, stops))
    overlap = (np.minimum(last, stops) - np.maximum(first, starts)) / np.maximum(last - first, stops - starts)
    same = ((repeats.gain(starts, stops) > _SAME)[:, :, None] & (overlap >= _OVERLAP)).any(axis=0)
    musics: list[int] = []
    for number, twins in enumerate(same | same.T):
        votes = Counter(music for music, twin in zip(musics, twins, strict=False) if twin)
        musics.append(votes.most_common(1)[0][0] if votes else number)
    return musics
