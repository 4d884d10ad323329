"""A whole recording as semitones over time: its tuning, its pitch spectrum and onsets, and their chroma.

The sound is read block by block and never held. What is kept takes 130 MB an hour.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bridge.ear.audio import Progress, read_blocks
from bridge.listen.pitch import A4_HZ, hz_of, peak_shift
from bridge.listen.progress import portion
from bridge.listen.windows import Windows

Floats = NDArray[np.float32]

RATE = 16000  # Hz: a piano's top note is 4.2 kHz
HOP = 320  # samples
HOP_S = HOP / RATE
LOWEST, KEYS = 21, 88  # a piano's keys, from A0, as MIDI notes
SILENT = 1e-4  # of full scale (-80 dB): a semitone's share of the hiss of a quiet input is far below it

_LONGEST = 4096  # samples
# Samples, and the lowest note that they serve: long enough to part its semitones, and else short, to be sharp in time.
_WINDOWS = ((_LONGEST, LOWEST), (2048, 52), (1024, 69))
_ONSET_WINDOW = 1024
_BATCH = 16  # frames transformed at once: larger arrays are fetched from the system anew, which doubles the time
_TUNING_HZ = (150, 2500)  # lower partials are placed too roughly, and higher ones are stretched
_TUNING_PEAK = 0.05  # of its frame's strongest: weaker peaks may be the window's side lobes
_LEVEL_FRAMES = 101  # 2 s, over which the level of the playing is taken
_ONSET_GAIN = 30.0  # a rise counts from 30 dB under the level of the playing


@dataclass(frozen=True)
class Spectrum:
    """Row n is centred on n * HOP_S seconds. Column k is MIDI note LOWEST + k, in the recording's own tuning."""

    pitches: Floats  # (frames, KEYS): amplitude, about 1 for a sine at full scale
    onsets: Floats  # (frames, KEYS): the rise in log amplitude since the frame before, whatever the level
    cents: float  # how far the recording lies above A = 440 Hz, -50 to 50
    length_s: float


def read_spectrum(path: Path, progress: Progress | None = None) -> Spectrum:
    """Raises UserError for a file that cannot be read."""
    cents = estimate_tuning(read_blocks(path, RATE, portion(progress, 0, 0.3)))
    return spectrum_of(read_blocks(path, RATE, portion(progress, 0.3, 1)), cents)


