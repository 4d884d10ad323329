"""Single notes of an exactly known pitch, and what a stage does to them."""

import numpy as np

from bridge.listen import Tuner

RATE = 16000


def hz_of(midi, cents=0.0):
    return 440 * 2 ** ((midi - 69 + cents / 100) / 12)


def sine(hz, seconds=1.5, amplitude=0.3, rate=RATE):
    return amplitude * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate)


def pluck(hz, seconds=1.5, stiffness=0.0, lowest=1, seed=0, rate=RATE):
    """A string whose first partial is at `hz`, even where `lowest` leaves that out."""
    rng = np.random.default_rng(seed)
    t, place = np.arange(round(seconds * rate)) / rate, rng.uniform(0.1, 0.22)
    sound = np.zeros(len(t))
    for k in range(lowest, 25):
        partial_hz = k * hz * np.sqrt((1 + stiffness * k**2) / (1 + stiffness))
        if partial_hz < 0.45 * rate:
            amplitude = abs(np.sin(np.pi * k * place)) / k * rng.uniform(0.5, 1)
            sound += amplitude * np.exp(-t * (0.8 + 0.25 * k)) * np.sin(2 * np.pi * (partial_hz * t + rng.random()))
    return 0.4 * sound / np.abs(sound).max() * np.minimum(t / 0.002, 1)


def distorted(sound, drive=20):
    """Clipped unevenly, as by a valve, at four times the rate so that little folds back."""
    fine = 4 * np.fft.irfft(np.fft.rfft(sound), 4 * len(sound))
    clipped = np.tanh(drive * fine / np.abs(fine).max() + 0.3) - np.tanh(0.3)
    return 0.3 / 4 * np.fft.irfft(np.fft.rfft(clipped)[: len(sound) // 2 + 1], len(sound))


def in_hall(sound, decay_s=1.8, seed=0, rate=RATE):
    """The echo has twice the energy of the direct sound, and falls by 60 dB in `decay_s`."""
    t = np.arange(round(decay_s * rate)) / rate
    echo = np.random.default_rng(seed).normal(size=len(t)) * 1000 ** (-t / decay_s) * (t > 0.015)
    echo *= np.sqrt(2 / np.sum(echo**2))
    echo[0] = 1
    size = 1 << (len(sound) + len(echo)).bit_length()
    return 0.5 * np.fft.irfft(np.fft.rfft(sound, size) * np.fft.rfft(echo, size))[: len(sound)]


def noise(samples, slope=1, seed=0, rate=RATE):
    """With an RMS of 1. A slope of 0 is white, 1 pink and 2 brown."""
    bins = np.fft.rfft(np.random.default_rng(seed).normal(size=samples))
    sound = np.fft.irfft(bins * np.maximum(np.fft.rfftfreq(samples, 1 / rate), 20) ** (-slope / 2), samples)
    return sound / sound.std()


def noisy(sound, below_db=10, slope=1, seed=0):
    return sound + noise(len(sound), slope, seed) * sound.std() * 10 ** (-below_db / 20)


def on_stage(sound, seed=0):
    return noisy(in_hall(distorted(sound), seed=seed), seed=seed + 1000)


def shown(sound):
    """What a live tuner shows after every 10 ms."""
    tuner = Tuner()
    return [tuner.hear(sound[at : at + RATE // 100]) for at in range(0, len(sound), RATE // 100)]
