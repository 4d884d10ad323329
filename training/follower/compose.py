"""Random short pieces, whose performances differ as a take and a gig do."""

from dataclasses import dataclass

import numpy as np

MAJOR, MINOR = (0, 2, 4, 5, 7, 9, 11), (0, 2, 3, 5, 7, 8, 10)
STRINGS = (40, 45, 50, 55, 59, 64)
SECONDS = 15


@dataclass
class Piece:
    style: str
    beat_s: float
    beats_per_bar: int
    chords: list  # per bar: one or two tuples of pitch classes, root first
    written: list  # (beat, beats, pitch, velocity) of the notes that both performances share
    groove: np.ndarray  # strumming: the chance of a stroke in each step of a bar
    swing: float
    rests: set  # bars of silence
    habits: int  # seeds the player's habits
    tones: list  # the pitches of the scale


def compose(dice, style):
    """`style` is strum, picking, riff, melody or piano."""
    beat_s = 60 / np.exp(dice.uniform(np.log(60), np.log(190)))
    per_bar = int(dice.choice([4, 4, 4, 3]))
    bars = max(5, round(SECONDS / (beat_s * per_bar)))
    key, scale = dice.integers(12), (MAJOR, MINOR)[dice.integers(2)]
    chords = _progression(dice, key, scale, bars, per_bar)
    tones = [p for p in range(24, 104) if (p - key) % 12 in scale]
    groove = _groove(dice, per_bar, beat_s)
    piece = Piece(style, beat_s, per_bar, chords, [], groove, 0.0, set(), dice.integers(10**9), tones)
    if dice.random() < 0.2:
        piece.swing = dice.uniform(0.08, 0.17)
    if dice.random() < 0.1:
        piece.rests = {int(dice.integers(1, bars - 1))}
    if style == "melody":
        piece.written = _line(dice, piece, tones, dice.integers(45, 82), double=dice.choice([0, 0, 0.25]))
    elif style == "piano":
        piece.written = _line(dice, piece, tones, dice.integers(62, 84), double=dice.choice([0, 0.5]))
        piece.written += _figure(dice, piece, low=dice.integers(31, 50), softer=15)
    elif style == "picking":
        piece.written = _figure(dice, piece, low=dice.integers(40, 48), softer=0)
    elif style == "riff" and dice.random() < 0.5:
        piece.written = _line(dice, piece, tones, dice.integers(36, 70), double=dice.choice([0, 0.3, 1]))
    elif style == "riff":
        piece.written = _strum(dice, piece)
    return piece


def lead_part(dice, piece):
    """One performance's notes on the main instrument, in beats."""
    return with_slips(dice, piece, _strum(dice, piece) if piece.style == "strum" else piece.written)


def with_slips(dice, piece, notes):
    slips, played = dice.choice([0, 0.03, 0.08, 0.15]), []
    for beat, beats, pitch, velocity in notes:
        if beat // piece.beats_per_bar in piece.rests or dice.random() < slips / 2:
            continue
        pitch += dice.choice([-2, -1, 1, 2]) if dice.random() < slips / 2 else 0
        beat += swing(piece, beat)
        played.append((beat, beats * dice.uniform(0.8, 1.1), int(pitch), velocity + dice.normal(0, 9)))
    return played


def swing(piece, beat):
    return piece.swing * (1 - abs(2 * (beat % 1) - 1))


