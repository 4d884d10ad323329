"""bridge.listen.piano.network in torch, and its optimiser."""

import numpy as np
import torch

from bridge.listen.piano.network import PARTIALS, RIVALS, RIVALS_AFTER, STRIDES
from bridge.listen.piano.spectra import KEYS, SEMITONES

SEEN, NARROW, WIDTH, CLAIM = 32, 16, 48, 8  # channels


class Shifted(torch.autograd.Function):
    """`start` plus, for each shift, the rows that far on times that shift's matrix. It copies no rows."""

    @staticmethod
    def spans(values, matrix, shifts, rows):
        for shift, part in zip(shifts, matrix.chunk(len(shifts)), strict=True):
            low, high = max(0, -shift), min(rows, len(values) - shift)
            yield slice(low, high), slice(low + shift, high + shift), part

    @staticmethod
    def forward(ctx, start, values, matrix, shifts):
        ctx.save_for_backward(values, matrix)
        ctx.shifts = shifts
        for to, source, part in Shifted.spans(values, matrix, shifts, len(start)):
            start[to].addmm_(values[source], part)
        ctx.mark_dirty(start)
        return start

    @staticmethod
    def backward(ctx, slope):
        values, matrix = ctx.saved_tensors
        slope, back, parts = slope.contiguous(), torch.zeros_like(values), []
        for to, source, part in Shifted.spans(values, matrix, ctx.shifts, len(slope)):
            back[source].addmm_(slope[to], part.T)
            parts.append(torch.from_numpy(values[source].detach().numpy().T @ slope[to].numpy()))
        return slope, back, torch.cat(parts), None


def fresh(inputs):
    def matrix(rows, columns, gain=1.0):
        return torch.randn(rows, columns) * gain / rows**0.5

    w = {"patch": matrix(inputs, SEEN), "semitone": torch.zeros(SEMITONES, 1, SEEN)}
    w |= {"narrow": matrix(SEEN, NARROW, 1.4), "narrow_bias": torch.full((NARROW,), 0.1)}
    w |= {"partials": matrix(len(PARTIALS) * NARROW, WIDTH), "key": torch.zeros(KEYS, 1, WIDTH)}
    for i in range(len(STRIDES)):
        w |= {f"time{i}": matrix(3 * WIDTH, WIDTH, 0.5), f"time{i}_bias": torch.zeros(WIDTH)}
    for i in RIVALS_AFTER:
        w |= {f"claim{i}": matrix(WIDTH, CLAIM), f"claim{i}_bias": torch.full((CLAIM,), 0.1)}
        w |= {f"rivals{i}": matrix(len(RIVALS) * CLAIM, WIDTH, 0.3), f"all{i}": matrix(CLAIM, WIDTH, 0.1)}
    w |= {"out": matrix(WIDTH, 3, 0.1), "out_bias": torch.tensor([-4.5, -3.0, 0.0])}
    return {name: value.requires_grad_() for name, value in w.items()}


def forward(w, patches, mean, whiten):
    """(KEYS, frames, 3). Time runs on from one key's last frame into the next key's first, so the ends are spoilt."""
    frames = patches.shape[1]
    first = whiten @ w["patch"]
    seen = (patches @ first).add_(w["semitone"] - mean @ first).relu_().flatten(0, 1)
    seen = torch.addmm(w["narrow_bias"], seen, w["narrow"]).relu_()
    state = w["key"][:, 0].repeat_interleave(frames, 0)
    state = Shifted.apply(state, seen, w["partials"], [frames * n for n in PARTIALS])
    for i, stride in enumerate(STRIDES):
        state = Shifted.apply(state + w[f"time{i}_bias"], state.relu(), w[f"time{i}"], [-stride, 0, stride])
        if i in RIVALS_AFTER:
            claim = torch.addmm(w[f"claim{i}_bias"], state.relu(), w[f"claim{i}"]).relu_()
            state = state + (claim.view(KEYS, frames, -1).amax(0) @ w[f"all{i}"]).repeat(KEYS, 1)
            state = Shifted.apply(state, claim, w[f"rivals{i}"], [frames * n for n in RIVALS])
    return torch.addmm(w["out_bias"], state.relu(), w["out"]).view(KEYS, frames, 3)


def export(w, mean, whiten, path):
    first = (whiten @ w["patch"]).half().float()
    folded = w | {"patch": first, "semitone": w["semitone"] - mean @ first}
    np.savez_compressed(path, **{name: value.detach().numpy().astype("f2") for name, value in folded.items()})


class Muon:
    """Momentum, with each matrix's step made orthogonal: it needs far fewer steps than Adam."""

    def __init__(self, matrices):
        self.matrices, self.speeds = matrices, [torch.zeros_like(matrix) for matrix in matrices]

    @torch.no_grad()
    def step(self, rate, momentum=0.95, decay=0.02):
        for matrix, speed in zip(self.matrices, self.speeds, strict=True):
            speed.lerp_(matrix.grad, 1 - momentum)
            step = matrix.grad.lerp(speed, momentum)
            step /= step.norm() + 1e-12
            for _ in range(5):  # Newton and Schulz
                square = step.T @ step
                step = 3.4445 * step + step @ (2.0315 * square @ square - 4.775 * square)
            matrix.mul_(1 - rate * decay).sub_(step, alpha=rate)
            matrix.grad = None
