"""Notes and frequencies. A note is a MIDI number, which may have a fraction."""

from __future__ import annotations

from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Values = TypeVar("Values", float, NDArray[Any])

A4, A4_HZ = 69, 440.0
_NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")


def note_name(midi: int) -> str:
    return f"{_NAMES[midi % 12]}{midi // 12 - 1}"


def hz_of(midi: Values) -> Values:
    hz: Values = A4_HZ * 2 ** ((midi - A4) / 12)
    return hz


def midi_of(hz: Values, reference_hz: float = A4_HZ) -> Values:
    return cast(Values, A4 + 12 * np.log2(hz / reference_hz))


def peak_shift(left: NDArray[Any], top: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
    """From the log amplitudes of a spectrum's peak and its neighbours: how many bins higher the partial lies."""
    shift: NDArray[Any] = 0.5 * (right - left) / np.maximum(2 * top - left - right, 1e-12)
    return shift
