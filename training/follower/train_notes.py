"""Train the note network on rendered pieces: python train_notes.py FOLDER PIECES STEPS WEIGHTS_FOLDER"""

import sys
from pathlib import Path

import numpy as np
import torch
from networks import NoteNetwork, export, optimise
from render import LEVELS_DB, PERFORMANCES
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from bridge.ear.frame import FRAME_S
from bridge.follow.features.layers import Layers
from bridge.follow.features.note_network import (
    BEGUN,
    LOWEST_NOTE,
    MUSIC,
    NOTES,
    ONSET,
    OUTPUTS,
    PLAYED,
    STROKE,
    SUNG,
    chances,
)

BATCH = 384
HELD_OUT = 20000  # frames
PARTS = list(LEVELS_DB)


def targets(notes, count):
    out = np.zeros((count, OUTPUTS), bool)
    for start, length, pitch, part in notes:
        first, stop = int((start + 0.012) / FRAME_S), int((start + min(length, 2.3) + 0.04) / FRAME_S)
        if PARTS[int(part)] == "drums":
            out[first : first + 2, STROKE] |= pitch < 40
            continue
        note = int(pitch) - LOWEST_NOTE
        note = note % 12 if note < 0 else note - 12 * (note >= NOTES)
        out[first:stop, [(SUNG if PARTS[int(part)] == "voice" else PLAYED).start + note, MUSIC]] = True
        out[first : first + 2, [BEGUN.start + note, ONSET]] = True
    return out


def load(folder, pieces):
    planes, wanted = [], []
    for seed in range(pieces):
        with np.load(folder / f"{seed}.npz") as piece:
            for i in range(PERFORMANCES):
                heard = piece[f"planes{i}"]
                kept = (np.arange(len(heard)) + i) % 2 == 0  # neighbouring frames teach the same
                planes.append(torch.from_numpy(heard[kept]).bfloat16())
                wanted.append(torch.from_numpy(targets(piece[f"notes{i}"], len(heard))[kept]))
    return torch.cat(planes), torch.cat(wanted)


def main(folder, pieces, steps, weights):
    torch.manual_seed(0)
    torch.set_num_threads(1)
    (planes, wanted), model = load(folder, pieces), NoteNetwork()

    def losses(rows):
        errors = cross_entropy(model(planes[rows]), wanted[rows].float(), reduction="none").mean(0)
        return torch.stack([*(0.25 * errors[part].sum() for part in (PLAYED, SUNG, BEGUN)), *errors[MUSIC:]])

    def report(step):
        print(step, losses(torch.arange(0, HELD_OUT, 4)).numpy().round(3), flush=True)
        export(model, weights / "notes.npz")

    optimise(model, steps, 6e-3, lambda: losses(torch.randint(HELD_OUT, len(planes), (BATCH,))).sum(), report)
    theirs = chances(Layers(weights / "notes.npz"), planes[:500].float().numpy())
    np.testing.assert_allclose(theirs, model(planes[:500]).sigmoid().detach().numpy(), atol=0.08)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), Path(sys.argv[4]))
