"""A small piano of stiff strings, written apart from those that the transcriber was trained on, and a waltz for it."""

from functools import cache

import numpy as np
import soundfile

RATE = 22050
RING_S = 3.0
DAMPER_S = 0.04


def waltz():
    """(start_s, length_s, pitch, velocity): four bars and a last chord; 8 s."""
    beat_s, notes = 0.45, []
    left = [(33, (57, 60, 64)), (38, (57, 62, 65)), (28, (56, 59, 62)), (40, (56, 62, 64))]
    tune = [(76, 2), (72, 1), (74, 1), (76, 1), (81, 1), (77, 3), (76, 1), (74, 1), (69, 1)]
    tune += [(71, 1), (74, 1), (77, 1), (80, 1), (83, 1), (86, 1), (88, 2), (83, 2), (80, 2)]
    for bar, (bass, chord) in enumerate(left):
        notes.append((0.3 + 3 * bar * beat_s, 0.9 * beat_s, bass, 78))
        notes += [(0.3 + (3 * bar + beat) * beat_s, 0.6 * beat_s, pitch, 54) for beat in (1, 2) for pitch in chord]
    now = 0.3
    for i, (pitch, halves) in enumerate(tune):
        notes.append((now, 0.45 * halves * beat_s, pitch, 72 + 2 * i))
        now += halves * beat_s / 2
    return sorted(notes + [(now, 1.6, pitch, 80) for pitch in (45, 60, 64, 81)])


def play(notes, cents=0.0):
    audio = np.zeros(round((max(start + length for start, length, _, _ in notes) + 0.7) * RATE))
    for start_s, length_s, pitch, velocity in notes:
        wave = _string(pitch + cents / 100)[: round((length_s + 6 * DAMPER_S) * RATE)]
        damping = np.exp(-np.maximum(np.arange(len(wave)) / RATE - length_s, 0) / DAMPER_S)
        audio[round(start_s * RATE) :][: len(wave)] += wave * damping * 0.08 * (velocity / 100) ** 2
    return audio + np.random.default_rng(0).normal(0, 3e-5, len(audio))


def record(path, audio):
    soundfile.write(path, audio, RATE, "FLOAT")
    return path


@cache
def _string(pitch):
    dice, t = np.random.default_rng(round(pitch)), np.arange(round(RING_S * RATE), dtype=np.float32) / RATE
    stiffness, wave = 1e-4 * 2 ** (max(pitch - 43, 0) / 9), np.zeros(len(t))
    for k in range(1, 31):
        hz = 440 * 2 ** ((pitch - 69) / 12) * k * (1 + stiffness * (k * k - 1)) ** 0.5
        if hz < 7000:
            size = (0.2 + abs(np.sin(0.39 * k))) / k**0.8 / (1 + (hz / 1500) ** 2) / (1 + (90 / hz) ** 3)
            decay = 0.75 * np.exp(-t * (1.5 + hz / 250)) + 0.25 * np.exp(-t * (0.4 + hz / 1200))
            wave += size * decay * np.sin(2 * np.pi * hz * t + dice.uniform(0, 6))
    knock = np.convolve(dice.normal(0, 0.04, len(t)), np.hanning(20), "same") * np.exp(-t / 0.02)
    return (wave / wave[: RATE // 8].std() + knock) * np.minimum(t / 0.003, 1)
