"""Draws a spectrogram: heat colours, a keyboard with note names down the side, and times along the foot."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from bridge.listen.lettering import fitted, font, time_ticks
from bridge.listen.pitch import midi_of, note_name

LEFT, RIGHT, TOP, BOTTOM = 62, 70, 44, 32  # margins, in pixels like the sizes below
SMALLEST = (900, 400)  # of the plot; a larger one has a pixel for each column and band
KEYS, LETTERS, TICK_ROOM = 20, 12, 70
MARKS_HZ = (50, 100, 200, 500, 1000, 2000, 5000)
PAPER, INK, FAINT, GRID = "#14161c", "#f2f4f7", "#98a2b3", "#ffffff28"
# Each is lighter than the last, so the picture also reads in grey.
HEAT = ((0, 0, 0), (38, 12, 74), (120, 24, 96), (200, 48, 48), (245, 125, 20), (252, 215, 60), (255, 255, 255))
_BLACK_KEYS = (1, 3, 6, 8, 10)


def draw_heat(heat: NDArray[np.uint8], hz: NDArray[np.float64], seconds: float, title: str) -> Image.Image:
    """`heat` is (columns, bands), and `hz` each band's frequency, evenly spaced in pitch."""
    width, height = max(heat.shape[0], SMALLEST[0]), max(heat.shape[1], SMALLEST[1])
    image = Image.new("RGB", (LEFT + width + RIGHT, TOP + height + BOTTOM), PAPER)
    image.paste(_coloured(heat.T[::-1], (width, height)), (LEFT, TOP))
    draw = ImageDraw.Draw(image, "RGBA")
    _draw_pitches(draw, hz, width, height)
    _draw_times(draw, seconds, width, height)

    draw.text((LEFT, TOP / 2), fitted(title, width - 240, 16), INK, font(16), "lm")
    key = LEFT + width - 160
    image.paste(_coloured(np.arange(256, dtype=np.uint8)[None], (128, 10)), (key, TOP // 2 - 5))
    draw.text((key - 6, TOP / 2), "quiet", FAINT, font(LETTERS), "rm")
    draw.text((key + 134, TOP / 2), "loud", FAINT, font(LETTERS), "lm")
    return image


def _coloured(rows: NDArray[np.uint8], size: tuple[int, int]) -> Image.Image:
    image = Image.fromarray(np.ascontiguousarray(rows)).resize(size, Image.Resampling.BILINEAR)
    ramps = [np.interp(range(256), np.linspace(0, 255, len(HEAT)), channel) for channel in zip(*HEAT, strict=True)]
    image.putpalette(np.stack(ramps, axis=1).astype(np.uint8).tobytes())
    return image


def _draw_pitches(draw: ImageDraw.ImageDraw, hz: NDArray[np.float64], width: int, height: int) -> None:
    low, high = midi_of(float(hz[0])), midi_of(float(hz[-1]))
    semitone = height * (1 - 1 / len(hz)) / (high - low)

    def y(midi: float) -> float:
        return min(max(TOP + height * (1 - 0.5 / len(hz)) - 0.5 - (midi - low) * semitone, TOP), TOP + height - 1)

    named = (0, 2, 4, 5, 7, 9, 11) if semitone >= LETTERS - 2 else (0, 4, 9)
    draw.rectangle((LEFT - KEYS, TOP, LEFT - 2, TOP + height - 1), INK)
    for midi in range(round(low), math.floor(high) + 1):
        if midi % 12 in _BLACK_KEYS:
            draw.rectangle((LEFT - KEYS * 0.7, y(midi + 0.45), LEFT - 2, y(midi - 0.45)), "black")
        if midi % 12 in (0, 5):
            draw.line((LEFT - KEYS, y(midi - 0.5), LEFT - 2, y(midi - 0.5)), FAINT)
        if midi % 12 == 0:
            draw.line((LEFT, y(midi), LEFT + width - 1, y(midi)), GRID)
        if midi % 12 in named:
            colour = FAINT if midi % 12 else INK
            draw.text((LEFT - KEYS - 5, y(midi)), note_name(midi), colour, font(LETTERS - 1), "rm")
    for mark in (mark for mark in MARKS_HZ if hz[0] <= mark <= hz[-1]):
        at = y(midi_of(mark))
        draw.line((LEFT + width, at, LEFT + width + 4, at), FAINT)
        draw.text((LEFT + width + 8, at), f"{mark} Hz", FAINT, font(LETTERS), "lm")


def _draw_times(draw: ImageDraw.ImageDraw, seconds: float, width: int, height: int) -> None:
    for time_s, label in time_ticks(seconds, width, TICK_ROOM):
        x = LEFT + (width - 1) * time_s / seconds
        draw.line((x, TOP + height, x, TOP + height + 4), FAINT)
        draw.text((x, TOP + height + 9), label, FAINT, font(LETTERS), "mt")
