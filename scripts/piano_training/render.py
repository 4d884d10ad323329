"""Clips with their notes: python -m scripts.piano_training.render BANKS FOLDER FIRST_SEED LAST_SEED [BANK]"""

import sys
from functools import cache
from pathlib import Path

import numpy as np
import soxr
from scipy import fft

from bridge.listen.piano.spectra import RATE, frame_count, frame_levels, loudness, planes

from .compose import compose
from .pianos import TIME, Piano, thump, unit
from .speech import RATE as SPEECH_RATE
from .speech import talk

SECONDS = 30
SIZE = SECONDS * RATE
# "tim" is left out, to judge the network on a piano that it has not heard.
SHARES = {"musescore": 0.36, "fluid": 0.22, "gmbank": 0.08, "electric": 0.04, "fm": 0.02, "sines": 0.28}
NO_PIANO = 0.035  # share of the clips
UNDAMPED_FROM = 90  # the top keys have no dampers


def add(track, wave, start_s):
    room = track[max(0, round(start_s * RATE)) :][: len(wave)]
    room += wave[: len(room)]


def perform(dice, piano, notes):
    """The sound, and each note's level in dB."""
    track, damper_s = np.zeros(SIZE, "f4"), 10 ** dice.uniform(-1.7, -0.95)
    levels_db = (notes[:, 3] - 80) * dice.uniform(0.25, 0.42)
    clatter = 10 ** (dice.uniform(-50, -24) / 20)
    for (start, end, pitch, velocity), level_db in zip(notes, levels_db, strict=True):
        fall_s = 0.3 if pitch >= UNDAMPED_FROM else damper_s * 2 ** ((60 - pitch) / 40)
        again = notes[(notes[:, 2] == pitch) & (notes[:, 0] == end)]
        fall_s = dice.uniform(0.005, 0.04) if len(again) else fall_s
        held = round((end - start) * RATE)
        wave = piano.note(int(pitch), velocity)[: held + round(7 * fall_s * RATE)] * np.float32(10 ** (level_db / 20))
        wave[held:] *= np.exp(-TIME[: len(wave[held:])] / np.float32(fall_s))
        add(track, wave, start)
        add(track, piano.thumps[dice.integers(4)] * np.float32(clatter * dice.random()), end + dice.uniform(0, 0.05))
    return track, levels_db


def response(dice, hz, depth_db):
    knots = np.linspace(np.log(30), np.log(8000), dice.integers(4, 30))
    return np.exp(np.interp(np.log(hz + 1), knots, dice.normal(0, depth_db / 8.7, len(knots))))


