"""Train the match network on pairs of performances of one piece.

The summed evidence along a stretch of a gig must be a log-likelihood ratio: high on the true path through the take,
and low a little early or late, on another beat of the piece, and on other pieces of its kind, key and tempo.
"""

import argparse
import itertools
from collections import defaultdict
from pathlib import Path

import numpy as np
import torch
from networks import NoteNetwork, export, match_network, optimise
from render import PERFORMANCES
from torch.nn.functional import normalize, pad, softplus

from bridge.follow.features import context
from bridge.follow.features import match_network as product
from bridge.follow.features.layers import Layers
from bridge.follow.features.match_network import OUTLINE, OUTLINE_PER_CLASS, SIZE, STYLES, lowering

BATCH = 5
TICKS = 24  # in a beat
LEAD_BEATS = 2  # before a gig's first: talk, applause or silence, which must match nothing
PREFIX_TICKS = (3, 6, 12)  # a cue is decided within these
DOUBLINGS = 3  # stretches of 1, 2, 4 and 8 beats are judged
SHIFTS = (-12, -8, -5, -3, 3, 5, 8, 12)  # frames early or late
LOG_ODDS = 2.5  # against a stretch being the true one
MOST_NATS = 9.0  # that a stretch can count for, as two pieces sometimes do share some bars
OUTLINE_PAR, OUTLINE_NATS = 0.5, 12.0  # the likeness that says nothing, and the nats for 1 more
KEY_PROFILE = np.array([3, 0, 1.5, 0, 2.5, 1.5, 0, 2.5, 0, 2, 0, 1])
HELD_OUT = 25  # one piece in so many


def summarised(path, notes):
    """A piece's performances through the note network, kept beside it."""
    kept = path.with_suffix(".summary")
    if not kept.exists():
        piece = dict(np.load(path))
        for i in range(PERFORMANCES):
            planes = torch.from_numpy(piece.pop(f"planes{i}"))
            chances = torch.cat([notes(part).sigmoid() for part in planes.bfloat16().split(256)])
            piece[f"summary{i}"] = context.summarise(planes.float().numpy(), chances.numpy())
        with kept.open("wb") as file:
            np.savez(file, **piece)
    return dict(np.load(kept))


def shuffled(dice, summary, beats, order, per_bar):
    """The performance with its bars in another order, so that the network learns not to judge a bar by the last one."""
    edges = np.searchsorted(beats, np.arange(len(order) + 1) * per_bar - 0.02)
    slots = [0]
    while len(slots) < len(order):
        goes_on = slots[-1] + 1 < len(order) and dice.random() < 0.5
        slots.append(slots[-1] + 1 if goes_on else dice.integers(len(order)))
    frames = [np.arange(edges[0]), *(np.arange(edges[slot], edges[slot + 1]) for slot in slots)]
    moved = [
        beats[part] + (new - old) * per_bar
        for part, (new, old) in zip(frames, [(0, 0), *enumerate(slots)], strict=True)
    ]
    return summary[np.concatenate(frames)], np.maximum.accumulate(np.concatenate(moved)), order[slots]


def performances(piece, dice):
    """Each is moved to C major, so that any two pieces are as hard to tell apart as two songs in one key."""
    notes = piece["notes0"][piece["notes0"][:, 3] != 3]
    profile = np.bincount(notes[:, 2].astype(int) % 12, notes[:, 1], 12)
    key = np.argmax([np.roll(profile, -k) @ KEY_PROFILE for k in range(12)]) - piece["transpose0"]
    per_bar = int(piece["beats_per_bar"])
    for i in range(PERFORMANCES):
        summary, beats, order = (piece[f"{name}{i}"] for name in ("summary", "beats", "order"))
        if not (is_take := i < PERFORMANCES - 1):
            summary, beats, order = shuffled(dice, summary, beats, order, per_bar)
        chroma, overall, gate = context.take_context(summary) if is_take else context.RunningMeans().context(summary)
        yield {
            "chroma": torch.from_numpy(np.roll(chroma, -(key + piece[f"transpose{i}"]), 1)).bfloat16().contiguous(),
            "overall": torch.from_numpy(overall).bfloat16(),
            "gate": torch.from_numpy(gate),
            "beats": beats,
            "plan": (order[:, None] * per_bar + np.arange(per_bar)).ravel(),  # its beats, in the piece
            "per_bar": per_bar,
            "player": int(piece[f"player{i}"]),
            "plays": str(piece[f"plays{i}"]),
        }


