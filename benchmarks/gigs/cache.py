"""A gig's files, and what is made from them. Each stage is kept on disk until its source or its code changes."""

import hashlib
import json
import os
import pickle
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from bridge.ear.batch import analyse_file
from bridge.ear.frame import HOP, Frames
from bridge.follow.database import Hints
from bridge.follow.features import layers
from bridge.follow.features.extractor import Extractor
from bridge.setlist import store
from bridge.setlist.load import load_setlist
from bridge.songs import learn

FOLDER = store.folder().with_name("stagebridge-gigs")
PACKAGE = Path(layers.__file__).parents[2]
# What each stage adds to the one before it. A bare name is in the folder of weights.
STAGES = {
    "frames": [PACKAGE.parent / "patches/stagebridge-frames~.pd"],
    "summaries": [
        *(PACKAGE / f"follow/features/{name}.py" for name in ("noise_floor", "planes", "note_network", "context")),
        "notes.npz",
    ],
    "features": [*(PACKAGE / f"follow/features/{name}.py" for name in ("match_network", "extractor")), "match.npz"],
    "studied": [PACKAGE / "follow/features/pulse.py", PACKAGE / "songs/learn.py"],
}


@dataclass(frozen=True)
class Gig:
    """SUITE/SONG-SCENE.json has the truth, and beside it lie the setlist (.yaml) and the sound (.flac)."""

    path: Path
    weights: str = ""  # a folder, in place of the shipped ones

    @property
    def bench(self):
        return self.path.parents[1]

    @property
    def suite(self):
        return self.path.parent.name

    @property
    def song(self):
        return self.path.stem.rpartition("-")[0]

    @property
    def scene(self):
        return self.path.stem.rpartition("-")[2]

    def truth(self):
        return json.loads(self.path.read_text())

    def songs(self):
        """The setlist's songs, and their databases."""
        os.environ[layers.TRIAL_WEIGHTS] = self.weights
        songs = load_setlist(self.path.with_suffix(".yaml")).songs
        return songs, [_database(song) for song in songs]

    def features(self):
        """The features of the frames, and each frame's length in seconds."""
        os.environ[layers.TRIAL_WEIGHTS] = self.weights
        audio = self.path.with_suffix(".flac")

        def summaries():
            frames = frames_of(audio)
            return Extractor().summarise(frames), HOP / float(frames.rate[0])

        def features():
            summarised, frame_s = _kept("summaries", audio, summaries)
            return Extractor().features(*summarised), frame_s

        return _kept("features", audio, features)


def find(folders):
    paths = (path for folder in folders for path in sorted(folder.rglob("*.json")))
    return [Gig(path) for path in paths if path.with_suffix(".yaml").exists()]


def frames_of(audio):
    return Frames(_kept("frames", audio, lambda: np.array(analyse_file(audio).values)))


_databases = {}


def _database(song):
    def studied(take):
        spans = {label.section: (label.start_s, label.end_s) for label in take.labels}
        spans = [spans.get(section.name) for section in song.sections]
        make = lambda: learn.study(learn.Recording(frames_of(take.file), spans), song.transpose)  # noqa: E731
        return _kept("studied", take.file, make, (spans, song.transpose))

    if (name := (layers.weights_folder(), song.transpose, *(take.file for take in song.takes))) not in _databases:
        _databases[name] = learn.combine([studied(take) for take in song.takes])
    hints = tuple(Hints(s.threshold, s.repeats, s.optional, s.open_ended, s.by_hand) for s in song.sections)
    return replace(_databases[name], hints=hints, pinned=song.pinned)


@cache
def _code(stage, weights):
    stages = list(STAGES)[: list(STAGES).index(stage) + 1]
    return hashlib.sha256(
        b"".join((weights / path).read_bytes() for name in stages for path in STAGES[name])
    ).hexdigest()[:12]


def _kept(stage, source, make, options=()):
    state = source.stat()
    name = hashlib.sha256(repr((str(source.resolve()), state.st_size, state.st_mtime_ns, options)).encode())
    path = FOLDER / f"{stage}-{_code(stage, layers.weights_folder())}" / name.hexdigest()[:24]
    if path.exists():
        return pickle.loads(path.read_bytes())
    made, draft = make(), path.with_suffix(f".{os.getpid()}")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft.write_bytes(pickle.dumps(made))
    draft.replace(path)
    return made
