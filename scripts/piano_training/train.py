"""Train the network on rendered clips: python -m scripts.piano_training.train CLIPS STEPS WEIGHTS.npz [START.pt]"""

import sys
import time
from pathlib import Path

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits as bce
from torch.nn.functional import smooth_l1_loss

from bridge.listen.piano import network
from bridge.listen.piano.spectra import FRAME_S, KEYS, LOWEST_KEY, RANGE_DB

from .model import Muon, export, forward, fresh

CROPS, FRAMES = 3, 112  # in a step, and in a crop
SPOILT = 6  # frames at each end of a crop, which are not judged
ONSET_WEIGHT = 2.0  # of a frame with an onset, against one without
SOUNDING_WEIGHT, LEVEL_WEIGHT = 0.12, 0.6  # against the onsets
MUON_RATE, ADAM_RATE = 0.008, 0.003
WARM_UP, COOL_DOWN = 60, 0.6  # steps, and share of all steps
REPORT = 200  # steps
FAINT_SHARE, FAINT_DB = 0.12, 24  # of the crops are turned down, by up to so much, as a quiet piece after a loud one is


def turned_down(planes, gain_db):
    """Stored planes as the network would have heard them at that gain."""
    sizes = 10 ** (np.arange(256) / 255 * RANGE_DB / 20) - 1
    return (np.log10(1 + sizes * 10 ** (gain_db / 20)) * 20 / RANGE_DB).astype("f4")[planes]


def crop(dice, clips):
    """Patches, and the truth as (3, KEYS, FRAMES)."""
    planes, notes = clips[dice.integers(len(clips))]
    edge = network.PATCH_FRAMES // 2
    first = dice.integers(edge, len(planes) - FRAMES - edge)
    frames, truth = np.arange(first, first + FRAMES), np.zeros((3, KEYS, FRAMES), "f4")
    gain_db = -dice.uniform(0, FAINT_DB) * (dice.random() < FAINT_SHARE)
    heard = (notes[:, 0] < (frames[-1] + 2) * FRAME_S) & (notes[:, 1] > first * FRAME_S)
    for start_s, end_s, pitch, level_db in notes[heard]:
        onset, sounding, level = truth[:, int(pitch) - LOWEST_KEY]
        blow = np.clip(1.5 - np.abs(frames - start_s / FRAME_S), 0, 1)
        np.maximum(onset, blow, out=onset)
        sounding[(frames >= start_s / FRAME_S - 0.5) & (frames <= end_s / FRAME_S + 0.5)] = 1
        level[blow > 0] = (level_db + gain_db - network.LEVEL_MIDDLE_DB) / network.LEVEL_UNIT_DB
    patches = network.patches(turned_down(planes[first - edge : first + FRAMES + edge], gain_db))
    return torch.from_numpy(patches), torch.from_numpy(truth)


def whitening(dice, clips):
    """Neighbouring values are much alike, and it is their small differences that matter."""
    rows = torch.cat([crop(dice, clips)[0].flatten(0, 1)[::17] for _ in range(150)])
    sizes, axes = torch.linalg.eigh(rows.T.cov())
    scales = (sizes + 1e-3) ** -0.35
    return rows.mean(0), axes * scales / (sizes * scales**2).mean().sqrt() @ axes.T


def losses(answers, truth):
    onset, sounding, level = answers[:, SPOILT:-SPOILT].unbind(-1)
    blows, held, levels = truth[:, :, SPOILT:-SPOILT]
    parts = [
        bce(onset, blows, 1 + (ONSET_WEIGHT - 1) * (blows > 0), reduction="sum"),
        bce(sounding, held, reduction="sum") * SOUNDING_WEIGHT,
        (smooth_l1_loss(level, levels, reduction="none", beta=0.3) * blows).sum() * LEVEL_WEIGHT,
    ]
    return torch.stack(parts) / FRAMES / CROPS


def pace(step, steps):
    """The share of the full learning rates."""
    return min(1, step / WARM_UP, (1 - step / steps) / COOL_DOWN + 0.01)


def main(folder, steps, target, start=None):
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    dice = np.random.default_rng(steps)
    clips = [(clip["planes"], clip["notes"]) for clip in map(np.load, sorted(folder.glob("*.npz")))]
    mean, whiten = whitening(dice, clips)
    w = fresh(len(mean))
    if start:
        w, mean, whiten = torch.load(start)
    inner = [name for name, value in w.items() if value.ndim == 2 and name != "out"]
    muon = Muon([w[name] for name in inner])
    adam = torch.optim.Adam([value for name, value in w.items() if name not in inner], betas=(0.9, 0.99))
    total = torch.zeros(3)
    for step in range(1, steps + 1):
        for _ in range(CROPS):  # one at a time, which stays in the processor's cache
            patches, truth = crop(dice, clips)
            loss = losses(forward(w, patches, mean, whiten), truth)
            loss.sum().backward()
            total += loss.detach()
        torch.nn.utils.clip_grad_norm_(w.values(), 2.0)
        share = pace(step, steps)
        adam.param_groups[0]["lr"] = ADAM_RATE * share
        muon.step(MUON_RATE * share)
        adam.step()
        adam.zero_grad()
        if step % REPORT == 0 or step == steps:
            print(step, (total / REPORT).numpy().round(4), f"{time.process_time():.0f} s", flush=True)
            total.zero_()
            torch.save((w, mean, whiten), target.with_suffix(".pt"))
            export(w, mean, whiten, target)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]), *sys.argv[4:])
