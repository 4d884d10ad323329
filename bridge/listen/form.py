"""A piece's form: where it divides, and which parts are the same music. Times are in steps."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bridge.listen.layers import judge
from bridge.listen.repeats import Repeats
from bridge.listen.seams import Piece, with_neighbours
from bridge.listen.spans import REACH, SHORTEST, Spans, list_spans

_SAME = 0.2  # the mean gain from which a part comes again
_OVERLAP = 0.7  # the share of another part that it must then cover, for the two to be one music
_EAGER = 0.0


@dataclass(frozen=True)
class Part:
    start: int
    stop: int
    music: int  # shared by repeats

    def __len__(self) -> int:
        return self.stop - self.start


def find_form(piece: Piece) -> list[Part]:
    """Parts that cover the piece."""
    if len(piece.alike) < 2 * SHORTEST:
        return [Part(0, len(piece.alike), 0)]
    cuts = _best_cuts(list_spans(piece, judge("seams", with_neighbours(piece.clues))))
    return [Part(*edges, music) for edges, music in zip(pairwise(cuts), _musics(cuts, piece.repeats), strict=True)]


def _best_cuts(spans: Spans) -> list[int]:
    """Of all ways to divide the piece, the one whose spans and pairs of neighbours score most."""
    totals, pairs = judge("spans", spans.clues) + spans.allowed + _EAGER, judge("span_pairs", spans.pairs)
    came = np.zeros(totals.shape, np.intp)
    for end in range(2, len(totals)):
        reach = min(end - 1, REACH)
        ways = totals[end - 1 - np.arange(reach)] + pairs[end, :reach]
        came[end, :reach] = ways.argmax(axis=1)
        totals[end, :reach] += ways.max(axis=1)
    ends, back = [len(totals) - 1], totals[-1].argmax()
    while end := ends[-1]:
        ends.append(end - 1 - back)
        back = came[end, back]
    return [int(spans.cuts[end]) for end in ends[::-1]]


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
