"""What two recordings of one piece share, whoever plays it and on what: rows whose product says how alike they are."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bridge.ear.audio import Progress
from bridge.ear.frame import FRAME_S
from bridge.ear.notes import analyse_midi, is_midi
from bridge.listen.chroma import (
    HOP_S,
    KEYS,
    LOWEST,
    SILENT,
    Floats,
    Spectrum,
    chroma,
    compress,
    read_spectrum,
    rises,
    smooth,
    unit,
)
from bridge.listen.pitch import midi_of

_ACROSS = 9  # semitones whose mean is the timbre there; the notes are what stands out of it
_TONAL = (0.11, 0.17)  # how far they stand out, as a share of the whole: noise is below, and playing above
_TONAL_FRAMES = 25
_QUIET = 0.5  # of a recording's usual row: a shorter one counts for less
_SHARED = 0.8  # of a recording's mean is taken away, or all music in one key would be alike
_RING = 0.75 ** np.arange(8)  # an onset fades over 160 ms, so that a near miss still counts
_LEVEL_FRAMES = 101  # 2 s, against which an onset is weighed
_ACCENT = 0.3  # the power of an onset's strength that is divided out, since players accent other notes
_ROUGH_SHARES = (0.42, 0.21, 0.21, 0.16)  # chroma, notes, their onsets likewise
_FINE_SHARES = (0.2, 0.09, 0.285, 0.285, 0.14)  # the same, and any onset at all
_PULSE_FRAMES = 800  # 16 s in which a steady beat is looked for
_PULSE_LAGS = slice(100, 300)  # 2 to 6 s: a bar or two on, rubato has lost the beat
_LEAK = 0.4  # of a partial's amplitude shows in the semitones beside it
_MIDI_EARLY_S = 0.02  # a window hears an attack this long before its middle gets there


@dataclass(frozen=True)
class Heard:
    """A row for each frame."""

    notes: Floats  # (frames, KEYS): log amplitudes
    onsets: Floats  # (frames, KEYS)
    playing: Floats  # (frames, 1): 0 in silence and noise, 1 where notes sound
    cents: float
    length_s: float

    def between(self, start: int, stop: int) -> Heard:
        notes, onsets, playing = (rows[start:stop] for rows in (self.notes, self.onsets, self.playing))
        return Heard(notes, onsets, playing, self.cents, len(notes) * HOP_S)


def hear(path: Path, progress: Progress | None = None) -> Heard:
    """A recording, or a MIDI file."""
    return heard_in(_midi_spectrum(path) if is_midi(path) else read_spectrum(path, progress))


def heard_in(spectrum: Spectrum) -> Heard:
    notes = compress(spectrum.pitches)
    starts = np.arange(0, len(notes), _TONAL_FRAMES)
    sums = np.add.reduceat(notes, starts)
    tonal = np.linalg.norm(sums @ _peaks(0), axis=1) / (np.linalg.norm(sums, axis=1) + 1e-6)
    playing = np.repeat(np.interp(tonal, _TONAL, (0, 1)), _TONAL_FRAMES)[: len(notes)]
    playing *= spectrum.pitches.max(axis=1) > SILENT
    return Heard(notes, spectrum.onsets, playing[:, None].astype(np.float32), spectrum.cents, spectrum.length_s)


def rough_rows(heard: Heard, step: float, semitones: int = 0) -> Floats:
    """A row for every `step` frames, which need not be whole, as if played `semitones` lower."""
    starts = np.arange(0, len(heard.notes) - 0.75, step).round().astype(int)
    sizes = np.diff(starts, append=len(heard.notes)).astype(np.float32)[:, None]
    notes, onsets, playing = (
        np.asarray(np.add.reduceat(x, starts) / sizes, np.float32) for x in (heard.notes, heard.onsets, heard.playing)
    )
    onsets[1:-1] += (onsets[:-2] + onsets[2:]) / 4  # an onset may fall on either side of a step's edge
    notes, onsets = notes @ _peaks(semitones), onsets @ _peaks(semitones)
    parts: list[Floats] = [_evened(part) * playing for part in (chroma(notes), notes, chroma(onsets), onsets)]
    parts = [_evened(part - _SHARED * part.sum(axis=0) / (playing.sum() + 1)) * playing for part in parts]
    return _joined(parts, _ROUGH_SHARES)


def fine_rows(heard: Heard, start: int, stop: int, semitones: int = 0) -> Floats:
    """A row for each of these frames."""
    first = max(start - _LEVEL_FRAMES, 0)
    around = slice(first, stop + _LEVEL_FRAMES)
    notes, struck = heard.notes[around] @ _peaks(semitones), heard.onsets[around] @ _peaks(semitones)
    onsets = struck.copy()
    for late, share in enumerate(_RING[1:].tolist(), 1):
        onsets[late:] += share * struck[:-late]
    attacks = [chroma(onsets), onsets, _pulse(heard.onsets[around])]
    rows = _joined([_evened(chroma(notes)), _evened(notes), *map(_levelled, attacks)], _FINE_SHARES)
    return rows[start - first : stop - first]


def steadiness(heard: Heard) -> float:
    """How well the onsets fit themselves a few seconds later: about 0.2 in rubato, and over 0.3 with a steady beat."""
    pulse, fits = smooth(_pulse(heard.onsets), 3)[:, 0], []
    for start in range(0, max(len(pulse) - _PULSE_FRAMES, 1), _PULSE_FRAMES // 2):
        power = np.abs(np.fft.rfft(pulse[start : start + _PULSE_FRAMES], 2 * _PULSE_FRAMES)) ** 2
        echo = np.fft.irfft(power)[:_PULSE_FRAMES] / np.arange(_PULSE_FRAMES, 0, -1)
        fits.append(echo[_PULSE_LAGS].max() / (echo[0] + 1e-9))
    return float(np.median(fits))


def _peaks(semitones: int) -> Floats:
    """(KEYS, KEYS): takes the timbre out of a row, and moves it down."""
    same = np.eye(KEYS, dtype=np.float32)
    matrix: Floats = (same - smooth(same, _ACROSS)).T @ np.eye(KEYS, k=-semitones, dtype=np.float32)
    return matrix


def _pulse(onsets: Floats) -> Floats:
    total: Floats = onsets.sum(axis=1, keepdims=True)
    return total - smooth(total, 15)


def _evened(rows: Floats) -> Floats:
    lengths = np.linalg.norm(rows, axis=1)
    usual = np.percentile(lengths[lengths >= 0.1 * lengths.max()], 75)
    return unit(rows, _QUIET * float(usual) + 1e-6)


def _levelled(rows: Floats) -> Floats:
    level = np.sqrt(smooth(np.square(rows).sum(axis=1, keepdims=True), _LEVEL_FRAMES).clip(0))
    rows = rows / np.maximum(level, 0.3 * float(np.percentile(level, 75)) + 1e-6)
    softened: Floats = rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-6) ** _ACCENT
    return softened


def _joined(parts: list[Floats], shares: tuple[float, ...]) -> Floats:
    return np.hstack([share**0.5 * part for share, part in zip(shares, parts, strict=True)], dtype=np.float32)


def _midi_spectrum(path: Path) -> Spectrum:
    """From the partials of the plain tone that stands for a MIDI note everywhere else."""
    peaks = analyse_midi(path).peaks
    length_s = len(peaks) * FRAME_S
    nearest = ((np.arange(0, length_s, HOP_S) + _MIDI_EARLY_S) / FRAME_S).round().astype(int).clip(0, len(peaks) - 1)
    hz, amplitude = peaks[nearest, :, 0], peaks[nearest, :, 1]
    key = np.round(midi_of(np.maximum(hz, 1))).astype(int) - LOWEST
    energy = np.zeros((len(key), KEYS + 2), np.float32)  # the outer columns collect what is off the keyboard
    for side, share in ((-1, _LEAK), (0, 1.0), (1, _LEAK)):
        np.add.at(energy, (np.arange(len(key))[:, None], (key + side + 1).clip(0, KEYS + 1)), (share * amplitude) ** 2)
    pitches = np.sqrt(energy[:, 1:-1])
    return Spectrum(pitches, rises(pitches.copy()), 0.0, length_s)
