"""Plays a night at the real follower, through real Pd, and compares its cues with the truth."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import soundfile

from bridge.ear.batch import analyse_file
from bridge.ear.frame import FRAME_S, Frames
from bridge.follow.database import Hints
from bridge.follow.follower import Follower
from bridge.songs.learn import Recording, learn
from tests.support.music import take
from tests.support.synth import RATE

_learned = {}


def frames_of(audio):
    with tempfile.TemporaryDirectory() as folder:
        soundfile.write(path := Path(folder, "night.wav"), audio / max(1, np.abs(audio).max()), RATE, "FLOAT")
        return analyse_file(path)


def recording(performance):
    return Recording(frames_of(performance.audio()), [(s.start_s, s.end_s) for s in performance.sections])


def database(song, hints=None):
    """`hints` maps a section's name to its Hints."""
    if repr(song) not in _learned:
        _learned[repr(song)] = learn([recording(take(song))])
    return replace(_learned[repr(song)], hints=tuple((hints or {}).get(name, Hints()) for name in song.form))


@dataclass
class Followed:
    beliefs: list
    cues: list  # (song, section, time_s)

    @property
    def sections(self):
        return [section for _, section, _ in self.cues]

    def at(self, time_s):
        return next(belief for belief in self.beliefs if belief.time_s >= time_s)

    def errors(self, night):
        """Seconds from each section's start to its cue. The cues must be exactly the sections played."""
        assert [cue[:2] for cue in self.cues] == [played[:2] for played in night.sections]
        return np.array([cue[2] - played.start_s for cue, played in zip(self.cues, night.sections, strict=True)])


def follow(songs, sound, databases=None, commands=(), skip=lambda count: False):
    """`sound` is audio or frames, and `commands` are (time_s, method, *arguments) for the follower."""
    follower, followed = Follower(databases or [database(song) for song in songs]), Followed([], [])
    waiting = sorted(commands)
    for count, values in enumerate((sound if isinstance(sound, Frames) else frames_of(sound)).values, 1):
        while waiting and waiting[0][0] <= count * FRAME_S:
            _, method, *arguments = waiting.pop(0)
            getattr(follower, method)(*arguments)
        if not skip(count):
            followed.beliefs.append(belief := follower.hear(Frames(values), count * FRAME_S))
            if entry := belief.entered:
                followed.cues.append((songs[entry.song].name, songs[entry.song].form[entry.section], belief.time_s))
    return followed
