"""A small network that hears notes in the planes. Every semitone shares its weights, so no key is favoured."""

from __future__ import annotations

import numpy as np

from bridge.follow.arrays import Floats
from bridge.follow.features.layers import Layers, relu
from bridge.follow.features.planes import LOWEST, PLANES, SEMITONES

LOWEST_NOTE = 36
OCTAVES = 5
NOTES = 12 * OCTAVES
OFFSETS = (-24, -19, -12, -2, -1, 0, 1, 2, 12, 19, 24, 28, 31)  # semitones a note looks at: neighbours and harmonics

# For each note, the chance that an instrument sounds it, that it is sung, and that it has just begun.
PLAYED, SUNG, BEGUN = (slice(i * NOTES, (i + 1) * NOTES) for i in range(3))
# Then the chance of music rather than silence, talk or noise; of any new note; and of a drum stroke.
MUSIC, ONSET, STROKE = range(3 * NOTES, 3 * NOTES + 3)
OUTPUTS = STROKE + 1

_wanted = LOWEST_NOTE - LOWEST + np.arange(NOTES)[:, None] + np.array(OFFSETS)
GATHER = np.where((_wanted >= 0) & (_wanted < SEMITONES), _wanted, SEMITONES)  # off the grid is a row of zeros


def chances(net: Layers, planes: Floats) -> Floats:
    """(frames, OUTPUTS) from (frames, SEMITONES, PLANES)."""
    count = len(planes)
    padded = np.zeros((count, SEMITONES + 1, PLANES), np.float32)
    padded[:, :SEMITONES] = planes
    note = relu(
        net.linear("note", padded.take(GATHER, axis=1).reshape(count, OCTAVES, 12, -1)) + net.weights["register"]
    )
    pitch_class = note.max(axis=1)
    chord = relu(net.circular("chord", pitch_class))
    whole = relu(net.linear("whole", np.concatenate([pitch_class, chord], axis=2).sum(axis=1) / 12))
    note = relu(net.linear("note2", note) + (net.linear("down", chord) + net.linear("across", whole)[:, None])[:, None])
    per_note = net.linear("note_out", note).reshape(count, NOTES, 3).transpose(0, 2, 1).reshape(count, -1)
    overall = relu(net.linear("whole2", np.concatenate([whole, note.max(axis=(1, 2))], axis=1)))
    logits = np.concatenate([per_note, net.linear("whole_out", overall)], axis=1)
    return np.asarray(0.5 + 0.5 * np.tanh(logits / 2), np.float32)