def room(dice, audio):
    """Through a room and a microphone. Gives the sound and the gain in dB."""
    size = 2 * RATE
    hz = fft.rfftfreq(size, 1 / RATE)
    echo = np.zeros(size)
    if dice.random() < 0.85:
        seconds, noise = np.exp(dice.uniform(np.log(0.25), np.log(2.4))), dice.normal(0, 1, size)
        low = fft.irfft(fft.rfft(noise) / (1 + (hz / 1500) ** 2))
        fade = -6.9 * TIME[:size] / seconds
        echo = (low * np.exp(fade) + (noise - low) * np.exp(fade * 1.7)) * (TIME[:size] > dice.uniform(0.002, 0.025))
        echo *= 1 + dice.uniform(0, 4) * np.exp(-TIME[:size] / 0.03)  # the lid and the nearest walls
        echo *= 10 ** (dice.uniform(-20, 5) / 20) / np.linalg.norm(echo)
    echo[0] = 1
    colour = response(dice, hz, dice.uniform(1, 4)) * ((hz + 50) / 500) ** dice.normal(-0.05, 0.3)
    colour *= hz**2 / (hz**2 + np.exp(dice.uniform(3, 5.2)) ** 2) / np.sqrt(1 + (hz / dice.uniform(2500, 14000)) ** 6)
    least = fft.irfft(np.log(colour + 1e-4))  # minimum phase, so that nothing sounds before its time
    least[1 : size // 2] *= 2
    least[size // 2 + 1 :] = 0
    echo = fft.irfft(fft.rfft(echo) * np.exp(fft.rfft(least))).astype("f4")
    heard = fft.irfft(fft.rfft(audio, SIZE + size) * fft.rfft(echo, SIZE + size))[:SIZE]
    return heard, 20 * np.log10((heard.std() + 1e-9) / (audio.std() + 1e-9))


def hiss(dice):
    hz = fft.rfftfreq(SIZE // 4, 1 / RATE)
    colour = response(dice, hz, 3) * (hz + dice.uniform(5, 100)) ** -dice.uniform(-0.1, 1.2)
    noise = unit(fft.irfft(fft.rfft(dice.normal(0, 1, SIZE // 4)) * colour))
    if dice.random() < 0.25:
        turns = 2 * np.pi * dice.choice([50, 60]) * np.arange(SIZE // 4) / RATE
        noise += sum(dice.exponential(1.5 / k) * np.sin(k * turns) for k in range(1, 6))
    return np.tile(unit(noise), 4)


@cache
def speech(seed):
    return soxr.resample(talk(np.random.default_rng(seed), 8 * SPEECH_RATE), SPEECH_RATE, RATE)


def bustle(dice, talking):
    """Knocks, clicks, claps and talk."""
    track = np.zeros(SIZE, "f4")
    for start in dice.uniform(0, SECONDS, dice.integers(3, 40)):
        add(track, thump(dice, 10 ** dice.uniform(1.8, 4), 10 ** dice.uniform(-3, -0.8)) * dice.random(), start)
    for start in dice.uniform(0, SECONDS, talking):
        add(track, soxr.resample(speech(dice.integers(20)), RATE, RATE * dice.uniform(0.8, 1.2)), start)
    return track


def clip(dice, banks, name=None):
    """The sound, and its notes with their level in dB as the fourth column."""
    if not name and dice.random() < NO_PIANO:
        audio = room(dice, bustle(dice, dice.integers(4)))[0] * (dice.random() < 0.7)
        return audio + hiss(dice) * np.float32(10 ** dice.uniform(-3, 0)), np.zeros((0, 4))
    name = name or dice.choice(list(SHARES), p=list(SHARES.values()))
    notes = compose(dice, SECONDS)
    if dice.random() < 0.08:  # a few notes, with silence between
        notes = notes[dice.random(len(notes)) < 0.1]
    audio, notes[:, 3] = perform(dice, Piano(dice, None if name == "sines" else banks / f"{name}.npy"), notes)
    if dice.random() < 0.2:
        audio += bustle(dice, dice.choice([0, 0, 2])) * np.float32(audio.std() * 10 ** dice.uniform(-1.6, -0.5))
    audio, gain_db = room(dice, audio)
    notes[:, 3] += gain_db
    if dice.random() < 0.06:
        limit = np.abs(audio).max() * dice.uniform(0.3, 0.9)
        audio = np.clip(audio, -limit, limit)
    return audio + hiss(dice) * np.float32(audio.std() * 10 ** (dice.uniform(-65, -22) / 20)), notes


def main(banks, folder, first, last, name=None):
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(first, last + 1):
        dice = np.random.default_rng(seed)
        audio, notes = clip(dice, banks, name)
        louder_db = dice.uniform(-6, 12)  # a clip may be a long recording's quiet part
        level = loudness(frame_levels(audio)) * 10 ** (louder_db / 20)
        notes[:, 3] -= 20 * np.log10(level)
        cents = float(np.clip(4 * round(dice.normal(0, 1.6)), -16, 16))
        heard = planes(audio, 0, frame_count(audio), level, cents)
        np.savez(folder / f"{seed}.npz", planes=(heard * 255 + 0.5).astype("u1"), notes=notes)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]), *sys.argv[5:])
