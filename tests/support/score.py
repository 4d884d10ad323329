"""A small notation for composing songs, and a player who performs them with human faults."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import soundfile
import soxr

from tests.support.synth import RATE, Note, render

CHORDS = {
    "A": (45, 52, 57, 61, 64),
    "Am": (45, 52, 57, 60, 64),
    "B7": (47, 51, 57, 59, 66),
    "Bm": (47, 54, 59, 62, 66),
    "C": (48, 52, 55, 60, 64),
    "D": (50, 57, 62, 66),
    "Dm": (50, 57, 62, 65),
    "E": (40, 47, 52, 56, 59, 64),
    "Em": (40, 47, 52, 55, 59, 64),
    "F": (41, 48, 53, 57, 60, 65),
    "F#m": (42, 49, 54, 57, 61, 66),
    "G": (43, 47, 50, 55, 59, 67),
}
STRING_GAP_BEATS = 0.015  # between one string and the next in a strum


class Part(NamedTuple):
    """Notes as (beat, beats, pitch, velocity). `a + b` sounds both at once."""

    notes: tuple
    beats: float

    def __add__(self, other):
        return Part(self.notes + other.notes, max(self.beats, other.beats))


def melody(text, step=0.5, velocity=0.8):
    """One word a step: a note (`F#4`), notes together (`E2+B2`), a hold (`-`) or a rest (`.`). `|` is ignored."""
    words = text.replace("|", " ").split()
    notes = []
    for i, word in enumerate(words):
        if word not in "-.":
            held = next((n for n, later in enumerate(words[i + 1 :]) if later != "-"), len(words) - i - 1)
            notes += [(i * step, (held + 1) * step, _pitch(name), velocity) for name in word.split("+")]
    return Part(tuple(notes), len(words) * step)


def strum(chords, pattern="D-DU-UDU", velocity=0.5):
    """The pattern once for each chord, a letter an eighth note: `D`own, `U`p or `-` to let ring."""
    notes = []
    for bar, name in enumerate(chords.split()):
        for stroke in re.finditer(r"[DU]-*", pattern):
            down = stroke[0][0] == "D"
            beat = (bar * len(pattern) + stroke.start()) / 2
            for i, pitch in enumerate(CHORDS[name] if down else CHORDS[name][:-5:-1]):
                late = i * STRING_GAP_BEATS
                notes.append((beat + late, len(stroke[0]) / 2 - late, pitch, velocity * (1 if down else 0.7)))
    return Part(tuple(notes), len(chords.split()) * len(pattern) / 2)


def _pitch(name):
    letter, accidental, octave = re.fullmatch(r"([A-G])([#b]?)(\d)", name).groups()
    return 12 * (int(octave) + 1) + "C D EF G A B".index(letter) + {"#": 1, "b": -1, "": 0}[accidental]


@dataclass(frozen=True)
class Song:
    """Section "chorus 2" plays the part "chorus 2" if there is one, else the part "chorus"."""

    name: str
    bpm: float
    parts: dict
    form: tuple

    def part(self, section):
        return self.parts.get(section) or self.parts[section.rstrip("0123456789 ")]


class Played(NamedTuple):
    song: str
    section: str
    start_s: float
    end_s: float


@dataclass
class Performance:
    """Built up by chaining: `Performance().rest(1).play(song, tempo=1.1).rest(2).write(path)`."""

    timbre: str = "steel"
    seed: int = 0
    seconds: float = 0.0
    notes: list = field(default_factory=list)
    sections: list = field(default_factory=list)  # the truth, as Played
    improvised: list = field(default_factory=list)  # (start_s, end_s)

    def __post_init__(self):
        self._rng = np.random.default_rng(self.seed)

    def play(self, song, order=None, tempo=1.0, slips=0.0, jitter_s=0.0, rubato=0.0, transpose=0.0):
        """`slips` is the share of notes missed or wrong, and `rubato` the share by which the tempo sways."""
        beat_s = 60 / song.bpm / tempo
        for section in song.form if order is None else order:
            part = song.part(section)
            for beat, beats, pitch, velocity in part.notes:
                # The sway is nil at both ends, so sections start where the truth says.
                swayed = beat + rubato * part.beats / (2 * np.pi) * np.sin(2 * np.pi * beat / part.beats)
                late_s = self._rng.normal(0, jitter_s) if beat else 0.0
                if beat and self._rng.random() < slips:
                    if self._rng.random() < 0.5:
                        continue
                    pitch += int(self._rng.choice([-2, -1, 1, 2]))
                start_s = self.seconds + max(float(swayed) * beat_s + late_s, 0.0)
                loudness = velocity * self._rng.uniform(0.85, 1.1)
                self.notes.append(Note(start_s, beats * beat_s, pitch + transpose, loudness))
            self.sections.append(Played(song.name, section, self.seconds, self.seconds + part.beats * beat_s))
            self.seconds = self.sections[-1].end_s
        return self

    def rest(self, seconds):
        self.seconds += seconds
        return self

    def improvise(self, seconds, scale=(57, 60, 62, 64, 67, 69, 72, 74, 76), step_s=0.17):
        """Wanders up and down a scale."""
        end_s, degree = self.seconds + seconds, len(scale) // 2
        self.improvised.append((self.seconds, end_s))
        while self.seconds < end_s - step_s:
            length_s = min(step_s * int(self._rng.choice([1, 1, 1, 2, 3])), end_s - self.seconds)
            self.notes.append(Note(self.seconds, length_s, scale[degree], self._rng.uniform(0.6, 1.0)))
            degree = abs(degree + int(self._rng.choice([-2, -1, -1, 1, 1, 2])))
            degree = min(degree, 2 * (len(scale) - 1) - degree)
            self.seconds += length_s
        self.seconds = end_s
        return self

    def audio(self, noise=2e-4):
        return render(self.notes, self.seconds, self.timbre, noise, self.seed)

    def write(self, path, rate=RATE, **encoding):
        """A file of the kind that the name says. `encoding` goes to soundfile."""
        path.parent.mkdir(parents=True, exist_ok=True)
        audio = soxr.resample(self.audio(), RATE, rate).clip(-1, 1)
        with soundfile.SoundFile(path, "w", rate, 1, **encoding) as file:
            for start in range(0, len(audio), RATE):  # libsndfile's Ogg encoder crashes on one long write
                file.write(audio[start : start + RATE])
        return path

    def write_labels(self, path):
        """As Audacity exports them."""
        lines = [f"{played.start_s:.6f}\t{played.end_s:.6f}\t{played.section}\n" for played in self.sections]
        path.write_text("".join(lines), encoding="utf-8")
        return path
