"""Train the network on rendered pairs: python train.py FOLDER STEPS WEIGHTS.npz [START.pt]

The summed evidence along a stretch of a gig must be a log-likelihood ratio: high on the true path through the take,
and low on the same path a little early or late, on another bar of the piece, and on other pieces in every key.
"""

import sys
from pathlib import Path

import numpy as np
import torch
from model import export, towers
from torch.nn.functional import binary_cross_entropy_with_logits as bce
from torch.nn.functional import softplus

from bridge.ear.frame import FRAME_S, Frames
from bridge.follow.network import FOLD, LOWEST_NOTE, NOTES, OVERALL, PER_CLASS, SIZE
from bridge.follow.planes import live_planes, take_planes

BATCH = 24
LENGTH = 64  # frames in a stretch
PREFIXES = (3, 6, 16, 32, 64)  # it is judged after each of these
SHIFTS = (-7, -5, -3, 3, 5, 7)  # frames early or late
EDGE = max(SHIFTS)
DECOY = 6  # frames of another bar
LOG_ODDS = 4.0  # against a stretch being the true one
SAME_KEY = 0.7  # share of the other pieces that are moved to the gig's key, as a player's songs mostly are
HELD_OUT = 20  # one pair in so many


def prepare(path):
    """Planes and targets of a pair, kept beside it."""
    kept = path.with_suffix(".pt")
    if not kept.exists():
        pair = {name: value for name, value in np.load(path).items() if name != "style"}
        for side in ("take", "gig"):
            frames = Frames(pair.pop(f"{side}_frames"))
            planes = live_planes(frames)
            pair[f"{side}_planes"] = take_planes(planes) if side == "take" else planes
            targets, times = np.zeros((len(planes), NOTES + 2), "f4"), frames.count * FRAME_S
            for start, length, pitch, _ in pair.pop(f"{side}_notes"):
                sounding = (times > start + 0.012) & (times < start + min(length, 2) + 0.04)
                if 0 <= pitch - LOWEST_NOTE < NOTES:
                    targets[sounding, int(pitch) - LOWEST_NOTE] = 1
                targets[sounding, NOTES] = 1
                targets[(times > start + 0.012) & (times < start + 0.06), NOTES + 1] = 1
            pair[f"{side}_targets"] = targets
        tensors = {name: torch.from_numpy(np.asarray(value)) for name, value in pair.items()}
        torch.save({name: value.bfloat16() if value.ndim > 1 else value for name, value in tensors.items()}, kept)
    return {name: value if value.ndim > 1 else value.numpy() for name, value in torch.load(kept).items()}


