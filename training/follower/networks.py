"""The two networks of bridge/follow/features, in PyTorch."""

import numpy as np
import torch
from torch import nn
from torch.nn.functional import pad, relu

from bridge.follow.features import context
from bridge.follow.features.match_network import OUTLINE_PER_CLASS, OVERALL, PER_CLASS, STYLES
from bridge.follow.features.note_network import GATHER, NOTES, OCTAVES, OFFSETS
from bridge.follow.features.planes import PLANES

WIDTH = 32
WHOLE = 64
UNROLL = (np.arange(12) - np.arange(12)[:, None]) % 12


class Highest(torch.autograd.Function):
    """The maximum over the second axis. PyTorch's own is slow to differentiate in bfloat16."""

    @staticmethod
    def forward(saved, x):
        highest = x.amax(1)
        saved.save_for_backward(x, highest)
        return highest

    @staticmethod
    def backward(saved, gradient):
        x, highest = saved.saved_tensors
        return (x - highest[:, None]).sign_().add_(1).mul_(gradient[:, None])


def circular(layer, x):
    """The circle is unrolled into the weights, which is much quicker to differentiate than a gather of the data."""
    unrolled = layer.weight.view(WIDTH, 12, WIDTH)[:, UNROLL].transpose(0, 1).reshape(12 * WIDTH, -1)
    return nn.functional.linear(x.flatten(1), unrolled, layer.bias.repeat(12)).view(len(x), 12, WIDTH)


class NoteNetwork(nn.Module):
    def __init__(self):
        super().__init__()
        self.note = nn.Linear(len(OFFSETS) * PLANES, WIDTH)
        self.register = nn.Parameter(torch.zeros(OCTAVES, 12, WIDTH))
        self.chord = nn.Linear(12 * WIDTH, WIDTH)
        self.note2, self.down, self.across = (nn.Linear(WIDTH, WIDTH) for _ in range(3))
        self.whole, self.whole2 = (nn.Linear(2 * WIDTH, WIDTH) for _ in range(2))
        self.note_out, self.whole_out = nn.Linear(WIDTH, 3), nn.Linear(WIDTH, 3)
        nn.init.constant_(self.note_out.bias, -4.0)  # most notes are silent

    def forward(self, planes):
        """Logits, from planes in bfloat16."""
        count = len(planes)
        padded = pad(planes, (0, 0, 0, 1)).view(torch.int16).numpy()  # numpy gathers faster, but knows no bfloat16
        near = torch.from_numpy(padded.take(GATHER, axis=1)).view(torch.bfloat16)
        with torch.autocast("cpu", torch.bfloat16):
            note = relu(self.note(near.view(count, OCTAVES, 12, -1)) + self.register.bfloat16())
            pitch_class = Highest.apply(note)
            chord = relu(circular(self.chord, pitch_class))
            whole = relu(self.whole(torch.cat([pitch_class.mean(1), chord.mean(1)], 1)))
            note = relu(self.note2(note) + (self.down(chord) + self.across(whole)[:, None])[:, None])
            per_note = self.note_out(note).view(count, NOTES, 3).transpose(1, 2).flatten(1)
            overall = relu(self.whole2(torch.cat([whole, Highest.apply(note.view(count, NOTES, -1))], 1)))
            return torch.cat([per_note, self.whole_out(overall)], 1).float()


class Tower(nn.Module):
    def __init__(self, chromas, overall, vectors):
        super().__init__()
        self.overall, self.chroma = nn.Linear(overall, WHOLE), nn.Linear(chromas, WIDTH)
        self.down, self.across = nn.Linear(WHOLE, WIDTH), nn.Linear(WHOLE, WIDTH)
        self.chord, self.mix = nn.Linear(12 * WIDTH, WIDTH), nn.Linear(2 * WIDTH, WIDTH)
        self.whole = nn.Linear(WHOLE + 2 * WIDTH, WHOLE)
        self.class_out = nn.Linear(WIDTH, OUTLINE_PER_CLASS + vectors * PER_CLASS)
        self.whole_out = nn.Linear(WHOLE, 1 + vectors * OVERALL)
        for layer in (self.chroma, self.chord, self.mix, self.overall, self.whole):
            nn.init.kaiming_normal_(layer.weight)

    def forward(self, chroma, overall):
        """(frames, vectors, SIZE), and the outlines."""
        with torch.autocast("cpu", torch.bfloat16):
            whole = relu(self.overall(overall))
            first = relu(self.chroma(chroma) + self.down(whole)[:, None])
            both = torch.cat([first, relu(circular(self.chord, first))], 2)
            whole = relu(self.whole(torch.cat([whole, both.mean(1)], 1)))
            per_class = self.class_out(relu(self.mix(both) + self.across(whole)[:, None]))
            per_class, overall = per_class - per_class.mean(1, keepdim=True), self.whole_out(whole)
        outline, *vectors = per_class.split([OUTLINE_PER_CLASS] + [PER_CLASS] * (overall.shape[1] // OVERALL), 2)
        parts = [
            torch.cat([v.flatten(1), o], 1) for v, o in zip(vectors, overall[:, 1:].split(OVERALL, 1), strict=True)
        ]
        return torch.stack(parts, 1), torch.cat([outline.flatten(1), overall[:, :1]], 1).float()


def match_network():
    live = Tower(context.LIVE_CHROMAS, context.LIVE_OVERALL, STYLES)
    with torch.no_grad():  # sums over a stretch start near zero
        for layer, first in ((live.class_out, OUTLINE_PER_CLASS), (live.whole_out, 1)):
            layer.weight[first:] *= 0.02
            layer.bias[first:] = 0
    return nn.ModuleDict({"live": live, "take": Tower(context.TAKE_CHROMAS, context.TAKE_OVERALL, 1)})


def export(model, target):
    """Writes the weights in the product's form, and beside them in PyTorch's."""
    target.parent.mkdir(parents=True, exist_ok=True)
    state = {name: value.numpy() for name, value in model.state_dict().items()}
    np.savez(target, **{n: np.ascontiguousarray(v.T if "weight" in n else v, "f2") for n, v in state.items()})
    torch.save(model.state_dict(), target.with_suffix(".pt"))


def optimise(model, steps, rate, loss_of_a_batch, report):
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.03, betas=(0.9, 0.98), fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, rate, total_steps=steps, pct_start=0.04, anneal_strategy="linear", cycle_momentum=False
    )
    for step in range(1, steps + 1):
        optimiser.zero_grad()
        loss_of_a_batch().backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        optimiser.step()
        schedule.step()
        if step % (steps // 10) == 0:
            with torch.no_grad():
                report(step)
