"""The network of bridge/follow/network.py, in PyTorch."""

import numpy as np
import torch
from torch import nn
from torch.nn.functional import pad, relu

from bridge.follow import network
from bridge.follow.network import CIRCLE, FOLD, GATHER, NOTES, OCTAVES, OFFSETS, OVERALL, PER_CLASS
from bridge.follow.planes import LIVE_PLANES, SEMITONES, TAKE_PLANES

WIDTH = 32


class Highest(torch.autograd.Function):
    """The maximum over the octaves. PyTorch's own is slow to differentiate in bfloat16."""

    @staticmethod
    def forward(context, note):
        highest = note.amax(1)
        context.save_for_backward(note, highest)
        return highest

    @staticmethod
    def backward(context, gradient):
        note, highest = context.saved_tensors
        return (note - highest[:, None]).sign_().add_(1).mul_(gradient[:, None])


class Tower(nn.Module):
    def __init__(self, planes):
        super().__init__()
        self.note = nn.Linear(len(OFFSETS) * planes, WIDTH)
        self.register = nn.Parameter(torch.zeros(OCTAVES, 12, WIDTH))
        self.chord = nn.Linear(12 * WIDTH, WIDTH)
        self.note2, self.down, self.across = (nn.Linear(WIDTH, WIDTH) for _ in range(3))
        self.whole, self.chord2 = (nn.Linear(2 * WIDTH, WIDTH) for _ in range(2))
        self.note_out = nn.Linear(WIDTH, 2)
        self.chord_out = nn.Linear(WIDTH, PER_CLASS)
        self.whole_out = nn.Linear(2 * WIDTH, OVERALL + 2)

    def forward(self, planes):
        count = len(planes)
        padded = pad(planes, (0, 0, 0, 1)).view(torch.int16).numpy()  # numpy gathers faster, but knows no bfloat16
        near = torch.from_numpy(padded.take(GATHER, axis=1)).view(planes.dtype)
        note = self.note(near.view(count, OCTAVES, 12, -1))
        note = relu(note + self.register.to(note.dtype))
        pitch_class = Highest.apply(note)
        # The circle is unrolled into the weights, which is much quicker to differentiate than a gather of the data.
        unrolled = self.chord.weight.view(WIDTH, 12, WIDTH)[:, np.argsort(CIRCLE, axis=1)].transpose(0, 1)
        chord = pitch_class.flatten(1) @ unrolled.reshape(12 * WIDTH, -1).T
        chord = relu(chord.view(count, 12, WIDTH) + self.chord.bias.to(chord.dtype))
        whole = relu(self.whole(torch.cat([pitch_class.mean(1), chord.mean(1)], 1)))
        note = relu(self.note2(note) + self.down(chord)[:, None])
        chord = relu(self.chord2(torch.cat([chord, Highest.apply(note)], 2)) + self.across(whole)[:, None])
        per_note = self.note_out(note).view(count, NOTES, 2)
        overall = self.whole_out(torch.cat([whole, chord.mean(1)], 1))
        folded = per_note[:, :FOLD, 0] + pad(per_note[:, FOLD:, 0], (0, 2 * FOLD - NOTES))
        parts = [self.chord_out(chord).flatten(1), folded, overall[:, :OVERALL], per_note[..., 1], overall[:, OVERALL:]]
        return torch.cat(parts, 1)


def towers():
    return nn.ModuleDict({"live": Tower(LIVE_PLANES), "take": Tower(TAKE_PLANES)})


def export(model, target):
    """Write the weights in the product's form, and check that it computes the same with them."""
    state = {name: value.numpy() for name, value in model.state_dict().items()}
    np.savez(target, **{n: np.ascontiguousarray(v.T if "weight" in n else v, "f2") for n, v in state.items()})
    planes = torch.rand(3, SEMITONES, LIVE_PLANES) / 4
    theirs = network._tower(network._weights.__wrapped__("live", target), planes.numpy())
    np.testing.assert_allclose(theirs, model["live"](planes).detach().numpy(), atol=0.1, rtol=0.05)
