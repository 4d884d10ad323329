"""Sound to the notes that are sounding, twenty times a second, with noise and overtones taken out.

Files and live input share it. Only the spectrum's peaks count, so hiss and drums give next to nothing.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from bridge.listen.chroma import RATE, Floats

WINDOW = 4096  # samples: long enough to part the notes of a low chord
HOP = 800  # samples
HOP_S = HOP / RATE
LOWEST, HIGHEST, HIGHEST_PARTIAL = 28, 88, 100  # MIDI notes: a bass's low E, a guitar's top E, and 2.6 kHz
NOTES = np.arange(LOWEST, HIGHEST + 1)

_BAND, _BANDS = 48, 15  # bins in a stretch of the spectrum that has one noise floor, and stretches
_OVER_FLOOR = 5.0  # a peak of noise is seldom so many times its stretch's lower quartile
_SILENT = 3e-5  # of full scale (-90 dB)
_PEAKS = 48  # kept in a frame
_LOUDNESS = 0.7  # the power of amplitude that counts, so that a soft third is heard beside a loud root
_OVERTONE_FALL = 0.6  # each overtone's share of the one below it
_ROUNDS = 20  # of the fit of notes to partials: more change nothing that is heard
_TAPER = (np.hanning(WINDOW + 1)[:-1] * 4 / WINDOW).astype(np.float32)


class Partials(NamedTuple):
    pitch: Floats  # (frames, _PEAKS): MIDI notes with fractions, at A = 440 Hz
    size: Floats  # (frames, _PEAKS): amplitude over the noise floor; 0 where a frame has fewer peaks
    tonal: Floats  # (frames,): the share of the sound that is in peaks, 0 to 1


class Framer:
    """Blocks of any size in; the partials of frames that are centred on every HOPth sample out."""

    def __init__(self) -> None:
        self._held = np.zeros(WINDOW // 2, np.float32)

    def add(self, block: Floats) -> Partials | None:
        self._held = np.concatenate([self._held, block], dtype=np.float32)
        if len(self._held) < WINDOW:
            return None
        frames = sliding_window_view(self._held, WINDOW)[::HOP]
        self._held = self._held[len(frames) * HOP :]
        return _partials(frames)


def tuning_votes(partials: Partials) -> NDArray[np.complex128]:
    """(frames,): a semitone is one turn, so that the angle of a sum of these is the tuning."""
    weight = np.sqrt(partials.size) * (partials.pitch > 48) * (partials.pitch < 90)  # others are rough, or stretched
    votes: NDArray[np.complex128] = (weight * np.exp(2j * np.pi * partials.pitch)).sum(axis=1, dtype=np.complex128)
    return votes


def notes_of(partials: Partials, sharp: Floats) -> tuple[Floats, Floats]:
    """The strength of each of NOTES in each frame, and each frame's share of partials that are in tune.

    `sharp` (frames,) is the tuning, in semitones over A = 440 Hz.
    """
    pitch = partials.pitch - sharp[:, None]
    key = np.rint(pitch).astype(int)
    size = partials.size**_LOUDNESS * (key >= LOWEST) * (key <= HIGHEST_PARTIAL)
    tuned = size * np.cos(np.pi * (pitch - key)) ** 2
    heard = np.zeros((len(key), len(_OVERTONES)), np.float32)
    np.add.at(heard, (np.arange(len(key))[:, None], np.clip(key, LOWEST, HIGHEST_PARTIAL) - LOWEST), tuned)
    # Least squares with no note below zero, by multiplying. A note with no fundamental starts at zero, and stays there.
    wanted, notes = heard @ _OVERTONES, heard[:, : len(NOTES)].copy()
    for _ in range(_ROUNDS):
        notes *= wanted / (notes @ _OVERLAP + np.float32(1e-12))
    return notes, (tuned.sum(axis=1) / (size.sum(axis=1) + 1e-12)).astype(np.float32)


def _partials(frames: Floats) -> Partials:
    size = np.abs(np.fft.rfft(frames * _TAPER)[:, : _BAND * _BANDS]).astype(np.float32) + np.float32(1e-12)
    quartiles = np.partition(size.reshape(len(size), _BANDS, _BAND), _BAND // 4)[:, :, _BAND // 4]
    over = size - np.maximum(_OVER_FLOOR * quartiles @ _SPREAD, _SILENT)
    inner = size[:, 1:-1]
    peaks = np.maximum(over[:, 1:-1], 0) * (inner > size[:, :-2]) * (inner >= size[:, 2:])
    peaks[:, :8] = 0  # rumble, under 35 Hz
    bins = np.argpartition(peaks, -_PEAKS)[:, -_PEAKS:]
    left, top, right = (np.log(np.take_along_axis(size, bins + step, 1)) for step in range(3))
    shift = np.clip(0.5 * (right - left) / np.maximum(2 * top - left - right, 1e-6), -0.5, 0.5)
    pitch = 69 + 12 * np.log2((bins + 1 + shift) * RATE / WINDOW / 440)
    kept = np.take_along_axis(peaks, bins, 1)
    tonal = 2 * kept.sum(axis=1) / size[:, 8:].sum(axis=1)  # a sine's bins add up to twice its peak
    return Partials(pitch.astype(np.float32), kept.astype(np.float32), np.minimum(tonal, 1).astype(np.float32))


def _overtones() -> Floats:
    """(partials, notes): what each note sounds like."""
    table = np.zeros((HIGHEST_PARTIAL - LOWEST + 1, len(NOTES)), np.float32)
    for number in range(1, 11):
        table += np.eye(*table.shape, -round(12 * np.log2(number))) * _OVERTONE_FALL ** (number - 1)
    return table


_OVERTONES = _overtones()
_OVERLAP = _OVERTONES.T @ _OVERTONES
_SPREAD = np.array(  # (stretches, bins): straight lines between the stretches' middles
    [np.interp(np.arange(_BAND * _BANDS), (np.arange(_BANDS) + 0.5) * _BAND, row) for row in np.eye(_BANDS)], np.float32
)
