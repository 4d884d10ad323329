"""Large libraries of four-minute songs, for benchmarks/speed.py.

Ten songs are composed at random and learned through Pd. The others are those ten in other keys and with their sections
in another order, made from the databases: as costly to search as real ones, and far quicker to make.
"""

import os
from dataclasses import replace

import numpy as np
import yaml

from bridge.follow.features.match_network import OUTLINE, OUTLINE_PER_CLASS, lowering
from bridge.follow.search.outline import STEP
from bridge.setlist import store
from bridge.setlist.databases import load_databases
from bridge.setlist.load import load_setlist
from tests.support.music import write_take
from tests.support.score import CHORDS, Part, Song, strum

COMPOSED = 10
FORM = [f"{part} {turn}" for turn in (1, 2, 3) for part in ("verse", "pre-chorus", "chorus", "tag", "bridge")]
SECTION_BARS = 8  # 15 sections of them at 120 BPM last four minutes


def tune(dice, beats):
    scale = 52 + dice.integers(12) + np.array([0, 2, 4, 5, 7, 9, 11, 12, 14, 16])
    return Part(tuple((i / 2, 0.5, int(dice.choice(scale)), 0.8) for i in range(2 * beats)), beats)


def compose(number):
    dice = np.random.default_rng(number)
    parts = {}
    for name in dict.fromkeys(section[:-2] for section in FORM):
        chords = " ".join(dice.choice(list(CHORDS), SECTION_BARS))
        parts[name] = strum(chords) if dice.random() < 0.5 else tune(dice, 4 * SECTION_BARS)
    return Song(f"Song {number}", 120, parts, tuple(FORM))


def variant(database, number):
    """The song in another key and, once the keys are used up, in another order."""
    keys = database.keys[:, lowering(number % 12)]
    steps = database.outline[:, lowering(number % 12, OUTLINE_PER_CLASS, OUTLINE)]
    turn = int(database.starts[number // 12])
    return replace(database, keys=np.roll(keys, turn, axis=0), outline=np.roll(steps, turn // STEP, axis=0))


def write_setlist(path, entries, **top_level):
    path.write_text(yaml.safe_dump({"name": path.stem, **top_level, "songs": entries}, sort_keys=False))
    return path


def build(folder, count):
    """The setlist entries of `count` songs, whose databases are stored already."""
    os.environ[store.OVERRIDE] = str(folder / "cache")
    takes = []
    for number in range(COMPOSED):
        stem = f"takes/song-{number}"
        there = (folder / f"{stem}.txt").exists()
        takes.append({"file": f"{stem}.wav", "labels": f"{stem}.txt"} if there else write_take(folder, compose(number)))
    entries = [{"name": f"Song {n}", "takes": [dict(takes[n % COMPOSED])]} for n in range(count)]
    learned = load_databases(load_setlist(write_setlist(folder / "composed.yaml", entries[:COMPOSED])))
    songs = load_setlist(write_setlist(folder / "all.yaml", entries)).songs
    for number, song in list(enumerate(songs))[COMPOSED:]:
        store.write(song, store.fingerprint(song), variant(learned[number % COMPOSED], number // COMPOSED))
    return entries
