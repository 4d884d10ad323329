"""A piece's form from its repeats: where it divides, and which parts are the same music. Times are in steps."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from bridge.listen.chroma import Floats
from bridge.listen.repeats import STEP_S, Repeat

_SHORTEST = round(3.0 / STEP_S)  # two quick bars
_SLACK = round(1.2 / STEP_S)  # between two estimates of one boundary
_LONGEST_THEME = round(48 / STEP_S)
_ENTRY = 2.0 / STEP_S  # the gain that each repeat must earn first, so that a theme is not cut into its bars
_SAME = 0.7  # the share of a part that must come again in another, for the two to be one music
_PHRASE = round(6 / STEP_S)  # a shorter theme that always has the same neighbour is a piece of it
_LONG = round(13 / STEP_S), round(21 / STEP_S)  # longer parts, repeated and not, are searched for a change of sound
_LONGEST = round(36 / STEP_S)  # sixteen bars at an easy pace
_CHANGE = 0.1  # how much more like themselves than each other the two sides of a change of sound must be


@dataclass(frozen=True)
class Part:
    start: int
    stop: int
    music: int  # shared by repeats

    def __len__(self) -> int:
        return self.stop - self.start


def find_form(alike: Floats, repeats: list[Repeat]) -> list[Part]:
    """Parts that cover the piece."""
    parts = _join_companions(_sorted_by_music(_cuts(len(alike), repeats), repeats))
    return _divide_at_changes(_gather_rounds(parts), alike)


def _cuts(steps: int, repeats: list[Repeat]) -> list[int]:
    """Takes the theme whose repeats explain most of the piece, cuts round each, and goes on with what is left."""
    cuts, free = [0, steps], np.ones(steps, bool)
    while spans := _best_theme(free, np.array(cuts), repeats):
        for start, stop in spans:
            free[start + _SLACK // 2 : stop - _SLACK // 2] = False
        for cut in sorted(edge for span in spans for edge in span):
            if min(abs(cut - other) for other in cuts) >= _SHORTEST - _SLACK // 2:
                cuts.append(cut)
    return sorted(cuts)


def _best_theme(free: NDArray[np.bool_], cuts: NDArray[np.intp], repeats: list[Repeat]) -> list[tuple[int, int]]:
    """Every start and length is tried at once. The theme comes first, and then its repeats."""
    starts, lengths = np.arange(len(free))[:, None], np.arange(_SHORTEST, _LONGEST_THEME)
    used = np.concatenate([[0], np.cumsum(~free), np.full(_LONGEST_THEME, len(free) + 1)])
    allowed = used[starts + lengths] == used[starts]
    next_cut = np.append(np.sort(cuts), 2 * len(free))[np.searchsorted(np.sort(cuts), starts[:, 0] + _SLACK, "right")]
    worth, reached = np.zeros(allowed.shape), np.zeros(allowed.shape, np.intp)
    chosen = []
    for repeat in repeats:
        if not len(rows := repeat.start + np.flatnonzero(allowed[repeat.start : repeat.stop, 0])):
            continue
        first = rows[:, None] - repeat.start
        last = first + lengths[: max(len(repeat.to) - _SHORTEST + 1, 1)] - 1
        cells = rows, slice(last.shape[1])
        fits = allowed[cells] & (last < len(repeat.to))
        last = np.minimum(last, len(repeat.to) - 1)
        sums = np.concatenate([[0], np.cumsum(repeat.gain)])
        gain, start, stop = sums[last + 1] - sums[first] - _ENTRY, repeat.to[first], repeat.to[last] + 1
        apart = (stop <= rows[:, None] + 1) | (start >= last + repeat.start)
        fits &= (gain > 0) & apart & (start >= reached[cells] - 2) & (stop <= next_cut[start] + _SLACK)
        worth[cells] += gain * fits
        reached[cells] = np.where(fits, stop, reached[cells])
        chosen.append((repeat, rows, fits))
    row, column = map(int, np.unravel_index(worth.argmax(), worth.shape))
    if worth[row, column] < _ENTRY / 2:
        return []
    spans = [(row, row + int(lengths[column]))]
    for repeat, rows, fits in chosen:
        if fits[rows == row, column : column + 1].any():
            spans.append((int(repeat.to[row - repeat.start]), int(repeat.to[spans[0][1] - 1 - repeat.start]) + 1))
    return spans


def _sorted_by_music(cuts: list[int], repeats: list[Repeat]) -> list[Part]:
    sizes = np.diff(cuts)
    owner = np.repeat(np.arange(len(sizes)), sizes)
    shared = np.zeros((len(sizes), len(sizes)))
    for repeat in repeats:
        here, there = owner[repeat.start : repeat.stop], owner[repeat.to]
        steps, gains = np.zeros((2, *shared.shape))
        np.add.at(steps, (here, there), 1)
        np.add.at(gains, (here, there), repeat.gain)
        shared = np.maximum(shared, steps * (gains > 0.25 * steps))
    same = np.maximum(shared, shared.T) >= _SAME * np.maximum.outer(sizes, sizes)
    # The last part may ring on, or end on an extra chord.
    same[-1] |= shared[:, -1] >= np.maximum(0.85 * sizes, 0.4 * sizes[-1])
    musics: list[int] = []
    for number in range(len(sizes)):
        votes = Counter(music for other, music in enumerate(musics) if same[number, other])
        musics.append(votes.most_common(1)[0][0] if votes else number)
    return [Part(start, stop, music) for (start, stop), music in zip(pairwise(cuts), musics, strict=True)]


def _join_companions(parts: list[Part]) -> list[Part]:
    """Two musics that only ever come one after the other are one, if either is short."""
    uses = Counter(part.music for part in parts)
    pairs = Counter((a.music, b.music) for a, b in pairwise(parts) if min(len(a), len(b)) < _PHRASE)
    for (first, second), times in pairs.items():
        if first != second and times == uses[first] == uses[second]:
            joined: list[Part] = []
            for part in parts:
                joined.append(Part(joined.pop().start, part.stop, first) if part.music == second else part)
            return _join_companions(joined)
    return parts


def _gather_rounds(parts: list[Part]) -> list[Part]:
    """A riff that goes round is one section, of as many rounds as it has elsewhere. More at the start are an intro."""
    runs = [list(run) for _, run in groupby(parts, lambda part: part.music)]
    gathered = []
    for run in runs:
        inner = [len(other) for other in runs[1:-1] if other[0].music == run[0].music]
        rounds = Counter(sorted(inner, reverse=True)).most_common(1)[0][0] if inner else len(run)
        while rounds > 1 and rounds * len(run[0]) > _LONGEST:
            rounds = (rounds + 1) // 2
        spare = len(run) % rounds
        edges = sorted({0, *range(spare if run is runs[0] else 0, len(run), rounds), len(run)})
        if spare and len(edges) > 2 and run is not runs[0] and run is not runs[-1]:
            del edges[-2]
        gathered += [Part(run[a].start, run[b - 1].stop, run[0].music) for a, b in pairwise(edges)]
    return gathered


def _divide_at_changes(parts: list[Part], alike: Floats) -> list[Part]:
    """A verse and a chorus that always come together show no seam in the repeats, only in their sound."""
    for music in dict.fromkeys(part.music for part in parts):
        family = [part for part in parts if part.music == music]
        size = min(map(len, family))
        if size < _LONG[len(family) == 1] or max(map(len, family)) > 1.4 * size:
            continue
        shares = np.arange(_PHRASE, size - _PHRASE + 1) / size
        changes = np.mean([_changes(alike[p.start : p.stop, p.start : p.stop], shares) for p in family], axis=0)
        if changes.max() < _CHANGE * (size < _LONGEST):
            continue
        # Phrases come in twos, so the middle is the likeliest place.
        share = shares[(changes * (1 + np.exp(-(((shares - 0.5) / 0.03) ** 2)))).argmax()]
        new, divided = max(part.music for part in parts) + 1, []
        for part in parts:
            cut = part.start + round(share * len(part))
            divided += [Part(part.start, cut, music), Part(cut, part.stop, new)] if part.music == music else [part]
        return _divide_at_changes(divided, alike)
    return parts


def _changes(alike: Floats, shares: NDArray[np.float64]) -> list[float]:
    """At each share of the way through: how much better each side finds its sounds in itself than in the other."""
    changes = []
    for cut in np.rint(shares * len(alike)).astype(int):
        reach = min(cut, len(alike) - cut, _LONG[0] * 2 // 3)
        before, after = slice(cut - reach, cut), slice(cut, cut + reach)
        within = alike[before, before].mean() + alike[after, after].mean()
        changes.append(float(within / 2 - alike[before, after].mean()))
    return changes
