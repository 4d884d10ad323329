"""Chooses settings by the gigs' loss, on all of them or with one suite or song left out at a time."""

import math
from dataclasses import fields, replace

STEP = 1.3  # by which a setting is raised and lowered; a small chance moves by much more
GAIN = 0.004  # of the loss: a smaller gain is taken for chance


def neighbours(settings, name):
    value = getattr(settings, name)
    factor = STEP ** (1 + max(-math.log10(value) - 0.5, 0))
    if name == "threshold":
        factor = 1.08
    return [replace(settings, **{name: float(f"{value * by:.2g}")}) for by in (factor, 1 / factor)]


def loss(scores, kept=lambda gig: True):
    return sum(score.loss for score in scores if kept(score.gig))


def descend(settings, names, play_all, say):
    """One setting at a time, for as long as the loss falls. Also gives the scores of all that was tried."""
    tried = {settings: play_all(settings)}
    for name in names or [field.name for field in fields(settings)]:
        for direction in (0, 1):
            moved = False
            while (trial := neighbours(settings, name)[direction]) not in tried:
                tried[trial] = play_all(trial)
                say(f"{name} {getattr(trial, name)}: {loss(tried[trial]):.1f} against {loss(tried[settings]):.1f}")
                if loss(tried[trial]) > (1 - GAIN) * loss(tried[settings]):
                    break
                settings, moved = trial, True
            if moved:
                break
    return settings, tried


def left_out(tried, group_of):
    """For each group, its scores under the tried settings that suit all other groups best."""
    for group in dict.fromkeys(group_of(score.gig) for score in next(iter(tried.values()))):
        best = min(tried, key=lambda settings: loss(tried[settings], lambda gig: group_of(gig) != group))  # noqa: B023
        yield group, [score for score in tried[best] if group_of(score.gig) == group]
