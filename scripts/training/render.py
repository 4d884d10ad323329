"""Render pairs of performances, and pass them through the patch: python render.py FOLDER FIRST_SEED LAST_SEED"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import sound
import soundfile
from compose import chord_at, compose, play

from bridge.ear.batch import analyse_file
from bridge.ear.frame import FRAME_S, RATE, Frames
from bridge.ear.notes import NoteEar

FAMILY = {"strum": "guitar", "picking": "guitar", "riff": "guitar", "melody": "melody", "piano": "piano"}
STEPS = 8  # points of the time map per beat


def perform(dice, piece, live):
    """The frames of one performance, each frame's beat of the piece, and the notes that were played."""
    per_bar, bars = piece.beats_per_bar, len(piece.chords)
    order, jump = list(range(bars)), (-1.0, -1.0, -1.0)
    if live and dice.random() < 0.6:  # the player leaves the plan at a bar line
        left = int(dice.integers(1, bars - 1))
        landed = int(dice.choice([bar for bar in range(bars - 2) if bar != left]))
        order = [*range(left), *range(landed, bars)][: bars + 1]
        jump = (left, left * per_bar, landed * per_bar)
    grid = np.arange((len(order) * per_bar + 1) * STEPS) / STEPS
    rubato = dice.uniform(0.03, 0.2) if piece.style in ("piano", "melody") else dice.uniform(0, 0.03)
    wander = np.interp(grid, np.arange(0, len(grid), 1.5), dice.normal(0, rubato, len(np.arange(0, len(grid), 1.5))))
    beat_s = piece.beat_s * np.exp(dice.normal(0, 0.15) * live)
    lead_s = dice.choice([0.5, 1.0, 3.0], p=[0.3, 0.4, 0.3])
    clock = lead_s + np.r_[0, np.cumsum(beat_s * np.exp(wander[:-1]) / STEPS)]
    seconds, jitter = clock[-1] + 1.0, dice.uniform(0.004, 0.02)
    cut_s = np.interp(jump[1], grid, clock) if jump[0] > 0 and dice.random() < 0.5 else np.inf

    played, notes, nudges = play(dice, piece), [], dice.normal(0, jitter, len(grid))
    for slot, bar in enumerate(order):
        for beat, beats, pitch, velocity in played:
            if (beat + 0.12) // per_bar == bar:
                at = beat + (slot - bar) * per_bar
                start, end = np.interp([at, at + beats], grid, clock)
                start += nudges[round(at * 4)] + dice.normal(0, jitter / 2)
                end = min(end, cut_s) if slot < jump[0] else end
                notes.append((start, max(end - start, 0.04), pitch, float(np.clip(velocity, 25, 127))))

    if dice.random() < 0.1:
        frames = _from_notes(dice, notes, seconds, bare=live and piece.style == "melody")
    else:
        extra = np.zeros(int(seconds * RATE), "f4")
        if lead_s > 2 and dice.random() < 0.7:
            samples = int((lead_s - 0.3) * RATE)
            extra[:samples] = sound.talk(dice, samples) * 10 ** dice.uniform(-0.8, 0.1)
        if live and dice.random() < 0.2:
            roots = [chord_at(piece, bar * per_bar + beat)[0] for bar in order for beat in range(per_bar)]
            extra += sound.band(dice, clock[::STEPS], roots, seconds) * 10 ** (dice.uniform(-18, -8) / 20)
        audio = sound.instrument(dice, FAMILY[piece.style], notes, seconds)
        detune = 2 ** (np.clip(dice.normal(0, 15), -40, 40) / 1200)  # by mislabelling the rate
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "a.wav")
            soundfile.write(path, sound.stage(dice, audio, extra, 0.3 if live else 0.1), round(RATE * detune), "FLOAT")
            frames = analyse_file(path)
        clock, notes = clock / detune, [(a / detune, b / detune, p, v) for a, b, p, v in notes]

    def frame_of(beat):
        return np.interp(beat, grid, clock) / FRAME_S - 1

    times = frames.count * FRAME_S
    beats = np.interp(times, np.r_[0, clock, clock[-1] + 9], np.r_[-clock[0] / beat_s, grid, grid[-1] + 9 / beat_s])
    if jump[0] > 0:
        beats = np.where(beats >= jump[1], beats - jump[1] + jump[2], beats)
    return {
        "frames": frames.values,
        "beats": beats,
        "notes": np.array(notes).reshape(-1, 4),
        "bars": frame_of(np.arange(len(order)) * per_bar),
        "jump": np.array(jump),
        "beat_s": beat_s,
    }


def _from_notes(dice, notes, seconds, bare):
    late_s = dice.uniform(0.04, 0.09) if bare else FRAME_S / 2
    events = [(start + late_s, pitch, velocity) for start, _, pitch, velocity in notes]
    events += [] if bare else [(start + length, pitch, 0) for start, length, pitch, _ in notes]
    events.sort(reverse=True)
    ear, rows = NoteEar(), []
    for count in range(1, int(seconds / FRAME_S)):
        while events and events[-1][0] <= count * FRAME_S:
            _, pitch, velocity = events.pop()
            ear.bare_note(pitch) if bare else ear.note_on(pitch, int(velocity))
        rows.append(ear.frame().values)
    return Frames(np.stack(rows))


def main(folder, first, last):
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(first, last + 1):
        dice = np.random.default_rng(seed)
        piece = compose(dice)
        sides = {"take": perform(dice, piece, live=False), "gig": perform(dice, piece, live=True)}
        arrays = {f"{side}_{name}": value for side, facts in sides.items() for name, value in facts.items()}
        np.savez(folder / f"{seed}.npz", style=piece.style, beats_per_bar=piece.beats_per_bar, **arrays)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
