"""Proposes the sections of a take from its repeats, for the player to correct."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from bridge.ear.audio import Progress
from bridge.listen.chroma import HOP_S, SILENT, Floats, Spectrum, read_spectrum, smooth
from bridge.listen.form import Part, find_form
from bridge.listen.repeats import POOLED, find_repeats, likeness

_HELD_FRAMES = 8  # a note keeps its pitch for 160 ms; a voice that talks does not
_HELD = 0.004  # the share of the sound in held notes: talk and noise have half this at most, and music several times
_HELD_OVER = 101  # frames
_FAINT = 0.03  # of the level of the playing (-30 dB): hum, and the last of a ringing chord
_SHORTEST = round(3 / HOP_S)  # frames: less playing than this is a string being tried
_BREATH = round(1 / HOP_S)
_LONGEST = round(480 / HOP_S)  # frames compared with each other at once: the work grows with their square
_SNAP = round(0.4 / HOP_S)  # frames from a boundary in which its first sound is sought
_READING = 0.8  # of the work


@dataclass(frozen=True)
class Proposed:
    name: str  # such as "verse 2"; no two are the same
    start_s: float
    end_s: float


def propose_sections(path: Path, progress: Progress | None = None) -> list[Proposed]:
    """In order; none if there is no music. Raises UserError for a file that cannot be read."""
    spectrum = read_spectrum(path, (lambda share: progress(_READING * share)) if progress else None)
    return sections_of(spectrum, (lambda share: progress(_READING + (1 - _READING) * share)) if progress else None)


def sections_of(spectrum: Spectrum, progress: Progress | None = None) -> list[Proposed]:
    attack = smooth(spectrum.onsets.sum(axis=1, keepdims=True), 3)[:, 0]
    songs, sections = _songs(_playing(spectrum.pitches, attack)), []
    for number, (start, stop) in enumerate(songs, 1):
        alike = likeness(spectrum.pitches[start:stop], spectrum.onsets[start:stop])
        parts = find_form(alike, find_repeats(alike))
        edges = [start, *(_first_sound(attack, start + part.start * POOLED) for part in parts[1:]), stop]
        prefix = f"song {number} " if len(songs) > 1 else ""
        for name, (first, last) in zip(_names(parts), pairwise(edges), strict=True):
            sections.append(Proposed(prefix + name, round(first * HOP_S, 3), min(last * HOP_S, spectrum.length_s)))
        if progress:
            progress(number / len(songs))
    return sections


def _playing(pitches: Floats, attack: Floats) -> list[tuple[int, int]]:
    """The stretches of music, in frames."""
    if len(pitches) < _SHORTEST:
        return []
    roots = np.sqrt(pitches[:, 12:80])
    peaks = np.maximum(roots[:, 1:-1] - np.maximum(roots[:, :-2], roots[:, 2:]), 0)
    held = np.square(np.minimum(peaks[_HELD_FRAMES:], peaks[:-_HELD_FRAMES])).sum(axis=1)
    held = np.pad(held / (pitches[_HELD_FRAMES:, 12:80].sum(axis=1) + 1e-9), (0, _HELD_FRAMES))
    level = pitches.max(axis=1)
    if not (tonal := held > _HELD).any():
        return []
    loud = level > max(_FAINT * float(np.percentile(level[tonal], 90)), SILENT)
    music = smooth(np.minimum(held * loud, 4 * _HELD)[:, None], _HELD_OVER)[:, 0] > 0.75 * _HELD
    frames = np.flatnonzero(music & tonal & loud)
    runs = np.split(frames, np.flatnonzero(np.diff(frames) > _BREATH) + 1)
    return [(_first_sound(attack, int(r[0])), int(r[-1]) + _HELD_FRAMES) for r in runs if len(r) and np.ptp(r) >= _SHORTEST]


def _songs(stretches: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """One span for a take. A recording too long to be one song is parted at its longest gaps."""
    if not stretches:
        return []
    start, stop = stretches[0][0], stretches[-1][1]
    if stop - start <= _LONGEST:
        return [(start, stop)]
    if len(stretches) == 1:
        return _songs([(start, (start + stop) // 2)]) + _songs([((start + stop) // 2, stop)])
    gap = 1 + int(np.argmax([after[0] - before[1] for before, after in pairwise(stretches)]))
    return _songs(stretches[:gap]) + _songs(stretches[gap:])


def _first_sound(attack: Floats, frame: int) -> int:
    near = np.arange(max(frame - _SNAP, 0), min(frame + _SNAP + 1, len(attack)))
    return int(near[(attack[near] * np.exp(-(((near - frame) / _SNAP) ** 2))).argmax()])


def _names(parts: list[Part]) -> list[str]:
    """As in a song: of the musics that come again, the first is the verse, and the one that it leads to the chorus."""
    if len(parts) == 1:
        return ["song"]
    kinds: list[str | None] = [None] * len(parts)
    for end, kind in ((0, "intro"), (-1, "outro")):
        twins = [len(part) for part in parts if part.music == parts[end].music and part is not parts[end]]
        inner = [len(part) for part in parts[1:-1] if part.music == parts[end].music]
        if len(parts) > 2 and (not twins or (inner and len(parts[end]) < 0.8 * min(inner))):
            kinds[end] = kind
    body = [part.music for part, kind in zip(parts, kinds, strict=True) if kind is None]
    uses = Counter(body)
    themes = [music for music in uses if uses[music] > 1 or music == body[0]]
    words = dict(zip(themes, ("verse", "chorus") if len(themes) < 3 else ("verse", "pre-chorus", "chorus", "tag"), strict=False))
    spare = iter(["bridge", "interlude"] if len(themes) > 1 else [])
    for music in uses:
        if music not in words:
            words[music] = next(spare, None) or f"part {_letters(sum(w.startswith('part') for w in words.values()))}"
    plain = [kind or words[part.music] for part, kind in zip(parts, kinds, strict=True)]
    return [f"{word} {plain[: i + 1].count(word)}" if plain.count(word) > 1 else word for i, word in enumerate(plain)]


def _letters(number: int) -> str:
    return (_letters(number // 26 - 1) if number >= 26 else "") + chr(ord("A") + number % 26)
