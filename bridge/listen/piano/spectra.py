"""What the network hears: spectra by log frequency, through three windows, and what in them is new."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

RATE = 16000  # Hz: the top key's fundamental is at 4,186
HOP = 320  # samples
FRAME_S = HOP / RATE
LOWEST_KEY, KEYS = 21, 88  # MIDI
SEMITONES = 98  # from the lowest key up to the last that the rate can hold
PER_SEMITONE = 3  # bins
SKIRT = 2  # bins that a semitone sees on either side of its own
BINS = PER_SEMITONE * (SEMITONES - 1) + 1 + 2 * SKIRT
LONG, MIDDLE, SHORT = 4096, 1536, 512  # samples: the long window parts bass notes, the short one parts fast ones
PLANES = 4
FLOOR = 2e-4  # of the recording's loudness (-74 dB): anything fainter counts as silence
RANGE_DB = 90  # above the floor, which a plane gives as 0 to 1
LOUD_PERCENTILE = 90  # of the frames that are not silent, so that neither a bang nor a long pause sets the level
SILENT_BELOW = 0.01  # of the loudest second's amplitude


def frame_count(audio: Floats) -> int:
    """Frame n is centred on sample n * HOP."""
    return len(audio) // HOP + 1


def frame_levels(audio: Floats) -> Floats:
    """The RMS amplitude of each whole hop."""
    return np.asarray(audio[: len(audio) // HOP * HOP].reshape(-1, HOP).std(axis=1, dtype=np.float64), np.float32)


def loudness(levels: Floats) -> float:
    """The RMS amplitude of a recording's louder moments, from its `frame_levels`; 0 for silence."""
    if not len(levels):
        return 0.0
    loudest = np.sort(levels)[-round(1 / FRAME_S) :].mean()
    return float(np.percentile(levels[levels >= SILENT_BELOW * loudest], LOUD_PERCENTILE))


def planes(audio: Floats, first: int, count: int, level: float, cents: float) -> Floats:
    """(count, BINS, PLANES) from frame `first`, for a piano tuned `cents` above 440 Hz. Beyond the audio is silence."""
    long, short = (np.abs(_spectra(audio, first, count, size)) for size in (LONG, SHORT))
    middle = _spectra(audio, first - 2, count + 2, MIDDLE)
    sizes = np.abs(middle)
    # A ringing string keeps its size and its rate of turning. What departs from that is a new blow, even on a held key.
    turn = middle * (1 / (sizes + np.float32(FLOOR * level * 1e-3)))
    new = np.abs(middle[2:] - middle[1:-1] * turn[1:-1] * turn[:-2].conj())
    bands = [plane @ _bands(plane.shape[1], cents) for plane in (long, sizes[2:], short, new)]
    scaled = np.log10(1 + np.stack(bands, axis=-1) / np.float32(FLOOR * level)) * np.float32(20 / RANGE_DB)
    return np.asarray(np.minimum(scaled, 1), np.float32)


def _spectra(audio: Floats, first: int, count: int, size: int) -> NDArray[np.complex64]:
    """(count, size / 2 + 1), in which a sine has its own amplitude."""
    start = first * HOP - size // 2
    piece = np.zeros((count - 1) * HOP + size, np.float32)
    inside = audio[max(start, 0) : max(start + len(piece), 0)]
    piece[max(-start, 0) :][: len(inside)] = inside
    frames = np.lib.stride_tricks.sliding_window_view(piece, size)[::HOP]
    window = (np.hanning(size + 1)[:-1] * 4).astype(np.float32)
    return np.asarray(np.fft.rfft(frames * window, norm="forward"), np.complex64)


@lru_cache(maxsize=64)
def _bands(lines: int, cents: float) -> Floats:
    """(lines, BINS): triangles, each at least as wide as the spectrum's lines are apart."""
    pitches = LOWEST_KEY + (np.arange(BINS) - SKIRT) / PER_SEMITONE + cents / 100
    centres = 440 * 2 ** ((pitches - 69) / 12)
    hz = np.linspace(0, RATE / 2, lines)
    widths = np.maximum(centres * (2 ** (1 / 12 / PER_SEMITONE) - 1), hz[1])
    return np.asarray(np.maximum(0, 1 - np.abs(hz[:, None] - centres) / widths), np.float32)
