"""Pieces cut from real guitarists' notes: GuitarSet, by Xi, Bittner, Pauwels, Ye and Bello (CC BY 4.0).

The files are named PLAYER_STYLESHEET-TEMPO-KEY_PART.mid. All that share a sheet have the same chords. A piece is a
random chain of a sheet's bars, moved from key to key, so that the network cannot learn the three sheets by heart.
"""

import re
from dataclasses import dataclass
from functools import cache

import mido
import numpy as np
from compose import SECONDS, Piece

KEYS = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
NAME = re.compile(r"(\d+)_(\D+)(\d)-(\d+)-([A-G])([b#]?)_(comp|solo)")


@dataclass(frozen=True)
class Played:
    player: int
    sheet: int
    bpm: int
    key: int
    part: str
    notes: tuple  # (beat, beats, pitch)


@cache
def read(folder):
    files = []
    for path in sorted(folder.glob("*.mid")):
        player, _, sheet, bpm, letter, sign, part = NAME.fullmatch(path.stem).groups()
        beat, struck, notes = 0.0, {}, []
        for message in mido.MidiFile(path):
            beat += message.time * int(bpm) / 60
            if message.type in ("note_on", "note_off"):
                if (began := struck.pop(message.note, None)) is not None:
                    notes.append((began, beat - began, message.note))
                if message.type == "note_on" and message.velocity:
                    struck[message.note] = beat
        key = KEYS[letter] + {"": 0, "#": 1, "b": -1}[sign]
        files.append(Played(int(player), int(sheet), int(bpm), key, part, tuple(sorted(notes))))
    return files


def piece_and_parts(dice, folder, count):
    """A piece, `count` pairs of a player and their notes in it, and whether those are all the same notes."""
    literal = dice.random() < 0.2
    part = "solo" if literal and dice.random() < 0.6 else "comp"
    first = dice.choice([file for file in read(folder) if file.part == part])
    bars, key = max(5, round(SECONDS * first.bpm / 240)), first.key + dice.integers(-2, 3)
    period, chain = 12 if first.sheet == 1 else 8, []
    while len(chain) < bars:
        start, move = dice.integers(period), dice.choice([0, 0, 0, -5, -2, 2, 3, 5])
        chain += [((start + i) % period, move) for i in range(dice.choice([2, 3, 4, 4]))]
    chain, parts, first_pass = chain[:bars], [], dice.integers(2)
    alike = [f for f in read(folder) if (f.sheet, f.part) == (first.sheet, part) and 0.7 < f.bpm / first.bpm < 1.4]
    for i in range(count):
        second_pass = i == 1 and first.sheet != 1 and dice.random() < 0.85
        file = first if literal or i == 0 or second_pass else dice.choice([f for f in alike if f is not first] or alike)
        offset = 0 if first.sheet == 1 else 8 * (first_pass if literal else (first_pass + i) % 2)
        parts.append((file.player, _notes(dice, file, chain, offset, key)))
    chords = [[((key + move) % 12,)] for _, move in chain]
    return Piece("players", 60 / first.bpm, 4, chords, [], np.ones(8), 0.0, set(), 0, []), parts, literal


def _notes(dice, file, chain, offset, key):
    notes, dynamics = [], dice.choice([0, 6, 12])
    for slot, (bar, move) in enumerate(chain):
        first, shift = 4 * (bar + offset), (key - file.key + move + 5) % 12 - 5
        for beat, beats, pitch in file.notes:
            if first - 0.12 <= beat < first + 3.88:
                length = min(beats, first + 4.5 - beat)
                notes.append((beat - first + 4 * slot, length, pitch + shift, dice.normal(85, dynamics)))
    return notes
