"""Render pieces, and pass them through the patch: python render.py FOLDER FIRST_SEED STOP_SEED [PLAYERS_FOLDER]

Each piece is performed three times. The first two can serve as takes; the third leaves the plan at a bar line.
With a folder of players' notes, the pieces are cut from those.
"""

import sys
import tempfile
from pathlib import Path

import compose
import instruments
import numpy as np
import players
import rooms
import soundfile
from instruments import RATE, unit

from bridge.ear.batch import analyse_file
from bridge.ear.frame import FRAME_S, Frames
from bridge.ear.notes import NoteEar
from bridge.follow.features.planes import Planes

KINDS = {"strum": 0.2, "riff": 0.13, "melody": 0.09, "piano": 0.1, "voice": 0.12, "singer": 0.12, "band": 0.24}
FAMILY = {"melody": "melody", "piano": "piano"}
LEVELS_DB = {"lead": (0, 0), "voice": (-4, 8), "bass": (-5, 4), "drums": (-6, 4), "backing": (-12, 1)}
PERFORMANCES = 3
STEPS = 8  # points of the time map per beat
NO_PLAYER = -1


def arrange(dice):
    """A kind of music, a piece, and for each performance its player, its parts, and a name for what they play."""
    kind = dice.choice(list(KINDS), p=list(KINDS.values()))
    styles = {"riff": ["riff", "riff", "picking"], "voice": ["melody"]}
    styles["singer"] = styles["band"] = ["strum", "strum", "strum", "riff", "riff", "picking", "piano"]
    piece = compose.compose(dice, dice.choice(styles.get(kind, [kind])))
    sung, bass, backing = (write(dice, piece) for write in (compose.sung_line, compose.bass_line, compose.backing))
    has_voice, performances = kind != "band" or dice.random() < 0.85, []
    for _ in range(PERFORMANCES):
        parts = {} if kind == "voice" else {"lead": compose.lead_part(dice, piece)}
        whole = dice.random() < 0.72
        if kind == "band" and whole:
            parts |= {
                "bass": compose.with_slips(dice, piece, bass),
                "backing": compose.with_slips(dice, piece, backing),
            }
            parts["drums"] = [(b + compose.swing(piece, b), *rest) for b, *rest in compose.drum_part(dice, piece)]
        if kind == "voice" or (kind in ("singer", "band") and has_voice and (whole or dice.random() < 0.2)):
            loose = dice.uniform(0.01, 0.07) / piece.beat_s
            parts["voice"] = [(b + dice.normal(0, loose), *rest) for b, *rest in compose.with_slips(dice, piece, sung)]
        free = piece.style == "strum" and len(parts) == 1
        performances.append((NO_PLAYER, parts, f"free {len(performances)}" if free else " ".join(parts)))
    return kind, piece, performances


def arrange_from_players(dice, folder):
    piece, parts, literal = players.piece_and_parts(dice, folder, PERFORMANCES)
    played = [(who, {"lead": compose.with_slips(dice, piece, notes) if literal else notes}) for who, notes in parts]
    return "players", piece, [(*row, "lead" if literal else f"free {i}") for i, row in enumerate(played)]