def estimate_tuning(blocks: Iterable[Floats]) -> float:
    """Cents above A = 440 Hz, -50 to 50, of mono sound at RATE. Silence gives 0."""
    low, high = (round(hz * _LONGEST / RATE) for hz in _TUNING_HZ)
    total = 0j
    for frames in _frames(blocks, _LONGEST // 2):
        size = _amplitudes(frames, _LONGEST)[:, low:high] + 1e-12
        inner = size[:, 1:-1]
        strong = inner > np.maximum(_TUNING_PEAK * size.max(axis=1, keepdims=True), SILENT)
        rows, bins = np.nonzero(strong & (inner > size[:, :-2]) & (inner >= size[:, 2:]))
        left, top, right = (np.log(size[rows, bins + step].astype(float)) for step in range(3))
        hz = (low + 1 + bins + peak_shift(left, top, right)) * RATE / _LONGEST
        # A semitone is one turn, so that -49 and +49 cents average to 50, not to 0.
        total += np.sum(np.exp(top / 2 + 2j * np.pi * 12 * np.log2(hz / A4_HZ)))
    return float(np.angle(total)) * 50 / np.pi


def spectrum_of(blocks: Iterable[Floats], cents: float = 0.0) -> Spectrum:
    """Of mono sound at RATE, such as `[samples]`, whose tuning is known."""
    banks = {size: _bank(size, cents) for size, _ in _WINDOWS}
    lengths: list[int] = []
    pitches, quick = [], []
    for frames in _frames(blocks, HOP, lengths.append):
        batch = np.empty((len(frames), KEYS), np.float32)
        for size, lowest in _WINDOWS:
            bank = banks[size]
            keys = np.sqrt(np.square(_amplitudes(frames, size)[:, : len(bank)]) @ bank)
            batch[:, lowest - LOWEST :] = keys[:, lowest - LOWEST :]
            if size == _ONSET_WINDOW:
                quick.append(keys)
        pitches.append(batch)
    return Spectrum(np.concatenate(pitches), rises(np.concatenate(quick)), cents, sum(lengths) / RATE)


def chroma(keys: Floats) -> Floats:
    """(frames, KEYS) summed over the octaves to (frames, 12), from C."""
    return keys @ np.eye(12, dtype=np.float32)[np.arange(LOWEST, LOWEST + KEYS) % 12]


def compress(pitches: Floats, gain: float = 10.0) -> Floats:
    """Log amplitudes, in which what is `gain` times under the level of the playing around it still counts."""
    scaled: Floats = pitches * (np.float32(gain) / playing_level(pitches))[:, None]
    return np.log1p(scaled, out=scaled)


def playing_level(pitches: Floats) -> Floats:
    """(frames,): the strongest semitone's amplitude, averaged over 2 s. It stays up in a rest, so hiss stays small."""
    strongest = pitches.max(axis=1)
    floor = max(0.05 * float(np.percentile(strongest, 90)), 10 * SILENT)
    return np.maximum(smooth(strongest[:, None], _LEVEL_FRAMES)[:, 0], np.float32(floor))


def smooth(values: Floats, frames: int) -> Floats:
    """(frames, N): each row becomes the mean of the odd number of rows around it."""
    sums = np.cumsum(np.pad(values, ((frames // 2 + 1, frames // 2), (0, 0)), "edge"), axis=0, dtype=np.float64)
    return ((sums[frames:] - sums[:-frames]) / frames).astype(np.float32)


def pool(values: Floats, frames: int) -> Floats:
    """The mean of each run of `frames` rows. Row n of the result covers rows n * frames and on."""
    starts = np.arange(0, len(values), frames)
    sizes = np.diff(starts, append=len(values)).astype(np.float32)
    return np.asarray(np.add.reduceat(values, starts, axis=0) / sizes[:, None], np.float32)


def unit(values: Floats, floor: float = 1e-6) -> Floats:
    """Rows scaled to length 1, so that their product is a cosine. Rows shorter than `floor` stay short."""
    scaled: Floats = values / np.maximum(np.linalg.norm(values, axis=1, keepdims=True), np.float32(floor))
    return scaled


def rises(quick: Floats) -> Floats:
    """The onsets in (frames, KEYS) amplitudes, which it overwrites."""
    logs = compress(quick, _ONSET_GAIN)
    quick[0] = 0
    np.subtract(logs[1:], logs[:-1], out=quick[1:])
    return np.maximum(quick, 0, out=quick)


def _frames(blocks: Iterable[Floats], hop: int, count: Callable[[int], None] | None = None) -> Iterator[Floats]:
    """Batches of (frames, _LONGEST), centred on every `hop`th sample from the first. There is at least one frame."""
    windows = Windows(_LONGEST, hop, _LONGEST // 2)

    def padded() -> Iterator[Floats]:
        for block in blocks:
            if count:
                count(len(block))
            yield block
        yield np.zeros(_LONGEST // 2, np.float32)

    for frames in map(windows.add, padded()):
        for start in range(0, len(frames), _BATCH):
            yield frames[start : start + _BATCH]


def _amplitudes(frames: Floats, size: int) -> Floats:
    """The spectrum of the middle `size` samples of each frame."""
    window = (np.hanning(size + 1)[:-1] * 4 / size).astype(np.float32)
    start = (_LONGEST - size) // 2
    return np.abs(np.fft.rfft(frames[:, start : start + size] * window)).astype(np.float32, copy=False)


def _bank(size: int, cents: float) -> Floats:
    """(bins, KEYS): each key's share of each bin's energy. Where bins are wider than semitones, keys share them."""
    hz = hz_of(np.arange(LOWEST, LOWEST + KEYS) + cents / 100)
    centres = hz * size / RATE
    widths = np.maximum(centres * (2 ** (1 / 12) - 1), 1.0)
    away = np.abs(np.arange(int(centres[-1] + widths[-1]) + 1)[:, None] - centres) / widths
    shares: Floats = (np.cos(np.pi / 2 * np.minimum(away, 1)) ** 2 / 1.5).astype(np.float32)  # a sine fills 1.5 bins
    return shares
