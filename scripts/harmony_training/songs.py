"""Composes songs of random form, and draws each as the spectrum that a recording of it would have."""

import random

import numpy as np

from bridge.listen.chroma import HOP_S, KEYS, LOWEST, Spectrum, rises, smooth

# i is an intro, o an outro, s a solo over another section's chords, and p a short lead-in.
FORMS = """
iABABCBo iABABsBo iApBApBCBo ABABCBB AABABB AABA AABAsBA iAAAAo AABBAABB AABBCC ABACA
BABACB iABiABCBo ABCABC ABCDABCD ABCDE iABCABCo ABAB iAsABo ABABo iABABCAB ABCBo
"""
PHRASINGS = ("aaaa", "aaab", "abab", "abab", "abac", "aabb", "aabc", "abcd", "abcd", "abca")
STYLES = ("strum", "strum", "arpeggio", "riff", "riff", "tune", "tune", "line")
SCALE = (0, 2, 4, 5, 7, 9, 11)
BLUES = (0, 0, 0, 0, 3, 3, 0, 0, 4, 3, 0, 4)
SECTION_S, LONGEST_S = (3.5, 44), 190


def pitch(degree):
    return 12 * (degree // 7) + SCALE[degree % 7]


def rhythm(beats, density, dice):
    """(beat, beats) of each note in a bar."""
    starts = [0, *(n / 2 for n in range(1, 2 * beats) if dice.random() < density * (1 - 0.3 * (n % 2)))]
    return [(start, end - start) for start, end in zip(starts, [*starts[1:], beats], strict=True)]


def tune(root, low, beats, density, dice):
    degree, notes = low + (root + dice.choice((0, 2, 4))) % 7, []
    for at, length in rhythm(beats, density, dice):
        notes.append((at, length, pitch(degree), 1.2))
        degree += dice.choice((-3, -2, -1, -1, 0, 1, 1, 2, 3))
    return notes


def bar(root, manner, beats, dice):
    """(beat, beats, semitones over the key's low tonic, loudness) for each note."""
    style, pattern, shape, density = manner
    chord = [pitch(root + step) for step in shape]
    if style == "strum":
        strokes = [(at, length, chord[dice.choice((0, 0, 1, 2)) :][: dice.choice((3, 5, 5))]) for at, length in pattern]
        return [(at + 0.02 * n, length, key, 0.6) for at, length, keys in strokes for n, key in enumerate(keys)]
    if style == "arpeggio":
        return [(n / 2, min(2, beats - n / 2), chord[(0, 1, 2, 3, 4, 3, 2, 1)[n]], 0.8) for n in range(2 * beats)]
    if style in ("riff", "line"):
        return tune(root, 0 if style == "riff" else 10, beats, density, dice)
    backing = [(at, length, key, 0.5) for at, length in pattern for key in chord[1:4]]
    return [(0, beats, chord[0], 0.9), *backing, *tune(root, 14, beats, density, dice)]


def new_manner(beats, dice):
    shape = dice.choice([(0, 4, 7, 9, 11), (0, 2, 4, 7, 9), (0, 4, 6, 9, 11), (0, 7, 9, 11, 14), (4, 7, 9, 11, 14)])
    return dice.choice(STYLES), rhythm(beats, dice.uniform(0.2, 1), dice), shape, dice.uniform(0.4, 1.2)


def plan(bars, dice):
    """(root, name) for each bar. Bars of one name have the same notes."""
    if bars == 12 and dice.random() < 0.4:
        return [(root, root) for root in BLUES]
    size, hold, phrasing = max(bars // dice.choice((4, 4, 4, 2)), 1), dice.choice((1, 1, 2, 4)), dice.choice(PHRASINGS)
    roots = {letter: [dice.choice((0, 0, 1, 2, 3, 3, 4, 4, 5, 5)) for _ in range(size)] for letter in "abcd"}
    places = [(phrasing[n // size % 4], n % size) for n in range(bars)]
    return [(roots[letter][n // hold], (letter, n)) for letter, n in places]


def compose(dice):
    """(start_s, length_s, key, loudness) for each note, and the sections' starts with the last one's end."""
    form = list(dice.choice(FORMS.split()))
    for _ in range(dice.choice((0, 0, 1, 2))):
        place = dice.randrange(1, len(form))
        form[place : place + dice.randrange(2)] = dice.choice(["", *"ABCD"])
    beats, key, beat_s = dice.choice((3, 4, 4, 4, 4)), dice.randint(36, 50), 60 / dice.uniform(66, 170)
    usual = dice.choice((4, 4, 4, 8, 8, 8, 8, 12, 16))  # bars
    uneven, alike = dice.choice((0, 0.3, 0.7)), dice.choice((0, 0.4, 1))  # chances of another length, and of one manner
    freedom, rubato, slips = dice.choice((0, 0, 0.1, 0.4, 1)), dice.choice((0.004, 0.01, 0.02, 0.06)), dice.random() / 8
    manner, music, written = new_manner(beats, dice), {}, {}
    for name in sorted({*form, "A", "B"}):
        bars = dice.choice((4, 6, 8, 8, 10, 12, 16)) if dice.random() < uneven else usual
        bars = dice.choice((2, 4, 4, 4, 8)) if name in "iop" else bars
        own = manner if dice.random() < alike else new_manner(beats, dice)
        music[name] = name, plan(bars, dice), own, dice.choice((0, 0, 0, 0, 0, 2, 5, -2)), dice.lognormvariate(0, 0.2)
        source, chords, *rest = music[dice.choice("AAB") if name > "B" else name]
        if name in "io" and dice.random() < 0.5:
            music[name] = source, chords[: max(len(chords) // 2, 2)], *rest
        elif name == "s" or (own is not manner and dice.random() < 0.12):
            music[name] = name, chords, (dice.choice(("line", "tune")), *own[1:]) if name == "s" else own, *rest[1:]
    now, notes, edges, sway, drift = 0.0, [], [0.0], 0.0, dice.gauss(0, 0.006)
    for name in form:
        source, chords, own, shift, loud = music[name]
        own = new_manner(beats, dice) if dice.random() < 0.1 * freedom else own
        beat_s, loud = beat_s * (1 + drift), loud * dice.lognormvariate(0, 0.1)
        for number, (root, label) in enumerate(chords, 1):
            played, last = written.setdefault((source, label), bar(root, own, beats, dice)), number == len(chords)
            if dice.random() < freedom + 0.15 * last:
                played = bar(root, own, beats, dice)
            sway = 0.6 * sway + dice.gauss(0, rubato)
            step_s = beat_s * (1 + sway + 2 * rubato * last)
            for at, length, step, weight in played:
                if dice.random() > slips:
                    slip = dice.choice((-2, -1, 1, 2)) * (dice.random() < slips / 2)
                    at_s = max(now + at * step_s + dice.gauss(0, 0.015), 0)
                    notes.append((at_s, length * step_s, key + shift + step + slip, loud * weight))
            now += beats * step_s
        edges.append(now)
    if dice.random() < 0.4:
        ring_s = dice.uniform(1, 4)
        notes += [(now, ring_s, key + step, 0.8) for step in (0, 7, 12, 16)]
        edges[-1] += ring_s
    return notes, np.array(edges), beat_s


def spectrum(notes, length_s, beat_s, noise):
    frames, decay_s, ring = round(length_s / HOP_S), 10 ** noise.uniform(-0.5, 0.6), noise.uniform(0.7, 1.3)
    power, fade = np.zeros((frames, KEYS), np.float32), np.exp(-2 * np.arange(frames) * HOP_S / decay_s)
    struck = np.zeros((frames, 1), np.float32)
    for (start_s, note_s, key, loud), touch in zip(notes, noise.lognormal(0, 0.3, len(notes)), strict=True):
        first = round(start_s / HOP_S)
        cells = power[first : first + round(ring * note_s / HOP_S) + 3, min(max(key - LOWEST, 0), KEYS - 1)]
        cells += (loud * touch) ** 2 * fade[: len(cells)]
        struck[first : first + 2] += 0.002 * loud
    fall, timbre = noise.uniform(0.5, 2), np.zeros((KEYS, KEYS), np.float32)
    for number in range(1, 13):
        sizes = number**-fall * noise.lognormal(0, 0.5, (KEYS, 1))
        timbre += np.eye(KEYS, k=round(12 * np.log2(number))) * sizes**2
    leak = np.interp(range(KEYS), (15, 50), (0.5, 0.02))[:, None] * (np.eye(KEYS, k=1) + np.eye(KEYS, k=-1))
    if noise.random() < 0.2:  # drums
        struck[np.arange(0, frames - 1, beat_s / HOP_S).astype(int)] += noise.uniform(0.05, 0.5)
    power = power @ (timbre @ (np.eye(KEYS) + leak)).astype(np.float32) + struck + 10 ** noise.uniform(-5, -2.5)
    power *= np.exp(noise.standard_normal(power.shape, np.float32) * np.float32(0.3))
    quick = np.float32(0.05) * np.sqrt(smooth(power, 3))
    return Spectrum(smooth(quick, 3), rises(quick), 0.0, length_s)


def song(seed):
    """A spectrum, and its sections' edges in seconds."""
    dice = random.Random(seed)
    while True:
        notes, edges, beat_s = compose(dice)
        if edges[-1] < LONGEST_S and SECTION_S[0] < np.diff(edges).min() and np.diff(edges).max() < SECTION_S[1]:
            return spectrum(notes, edges[-1], beat_s, np.random.default_rng(seed)), edges
