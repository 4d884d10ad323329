"""A picture of a rehearsal: the path through the songs, the confidence and the cues."""

from __future__ import annotations

import contextlib
import io
from pathlib import Path

from PIL import Image, ImageDraw

from bridge.cli.output import check_outputs, write_output
from bridge.cli.text import clock, safe
from bridge.errors import Problem, UserError, Where
from bridge.follow.belief import Belief
from bridge.listen.lettering import fitted, font, time_ticks
from bridge.setlist.model import Setlist
from bridge.show.events import Cue, Event, Paused, Resumed

_PNG = b"\x89PNG\r\n\x1a\n"
LEFT, RIGHT, TOP, BOTTOM = 190, 70, 76, 36  # margins, in pixels like the sizes below
ROW, GAP, CONFIDENCE, STATUS = 26, 26, 70, 14
PLOT_WIDTHS = (1100, 6000)  # a long gig gets a wider picture, up to what viewers still open easily
PIXELS_PER_S = 3
LETTERS, TICK_ROOM = 13, 70

INK, FAINT, GRID, BAND, PAUSE = "#1d2430", "#667085", "#dfe3ea", "#f3f5f8", "#d6282828"
STATUS_COLOURS = {"following": "#1a8f5a", "unsure": "#e0a100", "lost": "#a23bb5", "waiting": "#b9c2d0"}
PLANNED, SURPRISE = "#1d4ed8", "#e05a00"


class Picture:
    """A row for each section of each song that was played, against the time of the recording."""

    def __init__(self, path: Path, setlist: Setlist, recording: str) -> None:
        """Refuses a bad path now, not after the rehearsal."""
        _check_path(path)
        self._path, self._setlist, self._title = path, setlist, safe(f"{setlist.name}: {recording}")
        self._points: list[tuple[float, str, int | None, int | None, float, float]] = []
        self._cues: list[tuple[Cue, int, int]] = []
        self._pedal_s: list[float] = []  # down, up, down...
        self._numbers = {song.name: number for number, song in enumerate(setlist.songs)}
        self._font, self._title_font = font(LETTERS), font(18)
        self._tops: dict[int, int] = {}
        self._seconds = self._width = 1.0

    def add(self, belief: Belief, events: list[Event]) -> None:
        b = belief
        self._points.append((b.time_s, b.status, b.song, b.section, b.progress, b.confidence))
        for event in events:
            if isinstance(event, Cue):
                song = self._numbers[event.song]
                self._cues.append(
                    (event, song, [s.name for s in self._setlist.songs[song].sections].index(event.section))
                )
            elif isinstance(event, Paused | Resumed):
                self._pedal_s.append(event.time)

    def save(self) -> None:
        self._seconds = max(1.0, self._points[-1][0])
        self._width = min(max(PLOT_WIDTHS[0], self._seconds * PIXELS_PER_S), PLOT_WIDTHS[1])
        y = TOP
        for song in list(dict.fromkeys(song for _, song, _ in self._cues)) or [0]:
            self._tops[song] = y + GAP
            y += GAP + ROW * len(self._setlist.songs[song].sections)
        floor = y + GAP + CONFIDENCE
        bottom = floor + STATUS + 8
        image = Image.new("RGB", (round(LEFT + self._width + RIGHT), bottom + BOTTOM), "white")
        draw = ImageDraw.Draw(image, "RGBA")
        self._draw_heading(draw)
        self._draw_rows(draw)
        self._draw_axis(draw, bottom)
        self._draw_beliefs(draw, floor)
        self._draw_cues(draw, bottom)
        data = io.BytesIO()
        image.save(data, "PNG")
        write_output(self._path, data.getvalue(), force=True)

    def _x(self, time_s: float) -> float:
        return LEFT + self._width * time_s / self._seconds

    def _label(self, draw: ImageDraw.ImageDraw, y: float, text: str) -> None:
        draw.text((LEFT - 10, y), fitted(text, LEFT - 30, LETTERS), FAINT, self._font, "rm")

    def _draw_heading(self, draw: ImageDraw.ImageDraw) -> None:
        draw.text((20, 14), self._title, INK, self._title_font)
        x = 20.0
        cues = {"cue in its turn": PLANNED, "cue after a jump or a repeat": SURPRISE}
        for name, colour in {**STATUS_COLOURS, "paused": PAUSE, **cues}.items():
            (draw.ellipse if name in cues else draw.rectangle)((x, 50, x + 11, 61), colour)
            draw.text((x + 18, 56), name, FAINT, self._font, "lm")
            x += 42 + draw.textlength(name, self._font)

    def _draw_rows(self, draw: ImageDraw.ImageDraw) -> None:
        for number, top in self._tops.items():
            song = self._setlist.songs[number]
            draw.text((20, top - 10), safe(song.name), INK, self._font, "lm")
            draw.line((20, top, LEFT + self._width, top), FAINT)
            for row, section in enumerate(song.sections):
                if row % 2:
                    draw.rectangle((LEFT, top + row * ROW, LEFT + self._width, top + (row + 1) * ROW), BAND)
                self._label(draw, top + (row + 0.5) * ROW, section.name)

    def _draw_axis(self, draw: ImageDraw.ImageDraw, bottom: int) -> None:
        for time_s, label in time_ticks(self._seconds, self._width, TICK_ROOM):
            draw.line((self._x(time_s), TOP + GAP, self._x(time_s), bottom + 4), GRID)
            draw.text((self._x(time_s), bottom + 8), label, FAINT, self._font, "mt")

    def _draw_beliefs(self, draw: ImageDraw.ImageDraw, floor: int) -> None:
        self._label(draw, floor - CONFIDENCE / 2, "confidence")
        self._label(draw, floor + 8 + STATUS / 2, "status")
        draw.rectangle((LEFT, floor - CONFIDENCE, LEFT + self._width, floor), outline=GRID)
        curve, last_x = [], float(LEFT)
        for time_s, status, song, section, progress, confidence in self._points:
            x, colour = self._x(time_s), STATUS_COLOURS[status]
            draw.rectangle((last_x, floor + 8, x, floor + 8 + STATUS), colour)
            curve.append((x, floor - CONFIDENCE * confidence))
            if song in self._tops and section is not None and status in ("following", "unsure"):
                y = self._tops[song] + ROW * (section + progress)
                draw.rectangle((x - 1, y - 1, x + 1, y + 1), colour)
            last_x = x
        draw.line(curve, INK)

    def _draw_cues(self, draw: ImageDraw.ImageDraw, bottom: int) -> None:
        for down_s, up_s in zip(self._pedal_s[::2], [*self._pedal_s[1::2], self._seconds], strict=False):
            draw.rectangle((self._x(down_s), TOP + GAP, self._x(up_s), bottom), PAUSE)
        for cue, song, section in self._cues:
            x, y = self._x(cue.time), self._tops[song] + ROW * section
            colour = PLANNED if cue.how in ("start", "turn") else SURPRISE
            draw.ellipse((x - 5, y - 5, x + 5, y + 5), colour, "white")
            draw.text((x + 8, y - 3), clock(cue.time), colour, self._font, "lb")


def _check_path(path: Path) -> None:
    """An earlier rehearsal's picture is replaced, but no other kind of file."""
    check_outputs((), force=True, picture=path)
    with contextlib.suppress(FileNotFoundError), path.open("rb") as file:
        if file.read(len(_PNG)) not in (_PNG, b""):
            raise UserError(
                Problem("This is not a picture, so it was left as it is. Choose another name.", Where(path))
            )
