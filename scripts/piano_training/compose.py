"""Random piano music. A note is (start_s, end_s, pitch, velocity), and ends when its damper falls."""

import numpy as np

SCALES = ([0, 2, 4, 5, 7, 9, 11], [0, 2, 4, 5, 7, 9, 11], [0, 2, 3, 5, 7, 8, 11], [0, 2, 3, 5, 7, 8, 10])
SHORTEST_REPEAT_S = 0.07  # a key cannot be struck again sooner
RINGS_S = 3.8  # the pianos' notes are no longer


class Phrase:
    """A key, a metre and a chord for each bar. A texture gives one hand's (beat, beats, pitches) in it."""

    def __init__(self, dice):
        self.dice, self.bar = dice, int(dice.choice([2, 3, 4]))
        self.beat_s = np.exp(dice.uniform(np.log(0.28), np.log(0.95)))
        self.beats = self.bar * max(1, round(dice.uniform(3, 6) / self.beat_s / self.bar))
        steps = (np.array(SCALES[dice.integers(len(SCALES))]) + dice.integers(12)) % 12
        self.scale = self._keys(range(12) if dice.random() < 0.1 else steps)
        self.chords = []
        for _ in range(self.beats // self.bar):
            degrees = dice.integers(7) + np.array([0, 2, 4, 6, 8])[: dice.choice([3, 4, 5], p=[0.6, 0.3, 0.1])]
            self.chords.append(self._keys(dice.choice(12, 4) if dice.random() < 0.12 else steps[degrees % 7]))

    @staticmethod
    def _keys(classes):
        return np.array([pitch for pitch in range(21, 109) if pitch % 12 in classes])

    def chord(self, beat):
        return self.chords[min(int(beat // self.bar), len(self.chords) - 1)]

    def rhythm(self, lengths):
        """Mostly the same length several times running."""
        lengths, beat = [n for n in lengths if n * self.beat_s > 0.055], 0.0
        while beat < self.beats - 1e-6:
            length = self.dice.choice(lengths)
            for _ in range(max(1, round(self.dice.choice([0.5, 1, 1, 2]) / length))):
                if beat < self.beats - 1e-6:
                    yield beat, length
                beat += length

    def pulse(self):
        return self.rhythm([self.dice.choice([n for n in (1 / 4, 1 / 3, 1 / 2, 1) if 0.08 < n * self.beat_s < 0.5])])


def near(keys, pitch, steps=0):
    return int(keys[np.clip(np.abs(keys - pitch).argmin() + steps, 0, len(keys) - 1)])


def melody(phrase, centre):
    dice, pitch = phrase.dice, centre
    double = dice.choice(["no", "octave", "third", "chord"], p=[0.55, 0.17, 0.14, 0.14])
    for beat, length in phrase.rhythm([1 / 4, 1 / 2, 1 / 2, 1, 1, 2]):
        keys = phrase.chord(beat) if beat % 1 == 0 and dice.random() < 0.6 else phrase.scale
        pitch = near(keys, pitch + (centre - pitch) * 0.15, dice.choice([-3, -2, -1, -1, 0, 1, 1, 2, 3]))
        below = {
            "no": [],
            "octave": [pitch - 12],
            "third": [near(phrase.scale, pitch, dice.choice([-2, -2, -5]))],
            "chord": [near(phrase.chord(beat), pitch, -n) for n in (1, 2, 3) if dice.random() < 0.7],
        }[double]
        if dice.random() < 0.05:  # a grace note
            yield beat - 0.07 / phrase.beat_s, 0.07 / phrase.beat_s, [near(phrase.scale, pitch, dice.choice([-1, 1]))]
        if dice.random() < 0.93:
            yield beat, length, [pitch, *below]


def chords(phrase, centre):
    dice, shape = phrase.dice, None
    for beat, length in phrase.pulse() if dice.random() < 0.3 else phrase.rhythm([1 / 2, 1, 1, 2, 3]):
        if shape is None or dice.random() < 0.3:
            shape = dice.integers(-1, 2) - dice.choice(5, dice.integers(2, 5), replace=False) + 2
        yield beat, length, [near(phrase.chord(beat), centre, step) for step in shape]


def broken(phrase, centre):
    dice = phrase.dice
    figure, held = dice.integers(-3, 4, dice.choice([2, 3, 4, 6, 8])), dice.choice([1, 1, 2, 4])
    if dice.random() < 0.4:
        figure = np.arange(len(figure)) * dice.choice([1, 1, -1, 2]) - len(figure) // 2
    for i, (beat, length) in enumerate(phrase.pulse()):
        yield beat, length * held, [near(phrase.chord(beat), centre, figure[i % len(figure)])]


def stride(phrase, centre):
    octave = phrase.dice.random() < 0.35
    for beat in range(phrase.beats):
        keys = phrase.chord(beat)
        if beat % phrase.bar == 0:
            low = near(keys, centre - 9, phrase.dice.integers(-1, 2))
            yield beat, 1, [low, low - 12][: 1 + octave]
        else:
            yield beat, 0.7, [near(keys, centre + 5, step) for step in range(phrase.dice.choice([2, 3, 3]))]


def bass(phrase, centre):
    above = phrase.dice.choice([0, 0, 12, 12, 7])
    for beat, length in phrase.rhythm([1 / 2, 1, 2, 4]):
        low = near(phrase.chord(beat), centre - 8, phrase.dice.integers(-2, 3))
        yield beat, length, [low, low + above]


def runs(phrase, centre):
    dice, pitch, way = phrase.dice, centre, 1
    leaps = dice.random() < 0.3
    for beat, length in phrase.rhythm([1 / 8, 1 / 6, 1 / 4, 1 / 4, 1 / 3]):
        way = np.sign(centre - pitch) if abs(pitch - centre) > 16 else way if dice.random() < 0.83 else -way
        pitch = near(phrase.chord(beat) if leaps else phrase.scale, pitch, int(way))
        yield beat, length, [pitch]


def trills(phrase, centre):
    dice = phrase.dice
    for beat, length in phrase.rhythm([1, 2]):
        pitch, apart = near(phrase.scale, centre + dice.normal(0, 4)), dice.choice([0, 1, 1, 1, 2, 7])
        step = dice.uniform(0.06 if apart else 0.11, 0.16) / phrase.beat_s
        for i in range(int(length / step) if dice.random() < 0.6 else 1):
            yield beat + i * step, step, [near(phrase.scale, pitch, apart * (i % 2))]


def scatter(phrase, _):
    for beat, length in phrase.rhythm([1 / 2, 1, 2]):
        yield (
            beat,
            length * phrase.dice.uniform(0.3, 3),
            list(phrase.dice.integers(21, 109, phrase.dice.integers(1, 3))),
        )


def voice(phrase, centre):
    for beat, length, pitches in melody(phrase, centre):
        yield beat, length, pitches[:1]


def hands(dice):
    """Textures, each with the middle of its range."""
    kind = dice.choice(["both", "fugue", "one", "three"], p=[0.55, 0.13, 0.12, 0.2])
    if kind == "fugue":
        return [
            (voice, centre + dice.normal(0, 3)) for centre in dice.permutation([47, 57, 65, 74])[dice.integers(2) :]
        ]
    right = dice.choice([melody] * 6 + [chords, chords, broken, broken, runs, runs, trills, scatter])
    left = dice.choice([chords] * 3 + [broken] * 4 + [stride] * 3 + [bass] * 3 + [melody, melody, runs, scatter])
    both = [(right, np.clip(dice.normal(74, 10), 55, 102)), (left, np.clip(dice.normal(51, 8), 30, 72))]
    if kind == "one":
        return [(both[dice.integers(2)][0], dice.uniform(28, 100))]
    return both + [(dice.choice([chords, broken, voice]), dice.normal(62, 5))] * int(kind == "three")


def play(dice, phrase, start_s, force):
    """The phrase's notes, and the time at which it ends."""
    grid = np.arange(-1, phrase.beats + 20)
    clock = start_s + np.cumsum(phrase.beat_s * np.exp(dice.normal(0, dice.uniform(0, 0.1), len(grid))))
    clock -= clock[1] - start_s
    swell = force + np.cumsum(dice.normal(0, 4, len(grid)))
    loose_s, uneven = dice.uniform(0.001, 0.016), dice.uniform(3, 10)
    pedal = dice.choice([0, 1, phrase.bar, 2 * phrase.bar], p=[0.42, 0.18, 0.33, 0.07])
    notes = []
    for hand, (texture, centre) in enumerate(hands(dice)):
        touch, lean = dice.choice([0.35, 0.7, 1, 1, 1.15]), dice.normal(-8 if hand else 4, 6)
        for beat, beats, pitches in texture(phrase, centre):
            start, end = np.interp([beat, beat + beats * touch * dice.uniform(0.85, 1.1)], grid, clock)
            if pedal:
                lifts = (np.interp(end - 0.1, clock, grid) // pedal + 1) * pedal
                end = max(end, np.interp(lifts, grid, clock) + 0.03)
            roll_s = dice.uniform(0.02, 0.07) if dice.random() < 0.04 else 0
            for i, pitch in enumerate(sorted(set(pitches))):
                at = start + dice.normal(0, loose_s) + i * roll_s
                velocity = np.interp(beat, grid, swell) + lean + dice.normal(0, uneven) - 6 * (pitch != pitches[0])
                notes.append((at, at + np.clip(end - at, 0.045, RINGS_S), pitch, np.clip(velocity, 15, 124)))
    return notes, clock[1 + phrase.beats]


def compose(dice, seconds):
    notes, now, force = [], dice.uniform(0, 0.5), dice.uniform(50, 85)
    while now < seconds:
        played, now = play(dice, Phrase(dice), now, force + dice.normal(0, 12))
        notes += played
        now += dice.uniform(0.3, 2) * (dice.random() < 0.12)
    kept, following = [], {}
    for start, end, pitch, velocity in sorted(notes, reverse=True):
        again = following.get(pitch, np.inf)
        if 21 <= pitch <= 108 and 0 <= start < min(seconds - 0.1, again - SHORTEST_REPEAT_S):
            kept.append((start, min(end, again), pitch, velocity))
            following[pitch] = start
    return np.array(kept[::-1]).reshape(-1, 4)
