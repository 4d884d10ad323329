"""What else is in the room: drums, a bass, a singer, a hall, a crowd, a phone, buzz and knocks."""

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


def singer(notes, seconds, seed=0):
    """A voice that slides into each note, misses it a little, and has vibrato."""
    dice, audio = np.random.default_rng(seed), np.zeros(int((seconds + 1) * RATE))
    for start_s, length_s, pitch, velocity in notes:
        t = np.arange(int(length_s * RATE)) / RATE
        bend = dice.normal(0, 0.15) - np.exp(-t / 0.05) + 0.3 * np.minimum(t / 0.4, 1) * np.sin(2 * np.pi * 5.5 * t)
        hz, partials = 440 * 2 ** ((pitch + bend - 69) / 12), np.arange(1, 11)[:, None]
        vowel = sum(
            1 / (1 + ((partials * hz[0] - dice.uniform(*band)) / 200) ** 2) for band in ((350, 750), (1e3, 2e3))
        )
        tone = ((vowel + 0.3 / partials) * np.sin(2 * np.pi * partials * np.cumsum(hz) / RATE)).sum(axis=0)
        audio[int(start_s * RATE) :][: len(t)] += 0.1 * velocity * tone * np.minimum(np.minimum(t, t[::-1]) / 0.04, 1)
    return audio[: int(seconds * RATE)] + dice.normal(0, 2e-4, int(seconds * RATE))


def phone(audio):
    """A rehearsal room, through a microphone with no bass."""
    hz = np.fft.rfftfreq(len(audio), 1 / RATE)
    return np.fft.irfft(np.fft.rfft(hall(audio, 0.5)) * hz**2 / (hz**2 + 250**2), len(audio))


def buzz(seconds):
    t = np.arange(RATE) / RATE
    return np.resize(sum(np.sin(2 * np.pi * 50 * k * t + k) / k**0.7 for k in range(1, 30)), int(seconds * RATE))


def hiss(seconds):
    return np.random.default_rng(4).normal(0, 1, int(seconds * RATE))


def applause(seconds):
    claps = np.random.default_rng(5).random(int(seconds * RATE)) < 60 / RATE
    return np.convolve(claps, np.geomspace(1, 0.01, 400), "same") * hiss(seconds)


def knocked(audio, times_s, hz=60, decay_s=0.03, peak=0.9):
    """A jack pushed in or a bump; or, higher and shorter, a stick."""
    t, audio = np.arange(int(6 * decay_s * RATE)) / RATE, audio.copy()
    for at_s in times_s:
        audio[int(at_s * RATE) :][: len(t)] += peak * np.exp(-t / decay_s) * np.cos(2 * np.pi * hz * t)
    return audio
