"""Where each moment and each section of recording A lies in recording B."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

STEP_S = 0.1  # of A, between two pairs of times
_SLACK_S = 0.5  # by which the end of a passage may be out
_RESUMES_S = 1.5  # a passage that starts this near to where the one before ended, in A, only follows a pause
_OPENING_S = 1.0  # of a section must follow its start at once: less is the end of the section before
_ENOUGH_S, _ENOUGH_SHARE = 8.0, 0.5  # of a section, for B to have it; the lesser will do
_RINGING_SHARE = 0.3  # of the last section may be its last chord dying away, which B need not match


@dataclass(frozen=True, eq=False)
class Passage:
    """A stretch that both play without a break. The arrays reach a little beyond its ends, which are in A."""

    start_s: float
    end_s: float
    a_s: NDArray[np.float64] = field(repr=False)
    b_s: NDArray[np.float64] = field(repr=False)
    in_order: bool = True  # False for one that only repeats, or comes out of its turn
    unlike_s: tuple[tuple[float, float], ...] = ()  # spans of A for which B has other music of the same length

    def at(self, seconds: float) -> float:
        return float(np.interp(seconds, self.a_s, self.b_s))

    def overlap(self, start_s: float, end_s: float) -> float:
        return max(min(end_s, self.end_s) - max(start_s, self.start_s), 0.0)


class Carried(NamedTuple):
    start_s: float
    end_s: float
    whole: bool  # played from its start to its end, with no pause or cut, and much as in A


@dataclass(frozen=True, eq=False)
class TimeMap:
    semitones: float  # by which B sounds higher, tuning included
    tempo: float  # B's over A's
    passages: tuple[Passage, ...] = field(repr=False)  # in B's order
    lengths_s: tuple[float, float] = field(repr=False)  # of A and B
    playing_s: NDArray[np.float64] = field(repr=False)  # the frames of A in which notes sound
    key: int = field(repr=False)  # `semitones`, with each recording tuned to its nearest semitone

    def carry(self, seconds: float) -> float | None:
        for slack_s in (0.0, _SLACK_S):
            for passage in sorted(self.passages, key=lambda passage: not passage.in_order):
                if passage.start_s - slack_s <= seconds <= passage.end_s + slack_s:
                    return passage.at(seconds)
        return None

    def pairs(self, step_s: float = STEP_S) -> list[tuple[float, float]]:
        if not step_s > 0:
            raise ValueError(f"step_s must be above 0, not {step_s}.")
        pairs: list[tuple[float, float]] = []
        for passage in self.passages:
            a_s = np.arange(np.ceil(passage.start_s / step_s), passage.end_s / step_s) * step_s
            b_s = np.interp(a_s, passage.a_s, passage.b_s)
            later = b_s >= (pairs[-1][1] if pairs else 0.0)
            pairs += zip(a_s[later].tolist(), b_s[later].tolist(), strict=True)
        return pairs

    def carry_sections(self, spans: Sequence[tuple[float, float | None]]) -> list[Carried | None]:
        """For A's sections, in its order: where each is in B, or None. No two overlap."""
        found = [self._section(*span, last=n == len(spans) - 1) for n, span in enumerate(spans)]
        next_s = self.lengths_s[1]
        for section, n in sorted(((section, n) for n, section in enumerate(found) if section), reverse=True):
            if section.start_s < next_s:
                found[n], next_s = section._replace(end_s=min(section.end_s, next_s)), section.start_s
            else:
                found[n] = None
        return found

    def _section(self, start_s: float, end_s: float | None, last: bool) -> Carried | None:
        # A rest at either end need not be in B.
        heard = self.playing_s[slice(*self.playing_s.searchsorted([start_s, np.inf if end_s is None else end_s]))]
        if len(heard) < 2:
            at = self.carry(start_s)
            return None if at is None else Carried(at, max(self.carry(end_s or start_s) or at, at), True)
        opens_s, closes_s = float(heard[0]), float(heard[-1])
        length_s = closes_s - opens_s
        if end_s is None:  # what follows the last passage may be another piece
            length_s = max(min(closes_s, max(passage.end_s for passage in self.passages)) - opens_s, _OPENING_S)
        tries = []
        for number, first in enumerate(self.passages):
            if first.overlap(opens_s, closes_s) >= min(_OPENING_S, length_s / 2):
                chain = self._resumed(number, closes_s)
                played_s = sum(passage.overlap(opens_s, closes_s) for passage in chain)
                late = first.start_s > opens_s + _OPENING_S
                if played_s >= min(_ENOUGH_SHARE * length_s, np.inf if late else _ENOUGH_S):
                    tries.append((not first.in_order, late, number, chain))
        if not tries:
            return None
        _, late, _, chain = min(tries)
        short_s = closes_s - chain[-1].end_s
        ends = short_s < max(_RESUMES_S, _RINGING_SHARE * (closes_s - opens_s) if last else 0.0)
        begins_s = chain[0].at(chain[0].start_s if start_s < chain[0].a_s[0] else start_s)
        until_s = closes_s if end_s is None else end_s
        beyond_s = max(until_s - chain[-1].a_s[-1], 0.0) / self.tempo if ends else 0.0
        unlike_s = sum(max(min(b, closes_s) - max(a, opens_s), 0.0) for a, b in chain[0].unlike_s)
        whole = ends and not late and len(chain) == 1 and unlike_s < _ENOUGH_SHARE * length_s
        return Carried(begins_s, chain[-1].at(until_s) + float(beyond_s), whole)

    def _resumed(self, number: int, end_s: float) -> list[Passage]:
        """This passage, and those that go on from it after a pause, up to `end_s` of A."""
        chain = [self.passages[number]]
        for passage in self.passages[number + 1 :]:
            if chain[-1].end_s > end_s - _OPENING_S or abs(passage.start_s - chain[-1].end_s) > _RESUMES_S:
                break
            chain.append(passage)
        return chain
