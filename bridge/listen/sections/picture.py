"""A take's notes over time, under a band of its sections. Repeats share a colour."""

from __future__ import annotations

import io

import numpy as np
from PIL import Image, ImageDraw

from bridge.listen.chroma import LOWEST, Spectrum, compress, pool
from bridge.listen.heatmap import INK, LEFT, PAPER, RIGHT, TOP, draw_heat
from bridge.listen.lettering import font
from bridge.listen.pitch import hz_of
from bridge.listen.sections import Proposed

LOW, HIGH = 36, 92  # MIDI notes: the rest holds little but overtones
COLUMNS, BAND, LETTERS = 900, 26, 12  # pixels
COLOURS = ("#8ecae6", "#ffb703", "#90d98b", "#f7a1c4", "#c5b3ff", "#f4e285", "#7fe0d0", "#d0d5dd")


def picture_bytes(spectrum: Spectrum, sections: list[Proposed], title: str) -> bytes:
    notes = pool(compress(spectrum.pitches, 4), -(-len(spectrum.pitches) // COLUMNS))[:, LOW - LOWEST : HIGH - LOWEST]
    heat = (255 * np.minimum(notes / (np.percentile(notes, 99.8) + 1e-9), 1)).astype(np.uint8)
    image = draw_heat(heat, hz_of(np.arange(LOW, HIGH)), spectrum.length_s, title)
    draw, scale = ImageDraw.Draw(image), (image.width - LEFT - RIGHT) / spectrum.length_s
    kinds = [section.name.rstrip("0123456789 ") for section in sections]
    for section, kind in zip(sections, kinds, strict=True):
        left, right = LEFT + section.start_s * scale, LEFT + section.end_s * scale
        colour = COLOURS[list(dict.fromkeys(kinds)).index(kind) % len(COLOURS)]
        draw.rectangle((left, TOP, right, TOP + BAND), colour, PAPER)
        draw.line((left, TOP + BAND, left, image.height - TOP * 3 // 4), INK)
        name = section.name
        while name and draw.textlength(name, font(LETTERS)) > right - left - 6:
            name = name[:-1]
        draw.text((left + 4, TOP + BAND / 2), name, PAPER, font(LETTERS), "lm")
    data = io.BytesIO()
    image.quantize(128, Image.Quantize.FASTOCTREE).save(data, "PNG", optimize=True)
    return data.getvalue()
