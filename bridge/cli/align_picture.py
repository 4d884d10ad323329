"""A picture of an alignment: A's time runs down, and B's to the right."""

from __future__ import annotations

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from bridge.cli.carried import compared
from bridge.cli.picture import BAND, FAINT, GRID, INK, PLANNED, SURPRISE
from bridge.cli.text import clock
from bridge.listen.align.time_map import Carried, TimeMap
from bridge.listen.lettering import fitted, font, time_ticks
from bridge.setlist.model import Label

LEFT, RIGHT, TOP, BOTTOM = 64, 220, 84, 58  # margins, in pixels like the sizes below
WIDTH, HEIGHT, LETTERS, TICK_ROOM, DOT = 760, 480, 13, 56, 4
MISSING = "#fdeee2"
_FINER = 3  # the path is drawn this much larger and then shrunk, as Pillow's lines are jagged


def picture_bytes(
    alignment: TimeMap, labels: Sequence[Label], found: Sequence[Carried | None], a_name: str, b_name: str
) -> bytes:
    a_s, b_s = alignment.lengths_s
    image = Image.new("RGB", (LEFT + WIDTH + RIGHT, TOP + HEIGHT + BOTTOM), "white")
    draw = ImageDraw.Draw(image)
    title = fitted(f"{b_name}: {compared(alignment.semitones, alignment.tempo)}", WIDTH + RIGHT - 20, 18)
    draw.text((LEFT, 26), title, INK, font(18), "lm")
    draw.text((8, TOP - 22), fitted(f"time in {a_name}", WIDTH // 2, LETTERS), FAINT, font(LETTERS), "lm")
    across = fitted(f"time in {b_name}", WIDTH, LETTERS)
    draw.text((LEFT + WIDTH / 2, TOP + HEIGHT + 40), across, FAINT, font(LETTERS), "mm")
    if not all(passage.in_order for passage in alignment.passages):
        draw.text((LEFT + WIDTH, TOP - 22), "orange: played again, or out of its turn", SURPRISE, font(LETTERS), "rm")
    _draw_sections(draw, labels, found, a_s)
    for time_s, text in time_ticks(b_s, WIDTH, TICK_ROOM):
        x = LEFT + time_s / b_s * WIDTH
        draw.line((x, TOP, x, TOP + HEIGHT + 4), GRID)
        draw.text((x, TOP + HEIGHT + 16), text, FAINT, font(LETTERS), "mm")
    for time_s, text in time_ticks(a_s, HEIGHT, TICK_ROOM):
        y = TOP + time_s / a_s * HEIGHT
        draw.line((LEFT - 4, y, LEFT, y), FAINT)
        draw.text((LEFT - 8, y), text, FAINT, font(LETTERS), "rm")
    draw.rectangle((LEFT, TOP, LEFT + WIDTH, TOP + HEIGHT), outline=GRID)
    path = _path(alignment, labels, found, image.size)
    image.paste(path, mask=path)
    image.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def _draw_sections(
    draw: ImageDraw.ImageDraw, labels: Sequence[Label], found: Sequence[Carried | None], length_s: float
) -> None:
    free = 0.0
    for number, (label, at) in enumerate(zip(labels, found, strict=True)):
        top, bottom = (TOP + HEIGHT * min(s / length_s, 1) for s in (label.start_s, label.end_s or length_s))
        draw.rectangle((LEFT, top, LEFT + WIDTH, bottom), ("white" if number % 2 else BAND) if at else MISSING)
        if (middle := (top + bottom) / 2) >= free:
            note = clock(at.start_s) if at else "not found"
            draw.text((LEFT + WIDTH + 10, middle), fitted(label.section, RIGHT - 90, LETTERS), INK, font(LETTERS), "lm")
            draw.text((LEFT + WIDTH + RIGHT - 10, middle), note, FAINT if at else SURPRISE, font(LETTERS), "rm")
            free = middle + LETTERS + 2


def _path(
    alignment: TimeMap, labels: Sequence[Label], found: Sequence[Carried | None], size: tuple[int, int]
) -> Image.Image:
    def point(a_s: float, b_s: float) -> tuple[float, float]:
        across, down = b_s / alignment.lengths_s[1], a_s / alignment.lengths_s[0]
        return _FINER * (LEFT + WIDTH * across), _FINER * (TOP + HEIGHT * down)

    layer = Image.new("RGBA", (_FINER * size[0], _FINER * size[1]))
    draw = ImageDraw.Draw(layer)
    for passage in alignment.passages:
        points = [point(s, passage.at(s)) for s in np.linspace(passage.start_s, passage.end_s, HEIGHT).tolist()]
        draw.line(points, PLANNED if passage.in_order else SURPRISE, 2 * _FINER, "curve")
    for x, y in (point(label.start_s, at.start_s) for label, at in zip(labels, found, strict=True) if at):
        draw.ellipse((x - DOT * _FINER, y - DOT * _FINER, x + DOT * _FINER, y + DOT * _FINER), INK)
    return layer.resize(size, Image.Resampling.LANCZOS)
