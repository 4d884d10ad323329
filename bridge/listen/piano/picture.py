"""A picture of a transcription: how loud each key's pitch is over time, with a frame around each note found."""

from __future__ import annotations

import io
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import ImageDraw

from bridge.listen.heatmap import LEFT, SMALLEST, TOP, draw_heat
from bridge.listen.piano.analysis import AMPLITUDE, AMPLITUDE_STEPS, Analysis
from bridge.listen.piano.notes import Note
from bridge.listen.piano.spectra import FRAME_S, KEYS, LOWEST_KEY, RANGE_DB

ROW = 8  # pixels to a key
WIDEST = 8000  # pixels: a column for each frame, up to what viewers still open easily
SHOWN_DB = 54  # under the loudest
SHADES = 28  # 2 dB each; more would only make the file larger
FRAME = (77, 255, 240)  # a colour that the heat never has


def picture_bytes(analysis: Analysis, notes: Sequence[Note], name: str) -> bytes:
    """A PNG."""
    width = min(max(round(analysis.length_s / FRAME_S), SMALLEST[0]), WIDEST)
    pitches = LOWEST_KEY - 0.5 + (np.arange(KEYS * ROW) + 0.5) / ROW
    heat = _heat(analysis, width).repeat(ROW, axis=1)
    image = draw_heat(heat, 440 * 2 ** ((pitches - 69) / 12), analysis.length_s, f"Notes found (framed) in {name}")
    draw, scale = ImageDraw.Draw(image), width / analysis.length_s
    for colour, spread in (("black", 1), (FRAME, 0)):  # the black parts a frame from the brightest heat
        for note in notes:
            left, top = LEFT + note.start_s * scale, TOP + (LOWEST_KEY + KEYS - 1 - note.midi) * ROW
            right = max(left, LEFT + note.end_s * scale - 1)
            draw.rectangle((left, top, right, top + ROW - 1), outline=colour, width=1 + spread)
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()


def _heat(analysis: Analysis, width: int) -> NDArray[np.uint8]:
    """(width, KEYS). Each column takes the loudest of its frames, so that a short note shows in a long recording."""
    amplitudes = analysis.keys[AMPLITUDE]
    firsts = np.rint(np.arange(width) * analysis.length_s / FRAME_S / width).astype(int)
    decibels = np.maximum.reduceat(amplitudes, np.minimum(firsts, len(amplitudes) - 1)) * (RANGE_DB / AMPLITUDE_STEPS)
    shades = np.rint(np.clip(1 + (decibels - decibels.max()) / SHOWN_DB, 0, 1) * (SHADES - 1))
    return np.asarray(shades * 255 / (SHADES - 1), np.uint8)
