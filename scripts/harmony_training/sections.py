"""Trains the three networks behind `sections`: python -m scripts.harmony_training.sections

The first gives the odds of a boundary at each step. The others score spans and pairs of spans, and are trained together
so that the true division is the likeliest of all. It needs torch, and about three minutes of one core and 3 GB.
"""

import numpy as np
import torch

from bridge.listen.layers import judge
from bridge.listen.sections.repeats import STEP_S
from bridge.listen.sections.seams import study, with_neighbours
from bridge.listen.sections.spans import REACH, list_spans
from scripts.harmony_training.fit import fit, fit_odds, network, save
from scripts.harmony_training.songs import song

SONGS = 800
NEAR = 5  # steps within which a candidate stands for a boundary


def example(seed):
    spectrum, edges = song(seed)
    return study(spectrum.pitches, spectrum.onsets), edges / STEP_S


def train_seams(songs):
    clues = torch.from_numpy(np.vstack([with_neighbours(piece.clues).astype(np.float16) for piece, _ in songs]))
    away = [np.abs(np.arange(len(piece.clues))[:, None] - edges[1:-1]).min(axis=1) for piece, edges in songs]
    wanted = torch.from_numpy(np.exp(-((np.concatenate(away) / 1.2) ** 2)).astype(np.float32))
    model = network(clues.shape[1], 32, 16)
    fit_odds(model, clues, wanted, 1024, 5, decay=0.5)
    save("seams", model)


def choices(piece, edges):
    """A song's spans, and the cells of its true division. None if the candidates miss a boundary."""
    spans = list_spans(piece, judge("seams", with_neighbours(piece.clues)))
    away = np.abs(spans.cuts[:, None] - edges)
    chosen = np.unique(away.argmin(axis=0)[away.min(axis=0) <= NEAR])
    ends, reaches = chosen[1:], np.diff(chosen) - 1
    if len(chosen) < len(edges) - 1 or reaches.max() >= REACH or not spans.allowed[ends, reaches].all():
        return None
    return *map(torch.from_numpy, (spans.allowed, spans.clues, spans.pairs.astype(np.float16))), ends, reaches


def surprise(batch, span_model, pair_model):
    """The mean of minus the log of each true division's chance."""
    spans = [span_model(clues)[..., 0] - 1e4 * ~allowed for allowed, clues, *_ in batch]
    pairs = [pair_model(song[2].float())[..., 0] for song in batch]
    true = sum(
        span[ends, reaches].sum() + pair[ends[1:], reaches[1:], reaches[:-1]].sum()
        for span, pair, (*_, ends, reaches) in zip(spans, pairs, batch, strict=True)
    )
    lengths = [len(span) for span in spans]
    spans, pairs = (torch.nn.utils.rnn.pad_sequence(scores).unbind() for scores in (spans, pairs))
    totals = [torch.full((len(batch), REACH), -1e4)] * REACH
    for end in range(1, len(spans)):
        ways = (torch.stack(totals[: -REACH - 1 : -1], dim=1) + pairs[end]).logsumexp(dim=2)
        totals.append(spans[end] + ways * (torch.arange(REACH) != end - 1))
    return (sum(totals[REACH + length - 2][n].logsumexp(dim=0) for n, length in enumerate(lengths)) - true) / len(batch)


def train_spans(songs):
    usable = [found for piece, edges in songs if (found := choices(piece, edges))]
    print(f"{len(usable)} of {len(songs)} songs have their boundaries among the candidates")
    models = network(usable[0][1].shape[-1], 32, 16), network(usable[0][2].shape[-1])
    fit(models, lambda rows: surprise([usable[n] for n in rows], *models), len(usable), 12, 10, decay=0.2)
    save("spans", models[0])
    save("span_pairs", models[1])


def main():
    songs = [example(seed) for seed in range(SONGS)]
    train_seams(songs)
    train_spans(songs)


if __name__ == "__main__":
    main()
