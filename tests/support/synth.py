"""A quick plucked-string synth, for the tests and the demo's recordings."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

RATE = 44100
RING_S = 4.0  # no note sounds for longer
DAMPING_S = 0.03  # how long a finger takes to stop a string


class Note(NamedTuple):
    start_s: float
    length_s: float
    pitch: float  # MIDI
    velocity: float = 0.8  # 0 to 1


class Timbre(NamedTuple):
    pluck: float  # where the string is plucked, as a share of its length
    rolloff: float  # partial k has amplitude k ** -rolloff
    decay_s: float  # of the fundamental; higher partials die sooner
    stiffness: float  # stretches the partials
    drive: float = 0.0  # of an amplifier, which hears all strings at once


TIMBRES = {
    "steel": Timbre(0.18, 1.0, 1.3, 4e-5),
    "nylon": Timbre(0.27, 1.5, 0.9, 1e-5),
    "electric": Timbre(0.12, 0.9, 2.0, 2e-5),
    "driven": Timbre(0.14, 1.1, 2.2, 2e-5, drive=10.0),
}


def render(notes, seconds, timbre="steel", noise=2e-4, seed=0):
    """Mono float32 at RATE. `noise` is the RMS of the hiss underneath."""
    sound = TIMBRES[timbre]
    audio = np.zeros(round(seconds * RATE), np.float32)
    for note in notes:
        start = round(note.start_s * RATE)
        tone = _string(round(note.pitch, 2), sound)[: round((note.length_s + DAMPING_S) * RATE)]
        left = np.arange(len(tone), 0, -1, dtype=np.float32)
        tone = tone * np.minimum(left / (DAMPING_S * RATE), 1) * note.velocity
        room = audio[start : start + len(tone)]
        room += tone[: len(room)]
    if sound.drive:
        audio = 0.3 * np.tanh(sound.drive * audio)
    return audio + noise * np.random.default_rng(seed).standard_normal(len(audio), np.float32)


@lru_cache(maxsize=128)
def _string(pitch, timbre):
    rng = np.random.default_rng(round(pitch * 100))
    t = np.arange(round(RING_S * RATE), dtype=np.float32) / RATE
    tone = np.zeros_like(t)
    for k in range(1, 15):
        hz = 440 * 2 ** ((pitch - 69) / 12) * k * (1 + timbre.stiffness * k * k) ** 0.5
        if hz < 8000:
            size = float(abs(np.sin(np.pi * k * timbre.pluck))) * k**-timbre.rolloff
            fade = np.exp(-t * ((0.75 + 0.25 * k) / timbre.decay_s))
            tone += size * fade * np.sin(2 * np.pi * float(hz) * t + rng.uniform(0, 2 * np.pi))
    tone *= 0.2 / np.abs(tone).max()
    pick = 0.02 * rng.standard_normal(len(t), np.float32) * np.exp(-t / 0.004)
    return (tone + pick) * np.minimum(t / 0.002, 1)