def chord_at(piece, beat):
    bar = piece.chords[min(int(beat // piece.beats_per_bar), len(piece.chords) - 1)]
    return bar[int(beat % piece.beats_per_bar * len(bar) / piece.beats_per_bar)]


def _progression(dice, key, scale, bars, per_bar):
    sevenths, stay, split = dice.choice([0, 0.3, 1]), dice.choice([0, 0.2, 0.5]), dice.choice([0, 0, 0.3, 0.8])

    def chord():
        degree = dice.choice(7, p=[0.27, 0.1, 0.08, 0.2, 0.2, 0.12, 0.03])
        tones = [(key + scale[(degree + 2 * i) % 7]) % 12 for i in range(3 + (dice.random() < sevenths))]
        if dice.random() < 0.15:
            tones = [(tones[0] + step) % 12 for step in [(0, 4, 7, 10), (0, 7), (0, 5, 7)][dice.integers(3)]]
        return tuple(tones)

    chords = []
    for _ in range(bars):
        if chords and dice.random() < stay:
            chords.append([chords[-1][-1]])
        else:
            chords.append([chord() for _ in range(1 + (per_bar == 4 and dice.random() < split))])
    return chords


def _groove(dice, per_bar, beat_s):
    steps = 4 if beat_s > 0.48 and dice.random() < 0.5 else 2
    chance = np.where(np.arange(per_bar * steps) % steps == 0, 0.7, dice.uniform(0.15, 0.7))
    groove = (dice.random(per_bar * steps) < chance * dice.uniform(0.4, 1.3)).astype(float)
    groove[0] = 1
    loose = dice.choice([0.03, 0.1, 0.2, 0.33])
    return groove * (1 - 2 * loose) + loose


def _voicing(dice, chord, fret):
    if dice.random() < 0.3:
        chord = (*chord, (chord[0] + dice.choice([2, 9, 10, 5])) % 12)
    pitches = []
    for string in STRINGS:
        wanted = chord if pitches else chord[:1]
        reach = [string + f for f in range(fret, fret + 5) if (string + f) % 12 in wanted]
        if reach:
            pitches.append(int(dice.choice(reach)))
    return pitches or [48 + chord[0]]


def _strum(dice, piece):
    """Comping, from plain strumming to sparse picking. Two performances mostly share habits, never notes."""
    groove = piece.groove if dice.random() < 0.65 else _groove(dice, piece.beats_per_bar, piece.beat_s)
    habits = np.random.default_rng(piece.habits) if dice.random() < 0.65 else dice
    fret, strings = int(habits.choice([0, 0, 2, 3, 5, 7, 9])), int(habits.choice([2, 3, 4, 5, 6, 6]))
    partial, short, push = (habits.choice(c) for c in ([0.1, 0.4, 0.8], [0, 0.2, 0.7], [0, 0.2, 0.6]))
    picked, stray, downbeat = (habits.choice(c) for c in ([0, 0, 0.3, 0.85], [0, 0.07, 0.2], [0.97, 0.9, 0.6]))
    rootless, roams = (strings > 4 and habits.random() < 0.3), habits.random() < 0.4
    step, total = piece.beats_per_bar / len(groove), len(piece.chords) * len(groove)
    chances = np.tile(np.r_[downbeat, groove[1:]], len(piece.chords))
    strokes = np.flatnonzero(dice.random(total) < chances).tolist()
    spread, notes, shapes = dice.uniform(0.002, 0.015) / piece.beat_s, [], {}
    for i, following in zip(strokes, [*strokes[1:], total], strict=False):
        beat = i * step
        chord = chord_at(piece, beat + 0.5 * (dice.random() < push))
        shape = _voicing(dice if roams else habits, chord, fret + roams * int(dice.integers(4)))[:strings]
        pitches = shapes.setdefault(chord, shape[2:] if rootless and len(shape) > 3 else shape)
        beats = dice.uniform(0.05, 0.15) / piece.beat_s if dice.random() < short else (following - i) * step
        if dice.random() < picked:
            pitches = [pitches[0] if i % len(groove) == 0 else dice.choice(pitches)]
            beats = max(beats, min(dice.uniform(0.5, 3), 2 - beat % 2))
        elif dice.random() < partial:
            first = dice.integers(len(pitches))
            pitches = [pitches[:1], pitches[1:] or pitches, pitches[first : first + 3]][dice.integers(3)]
        if dice.random() < stray:
            pitches = [p + dice.choice([-2, -1, 2, 2]) for p in pitches[-dice.integers(1, 3) :]]
        velocity = dice.uniform(55, 105)
        for n, pitch in enumerate(pitches[:: 1 if i % 2 == 0 else -1]):
            notes.append((beat + (n - 1) * spread, beats * dice.choice([1, 1, 1, 2]), pitch, velocity))
    return notes


def _line(dice, piece, tones, centre, double):
    lengths = [[0.25], [0.5], [0.25, 0.5, 0.5, 1], [0.5, 1, 1, 2], [1 / 3, 1]][dice.integers(5)]
    at, beat, notes = int(np.searchsorted(tones, centre)), 0.0, []
    home, legato, gaps = at, dice.choice([0.5, 1, 1, 1.2]), dice.choice([0, 0.05, 0.2])
    while beat < len(piece.chords) * piece.beats_per_bar - 0.01:
        beats = max(dice.choice(lengths), 0.1 / piece.beat_s // 0.25 * 0.25 + 0.25)
        beats = min(beats, piece.beats_per_bar - (beat + 0.001) % piece.beats_per_bar + 0.001)
        at = int(np.clip(at + dice.choice([-4, -2, -1, -1, 0, 1, 1, 2, 4]), home - 7, home + 7).clip(2, len(tones) - 5))
        if dice.random() > gaps:
            notes.append((beat, beats * legato, tones[at] + (dice.random() < 0.04), 85))
            if dice.random() < double:
                notes.append((beat, beats * legato, tones[at + dice.choice([-2, 2, 4])], 75))
        beat += beats
    return notes


def _figure(dice, piece, low, softer):
    """Block chords or a broken figure, bar after bar."""
    step = dice.choice([0.5, 0.5, 1, 0.25 if piece.beat_s > 0.5 else 1])
    count = round(piece.beats_per_bar / step)
    blocks, pedal = dice.choice([0, 0.3, 0.9]), dice.random() < 0.6
    shape = [[0]] + [[1, 2, 3] if dice.random() < blocks else [dice.integers(5)] for _ in range(count - 1)]
    notes = []
    for i in range(len(piece.chords) * count):
        chord = chord_at(piece, i * step)
        bass = low + (chord[0] - low) % 12
        ladder = [bass] + [p for p in range(bass + 5, bass + 40) if p % 12 in chord]
        beats = (count - i % count) * step if pedal else step
        notes += [(i * step, beats, ladder[n], 80 - softer) for n in shape[i % count]]
    return notes


def sung_line(dice, piece):
    """Phrases with breaths between them, which lean on the chord's notes."""
    lengths = [[0.5, 0.5, 1], [0.5, 0.5, 0.5, 1, 1.5], [1, 1, 2, 0.5], [0.25, 0.5, 0.5, 0.75]][dice.integers(4)]
    home = at = int(np.searchsorted(piece.tones, dice.integers(50, 72)))
    beat, notes, total = float(dice.choice([0, 0, 0.5, 1])), [], len(piece.chords) * piece.beats_per_bar
    while beat < total - 0.5:
        end = min(beat + dice.uniform(1.5, 4) / piece.beat_s, total)
        while beat < end:
            beats = dice.choice(lengths)
            beats *= 2 if beats * piece.beat_s < 0.15 else 1
            beats += dice.choice([0.5, 1, 2]) * (beat + beats >= end)
            at = int(np.clip(at + dice.choice([-3, -2, -1, -1, 0, 0, 0, 1, 1, 2, 3]), home - 5, home + 5))
            if piece.tones[at] % 12 not in chord_at(piece, beat) and dice.random() < 0.5:
                at += dice.choice([-1, 1])
            notes.append((beat, beats, piece.tones[at], dice.uniform(75, 100)))
            beat += beats
        beat = np.ceil(2 * beat) / 2 + dice.choice([0.5, 1, 1, 2])
    return notes


def bass_line(dice, piece):
    steps, notes = 2 * piece.beats_per_bar, []
    played = np.flatnonzero(np.r_[True, dice.random(steps - 1) < dice.choice([0.2, 0.5, 1])])
    turns = dice.choice([0, 0, 0, 0, 7, 12], len(played))
    for bar in range(len(piece.chords)):
        for step, until, turn in zip(played, [*played[1:], steps], turns, strict=True):
            beat = bar * piece.beats_per_bar + step / 2
            notes.append((beat, (until - step) * 0.45, 28 + (chord_at(piece, beat)[0] - 28) % 12 + turn, 100))
    return notes


def backing(dice, piece):
    """A keyboard or a second guitar."""
    if dice.random() < 0.5:
        return _figure(dice, piece, low=dice.integers(43, 62), softer=0)
    low, per_bar = dice.integers(50, 68), piece.beats_per_bar
    return [
        ((bar + i / len(chords)) * per_bar, per_bar / len(chords), low + (tone - low) % 12, 80)
        for bar, chords in enumerate(piece.chords)
        for i, chord in enumerate(chords)
        for tone in chord
    ]


def drum_part(dice, piece):
    """The groove is the piece's, and the fills are this performance's."""
    habits, steps, hits = np.random.default_rng(piece.habits), 2 * piece.beats_per_bar, []
    kicks, cymbal = habits.random(steps) < 0.25, habits.choice([42, 42, 51])
    for bar in range(len(piece.chords)):
        fill = dice.random() < 0.15
        for step in range(steps):
            beat = bar * piece.beats_per_bar + step / 2
            struck = [cymbal] + [38] * (step % 4 == 2) + [36] * bool(step % 4 == 0 or kicks[step])
            hits += [(beat, 0.1, drum, 70 if drum == cymbal else 105) for drum in struck]
            if step == 0 and dice.random() < 0.15:
                hits.append((beat, 0.1, 49, 100))
            if fill and step >= steps - 3:
                hits += [(beat + late, 0.1, dice.choice([38, 45]), 95) for late in (0, 0.25)]
    return hits
