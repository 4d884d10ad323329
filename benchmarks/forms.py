"""Composes songs in many forms, with their labels, for `benchmarks.sections`: python -m benchmarks.forms FOLDER [SEED]

Each form is played three times, with its own key, tempo, metre, instrument and section lengths. All sections of a song
share one key. In a third of the songs they share one accompaniment too, so that only the chords and the tune change.
"""

import random
import sys
from pathlib import Path

import numpy as np

from benchmarks.sampled import record

FORMS = {
    "pop": "intro verse chorus verse chorus bridge chorus outro",
    "build": "intro verse pre-chorus chorus verse pre-chorus chorus bridge chorus",
    "hook": "chorus verse chorus verse solo chorus outro",
    "story": "verse verse chorus verse chorus chorus",
    "standard": "verse verse bridge verse solo bridge verse outro",
    "reel": "verse verse chorus chorus verse verse chorus chorus",
    "rondo": "verse bridge verse interlude verse outro",
    "ballad": "intro verse verse verse verse outro",
    "suite": "intro verse chorus bridge interlude outro",
}
BARS = {"intro": (2, 4, 4, 8), "outro": (2, 4, 4), "pre-chorus": (4, 4, 6), "bridge": (4, 6, 8, 8)}
USUAL_BARS = (8, 8, 8, 8, 10, 12, 16)
PHRASINGS = ("abcd", "abac", "abad", "abab", "aabc")  # of a section's pairs of bars, round and round
STYLES = ("strum", "arpeggio", "riff", "tune", "tune")
PROGRAMS = (0, 0, 4, 24, 25, 27, 29)
SCALE = (0, 2, 4, 5, 7, 9, 11)


def pitch(degree):
    return 12 * (degree // 7) + SCALE[degree % 7]


def rhythm(beats, dice, density):
    """(beat, beats) of each note in a bar."""
    starts = [0, *(eighth / 2 for eighth in range(1, 2 * beats) if dice.random() < density * (1 - 0.3 * (eighth % 2)))]
    return list(zip(starts, np.diff([*starts, beats]), strict=True))


def bar(root, style, pattern, beats, dice):
    """(beat, beats, semitones over the key's low tonic) for each note."""
    chord = [pitch(root + step) for step in (0, 4, 7, 9, 11)]
    if style == "strum":
        return [
            (at + 0.02 * i, length, key) for at, length in pattern for i, key in enumerate(chord[2 * (at % 1 > 0) :])
        ]
    if style == "arpeggio":
        return [(i / 2, min(1.5, beats - i / 2), chord[(0, 1, 2, 3, 4, 3, 2, 1)[i]]) for i in range(2 * beats)]
    if style == "riff":
        return [(at, length, pitch(root + dice.choice((0, 0, 2, 3, 4, 6, 7)) * (at > 0))) for at, length in pattern]
    notes = [(0, beats, chord[0]), *((beat, 0.9, key) for beat in range(1, beats) for key in chord[2:4])]
    degree = 14 + (root + dice.choice((0, 2, 4))) % 7
    for at, length in rhythm(beats, dice, 0.6):
        notes.append((at, length, pitch(degree)))
        degree += dice.choice((-2, -1, -1, 1, 1, 2))
    return notes


def section(name, style, beats, dice):
    """Its bars."""
    pattern, phrasing = rhythm(beats, dice, 0.8), dice.choice(PHRASINGS)
    pairs = {letter: [bar(root, style, pattern, beats, dice) for root in dice.sample(range(6), 2)] for letter in "abcd"}
    return [pairs[phrasing[n // 2 % 4]][n % 2] for n in range(dice.choice(BARS.get(name, USUAL_BARS)))]


def compose(path, form, one_style, dice):
    beats, key, beat_s = dice.choice((3, 4, 4, 4)), dice.randint(38, 46), 60 / dice.uniform(85, 165)
    style, drift = dice.choice(STYLES), dice.uniform(-0.05, 0.05) / len(form)
    music = {
        name: section(name, style if one_style else dice.choice(STYLES), beats, dice) for name in dict.fromkeys(form)
    }
    if "intro" in music and dice.random() < 0.4:
        music["intro"] = music.get("chorus", music["verse"])[-4:]
    now, notes, labels = 1.0, [], []
    for place, name in enumerate(form):
        start_s, beat_s, loud = now, beat_s * (1 + drift), dice.uniform(70, 95)
        for played in music[name]:
            bar_beat_s = beat_s * dice.gauss(1, 0.015)
            for at, length, step in played:
                slip = dice.choice((-2, -1, 2)) * (dice.random() < 0.03)
                if at == 0 or dice.random() > 0.06:
                    at_s = now + at * bar_beat_s + dice.gauss(0, 0.012)
                    notes.append((0, at_s, length * bar_beat_s, key + step + slip, round(loud + dice.uniform(-12, 12))))
            now += beats * bar_beat_s
        number = f" {form[: place + 1].count(name)}" if form.count(name) > 1 else ""
        labels.append(f"{start_s:.6f}\t{now:.6f}\t{name}{number}\n")
    record(path, notes, [dice.choice(PROGRAMS)], dice)
    path.with_suffix(".txt").write_text("".join(labels))


def main(folder, seed="1"):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, form in FORMS.items():
        for number in range(3):
            path = Path(folder, f"{name}-{seed}-{number}.wav")
            if not path.with_suffix(".txt").exists():
                compose(path, form.split(), number == 0, random.Random(path.stem))


if __name__ == "__main__":
    main(*sys.argv[1:] or sys.exit(__doc__))
