"""Drums and a bass that play along with a performance, and a hall with a crowd in it."""

import numpy as np

from tests.support.synth import RATE, Note, render


def _rms(audio):
    return np.sqrt(np.mean(audio**2))


def under(audio, other, db):
    """`other` mixed in, so many dB below `audio`."""
    return audio + np.resize(other, len(audio)) * (_rms(audio) / _rms(other) * 10 ** (-db / 20))


def rhythm_section(night, song):
    """Kick, snare and hi-hat on the night's beats, and a bass on the lowest note of each beat, equally loud."""
    dice, t = np.random.default_rng(7), np.arange(RATE // 4) / RATE
    kick = 3 * np.sin(2 * np.pi * (50 * t + 2.5 * (1 - np.exp(-t / 0.015)))) * np.exp(-t / 0.07)
    snare = (dice.normal(0, 1, len(t)) + np.sin(2 * np.pi * 190 * t)) * np.exp(-t / 0.06)
    hat = np.diff(dice.normal(0, 0.3, len(t) + 1)) * np.exp(-t / 0.025)
    drums, bass = np.zeros(int((night.seconds + 1) * RATE)), []
    for played in night.sections:
        beats, beat_s = np.linspace(played.start_s, played.end_s, int(song.part(played.section).beats), False, True)
        for number, at in enumerate(beats):
            for start_s, hit in ((at, hat + (snare if number % 2 else kick)), (at + beat_s / 2, hat)):
                drums[int(start_s * RATE) :][: len(t)] += hit
            if pitches := [pitch for start, _, pitch, _ in night.notes if at - 0.05 < start < at + beat_s - 0.05]:
                bass.append(Note(at, 0.9 * beat_s, 28 + (round(min(pitches)) - 28) % 12, 0.9))
    return under(drums, render(bass, night.seconds + 1, "nylon", 0, 0), 0)


def hall(audio, seconds=1.6):
    """As much reverberation as direct sound."""
    tail = np.random.default_rng(3).normal(0, 1, int(seconds * RATE)) * np.geomspace(1, 1e-3, int(seconds * RATE))
    tail[: RATE // 50] = 0
    size = 1 << (len(audio) + len(tail)).bit_length()
    return under(audio, np.fft.irfft(np.fft.rfft(audio, size) * np.fft.rfft(tail, size))[: len(audio)], 0)


def talk(seconds, seed=0):
    """Syllables: a gliding buzz through two moving vowel resonances."""
    dice, syllables = np.random.default_rng(seed), []
    voice = dice.uniform(100, 220)
    while sum(map(len, syllables)) < seconds * RATE:
        t = np.linspace(0, 1, int(dice.uniform(0.1, 0.3) * RATE))
        hz = voice * 2 ** (dice.normal(0, 0.15) + dice.normal(0, 0.25) * t)
        partials = np.arange(1, 20)[:, None]
        vowel = sum(1 / (1 + ((partials * hz - dice.uniform(*band)) / 120) ** 2) for band in ((300, 800), (900, 2300)))
        buzz = (vowel * np.sin(2 * np.pi * partials * np.cumsum(hz) / RATE)).sum(axis=0) * np.sin(np.pi * t)
        syllables += [buzz, dice.normal(0, 0.05, int(dice.uniform(0.02, 0.15) * RATE))]
    return 0.1 * np.concatenate(syllables)[: int(seconds * RATE)]


def crowd(seconds):
    return sum(talk(min(seconds, 7), seed) for seed in range(6))
