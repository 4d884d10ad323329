"""Builds, trains and saves the networks that bridge/listen/layers.py runs."""

from itertools import pairwise

import numpy as np
import torch

from bridge.listen.layers import weights_of

torch.set_num_threads(1)


def network(*sizes):
    torch.manual_seed(0)
    layers = [part for pair in pairwise((*sizes, 1)) for part in (torch.nn.Linear(*pair), torch.nn.ReLU())]
    return torch.nn.Sequential(*layers[:-1])


def fit(networks, loss_of, examples, batch, epochs, decay=0.01):
    """`loss_of` is given the numbers of a batch of examples."""
    optimiser = torch.optim.AdamW([p for each in networks for p in each.parameters()], weight_decay=decay)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, total_steps=epochs * (examples // batch + 1))
    for epoch in range(epochs):
        losses = []
        for rows in torch.randperm(examples).split(batch):
            optimiser.zero_grad()
            (loss := loss_of(rows)).backward()
            optimiser.step()
            schedule.step()
            losses.append(loss.item())
        print(f"epoch {epoch + 1}: loss {np.mean(losses):.4f}")


def fit_odds(model, inputs, wanted, batch, epochs, decay=0.01):
    def loss_of(rows):
        return torch.nn.functional.binary_cross_entropy_with_logits(model(inputs[rows].float())[:, 0], wanted[rows])

    fit([model], loss_of, len(wanted), batch, epochs, decay)


def save(name, model):
    arrays = [np.vstack([layer.weight.detach().T, layer.bias.detach()]).astype(np.float16) for layer in model[::2]]
    np.savez_compressed(weights_of(name), *arrays)
