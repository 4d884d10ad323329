"""A recording's spectrogram, from the resonators, scaled so that quiet sounds show."""

from __future__ import annotations

import math
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bridge.ear.audio import Progress, read_blocks
from bridge.ear.samples import SAMPLE_RATE
from bridge.errors import Problem, UserError, Where
from bridge.listen.heatmap import draw_heat
from bridge.listen.resonators import BANDS, Resonators

BAND_COUNTS = (100, 4096)  # from one a semitone to a picture that viewers still open easily
MOST_COLUMNS = 4000  # beyond it, neighbouring columns are merged
SHORTEST_S = 0.1  # the lowest resonators take this long to answer
SILENT_DB = -100.0  # of full scale, for the loudest band: about the least that a 16-bit file can hold
RANGE_DB = 55.0  # from white to black
TILT_DB = 2.0  # is added for each octave, since instruments have less and less up there
LIFT = 0.75  # of a passage's distance under the loudest one is made up; the rest still shows it as quieter
MOST_LIFT_DB = 45.0  # more would turn the hiss of a pause into a sound
PASSAGE_S = 0.3  # either side of a moment


def draw_spectrogram(path: str | PathLike[str], *, bands: int = BANDS, progress: Progress | None = None) -> Image.Image:
    """The picture, with notes and times on its axes. Raises UserError if there is nothing to draw."""
    if not BAND_COUNTS[0] <= bands <= BAND_COUNTS[1]:
        raise ValueError(f"A spectrogram has from {BAND_COUNTS[0]} to {BAND_COUNTS[1]} bands, not {bands}.")
    path, bank = Path(path), Resonators(bands=bands)
    energies, seconds = _columns(path, bank, progress)
    if energies.max() < 10 ** (SILENT_DB / 10):
        raise UserError(Problem("Nothing was found to draw: this recording is silent.", Where(path)))
    return draw_heat(_heat(energies, bank.hz, seconds / len(energies)), bank.hz, seconds, path.name)


def _columns(path: Path, bank: Resonators, progress: Progress | None) -> tuple[NDArray[np.float32], float]:
    """(columns, bands) and the length in seconds. Memory does not grow with the length."""
    columns = _Columns(len(bank.hz))
    samples, step = 0, round(bank.step_s * SAMPLE_RATE)
    for block in read_blocks(path, SAMPLE_RATE, progress):
        samples += len(block)
        columns.add(bank.hear(block))
    if samples < SHORTEST_S * SAMPLE_RATE:
        raise UserError(Problem(f"This recording is too short to draw. It needs {SHORTEST_S:g} seconds.", Where(path)))
    columns.add(bank.hear(np.zeros(math.ceil(bank.delay_s.max() * SAMPLE_RATE) + 2 * step)))

    # Low resonators answer later, and would bend the start of every note.
    column_s = columns.steps * bank.step_s
    late = np.maximum(np.rint((bank.delay_s - bank.step_s / 2) / column_s), 0).astype(int)
    count = samples // (columns.steps * step)
    energies = np.empty((count, len(late)), np.float32)
    for shift in np.unique(late):
        energies[:, late == shift] = columns.sums[shift : shift + count, late == shift]
    return energies / np.float32(columns.steps), samples / SAMPLE_RATE


class _Columns:
    """Sums of `steps` steps each, which doubles whenever the picture is full."""

    def __init__(self, bands: int) -> None:
        self.sums = np.zeros((MOST_COLUMNS, bands), np.float32)
        self.steps = 1
        self._added = 0

    def add(self, energies: NDArray[np.float32]) -> None:
        for row in energies:
            if self._added == MOST_COLUMNS * self.steps:
                self.sums[: MOST_COLUMNS // 2] = self.sums[::2] + self.sums[1::2]
                self.sums[MOST_COLUMNS // 2 :] = 0
                self.steps *= 2
            self.sums[self._added // self.steps] += row
            self._added += 1


def _heat(energies: NDArray[np.float32], hz: NDArray[np.float64], column_s: float) -> NDArray[np.uint8]:
    level_db = 10 * np.log10(energies + np.float32(1e-20)) + (TILT_DB * np.log2(hz)).astype(np.float32)
    reach = max(round(PASSAGE_S / column_s), 1)

    def around(values: NDArray[np.float32]) -> NDArray[np.float32]:
        return np.lib.stride_tricks.sliding_window_view(np.pad(values, reach, "edge"), 2 * reach + 1)

    passage_db = around(around(level_db.max(axis=1)).max(axis=1)).mean(axis=1)
    white_db = level_db.max() - np.minimum(LIFT * (level_db.max() - passage_db), MOST_LIFT_DB)
    level_db -= white_db[:, None] - RANGE_DB
    heat: NDArray[np.uint8] = np.clip(level_db * (255 / RANGE_DB), 0, 255).astype(np.uint8)
    return heat
