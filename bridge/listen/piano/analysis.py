"""The slow half of a transcription: what each key does in each frame. The sound is read twice, and never held."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bridge.ear.audio import Progress, read_blocks
from bridge.listen.chroma import estimate_tuning
from bridge.listen.piano import network, spectra
from bridge.listen.piano.spectra import HOP, KEYS, RATE, Floats

ONSET, SOUNDING, LEVEL, AMPLITUDE = range(4)  # the network's three answers, and the spectrum at the key's own pitch
STEPS = 10  # to each unit of an answer, which is kept in a byte
AMPLITUDE_STEPS = 127  # over spectra.RANGE_DB
CHUNK = 400  # frames at a time: more would leave the processor's cache
SHORTEST_S = 0.2  # a shorter clip does not fill the windows
SILENT = 1e-6  # RMS of full scale (-120 dB)
_MARGIN = network.CONTEXT + spectra.LONG // 2 // HOP + 1  # frames of sound that an answer needs on either side
_TUNING_GAIN = np.float32(1000)  # the tuning's estimate would take a very quiet recording for silence
_SURVEY_SHARE = 0.1  # of the time


@dataclass(frozen=True, eq=False)
class Analysis:
    keys: NDArray[np.int8]  # (4, frames, KEYS); 64 MB an hour. No frames for silence, or for too short a clip
    cents: float  # how far the piano is tuned above 440 Hz
    length_s: float


def analyse(path: Path, progress: Progress | None = None) -> Analysis:
    """Raises UserError for a file that cannot be read."""
    report = progress or (lambda _: None)
    samples, offset, level, cents = _survey(read_blocks(path, RATE, lambda share: report(share * _SURVEY_SHARE)))
    frames = samples // HOP + 1 if level > SILENT and samples >= SHORTEST_S * RATE else 0
    keys = np.zeros((4, frames, KEYS), np.int8)
    pieces = _pieces(block - np.float32(offset) for block in read_blocks(path, RATE))
    for first, piece in zip(range(0, frames, CHUNK), pieces, strict=False):
        count = min(CHUNK, frames - first)
        planes = spectra.planes(piece, _MARGIN - network.CONTEXT, count + 2 * network.CONTEXT, level, cents)
        keys[:, first : first + count] = key_values(planes)
        report(_SURVEY_SHARE + (1 - _SURVEY_SHARE) * first / frames)
    report(1.0)
    return Analysis(keys, cents, samples / RATE)


def key_values(planes: Floats) -> NDArray[np.int8]:
    """`Analysis.keys` for all but the network's context at each end."""
    answers = np.moveaxis(network.answers(planes), -1, 0) * STEPS
    own = planes[network.CONTEXT : -network.CONTEXT, spectra.SKIRT :: spectra.PER_SEMITONE, 0][:, :KEYS]
    return np.asarray(np.clip(np.rint([*answers, own * AMPLITUDE_STEPS]), -127, 127), np.int8)


def _survey(blocks: Iterable[Floats]) -> tuple[int, float, float, float]:
    """The number of samples, their mean, their loudness, and the tuning in cents."""
    levels: list[Floats] = []
    samples, total = 0, 0.0

    def measured() -> Iterator[Floats]:
        nonlocal samples, total
        rest = np.zeros(0, np.float32)
        for block in blocks:
            samples, total = samples + len(block), total + float(block.sum(dtype=np.float64))
            rest = np.concatenate([rest, block])
            levels.append(spectra.frame_levels(rest))
            rest = rest[len(levels[-1]) * HOP :]
            yield block * _TUNING_GAIN

    cents = estimate_tuning(measured())
    return samples, total / max(samples, 1), spectra.loudness(np.concatenate(levels)), cents


def _pieces(blocks: Iterable[Floats]) -> Iterator[Floats]:
    """The sound of each chunk with its margins, and then silence without end."""
    size = (CHUNK + 2 * _MARGIN) * HOP
    held = np.zeros(_MARGIN * HOP, np.float32)
    for block in itertools.chain(blocks, itertools.repeat(np.zeros(size, np.float32))):
        held = np.concatenate([held, block])
        while len(held) >= size:
            yield held[:size]
            held = held[CHUNK * HOP :]
