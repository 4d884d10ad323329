"""Proposes the sections of a take from its repeats, for the player to correct. See docs/sections.md."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from os import PathLike
from pathlib import Path

import numpy as np

from bridge.ear.audio import Progress
from bridge.listen.chroma import HOP_S, SILENT, Floats, Spectrum, pool, read_spectrum, smooth
from bridge.listen.progress import portion
from bridge.listen.sections.form import find_form
from bridge.listen.sections.names import name_parts
from bridge.listen.sections.repeats import POOLED
from bridge.listen.sections.seams import study

_TONAL_KEYS = slice(12, 80)  # A1 to E7: lower semitones blur into each other, and higher ones hold little
_HELD_FRAMES = 8  # a note keeps its pitch for 160 ms; a voice that talks does not
_HELD = 0.004  # the share of the sound in held notes: talk and noise have half this at most, and music several times
_HELD_OVER = 101  # frames
_FAINT = 0.03  # of the level of the playing (-30 dB): hum, and the last of a ringing chord
_STEADY = 0.1  # hum varies by less than this share of its level, and any playing by more
_SHORTEST = round(3 / HOP_S)  # frames: less playing than this is a string being tried
_BREATH = round(1 / HOP_S)
_LONGEST = round(480 / HOP_S)  # frames compared with each other at once: the work grows with their square
_BETWEEN_SONGS = round(5 / HOP_S)
_SNAP = round(0.4 / HOP_S)  # frames from a boundary in which its first sound is sought
_READING = 0.8  # of the work


@dataclass(frozen=True)
class Proposed:
    name: str  # such as "verse 2"; no two are the same
    start_s: float
    end_s: float


def propose_sections(
    path: str | PathLike[str], *, count: int | None = None, progress: Progress | None = None
) -> list[Proposed]:
    """In order; none if there is no music. Raises UserError for a file that cannot be read.

    `count` is how many sections the song has, if that is known.
    """
    if count is not None and count < 1:
        raise ValueError(f"count is a number of sections, 1 or more, not {count}.")
    return read_sections(Path(path), count, progress)[1]


def read_sections(path: Path, count: int | None, progress: Progress | None) -> tuple[Spectrum, list[Proposed]]:
    spectrum = read_spectrum(path, portion(progress, 0, _READING))
    return spectrum, _sections_of(spectrum, count, portion(progress, _READING, 1))


def _sections_of(spectrum: Spectrum, count: int | None, progress: Progress) -> list[Proposed]:
    attack = smooth(spectrum.onsets.sum(axis=1, keepdims=True), 3)[:, 0]
    songs, sections = _songs(_playing(spectrum.pitches, attack)), []
    for number, (start, stop) in enumerate(songs, 1):
        progress((number - 1) / len(songs))
        parts = find_form(study(spectrum.pitches[start:stop], spectrum.onsets[start:stop]), count)
        edges = [start, *(_first_sound(attack, start + part.start * POOLED) for part in parts[1:]), stop]
        edges_s = [round(min(edge * HOP_S, spectrum.length_s), 3) for edge in edges]
        names = name_parts(parts)
        if len(songs) > 1:
            names = [f"song {number} {name}" for name in names] if len(parts) > 1 else [f"song {number}"]
        sections += [Proposed(name, *times_s) for name, times_s in zip(names, pairwise(edges_s), strict=True)]
    progress(1.0)
    return sections


def _playing(pitches: Floats, attack: Floats) -> list[tuple[int, int]]:
    """The stretches of music, in frames."""
    if len(pitches) < _SHORTEST:
        return []
    roots = np.sqrt(pitches[:, _TONAL_KEYS])
    peaks = np.maximum(roots[:, 1:-1] - np.maximum(roots[:, :-2], roots[:, 2:]), 0)
    held = np.square(np.minimum(peaks[_HELD_FRAMES:], peaks[:-_HELD_FRAMES])).sum(axis=1)
    held = np.pad(held / (pitches[_HELD_FRAMES:, _TONAL_KEYS].sum(axis=1) + 1e-9), (0, _HELD_FRAMES))
    level = pitches.max(axis=1)
    if not (tonal := held > _HELD).any():
        return []
    loud = level > max(_FAINT * float(np.percentile(level[tonal], 90)), SILENT)
    music = smooth(np.minimum(held * loud, 4 * _HELD)[:, None], _HELD_OVER)[:, 0] > 0.75 * _HELD
    frames = np.flatnonzero(music & tonal & loud)
    runs = [run for run in np.split(frames, np.flatnonzero(np.diff(frames) > _BREATH) + 1) if len(run)]
    stretches = [(_first_sound(attack, int(run[0])), int(run[-1]) + _HELD_FRAMES) for run in runs]
    return [(start, stop) for start, stop in stretches if stop - start >= _SHORTEST and _changes(pitches[start:stop])]


def _changes(pitches: Floats) -> bool:
    """Hum is tonal too, but never changes."""
    steps = pool(pitches[_SNAP:-_SNAP], POOLED)
    return bool(np.linalg.norm(steps.std(axis=0)) > _STEADY * np.linalg.norm(steps.mean(axis=0)))


def _songs(stretches: list[tuple[int, int]], gig: bool = False) -> list[tuple[int, int]]:
    """One span for a take. A recording too long to be one song is parted at its gaps."""
    if not stretches:
        return []
    start, stop = stretches[0][0], stretches[-1][1]
    gaps = [after[0] - before[1] for before, after in pairwise(stretches)]
    if stop - start <= _LONGEST and not (gig and max(gaps, default=0) > _BETWEEN_SONGS):
        return [(start, stop)]
    if not gaps:
        return _songs([(start, (start + stop) // 2)]) + _songs([((start + stop) // 2, stop)])
    # Of gaps that part songs, the middle one keeps the recursion shallow.
    wide = [place for place, gap in enumerate(gaps, 1) if gap >= min(max(gaps), _BETWEEN_SONGS)]
    place = wide[len(wide) // 2]
    return _songs(stretches[:place], True) + _songs(stretches[place:], True)


def _first_sound(attack: Floats, frame: int) -> int:
    near = np.arange(max(frame - _SNAP, 0), min(frame + _SNAP + 1, len(attack)))
    return int(near[(attack[near] * np.exp(-(((near - frame) / _SNAP) ** 2))).argmax()])