def perform(dice, kind, piece, parts, jumps):
    """One performance: its planes, each frame's beat, the bar of the piece in each of its bars, and its notes."""
    per_bar, bars = piece.beats_per_bar, len(piece.chords)
    order, left = list(range(bars)), bars
    if jumps:
        left = int(dice.integers(1, bars - 1))
        landed = int(dice.choice([bar for bar in range(bars - 2) if bar != left]))
        order = [*range(left), *range(landed, bars)][: bars + 1]
    grid = np.arange((len(order) * per_bar + 1) * STEPS) / STEPS
    rubato = dice.uniform(0.03, 0.2) if kind in ("piano", "melody", "voice") else dice.uniform(0, 0.03)
    wander = np.interp(grid, np.arange(0, len(grid), 1.5), dice.normal(0, rubato, len(np.arange(0, len(grid), 1.5))))
    beat_s, lead_s = piece.beat_s * np.exp(dice.normal(0, 0.1)), dice.choice([0.3, 1.0, 2.0, 4.0])
    clock = lead_s + np.r_[0, np.cumsum(beat_s * np.exp(wander[:-1]) / STEPS)]
    seconds, jitter = clock[-1] + 0.6, dice.uniform(0.004, 0.02) * (0.3 if kind == "players" else 1)
    cut_s = np.interp(left * per_bar, grid, clock) if dice.random() < 0.5 else np.inf
    transpose = int(dice.integers(-3, 4)) * (dice.random() < 0.3)
    octaves = {name: 12 * dice.choice([-1, 1]) * (dice.random() < 0.06) for name in ("lead", "voice")}

    timed, nudges = {}, dice.normal(0, jitter, len(grid))
    for name, part in parts.items():
        timed[name], shift = [], 0 if name == "drums" else transpose + octaves.get(name, 0)
        for slot, bar in enumerate(order):
            for beat, beats, pitch, velocity in (note for note in part if (note[0] + 0.12) // per_bar == bar):
                at = beat + (slot - bar) * per_bar
                start, end = np.interp([at, at + beats], grid, clock)
                start += nudges[round(at * 4)] + dice.normal(0, jitter / 2)
                length = max((min(end, cut_s) if slot < left else end) - start, 0.04)
                timed[name].append((start, length, int(np.clip(pitch + shift, 24, 99)), np.clip(velocity, 25, 127)))

    detune = 1.0
    if list(timed) == ["lead"] and dice.random() < 0.08:
        frames = _from_notes(dice, timed["lead"], seconds, bare=piece.style == "melody" and dice.random() < 0.6)
    else:
        detune = 2 ** (np.clip(dice.normal(0, 15), -45, 45) / 1200)  # by mislabelling the rate
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "a.wav")
            soundfile.write(path, _sound(dice, piece, timed, lead_s, seconds), round(RATE * detune), "FLOAT")
            frames = analyse_file(path)
    planes, levels = Planes().of(frames)
    rows = [(a / detune, b / detune, p, list(LEVELS_DB).index(name)) for name in timed for a, b, p, _ in timed[name]]
    edges = np.r_[0, clock, clock[-1] + 9] / detune, np.r_[-clock[0] / beat_s, grid, grid[-1] + 9 / beat_s]
    return {
        "planes": planes.astype("f2"),
        "levels": levels,
        "beats": np.interp(frames.count * FRAME_S, *edges),
        "order": np.array(order),
        "notes": np.array(rows).reshape(-1, 4),
        "transpose": transpose,
    }


def _sound(dice, piece, timed, lead_s, seconds):
    audio, bleed = np.zeros(int(seconds * RATE), "f4"), rooms.decibels(dice, -16, -6) if dice.random() < 0.15 else 1
    for name, notes in timed.items():
        if name == "voice":
            verse = dice.choice([0, 0, 0, 1000])  # other words to the same tune
            words = [
                piece.habits + verse + round(length / piece.beat_s) * 12 + pitch % 12 for _, length, pitch, _ in notes
            ]
            track = instruments.voice(dice, notes, words, seconds)
        elif name == "drums":
            track = instruments.drums(dice, notes, seconds)
        else:
            family = {"lead": FAMILY.get(piece.style, "guitar"), "bass": "bass", "backing": "pad"}[name]
            track = instruments.instrument(dice, family, notes, seconds)
            if family == "guitar" and dice.random() < (0.45 if "drums" in timed else 0.25):
                track = rooms.overdriven(dice, track)
        audio += unit(track) * rooms.decibels(dice, *LEVELS_DB[name]) * (1 if name == "lead" else bleed)
    audio = rooms.overdriven(dice, audio) if dice.random() < 0.05 else unit(audio)
    if lead_s > 1.5:
        samples = int((lead_s - dice.uniform(0.05, 0.6)) * RATE)
        audio[:samples] += rooms.before_the_song(dice, samples)
    return rooms.room(dice, audio, 0.25)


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


def main(folder, first, stop, players_folder=None):
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(first, stop):
        if (target := folder / f"{seed}.npz").exists():
            continue
        dice = np.random.default_rng(seed)
        kind, piece, performances = arrange_from_players(dice, players_folder) if players_folder else arrange(dice)
        arrays = {"kind": kind, "beats_per_bar": piece.beats_per_bar, "beat_s": piece.beat_s}
        for i, (player, parts, plays) in enumerate(performances):
            facts = perform(dice, kind, piece, parts, jumps=i == PERFORMANCES - 1) | {"player": player, "plays": plays}
            arrays |= {f"{name}{i}": value for name, value in facts.items()}
        with target.with_suffix(".part").open("wb") as file:
            np.savez(file, **arrays)
        target.with_suffix(".part").rename(target)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), *map(Path, sys.argv[4:]))