def load(folders, weights, left_out):
    """For training and for checking: each kind's pieces in order of tempo, each as its pairs of a gig and a take."""
    notes, taught, unseen = NoteNetwork(), defaultdict(list), defaultdict(list)
    notes.load_state_dict(torch.load(weights / "notes.pt"))
    with torch.no_grad():
        pieces = [(summarised(path, notes), int(path.stem)) for f in folders for path in sorted(f.glob("*.npz"))]
    for piece, seed in sorted(pieces, key=lambda row: float(row[0]["beat_s"])):
        played = list(performances(piece, np.random.default_rng(seed)))
        pairs = [(gig, take) for gig, take in itertools.product(played, played[:-1]) if gig is not take]
        if pairs := [pair for pair in pairs if left_out not in (pair[0]["player"], pair[1]["player"])]:
            (taught if seed % HELD_OUT else unseen)[str(piece["kind"])].append(pairs)
    return taught, unseen


def batch(dice, pieces):
    """Pairs of about one tempo."""
    first = np.clip(dice.integers(-10, len(pieces) - 10), 0, max(len(pieces) - 20, 0))
    chosen = dice.choice(np.arange(first, min(first + 20, len(pieces))), min(BATCH, len(pieces)), replace=False)
    return [pieces[i][dice.integers(len(pieces[i]))] for i in chosen]


def frames_at(performance, beats):
    return np.interp(beats, performance["beats"], np.arange(len(performance["beats"])))


def through(tower, performances, first_beat):
    """Each performance's vectors and pooled outlines, end to end, and where its frame 0 would lie in them."""
    spans = [slice(*frames_at(p, [first_beat, len(p["plan"]) + 0.5]).astype(int)) for p in performances]
    chromas, overall = tower.chroma.in_features, tower.overall.in_features
    rows = [
        (p["chroma"][s, :, :chromas], p["overall"][s, :overall], p["gate"][s])
        for p, s in zip(performances, spans, strict=True)
    ]
    chroma, overall, gate = (torch.cat(column) for column in zip(*rows, strict=True))
    vectors, outlines = tower(chroma, overall)
    origins = np.cumsum([0] + [s.stop - s.start for s in spans[:-1]]) - [s.start for s in spans]
    return vectors, outlines, gate, spans, origins


def outlines_at(outlines, frames):
    window = np.clip(frames[..., None] - np.arange(6), 0, len(outlines) - 1)
    return normalize(
        outlines.index_select(0, torch.from_numpy(window.ravel())).view(*window.shape, -1).mean(-2), dim=-1
    )


def doubled(x, beats, diagonal=True):
    """Sums of twice as many beats: along the diagonal of (..., gig beats, takes, take beats), or the last axis."""
    return x + (
        pad(x[..., beats:, :, beats:], (0, beats, 0, 0, 0, beats)) if diagonal else pad(x[..., beats:], (0, beats))
    )


def bounded(nats):
    return MOST_NATS * (nats / MOST_NATS).tanh()


def mean(x, weights):
    """For each style; `weights` start with that axis."""
    return (x * weights).flatten(1).sum(1) / (weights.flatten(1).sum(1) + 1e-6)


