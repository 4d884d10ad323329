"""One frame of analysis, as the patch sends it in one datagram."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

RATE = 44100  # takes are analysed at this rate, and Pd is asked for it
WINDOW = 2048  # samples; the shortest that resolves a guitar's low E
HOP = WINDOW // 2
FRAME_S = HOP / RATE
PITCHES = 3
PEAKS = 40
BINS = 192  # of the spectrum: up to 4.1 kHz

ADDRESS = "/stagebridge/frame"
# The float arguments, in order.
_COUNT, _RATE, _LEVEL = 0, 1, 2
_PITCHES = slice(3, 3 + 2 * PITCHES)
_PEAKS = slice(_PITCHES.stop, _PITCHES.stop + 2 * PEAKS)
_SPECTRUM = slice(_PEAKS.stop, _PEAKS.stop + BINS)
VALUES = _SPECTRUM.stop


def _padded(text: str) -> bytes:
    return text.encode() + bytes(4 - len(text) % 4)


HEADER = _padded(ADDRESS) + _padded("," + "f" * VALUES)
SIZE = len(HEADER) + 4 * VALUES


@dataclass(frozen=True)
class Frames:
    """One frame, or many along a first axis: a view of the datagram's floats."""

    values: NDArray[np.float32]

    @property
    def count(self) -> NDArray[np.float32]:
        """Counts up from 1, and starts again when the patch is reopened."""
        return self.values[..., _COUNT]

    @property
    def rate(self) -> NDArray[np.float32]:
        """Pd's sample rate in Hz. A frame comes every HOP samples."""
        return self.values[..., _RATE]

    @property
    def level_db(self) -> NDArray[np.float32]:
        """On Pd's scale: 100 is full scale and 0 is silence."""
        return self.values[..., _LEVEL]

    @property
    def pitches(self) -> NDArray[np.float32]:
        """(..., PITCHES, 2): MIDI pitch, 0 for none, and its level in dB."""
        return self.values[..., _PITCHES].reshape(*self.values.shape[:-1], PITCHES, 2)

    @property
    def peaks(self) -> NDArray[np.float32]:
        """(..., PEAKS, 2): Hz and linear amplitude; empty slots are zero."""
        return self.values[..., _PEAKS].reshape(*self.values.shape[:-1], PEAKS, 2)

    @property
    def spectrum(self) -> NDArray[np.float32]:
        """(..., BINS): linear amplitude, a bin every rate / WINDOW Hz."""
        return self.values[..., _SPECTRUM]


def parse_frame(datagram: bytes) -> Frames | None:
    """The frame in a datagram, or None if it holds anything else."""
    if len(datagram) != SIZE or not datagram.startswith(HEADER):
        return None
    values = np.frombuffer(datagram, ">f4", offset=len(HEADER)).astype(np.float32)
    sane = values.min() >= 0 and values.max() < 1e9 and 8000 <= values[_RATE] <= 384000
    return Frames(values) if sane else None
