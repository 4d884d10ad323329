"""Names the chords of a recording, or of live sound."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bridge.ear.audio import Progress, read_blocks
from bridge.listen.chord_notes import HOP_S, WINDOW, Framer, Partials, notes_of, tuning_votes
from bridge.listen.chord_templates import CHANGES, CHORDS, NO_CHORD, Evidence, weigh
from bridge.listen.chroma import RATE, Floats, smooth

_ROOTS = ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B")


@dataclass(frozen=True)
class Chord:
    start_s: float
    end_s: float
    name: str  # in Harte's notation, such as "A:min7"; "N" where there is no chord
    spelling: str  # as on a chart, such as "Am7"; "N.C." where there is no chord


def find_chords(path: Path, progress: Progress | None = None) -> list[Chord]:
    """Stretches that cover the recording from end to end. Raises UserError for a file that cannot be read."""
    framer, samples, heard = Framer(), 0, []
    for block in read_blocks(Path(path), RATE, progress):
        samples += len(block)
        heard.append(framer.add(block))
    heard.append(framer.add(np.zeros(WINDOW // 2, np.float32)))
    return _chart([batch for batch in heard if batch], samples / RATE)


def _chart(batches: list[Partials], length_s: float) -> list[Chord]:
    sharp = np.angle(sum(tuning_votes(batch).sum() for batch in batches)) / (2 * np.pi)
    notes = np.concatenate([notes_of(b, np.full(len(b.tonal), sharp, np.float32))[0] for b in batches])
    level = smooth(notes.sum(axis=1, keepdims=True), 81)[:, 0]
    evidence = weigh(notes, np.concatenate([b.tonal for b in batches]), level)
    chords, frame = [], 0
    for state, run in groupby(_best_path(evidence)):
        stop = frame + len(list(run))
        chords.append(Chord(max(frame - 0.5, 0) * HOP_S, min((stop - 0.5) * HOP_S, length_s), *_names(state)))
        frame = stop
    return chords


def _names(state: int) -> tuple[str, str]:
    if state == NO_CHORD:
        return "N", "N.C."
    root, kind = CHORDS[state]
    return f"{_ROOTS[root]}:{kind.harte}", _ROOTS[root] + kind.spelling


def _best_path(evidence: Evidence) -> list[int]:
    came: NDArray[np.uint8] = np.empty(evidence.fits.shape, np.uint8)
    scores, states = -CHANGES[NO_CHORD], np.arange(len(CHANGES))
    for frame, fit in enumerate(evidence.fits):
        ways = scores - CHANGES
        came[frame] = best = ways.argmax(axis=1)
        scores = ways[states, best] + fit
        scores -= scores.max()
    path = [int(scores.argmax())]
    for row in came[:0:-1]:
        path.append(int(row[path[-1]]))
    return path[::-1]


class ChordEar:
    """Live: give it mono blocks of any size at 16 kHz, in order."""

    def __init__(self) -> None:
        self._framer, self._votes, self._level = Framer(), 0j, 0.0
        self._scores, self._state = -CHANGES[NO_CHORD], NO_CHORD

    def hear(self, block: Floats) -> str | None:
        """The chord that is sounding, such as "Am7", or None."""
        if partials := self._framer.add(block):
            self._votes = 0.998 * self._votes + tuning_votes(partials).sum()
            notes, _ = notes_of(partials, np.full(len(partials.tonal), np.angle(self._votes) / (2 * np.pi), np.float32))
            self._level = max(0.97 * self._level, float(notes.sum(axis=1).max()))
            for fit in weigh(notes, partials.tonal, np.full(len(notes), self._level, np.float32)).fits:
                self._scores = (self._scores - CHANGES).max(axis=1) + fit
                self._scores -= self._scores.max()
                if self._scores[self._state] < -1.0:
                    self._state = int(self._scores.argmax())
        return None if self._state == NO_CHORD else _names(self._state)[1]