def losses(model, dice, pairs, first_notes):
    (gigs, takes), count = zip(*pairs, strict=True), len(pairs)
    query, gig_outlines, gate, spans, gig_origins = through(model["live"], gigs, -LEAD_BEATS)
    key, take_outlines, _, _, take_origins = through(model["take"], takes, -0.5)
    query, key = query * gate[:, None, None].bfloat16(), pad(key[:, 0, :-1].tanh(), (0, 1), value=1)
    rows, columns = LEAD_BEATS + max(len(gig["plan"]) for gig in gigs), max(len(take["plan"]) for take in takes)

    # Gigs and takes on one grid of ticks, so that every wrong path is in time with the gig.
    truth, ticks, paths = np.full((count, rows), -1), [], []
    for i, (gig, take, span) in enumerate(zip(gigs, takes, spans, strict=True)):
        truth[i, LEAD_BEATS : LEAD_BEATS + len(gig["plan"])] = gig["plan"]
        beats = gig["beats"][span]
        ticks.append(i * rows * TICKS + ((beats + LEAD_BEATS) * TICKS).astype(int).clip(0, rows * TICKS - 1))
        slot = beats.astype(int).clip(0, len(gig["plan"]) - 1)
        paths.append(take_origins[i] + frames_at(take, gig["plan"][slot] + beats - slot))
    ticks, path = torch.from_numpy(np.concatenate(ticks)), np.concatenate(paths).round().astype(int)
    by_tick = query.new_zeros(count * rows * TICKS, STYLES, SIZE).index_add(0, ticks, query)
    by_tick = by_tick.view(count * rows, TICKS, STYLES, SIZE).permute(2, 0, 1, 3)
    grid = (np.arange(columns * TICKS) + 0.5) / TICKS
    at = np.stack([o + frames_at(t, grid) for t, o in zip(takes, take_origins, strict=True)]).round().astype(int)
    at, other_key = at.clip(0, len(key) - 1), int(dice.choice([-5, -3, -2, -1, 1, 2, 3, 5]))
    keys = key.index_select(0, torch.from_numpy(at.ravel())).view(count * columns, TICKS, SIZE)
    keys = torch.cat([keys, keys.index_select(2, torch.from_numpy(lowering(other_key)))])
    sizes = np.diff((0, *PREFIX_TICKS, TICKS)).tolist()
    parts = [q.flatten(2) @ k.flatten(1).T for q, k in zip(by_tick.split(sizes, 2), keys.split(sizes, 1), strict=True)]
    scores = [s.view(STYLES, count, rows, 2 * count, columns) for s in itertools.accumulate(p.float() for p in parts)]

    truth, column = torch.from_numpy(truth), torch.arange(columns)
    per_bar, lengths = torch.tensor([g["per_bar"] for g in gigs]), torch.tensor([len(t["plan"]) for t in takes])
    literal = torch.tensor([float(gig["plays"] == take["plays"]) for gig, take in pairs])
    style = torch.stack([literal, 1 - 0.7 * literal])[:, :, None]
    own, mine = torch.arange(count), torch.eye(count, 2 * count)[:, None, :, None]
    downbeat = (truth % per_bar[:, None] == 0).float()
    in_bar = 0.3 + ((truth[..., None] - column) % per_bar[:, None, None] == 0)
    jumped = (truth > -1) & (pad(truth, (1, -1), value=-1) + 1 != truth) & (torch.arange(rows) > LEAD_BEATS)
    planned = (pad(truth, (1, -1)) + 1).clamp(0, columns - 1)

    def judged(score, beats, style, log_odds):
        """Whether it is this piece, where in it, and whether the player has just left the plan."""
        whole = (truth > -1) & (pad(truth[:, beats - 1 :], (0, beats - 1), value=-9) == truth + beats - 1)
        fits = column + beats <= lengths.repeat(2)[:, None]
        at_home = score[:, own, :, own].transpose(0, 1)
        true = at_home.gather(-1, truth.clamp(0).expand(len(score), -1, -1)[..., None])[..., 0]
        elsewhere = fits[:count, None] & (column != truth[..., None])
        share = fits * torch.tensor([1.0] * count + [0.5] * count)[:, None] * (1 - mine)
        share = share * in_bar[:, :, None]
        heard = (
            torch.arange(rows) + beats <= LEAD_BEATS + torch.tensor([len(g["plan"]) for g in gigs])[:, None]
        ) * style
        wrong = (softplus(bounded(score) - log_odds) * share).sum((-1, -2)) / (share.sum((-1, -2)) + 1e-6)
        whether = mean(softplus(log_odds - bounded(true)), whole * style) + np.exp(log_odds) * mean(wrong, heard)
        rivals = (at_home + (in_bar * elsewhere + 1e-20).log()).logsumexp(-1) - np.log(4)
        where = mean(softplus(bounded(rivals - true)), whole * style * (0.3 + downbeat))
        kept = at_home.gather(-1, planned.expand(len(score), -1, -1)[..., None])[..., 0]
        return whether.sum(), where.sum(), mean(softplus(bounded(kept - true)), (whole & jumped) * style).sum()

    totals = defaultdict(float)
    for score in scores[:-1]:
        whether, where, which = judged(score, 1, style, 0.0)
        totals["whether"] += first_notes * whether
        totals["where"] += 0.12 * where
        totals["which"] += 0.25 * which
    score = scores[-1]
    for step in range(DOUBLINGS + 1):
        if 2**step <= columns:
            whether, where, which = judged(score, 2**step, style, LOG_ODDS)
            totals["whether"] += (0.08, 0.12, 0.2, 0.25)[step] * whether
            totals["where"] += 0.12 * where
            totals["which"] += 0.15 * which * (step < 2)
            score = doubled(score, 2**step) if 2 ** (step + 1) <= columns else score

    shifted = torch.from_numpy((path + np.array((0, *SHIFTS))[:, None]).clip(0, len(key) - 1).T.ravel())
    along = torch.bmm(query, key.index_select(0, shifted).view(len(path), -1, SIZE).transpose(1, 2)).float()
    along = along.new_zeros(count * rows, *along.shape[1:]).index_add(0, ticks // TICKS, along)
    along = along.view(count, rows, STYLES, -1).permute(3, 2, 0, 1)
    for step in range(4):
        totals["when"] += 0.3 * mean(softplus(bounded(along[1:].logsumexp(0) - along[0])), (truth > -1) * style).sum()
        along = doubled(along, 2**step, diagonal=False)

    quarters = (np.arange(rows * 4) + 1) / 4 - LEAD_BEATS
    heard_at = np.stack([o + frames_at(g, quarters) for g, o in zip(gigs, gig_origins, strict=True)]).astype(int)
    known = outlines_at(take_outlines, at[:, TICKS // 4 - 1 :: TICKS // 4])
    known = torch.cat([known, known[..., lowering(other_key, OUTLINE_PER_CLASS, OUTLINE)]])
    likeness = outlines_at(gig_outlines, heard_at).view(count * rows, -1) @ known.view(2 * count * columns, -1).T / 4
    likeness = doubled(likeness.view(1, count, rows, 2 * count, columns), 1) / 2
    for beats in (2, 4):
        nats = OUTLINE_NATS * (likeness - OUTLINE_PAR) + 3.0
        totals["outline"] += 0.4 * judged(nats, beats, torch.ones(1, count, 1), 3.0)[0]
        likeness = doubled(likeness, beats) / 2
    return totals


def check_product(model, target, performance):
    """The product must compute the same with the exported weights."""
    chroma, overall = performance["chroma"][:200], performance["overall"][:200]
    given = context.Context(chroma.float().numpy(), overall.float().numpy(), np.ones(200, "f4"))
    theirs = product.keys(Layers(target, "take."), given)[0]
    np.testing.assert_allclose(theirs[:, :-1], model["take"](chroma, overall)[0][:, 0, :-1].float().tanh(), atol=0.15)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="of rendered pieces")
    parser.add_argument("--start", type=Path, required=True, help="the folder with notes.pt, and perhaps match.pt")
    parser.add_argument("--out", type=Path, required=True, help="the folder for match.npz")
    parser.add_argument("--steps", type=int, required=True)
    parser.add_argument("--rate", type=float, default=5e-3)
    parser.add_argument("--first-notes", type=float, default=0.0, help="weight of telling other music within a beat")
    parser.add_argument("--average", action="store_true", help="end half way back to the start, which holds up better")
    parser.add_argument("--leave-out", type=int, help="a player whose notes are not trained on")
    options = parser.parse_args()

    torch.manual_seed(0)
    torch.set_num_threads(1)
    (taught, unseen), model = load(options.folders, options.start, options.leave_out), match_network()
    if (options.start / "match.pt").exists():
        model.load_state_dict(torch.load(options.start / "match.pt"))
    started = {name: value.clone() for name, value in model.state_dict().items()}
    dice, kinds = np.random.default_rng(options.steps), sorted(taught)
    shares = np.array([len(taught[kind]) for kind in kinds], float)
    if "players" in kinds:
        shares[kinds.index("players")] = 0.8 * sum(len(taught[kind]) for kind in kinds if kind != "players")

    def loss_of_a_batch():
        return sum(
            losses(
                model, dice, batch(dice, taught[dice.choice(kinds, p=shares / shares.sum())]), options.first_notes
            ).values()
        )

    def report(step):
        fixed, trials = np.random.default_rng(0), {}
        for kind in sorted(unseen):
            trials[kind] = [losses(model, fixed, batch(fixed, unseen[kind]), options.first_notes) for _ in range(2)]
        by_kind = {kind: round(float(np.mean([sum(t.values()) for t in rows])), 2) for kind, rows in trials.items()}
        rows = list(itertools.chain(*trials.values()))
        print(step, by_kind, {name: round(float(np.mean([t[name] for t in rows])), 3) for name in rows[0]}, flush=True)
        export(model, options.out / "match.npz")

    optimise(model, options.steps, options.rate, loss_of_a_batch, report)
    if options.average:
        model.load_state_dict({name: (value + started[name]) / 2 for name, value in model.state_dict().items()})
        export(model, options.out / "match.npz")
    with torch.no_grad():
        check_product(model, options.out / "match.npz", taught[kinds[0]][0][0][1])


if __name__ == "__main__":
    main()
