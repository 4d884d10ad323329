"""The chords that can be named, how well each fits the notes, and what a change between two costs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bridge.listen.chord_notes import NOTES
from bridge.listen.chroma import Floats


class Kind(NamedTuple):
    harte: str
    spelling: str
    steps: tuple[int, ...]  # semitones over the root
    doubt: float  # nats a frame against it: an overtone or a passing note must not make a seventh


KINDS = (
    Kind("maj", "", (0, 4, 7), 0.0),
    Kind("min", "m", (0, 3, 7), 0.0),
    Kind("7", "7", (0, 4, 7, 10), 0.03),
    Kind("maj7", "maj7", (0, 4, 7, 11), 0.06),
    Kind("min7", "m7", (0, 3, 7, 10), 0.03),
)
CHORDS = tuple((root, kind) for kind in KINDS for root in range(12))
NO_CHORD = len(CHORDS)  # the state after them

_STRAY = 0.025  # the share of the sound that is expected on each note outside the chord
_SEVENTH = 0.7  # a seventh's share beside a note of the triad: it is seldom doubled
_TREBLE_FADE = (67, 92)  # MIDI notes between which the weight falls to nothing: up there are tunes and overtones
_BASS_FADE = (50, 64)  # likewise for being the bass
_BASS = 0.3  # nats a frame for a chord whose root is the bass
_BASS_INVERTED = 0.4  # the share of that for another of its notes
_TONAL = (0.04, 0.2)  # shares of the sound in peaks: noise has less than the first, and a chord more than the second
_NO_CHORD = 0.5  # nats a frame for no chord, where nothing is heard
_CHANGE = 3.0  # nats: a new chord must fit this much better before it is named
_RECOLOUR = 2.0  # nats more where only a seventh comes or goes

_FOLD = np.eye(12, dtype=np.float32)[NOTES % 12]


class Evidence(NamedTuple):
    fits: Floats  # (frames, states): nats for each of CHORDS, and for NO_CHORD
    shares: Floats  # (frames, 12): each note's share of the sound, from C, less where the frame is doubtful


def weigh(notes: Floats, tonal: Floats, level: Floats) -> Evidence:
    """`level` (frames,) is the sum of the notes in the playing around each frame. Far softer frames say little."""
    total = notes.sum(axis=1) + 1e-9
    trust = np.interp(tonal, _TONAL, (0, 1)) * np.interp(total / (level + 1e-9), (0.03, 0.2), (0, 1))
    chroma = (notes * np.interp(NOTES, _TREBLE_FADE, (1, 0))) @ _FOLD
    shares = chroma * (trust / (chroma.sum(axis=1) + 1e-9))[:, None]
    # The bass is the lowest strong note: each note hides those above it.
    strong = np.minimum(notes / (0.6 * notes.max(axis=1, keepdims=True) + 1e-9), 1) ** 2
    hidden = np.cumprod(np.pad(1 - strong[:, :-1], ((0, 0), (1, 0)), constant_values=1), axis=1)
    bass = (strong * hidden * np.interp(NOTES, _BASS_FADE, (1, 0.3))) @ _FOLD
    fits = shares @ _TEMPLATES + trust[:, None] * (bass @ _BASS_TEMPLATES)
    none = _NO_CHORD * (1 - trust) - 0.3 * trust
    return Evidence(np.column_stack([fits, none]).astype(np.float32), shares.astype(np.float32))


def _templates() -> tuple[Floats, Floats]:
    """(12, chords) twice: nats for all of the sound being on a note, and for that note being the bass."""
    whole, bass = np.zeros((2, 12, len(CHORDS)), np.float32)
    for column, (root, kind) in enumerate(CHORDS):
        keys = [(root + step) % 12 for step in kind.steps]
        weights = np.array([1, 1, 1, _SEVENTH][: len(keys)])
        expected = np.full(12, _STRAY)
        expected[keys] += weights / weights.sum() * (1 - 12 * _STRAY)
        whole[:, column] = np.log(12 * expected) - kind.doubt
        bass[keys[:3], column] = _BASS * _BASS_INVERTED
        bass[root, column] = _BASS
    return whole, bass


def _changes() -> Floats:
    """(states, states), in nats."""
    triads = [(root, kind.steps[:3]) for root, kind in CHORDS] + [None]
    costs = np.array([[_CHANGE + _RECOLOUR * (a == b) for a in triads] for b in triads], np.float32)
    np.fill_diagonal(costs, 0)
    return costs


_TEMPLATES, _BASS_TEMPLATES = _templates()
CHANGES = _changes()
