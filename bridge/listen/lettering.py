"""The words in the pictures: their font, titles that fit, and the times along an axis."""

from __future__ import annotations

import math
from functools import cache

from PIL import ImageFont

# Pillow's own font has few accents, so a system font comes first.
_FONTS = ("DejaVuSans.ttf", "Arial Unicode.ttf", "Arial.ttf", "arial.ttf")
_TICKS_S = (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600)


@cache
def font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    for name in _FONTS:
        try:
            return ImageFont.truetype(name, size)
        except OSError:
            continue
    return ImageFont.load_default(size)


def fitted(text: str, pixels: float, size: int) -> str:
    """On one line, and cut short if it is wider."""
    text = "".join(letter if letter.isprintable() else "?" for letter in text)
    while font(size).getlength(text) > pixels:
        text = text[:-4] + "..."
    return text


def time_ticks(length_s: float, pixels: float, room: int) -> list[tuple[float, str]]:
    """Round times at least `room` pixels apart: the seconds of each, and its label."""
    step_s = next((s for s in _TICKS_S if pixels * s / length_s >= room), _TICKS_S[-1])
    decimals = max(0, -math.floor(math.log10(step_s)))
    times_s = [tick * step_s for tick in range(math.floor(length_s / step_s + 1e-6) + 1)]
    return [(s, f"{s // 60:.0f}:{s % 60:0{3 + decimals if decimals else 2}.{decimals}f}") for s in times_s]
