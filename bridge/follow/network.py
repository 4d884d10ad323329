"""A small network that says how well a live frame fits a frame of a take.

One tower turns live planes into a `query`, another turns a take's into a `key`. Their dot product is the evidence,
in nats, that the player is at that frame rather than playing something else; it adds up along a path. Every semitone
shares the same weights, so no key or piece is favoured. scripts/training makes the weights, from generated music.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from bridge.follow.planes import LOWEST, SEMITONES, Floats

WEIGHTS = Path(__file__).with_name("network.npz")
LOWEST_NOTE = 36
OCTAVES = 5
NOTES = 12 * OCTAVES
OFFSETS = (-24, -19, -12, -2, -1, 0, 1, 2, 12, 19, 24, 28, 31)  # semitones a note looks at: neighbours and harmonics
PER_CLASS = 4  # of a query's numbers, for each pitch class
FOLD = 36  # then one for each semitone, folded at three octaves
OVERALL = 12  # then some for the sound as a whole
SIZE = 12 * PER_CLASS + FOLD + OVERALL
_BLOCK = 256  # frames at a time, to stay in the processor's cache

_wanted = LOWEST_NOTE - LOWEST + np.arange(NOTES)[:, None] + np.array(OFFSETS)
GATHER = np.where((_wanted >= 0) & (_wanted < SEMITONES), _wanted, SEMITONES)  # off the grid is a row of zeros
CIRCLE = (np.arange(12)[:, None] + np.arange(12)) % 12


@dataclass(frozen=True)
class Heard:
    """What the live tower makes of each frame."""

    query: Floats  # (frames, SIZE)
    notes: Floats  # (frames, NOTES): the chance that each sounds
    playing: Floats  # (frames,): the chance that the instrument sounds, rather than silence, talk or drums
    onset: Floats  # (frames,): the chance that a note has just begun


def hear(planes: Floats) -> Heard:
    """From (frames, SEMITONES, LIVE_PLANES)."""
    out = _in_blocks("live", planes)
    chance = np.asarray(0.5 + 0.5 * np.tanh(out[:, SIZE:] / 2), np.float32)
    return Heard(out[:, :SIZE], chance[:, :NOTES], chance[:, NOTES], chance[:, NOTES + 1])


def keys(planes: Floats) -> Floats:
    """(frames, SIZE), each from -1 to 1, from (frames, SEMITONES, TAKE_PLANES)."""
    return np.tanh(_in_blocks("take", planes)[:, :SIZE])


def _in_blocks(tower: str, planes: Floats) -> Floats:
    weights = _weights(tower)
    return np.concatenate([_tower(weights, planes[i : i + _BLOCK]) for i in range(0, max(len(planes), 1), _BLOCK)])


@cache
def _weights(tower: str, file: Path = WEIGHTS) -> dict[str, Floats]:
    with np.load(file) as stored:
        return {name.partition(".")[2]: stored[name].astype(np.float32) for name in stored if name.startswith(tower)}


def _tower(w: dict[str, Floats], planes: Floats) -> Floats:
    """Mirrors Tower in scripts/training/model.py, which checks that the two agree."""
    count, _, depth = planes.shape

    def layer(name: str, x: Floats) -> Floats:
        weight = w[f"{name}.weight"]
        out: Floats = x.reshape(-1, len(weight)) @ weight + w[f"{name}.bias"]
        return out

    width = len(w["note.bias"])
    grid = (count, OCTAVES, 12, width)
    padded = np.zeros((count, SEMITONES + 1, depth), np.float32)
    padded[:, :SEMITONES] = planes
    note = np.maximum(layer("note", padded.take(GATHER, axis=1)).reshape(grid) + w["register"], 0)
    pitch_class = note.max(axis=1)
    chord = np.maximum(layer("chord", pitch_class.take(CIRCLE, axis=1)), 0).reshape(count, 12, width)
    whole = np.maximum(layer("whole", np.concatenate([pitch_class, chord], axis=2).sum(axis=1) / 12), 0)
    note = np.maximum(layer("note2", note).reshape(grid) + layer("down", chord).reshape(count, 1, 12, width), 0)
    chord = layer("chord2", np.concatenate([chord, note.max(axis=1)], axis=2)).reshape(count, 12, width)
    chord = np.maximum(chord + layer("across", whole)[:, None], 0)
    per_note = layer("note_out", note).reshape(count, NOTES, 2)
    overall = layer("whole_out", np.concatenate([whole, chord.sum(axis=1) / 12], axis=1))
    folded = per_note[:, :FOLD, 0].copy()
    folded[:, : NOTES - FOLD] += per_note[:, FOLD:, 0]
    per_class = layer("chord_out", chord).reshape(count, 12 * PER_CLASS)
    return np.concatenate([per_class, folded, overall[:, :OVERALL], per_note[..., 1], overall[:, OVERALL:]], axis=1)
