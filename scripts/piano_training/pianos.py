"""A new piano for every clip: a sampled one with its partials and tuning changed, or one made of sines."""

from functools import cache

import numpy as np
from scipy import fft

from bridge.listen.piano.spectra import RATE

from .banks import PITCHES, SAMPLES

BLOCK = 250  # samples
BLOW = 2400  # samples, over which a note's level is measured
TIME = np.arange(SAMPLES, dtype="f4") / RATE
LAYERS_AT = (52, 92)  # velocities at which the next layer begins


def hz_of(pitch):
    return 440 * 2 ** ((pitch - 69) / 12)


def unit(audio):
    return (audio / (np.sqrt(np.mean(audio**2)) + 1e-12)).astype("f4")


def thump(dice, corner_hz, decay_s):
    """Wood and felt: a hammer, a key or a damper."""
    size = RATE // 4
    hz = fft.rfftfreq(size, 1 / RATE)
    noise = fft.irfft(fft.rfft(dice.normal(0, 1, size)) * hz / (hz + 60) / (1 + (hz / corner_hz) ** 1.5))
    wave = noise * np.exp(-TIME[:size] / decay_s) * np.linspace(1, 0, size)
    return (wave / wave[:BLOW].std()).astype("f4")


@cache
def _bank(file):
    return fft.rfft(np.load(file) * np.minimum(1, (TIME[-1] - TIME) / 0.3))


class Piano:
    """`file` is a bank, or None for sines."""

    def __init__(self, dice, file):
        self.dice, self.file, self._notes = dice, file, {}
        self.stretch = dice.uniform(-0.1, 0.15) if file else dice.uniform(0, 0.4)  # semitones, at the top
        self.untuned, self.uneven_db = dice.uniform(0, 0.05), dice.uniform(1, 6)
        self.shift, self.treble_db = dice.integers(-4, 5), dice.uniform(-12, -3)
        self.thumps = [thump(dice, dice.uniform(150, 1200), dice.uniform(0.015, 0.09)) for _ in range(4)]
        self.thump_db = dice.uniform(-36, -14) if file else dice.uniform(-26, -10)
        self.stiffness, self.spot = np.exp(dice.normal(0.1, 0.45)), dice.uniform(0.1, 0.14)
        self.bright, self.decay = np.exp(dice.normal(0, 0.35)), np.exp(dice.normal(0, 0.35))
        self.unison, self.board_hz = 10 ** dice.uniform(-3.6, -2.6), dice.uniform(60, 200)
        self.tilt_db, self.sour = dice.normal(0, 1.5), dice.choice([0, 0.15, 0.6], p=[0.4, 0.45, 0.15])
        self.phantoms = 10 ** dice.uniform(-2.3, -1.1)

    def note(self, pitch, velocity):
        """At the same level whatever the velocity, which only gives the colour."""
        key = pitch, int(np.searchsorted(LAYERS_AT, velocity))
        if key not in self._notes:
            tuned = pitch + self.stretch * ((pitch - 64) / 44) ** 3 + self.dice.normal(0, self.untuned)
            wave = (self._sampled if self.file else self._sines)(tuned, key[1])
            wave /= wave[:BLOW].std()
            knock = self.thumps[pitch % 4] * 10 ** ((self.thump_db + max(0, pitch - 72) / 3) / 20)
            wave[: len(knock)] += knock
            level_db = self.treble_db * max(0, pitch - 76) / 32 + self.dice.normal(0, 0.7)
            self._notes[key] = wave * np.float32(10 ** (level_db / 20) / wave[:BLOW].std())
        return self._notes[key]

    def _sampled(self, pitch, layer):
        dice = self.dice
        source = int(np.clip(round(pitch) + self.shift + dice.integers(-1, 2), PITCHES[0], PITCHES[-1]))
        spectrum = _bank(self.file)[layer, source - PITCHES[0]]
        lines = np.arange(len(spectrum))
        knots = np.arange(0, lines[-1] + 1, hz_of(source) * SAMPLES / RATE)
        slope_db = (self.tilt_db + dice.normal(0, 0.8)) * np.log2(np.clip(np.arange(len(knots)), 1, 16))

        def string(size):
            gains = 10 ** ((dice.normal(0, self.uneven_db, len(knots)) + slope_db) / 20)
            wave = fft.irfft(spectrum * np.interp(lines, knots, gains).astype("f4"), size)[:SAMPLES]
            return np.pad(wave, (0, SAMPLES - len(wave)))

        wanted = round(SAMPLES * 2 ** ((source - pitch) / 12))
        size = min(fft.next_fast_len(wanted), fft.prev_fast_len(wanted), key=lambda n: abs(n - wanted))
        wave = string(size)
        if dice.random() < self.sour:  # one string of the unison has slipped by a few cents
            other = fft.next_fast_len(size + 1) if size < wanted else fft.prev_fast_len(size - 1)
            wave += string(other) * np.float32(dice.uniform(0.15, 0.6))
        return wave

    def _sines(self, pitch, layer):
        dice, first = self.dice, hz_of(pitch)
        stiffness = self.stiffness * (np.exp(0.088 * pitch - 13.2) + np.exp(-0.07 * pitch - 7.2))
        k = np.arange(1, 49)
        hz = first * k * np.sqrt((1 + stiffness * k**2) / (1 + stiffness))
        k, hz = k[hz < 7800], hz[hz < 7800]
        felt_hz = self.bright * (450, 800, 1400)[layer] * (first / 260) ** 0.35
        size = (0.12 + np.abs(np.sin(np.pi * k * self.spot))) * k**-0.6 / (1 + (hz / felt_hz) ** 2.2)
        size *= hz**3 / (hz**3 + self.board_hz**3) * 10 ** (dice.normal(0, 2 + self.uneven_db / 2, len(k)) / 20)
        loss = self.decay * (0.7 + (hz / 260) ** 0.75) * np.exp(dice.normal(0, 0.4, len(k)))
        # A prompt sound and an aftersound, a little apart, so that each partial beats.
        size = np.r_[size, size * dice.uniform(0.1, 0.6, len(k))] * np.exp(2j * np.pi * dice.random(2 * len(k)))
        hz = np.r_[hz, hz * (1 + dice.normal(0, self.unison) + dice.normal(0, 2e-4, len(k)))]
        pole = (2j * np.pi * hz - np.r_[loss * 1.4, loss * 0.35]) / RATE
        blocks = size * np.exp(np.outer(np.arange(0, SAMPLES, BLOCK), pole))
        wave = (blocks.astype("c8") @ np.exp(np.outer(pole, np.arange(BLOCK))).astype("c8")).imag.ravel()
        # A string that is struck hard also stretches, which sounds at the sums of its partials.
        stretch = np.gradient(wave**2)
        wave += stretch * np.float32(self.phantoms * (1 + layer) * wave[:BLOW].std() / stretch[:BLOW].std())
        return wave * np.minimum(1, TIME / np.float32(0.002 + 0.6 / first))
