"""Sound to the notes that are sounding, twenty times a second, with noise and overtones taken out.

Files and live input share it. Only the spectrum's peaks count, so hiss and drums give next to nothing. A small network
then judges each peak by the peaks round it: is it a note, or another note's overtone?
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from bridge.listen.chroma import RATE, Floats
from bridge.listen.layers import judge
from bridge.listen.pitch import midi_of, peak_shift
from bridge.listen.windows import Windows

WINDOW = 4096  # samples: long enough to part the notes of a low chord
HOP = 800  # samples
HOP_S = HOP / RATE
LOWEST, HIGHEST, HIGHEST_PARTIAL = 28, 88, 100  # MIDI notes: a bass's low E, a guitar's top E, and 2.6 kHz
NOTES = np.arange(LOWEST, HIGHEST + 1)

_BAND, _BANDS = 48, 15  # bins in a stretch of the spectrum that has one noise floor, and stretches
_RUMBLE = 8  # bins, under 35 Hz
_OVER_FLOOR = 5.0  # a peak of noise is seldom so many times its stretch's lower quartile
_SILENT = 3e-5  # of full scale (-90 dB)
_PEAKS = 48  # kept in a frame
_HELD_FRAMES, _SAME_PITCH = 3, 0.12  # a string keeps its pitch for 150 ms, to so many semitones
_FAINTEST = 0.06  # of the square root of a frame's strongest peak: 49 dB under it
_AROUND = (36, 34)  # keys below and above a peak that bear on it: as far as its seventh harmonic
_LENIENCE = 0.7  # the power of a note's chance that counts, so that a doubtful third is still heard
_ANY_PEAK = 0.1  # the weight of a peak whatever the network says
_TAPER = (np.hanning(WINDOW + 1)[:-1] * 4 / WINDOW).astype(np.float32)
_SPREAD = np.array(  # (stretches, bins): straight lines between the stretches' middles
    [np.interp(range(_BAND * _BANDS), (np.arange(_BANDS) + 0.5) * _BAND, row) for row in np.eye(_BANDS)], np.float32
)


class Partials(NamedTuple):
    pitch: Floats  # (frames, _PEAKS): MIDI notes with fractions, at A = 440 Hz
    size: Floats  # (frames, _PEAKS): amplitude over the noise floor; 0 where a frame has fewer peaks
    tonal: Floats  # (frames,): the share of the sound that is in peaks, 0 to 1
    held: Floats  # (frames,): the share of the peaks that had the same pitch a moment ago; in talk they glide


class Framer:
    """Blocks of any size in; the partials of frames that are centred on every HOPth sample out."""

    def __init__(self) -> None:
        self._windows = Windows(WINDOW, HOP, WINDOW // 2)
        self._earlier = np.zeros((_HELD_FRAMES, _PEAKS), np.float32)

    def add(self, block: Floats) -> Partials | None:
        if not len(frames := self._windows.add(block)):
            return None
        pitch, size, tonal = peaks_of(frames)
        pitches = np.concatenate([self._earlier, pitch * (size > 0)])
        self._earlier = pitches[-_HELD_FRAMES:]
        same = (np.abs(pitch[:, :, None] - pitches[:-_HELD_FRAMES, None]) < _SAME_PITCH).any(axis=2)
        weight = np.sqrt(size)
        return Partials(pitch, size, tonal, (weight * same).sum(axis=1) / (weight.sum(axis=1) + np.float32(1e-9)))


def peaks_of(frames: Floats) -> tuple[Floats, Floats, Floats]:
    """The first three fields of Partials."""
    size = np.abs(np.fft.rfft(frames * _TAPER)[:, : _BAND * _BANDS]).astype(np.float32) + np.float32(1e-12)
    quartiles = np.partition(size.reshape(len(size), _BANDS, _BAND), _BAND // 4)[:, :, _BAND // 4]
    over = size - np.maximum(_OVER_FLOOR * quartiles @ _SPREAD, _SILENT)
    inner = size[:, 1:-1]
    peaks = np.maximum(over[:, 1:-1], 0) * (inner > size[:, :-2]) * (inner >= size[:, 2:])
    peaks[:, :_RUMBLE] = 0
    bins = np.argpartition(peaks, -_PEAKS)[:, -_PEAKS:]
    left, top, right = (np.log(np.take_along_axis(size, bins + step, 1)) for step in range(3))
    shift = np.clip(peak_shift(left, top, right), -0.5, 0.5)
    pitch = midi_of((bins + 1 + shift) * RATE / WINDOW)
    kept = np.take_along_axis(peaks, bins, 1)
    tonal = 2 * kept.sum(axis=1) / size[:, _RUMBLE:].sum(axis=1)  # a sine's bins add up to twice its peak
    return pitch.astype(np.float32), kept.astype(np.float32), np.minimum(tonal, 1).astype(np.float32)


def tuning_vote(partials: Partials) -> complex:
    """A semitone is one turn, so that the angle of a sum of these is the tuning."""
    weight = np.sqrt(partials.size) * (partials.pitch > 48) * (partials.pitch < 90)  # others are rough, or stretched
    return complex((weight * np.exp(2j * np.pi * partials.pitch)).sum())


def semitones(pitch: Floats, size: Floats, sharp: float) -> Floats:
    """(frames, keys from LOWEST to HIGHEST_PARTIAL). `sharp` is the tuning, in semitones over A = 440 Hz."""
    pitch = pitch - np.float32(sharp)
    key = np.rint(pitch).astype(int)
    tuned = size * (key >= LOWEST) * (key <= HIGHEST_PARTIAL) * np.cos(np.pi * (pitch - key)) ** 2
    heard = np.zeros((len(key), HIGHEST_PARTIAL - LOWEST + 1), np.float32)
    np.add.at(heard, (np.arange(len(key))[:, None], np.clip(key, LOWEST, HIGHEST_PARTIAL) - LOWEST), tuned)
    return heard


def neighbourhoods(heard: Floats) -> tuple[NDArray[np.bool_], Floats]:
    """Which of (frames, NOTES) have a peak, and what the network sees of each: the keys round it, and its height."""
    sizes = np.zeros((len(heard), heard.shape[1] + sum(_AROUND)), np.float32)
    sizes[:, _AROUND[0] : -_AROUND[1]] = np.sqrt(heard / (heard.max(axis=1, keepdims=True) + np.float32(1e-12)))
    around = sliding_window_view(sizes, sum(_AROUND) + 1, axis=1)[:, : len(NOTES)]
    where = around[:, :, _AROUND[0]] > _FAINTEST
    return where, np.column_stack([around[where], (np.nonzero(where)[1] / len(NOTES)).astype(np.float32)])


def notes_of(heard: Floats) -> Floats:
    """(frames, NOTES): about 1 for a note that is being played, however softly."""
    where, around = neighbourhoods(heard)
    chance = 0.5 + 0.5 * np.tanh(judge("chord_notes", around) / 2)
    notes = np.zeros(where.shape, np.float32)
    notes[where] = chance**_LENIENCE + _ANY_PEAK * around[:, _AROUND[0]]
    return notes
