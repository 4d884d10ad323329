"""The chords that can be named, how well each fits the notes, and what a change between two costs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bridge.listen.chords.notes import NOTES, Partials, notes_of, semitones
from bridge.listen.chroma import Floats


class Kind(NamedTuple):
    harte: str
    spelling: str
    steps: tuple[int, ...]  # semitones over the root
    doubt: float  # nats a frame against it, so that the commoner chord wins a tie


KINDS = (
    Kind("maj", "", (0, 4, 7), 0.0),
    Kind("min", "m", (0, 3, 7), 0.03),
    Kind("7", "7", (0, 4, 7, 10), 0.01),
    Kind("maj7", "maj7", (0, 4, 7, 11), 0.03),
    Kind("min7", "m7", (0, 3, 7, 10), 0.04),
)
CHORDS = tuple((root, kind) for kind in KINDS for root in range(12))
NO_CHORD = len(CHORDS)  # the state after them

_STRAY = 0.02  # the share of the sound that is expected on each note outside the chord
_SEVENTH = 0.7  # a seventh's share beside a note of the triad: it is seldom doubled
_TREBLE_FADE = (70, 92)  # MIDI notes between which the weight falls to nothing: up there are the tunes
_BASS_FADE = (50, 64)  # likewise for being the bass
_BASS = 0.2  # nats a frame for a chord whose root is the bass
_BASS_INVERTED = 0.4  # the share of that for its third or fifth
_TONAL = (0.04, 0.2)  # shares of the sound in peaks: noise has less than the first, and a chord more than the second
_FAINT = (0.007, 0.07)  # of the playing's amplitude: under the first is hum, and over the second is playing
_NO_CHORD = (0.5, -0.3)  # nats a frame for no chord, where nothing is heard and where notes are
_CHANGE = 4.0  # nats: a new chord must fit this much better before it is named
_NEIGHBOUR = 2.0  # nats more where three notes stay: an upstroke that misses the root of Am7 is not C
_HELD = 0.4  # the share of peaks that keep their pitch: talk has less, and playing more
_SECOND_NOTE = 0.35  # of the strongest: with less it is one note and its overtones
_SECOND_AMONG_CHORDS = 0.15  # the same in a piece that has chords: a tune over a held bass names one note by note

_KEYS = [[(root + step) % 12 for step in kind.steps] for root, kind in CHORDS]
_FOLD = np.eye(12, dtype=np.float32)[NOTES % 12]
_WHOLE_FOLD = _FOLD * np.interp(NOTES, _TREBLE_FADE, (1, 0)).astype(np.float32)[:, None]
_BASS_FOLD = _FOLD * np.interp(NOTES, _BASS_FADE, (1, 0.3)).astype(np.float32)[:, None]


class Evidence(NamedTuple):
    fits: Floats  # (frames, states): nats for each of CHORDS, and for NO_CHORD
    tally: Floats  # (frames, 13): the shares of the notes from C, and of held peaks; all less in a doubtful frame


def weigh(partials: Partials, sharp: float, level: Floats | float) -> Evidence:
    """`level` is the strongest peak's amplitude in the playing around each frame. Far softer frames say little."""
    notes = notes_of(semitones(partials.pitch, partials.size, sharp))
    loud = np.interp(partials.size.max(axis=1) / (level + 1e-9), _FAINT, (0, 1))
    trust = (np.interp(partials.tonal, _TONAL, (0, 1)) * loud).astype(np.float32)[:, None]
    chroma = notes @ _WHOLE_FOLD
    shares = chroma * trust / (chroma.sum(axis=1, keepdims=True) + np.float32(1e-9))
    # The bass is the lowest sure note: each note hides those above it.
    bass = np.minimum(notes / (0.6 * notes.max(axis=1, keepdims=True) + np.float32(1e-9)), 1) ** 2
    bass[:, 1:] *= np.cumprod(1 - bass[:, :-1], axis=1)
    fits = shares @ _TEMPLATES + trust * (bass @ _BASS_FOLD @ _BASS_TEMPLATES)
    none = _NO_CHORD[0] * (1 - trust) + _NO_CHORD[1] * trust
    return Evidence(np.hstack([fits, none]), np.hstack([shares, trust * partials.held[:, None]]))


def is_played(state: int, tally: Floats, among_chords: bool = False) -> bool:
    """Whether a stretch, whose tallies are summed, holds the chord. Talk and a lone note also have a best fit."""
    if state == NO_CHORD:
        return False
    *_, second, first = sorted(tally[_KEYS[state]])
    least = _SECOND_AMONG_CHORDS if among_chords else _SECOND_NOTE
    return bool(tally[12] > _HELD * tally[:12].sum() and second > least * first)


def _templates() -> tuple[Floats, Floats]:
    """(12, chords) twice: nats for all of the sound being on a note, and for that note being the bass."""
    whole, bass = np.zeros((2, 12, len(CHORDS)), np.float32)
    for column, ((root, kind), keys) in enumerate(zip(CHORDS, _KEYS, strict=True)):
        weights = np.array([1, 1, 1, _SEVENTH][: len(keys)])
        expected = np.full(12, _STRAY)
        expected[keys] += weights / weights.sum() * (1 - 12 * _STRAY)
        whole[:, column] = np.log(12 * expected) - kind.doubt
        bass[keys[:3], column] = _BASS * _BASS_INVERTED
        bass[root, column] = _BASS
    return whole, bass


def _changes() -> Floats:
    """(states, states), in nats."""
    notes = [*map(set, _KEYS), set()]
    costs = np.array([[_CHANGE + _NEIGHBOUR * (len(a & b) >= 3) for a in notes] for b in notes], np.float32)
    np.fill_diagonal(costs, 0)
    return costs


_TEMPLATES, _BASS_TEMPLATES = _templates()
CHANGES = _changes()
