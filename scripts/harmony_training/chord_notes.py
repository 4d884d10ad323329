"""Trains the network that tells notes from overtones: python -m scripts.harmony_training.chord_notes

All of its sound is made here, from sines: chords on instruments with random overtones, in random rooms, some of them
through a driven amplifier. It needs torch, and about a minute of one core.
"""

import random

import numpy as np
import torch

from bridge.listen.chords.notes import NOTES, WINDOW, neighbourhoods, peaks_of, semitones
from bridge.listen.chroma import RATE
from scripts.harmony_training.fit import fit_odds, network, save

INSTRUMENTS, FRAMES, BATCH, EPOCHS = 60, 500, 1024, 3  # frames for each instrument and round
ROUNDS = 4
HIDDEN = (96, 48)
SPARE = 2048  # samples, so that a note can start at any phase
CHORDS = (
    *[(0, 4, 7), (0, 3, 7)] * 5,
    *[(0, 4, 7, 10), (0, 3, 7, 10)] * 2,
    *[(0, 4, 7, 11), (0, 7), (0,), (0, 5, 7), (0, 3, 6)],
)

TURNS = np.arange(WINDOW, dtype=np.float32) * (2 * np.pi / RATE)

dice, noise = random.Random(0), np.random.default_rng(0)


def instrument():
    """(notes, samples): plucked or struck at some place along the string, and heard through a body and a room."""
    fall, pluck, rough = dice.uniform(0.2, 2.2), dice.uniform(0.07, 0.35), dice.uniform(0.2, 0.9)
    stiffness, dull_hz, thin_hz = 10 ** dice.uniform(-5.5, -3.5), dice.uniform(800, 6000), dice.uniform(20, 220)
    number, time_s = np.arange(1, 25), np.arange(WINDOW + SPARE, dtype=np.float32) / RATE
    tones = []
    for note in NOTES:
        hz = 440 * 2 ** ((note - 69 + dice.gauss(0, 0.06)) / 12) * number * np.sqrt(1 + stiffness * number**2)
        size = number**-fall * (0.15 + abs(np.sin(np.pi * pluck * number))) * noise.lognormal(0, rough, len(hz))
        size *= (hz < 4000) / (1 + (hz / dull_hz) ** 2) / (1 + (thin_hz / hz) ** 2)
        phases = (2 * np.pi * hz[:, None]).astype(np.float32) * time_s + noise.random((len(hz), 1), np.float32) * 7
        tones.append((size / np.linalg.norm(size)).astype(np.float32) @ np.sin(phases))
    return np.array(tones)


def voicing():
    """Keys, as a guitarist or a pianist might take them, with a bass or a tune at times."""
    root, steps = dice.randrange(12), dice.choice(CHORDS)
    lowest = dice.randint(38, 55)
    keys = [lowest + (root + (dice.choice(steps) if dice.random() < 0.25 else 0) - lowest) % 12]
    for _ in range(dice.randint(2, 5)):
        above = [k for k in range(keys[-1] + (4 if keys[-1] < 48 else 2), keys[-1] + 13) if (k - root) % 12 in steps]
        keys.append(dice.choice([above[0], above[0], *above[:3]]))
    if dice.random() < 0.25:
        keys = dice.sample(keys, dice.randint(1, len(keys)))
    keys += [min(keys) - 12] * (dice.random() < 0.2) + [dice.randint(58, 86)] * (dice.random() < 0.25)
    return [key - NOTES[0] for key in keys if NOTES[0] <= key <= NOTES[-1]]


def examples(tones):
    """The surroundings of each peak, and whether it is a note."""
    sound, played = np.zeros((FRAMES, WINDOW), np.float32), np.zeros((FRAMES, len(NOTES)), np.float32)
    for frame, notes in zip(sound, played, strict=True):
        for key in voicing():
            start, notes[key] = dice.randrange(SPARE), 1
            frame += dice.lognormvariate(0, 0.8) * tones[key, start : start + WINDOW]
        frame /= frame.std() + 1e-6
        for _ in range(dice.randrange(4)):  # the body, the room and the mains have pitches of their own
            frame += 10 ** dice.uniform(-2.3, -1.2) * np.sin(TURNS * 80 * 2 ** dice.uniform(-0.7, 2.2))
        if dice.random() < 0.2:
            frame[:] = np.tanh(dice.uniform(0.3, 3) * frame + dice.uniform(0, 0.4))
        if dice.random() < 0.3:  # struck within the frame
            frame[: dice.randrange(WINDOW // 2)] *= dice.random()
    sound += noise.standard_normal(WINDOW, np.float32) * 10 ** noise.uniform(-2.5, 0, (FRAMES, 1)).astype(np.float32)
    heard = semitones(*peaks_of(0.05 * sound)[:2], 0.0)
    heard *= noise.lognormal(0, 0.2, heard.shape)
    where, around = neighbourhoods(heard)
    return around.astype(np.float16), played[where]


def main():
    made = [examples(tones) for tones in (instrument() for _ in range(INSTRUMENTS)) for _ in range(ROUNDS)]
    around, played = (torch.from_numpy(np.concatenate(part)) for part in zip(*made, strict=True))
    model = network(around.shape[1], *HIDDEN)
    fit_odds(model, around, played, BATCH, EPOCHS)
    save("chord_notes", model)


if __name__ == "__main__":
    main()
