"""Songs made of random vectors, for testing the follower's parts with no sound and no network."""

import numpy as np

from bridge.follow.database import SongDatabase, packed
from bridge.follow.features.activity import Activity
from bridge.follow.features.match_network import OUTLINE, SIZE, STYLES
from bridge.follow.search.outline import STEP, unit

SECTION = 240  # frames
NOTE = 12
MUSIC = Activity(1.0, 0.0, 0.0, 0.0, True, False)


def song(seed, form="abc", hints=()):
    """Sections with the same letter are the same."""
    dice, notes = np.random.default_rng(seed), SECTION // NOTE
    keys = {part: dice.choice([-1.0, 1.0], (notes, SIZE)) for part in sorted(set(form))}
    outlines = {part: unit(dice.normal(0, 1, (notes, OUTLINE))) for part in sorted(set(form))}
    return SongDatabase(
        starts=np.arange(len(form) + 1) * SECTION,
        keys=packed(np.concatenate([keys[part] for part in form]).repeat(NOTE, axis=0)),
        outline=packed(np.concatenate([outlines[part] for part in form]).repeat(NOTE // STEP, axis=0)),
        pulse=np.zeros(len(form) * SECTION, "f4"),
        sounding=np.ones(len(form) * SECTION, bool),
        alike=np.array([[a == b for a in form] for b in form]),
        clarity=np.ones(len(form), "f4"),
        offset_s=0.0,
        bpm=120.0,
        hints=hints,
    )


def heard(database, frame):
    """The query and the outline of a player at this frame. Each key gives about half a nat, for or against."""
    key = database.keys[frame].astype("f4") / 127
    fit = (key - database.keys.mean(axis=0) / 127) * 0.6 / SIZE
    return np.tile(fit, (STYLES, 1)).astype("f4"), database.outline[frame // STEP].astype("f4") / 127
