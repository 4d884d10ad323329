"""Names the chords of a recording, or of live sound. See docs/chords.md."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bridge.ear.audio import Progress, read_blocks
from bridge.ear.samples import mono_block
from bridge.listen.chords.names import harte, key_vote, spelling
from bridge.listen.chords.notes import HOP, HOP_S, WINDOW, Framer, Partials, tuning_vote
from bridge.listen.chords.templates import CHANGES, CHORDS, NO_CHORD, Evidence, is_played, weigh
from bridge.listen.chroma import RATE, Floats, smooth
from bridge.listen.progress import portion

_READING = 0.7  # of the work
_LEVEL_FRAMES = 81  # 4 s, over which the level of the playing is taken
_ATTACK_FRAMES = 2  # a file that starts on a chord has no rest before it, though its attack is noise
_CHORDAL = 1 / 3  # of the playing: with so much in sure chords, thinner stretches count too
# Live, the share of each memory that is kept from one frame to the next: 25 s, 10 s, 2 s and 0.25 s.
_KEEP_TUNING, _KEEP_KEY, _KEEP_LEVEL, _KEEP_TALLY = 0.998, 0.995, 0.97, 0.8
_LIVE_CHANGES = 0.8 * CHANGES  # the wait for evidence is the delay
_LIVE_MARGIN = 0.7  # nats by which the chord on show must lose
_SEVENTH_WAIT = 3  # frames that a seventh must lead: the last chord's ring passes for one


@dataclass(frozen=True)
class Chord:
    start_s: float
    end_s: float
    name: str  # in Harte's notation, such as "A:min7"; "N" where there is no chord
    spelling: str  # as on a chart, such as "Am7"; "N.C." where there is no chord


def find_chords(path: str | PathLike[str], *, progress: Progress | None = None) -> list[Chord]:
    """Stretches that cover the recording from end to end. Raises UserError for a file that cannot be read."""
    framer, samples, heard = Framer(), 0, []
    for block in read_blocks(Path(path), RATE, portion(progress, 0, _READING)):
        samples += len(block)
        heard.append(framer.add(block))
    heard.append(framer.add(np.zeros(WINDOW // 2, np.float32)))
    evidence = _weigh_all([batch for batch in heard if batch], portion(progress, _READING, 1))
    states = _checked(_best_path(evidence.fits), evidence.tally)
    key = sum(key_vote(state) * (stop - start) for state, start, stop in _runs(states))
    chords = []
    for state, start, stop in _runs(states):
        end_s = samples / RATE if stop == len(states) else (stop - 0.5) * HOP_S
        spelled = spelling(state, key)
        chords.append(Chord(round(max(start - 0.5, 0) * HOP_S, 3), round(end_s, 3), harte(spelled), spelled))
    return chords


class ChordEar:
    """Live: give it mono blocks of any size at 16 kHz, in order."""

    def __init__(self) -> None:
        self._framer, self._tuning, self._key, self._level = Framer(), 0j, 0j, 0.0
        self._scores, self._tally = -CHANGES[NO_CHORD], np.zeros(13, np.float32)
        self._state, self._leader, self._lead_frames = NO_CHORD, NO_CHORD, 0
        self._shown: str | None = None

    def hear(self, block: ArrayLike) -> str | None:
        """The chord that is sounding, such as "Am7", or None."""
        samples = mono_block(block)
        for start in range(0, len(samples), HOP):
            if partials := self._framer.add(samples[start : start + HOP]):
                self._step(partials)
        return self._shown

    def _step(self, frame: Partials) -> None:
        self._tuning = _KEEP_TUNING * self._tuning + tuning_vote(frame)
        self._level = max(_KEEP_LEVEL * self._level, float(frame.size.max()))
        (fit,), (tally,) = weigh(frame, cmath.phase(self._tuning) / math.tau, self._level)
        self._tally = _KEEP_TALLY * self._tally + tally
        self._scores = (self._scores - _LIVE_CHANGES).max(axis=1) + fit
        self._scores -= self._scores.max()
        self._key = _KEEP_KEY * self._key + key_vote(self._state)
        best = int(self._scores.argmax())
        self._leader, self._lead_frames = best, self._lead_frames + 1 if best == self._leader else 0
        wait = _SEVENTH_WAIT if best != NO_CHORD and len(CHORDS[best][1].steps) > 3 else 0
        if self._scores[self._state] < -_LIVE_MARGIN and self._lead_frames >= wait:
            if is_played(best, self._tally):
                self._state, self._shown = best, spelling(best, self._key + key_vote(best))
            elif best == NO_CHORD or not is_played(self._state, self._tally):
                self._state, self._shown = NO_CHORD, None


def _weigh_all(batches: list[Partials], progress: Progress) -> Evidence:
    sharp = cmath.phase(sum(map(tuning_vote, batches))) / math.tau
    level = smooth(np.concatenate([batch.size.max(axis=1, keepdims=True) for batch in batches]), _LEVEL_FRAMES)[:, 0]
    parts, done = [], 0
    for batch in batches:
        parts.append(weigh(batch, sharp, level[done : done + len(batch.tonal)]))
        done += len(batch.tonal)
        progress(done / len(level))
    return Evidence(*map(np.concatenate, zip(*parts, strict=True)))


def _best_path(fits: Floats) -> list[int]:
    came: NDArray[np.uint8] = np.empty(fits.shape, np.uint8)
    scores, states = -CHANGES[NO_CHORD], np.arange(len(CHANGES))
    for frame, fit in enumerate(fits):
        ways = scores - CHANGES
        came[frame] = best = ways.argmax(axis=1)
        scores = ways[states, best] + fit
        scores -= scores.max()
    path = [int(scores.argmax())]
    for row in came[:0:-1]:
        path.append(int(row[path[-1]]))
    return path[::-1]


def _checked(path: list[int], tally: Floats) -> list[int]:
    runs = [(state, stop - start, tally[start:stop].sum(axis=0)) for state, start, stop in _runs(path)]
    sure = sum(frames for state, frames, summed in runs if is_played(state, summed))
    among_chords = sure > _CHORDAL * (len(path) - path.count(NO_CHORD))
    states = []
    for state, frames, summed in runs:
        states += [state if is_played(state, summed, among_chords) else NO_CHORD] * frames
    if len(states) > _ATTACK_FRAMES:
        states[:_ATTACK_FRAMES] = [states[_ATTACK_FRAMES]] * _ATTACK_FRAMES
    return states


def _runs(states: list[int]) -> Iterator[tuple[int, int, int]]:
    """State, first frame, and the frame after the last."""
    start = 0
    for state, run in groupby(states):
        stop = start + len(list(run))
        yield state, start, stop
        start = stop
