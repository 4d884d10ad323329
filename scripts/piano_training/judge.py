"""Score weights on rendered clips at each sensitivity: python -m scripts.piano_training.judge CLIPS [WEIGHTS.npz]"""

import sys
from pathlib import Path

import numpy as np

from bridge.listen.piano import network
from bridge.listen.piano.analysis import Analysis, key_values
from bridge.listen.piano.notes import find_notes
from bridge.listen.piano.spectra import FRAME_S

WITHIN_S = 0.05
BASS_BELOW = 40  # MIDI
QUIET_DB = 10  # under the clip's middling note


def pairs(played, found):
    """Rows of (played, found), each (start_s, end_s, pitch, strength). No note is in two."""
    free = np.ones(len(played), bool)
    for note in found:
        away = np.where(free & (played[:, 2] == note.midi), np.abs(played[:, 0] - note.start_s), np.inf)
        if len(away) and away.min() <= WITHIN_S:
            free[away.argmin()] = False
            yield *played[away.argmin()], note.start_s, note.end_s, note.midi, note.velocity


def quiet(notes, played):
    return int((notes[:, 3] < np.median(played[:, 3]) - QUIET_DB).sum())


def score(clips, sensitivity):
    counts, hits, correlations = np.zeros(6), [], []
    for analysis, played in clips:
        found = find_notes(analysis, sensitivity)
        hit = np.array(list(pairs(played, found))).reshape(-1, 8)
        bass = [(notes[:, 2] < BASS_BELOW).sum() for notes in (hit, played)]
        counts += [len(played), len(found), *bass, quiet(hit, played), quiet(played, played)]
        hits.append(hit)
        correlations.append(np.corrcoef(hit[:, 3], hit[:, 7])[0, 1])
    hit = np.vstack(hits)
    ends = np.abs(hit[:, 5] - hit[:, 1]) <= np.maximum(WITHIN_S, 0.2 * (hit[:, 1] - hit[:, 0]))
    return {
        "precision": 100 * len(hit) / counts[1],
        "recall": 100 * len(hit) / counts[0],
        "F1": 200 * len(hit) / (counts[0] + counts[1]),
        "bass recall": 100 * counts[2] / counts[3],
        "quiet recall": 100 * counts[4] / counts[5],
        "ends right": 100 * ends.mean(),
        "onset ms": 1000 * np.median(np.abs(hit[:, 4] - hit[:, 0])),
        "velocity r": np.mean(correlations),
    }


def main(folder, weights=network.WEIGHTS):
    network.WEIGHTS, clips = weights, []
    for clip in map(np.load, sorted(folder.glob("*.npz"))):
        planes = np.pad(clip["planes"] * np.float32(1 / 255), ((network.CONTEXT,) * 2, (0, 0), (0, 0)))
        keys = key_values(planes)
        clips.append((Analysis(keys, 0.0, keys.shape[1] * FRAME_S), clip["notes"]))
    for sensitivity in (0.2, 0.3, 0.4, 0.45, 0.5, 0.55, 0.6, 0.7):
        print(sensitivity, *(f" {name} {value:.2f}" for name, value in score(clips, sensitivity).items()))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