def stretch(dice, pair):
    """Frames of the gig, the take's frames that belong to them, and the take's frames at another bar."""
    beats, per_bar, bars = pair["gig_beats"], pair["beats_per_bar"], pair["gig_bars"]
    slot, left, _ = pair["gig_jump"]
    bar = int(slot) if slot > 0 and dice.random() < 0.4 else dice.integers(len(bars))
    first = int(np.ceil(bars[bar]))
    on_bar = dice.random() < 0.55
    if not on_bar:
        first = dice.integers(len(beats) - LENGTH) if dice.random() < 0.8 else max(0, int(bars[0]) - dice.integers(90))
    gig = np.minimum(first + np.arange(LENGTH), len(beats) - 1)
    path = np.interp(beats[gig], pair["take_beats"], np.arange(len(pair["take_beats"])))
    path = np.r_[path[0] + np.arange(-EDGE, 0), path, path[-1] + np.arange(1, EDGE + 1)]
    others = [b for b in range(len(pair["take_bars"])) if abs(b * per_bar - beats[first]) > 1]
    other = int(left // per_bar) if on_bar and bar == slot else dice.choice(others)
    decoy = np.ceil(pair["take_bars"][other]) + np.arange(DECOY)
    return gig, np.r_[path, decoy].round().clip(0, len(pair["take_beats"]) - 1).astype(int)


def batch(dice, pairs):
    """Pairs of about one tempo, so that a shared pulse alone is no evidence."""
    first = dice.integers(-BATCH, len(pairs) - BATCH)
    chosen = dice.choice(np.arange(max(first, 0), min(first + 3 * BATCH, len(pairs))), BATCH, replace=False)
    rows = []
    for pair in (pairs[i] for i in chosen):
        gig, take = stretch(dice, pair)
        rows.append(
            [pair["gig_planes"][gig], pair["gig_targets"][gig], pair["take_planes"][take], pair["take_targets"][take]]
        )
    return [torch.cat(column) for column in zip(*rows, strict=True)]


def transposed(key):
    per_class, folded, overall = key.split([12 * PER_CLASS, FOLD, SIZE - 12 * PER_CLASS - FOLD], -1)
    turns = [[per_class.roll(k * PER_CLASS, -1), folded.roll(k, -1), overall] for k in range(-5, 7)]
    return torch.stack([torch.cat(parts, -1) for parts in turns], 1)


def losses(model, gig, gig_targets, take, take_targets):
    with torch.autocast("cpu", torch.bfloat16):
        live, taken = model["live"](gig).float(), model["take"](take).float()
    query = live[:, :SIZE].view(BATCH, LENGTH, SIZE)
    key, decoy = taken[:, :SIZE].tanh().view(BATCH, -1, SIZE).split([LENGTH + 2 * EDGE, DECOY], 1)
    ends = [length - 1 for length in PREFIXES]
    paths = torch.stack([(query * key[:, EDGE + s : EDGE + s + LENGTH]).sum(-1) for s in (0, *SHIFTS)], 1)
    sums = paths.cumsum(-1)[..., ends]
    true = sums[:, 0]
    foreign = transposed(key[:, EDGE:-EDGE]).flatten(0, 1)
    others = torch.bmm(query.transpose(0, 1), foreign.permute(1, 2, 0)).cumsum(0)[ends].permute(1, 2, 0)
    others = others.masked_fill(torch.eye(BATCH, dtype=bool).repeat_interleave(12, 1)[..., None], -1e4)
    profiles = [t[:, :NOTES].float().view(BATCH, -1, 12).mean(1).sqrt() for t in (gig_targets, take_targets)]
    overlap = torch.stack([profiles[0] @ profiles[1].roll(k, -1).T for k in range(-5, 7)], -1)
    nearest = torch.zeros_like(overlap).scatter(-1, overlap.topk(2).indices, 0.5)
    share = ((SAME_KEY * nearest + (1 - SAME_KEY) / 12) / BATCH).flatten(1)[..., None]
    other_bar = (query[:, :DECOY] * decoy).sum(-1).cumsum(-1) - paths[:, 0, :DECOY].cumsum(-1)

    def heads(out, targets):
        errors = bce(out[:, SIZE:], targets.float(), reduction="none")
        return 4 * errors[:, :NOTES].mean() + errors[:, NOTES:].mean()

    return {
        "whether": (softplus(LOG_ODDS - true) + np.exp(LOG_ODDS) * (share * softplus(others - LOG_ODDS)).sum(1)).mean(),
        "when": 0.7 * (sums.logsumexp(1) - true)[:, 1:].mean(),
        "which": 2.5 * softplus(other_bar[:, 2:]).mean(),
        "notes": 2 * heads(live, gig_targets) + 0.5 * heads(taken, take_targets),
    }


def main(folder, steps, target, start=None):
    torch.manual_seed(0)
    torch.set_num_threads(1)
    paths = sorted(folder.glob("*.npz"), key=lambda path: int(path.stem))
    pairs = sorted(((prepare(path), int(path.stem)) for path in paths), key=lambda row: row[0]["gig_beat_s"])
    taught, unseen = ([pair for pair, seed in pairs if (seed % HELD_OUT == 0) == held] for held in (False, True))
    model, dice = towers(), np.random.default_rng(0)
    with torch.no_grad():  # sums over a stretch start near zero
        live = model["live"]
        for head, rows in ((live.chord_out, PER_CLASS), (live.note_out, 1), (live.whole_out, OVERALL)):
            head.weight[:rows] *= 0.1
            head.bias[:rows] = 0
        for tower in model.values():  # most notes are silent
            tower.note_out.bias[1] = -3.5
    if start:
        model.load_state_dict(torch.load(start))
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.02, betas=(0.9, 0.98))
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, 4e-3, total_steps=steps, pct_start=0.05, cycle_momentum=False
    )
    for step in range(1, steps + 1):
        optimiser.zero_grad()
        sum(losses(model, *batch(dice, taught)).values()).backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        optimiser.step()
        schedule.step()
        if step % (steps // 10) == 0:
            with torch.no_grad():
                trials = [losses(model, *batch(np.random.default_rng(i), unseen)) for i in range(12)]
            print(step, {name: round(float(np.mean([t[name] for t in trials])), 3) for name in trials[0]}, flush=True)
            export(model, target)
            torch.save(model.state_dict(), target.with_suffix(".pt"))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), *map(Path, sys.argv[3:]))
