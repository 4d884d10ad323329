"""A picture of a rehearsal: the path through the songs, the confidence and the cues."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path

from PIL import Image, ImageDraw

from bridge.cli.output import check_outputs, write_output
from bridge.cli.png import SIGNATURE, encode_png
from bridge.cli.text import clock, safe
from bridge.cli.timeline import Timeline
from bridge.errors import Problem, UserError, Where
from bridge.follow.belief import Belief
from bridge.listen.lettering import fitted, font, time_ticks
from bridge.setlist.model import Setlist
from bridge.show.events import Cue, Event, Paused, Resumed

LEFT, RIGHT, TOP, BOTTOM = 190, 70, 76, 36  # margins, in pixels like the sizes below
ROW, GAP, CONFIDENCE, STATUS = 26, 26, 70, 14
SPILL = 2  # under a song's last row, for the path's end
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
        self._timeline = Timeline(2 * PLOT_WIDTHS[1])  # just after halving, still a column for each pixel
        self._cues: list[tuple[Cue, int, int]] = []
        self._pedal_s: list[float] = []  # down, up, down...
        self._numbers = {song.name: number for number, song in enumerate(setlist.songs)}
        self._font, self._title_font = font(LETTERS), font(18)
        self._seconds = self._width = 1.0

    def add(self, belief: Belief, events: list[Event]) -> None:
        self._timeline.add(belief)
        for event in events:
            if isinstance(event, Cue):
                song = self._numbers[event.song]
                self._cues.append(
                    (event, song, [s.name for s in self._setlist.songs[song].sections].index(event.section))
                )
            elif isinstance(event, Paused | Resumed):
                self._pedal_s.append(event.time)

    def save(self) -> None:
        self._seconds = max([1.0, *(column.time_s for column in self._timeline.columns[-1:])])
        self._width = min(max(PLOT_WIDTHS[0], self._seconds * PIXELS_PER_S), PLOT_WIDTHS[1])
        write_output(self._path, encode_png(self._strips()), force=True)

    def _strips(self) -> Iterator[Image.Image]:
        """The heading, each song that was played, and the foot."""
        image, draw = self._blank(TOP)
        self._draw_heading(draw)
        yield image
        for number, song in enumerate(list(dict.fromkeys(song for _, song, _ in self._cues)) or [0]):
            image, draw = self._blank(GAP + ROW * len(self._setlist.songs[song].sections) + SPILL)
            top = 0 if number else GAP
            self._draw_rows(draw, song)
            self._draw_grid(draw, top, image.height)
            self._draw_path(draw, song)
            self._draw_pauses(draw, top, image.height)
            self._draw_cues(draw, song)
            yield image
        floor = GAP + CONFIDENCE
        bottom = floor + STATUS + 8
        image, draw = self._blank(bottom + BOTTOM)
        self._draw_grid(draw, 0, bottom + 4)
        for time_s, label in time_ticks(self._seconds, self._width, TICK_ROOM):
            draw.text((self._x(time_s), bottom + 8), label, FAINT, self._font, "mt")
        self._draw_confidence_and_status(draw, floor)
        self._draw_pauses(draw, 0, bottom)
        yield image

    def _blank(self, height: int) -> tuple[Image.Image, ImageDraw.ImageDraw]:
        image = Image.new("RGB", (round(LEFT + self._width + RIGHT), height), "white")
        return image, ImageDraw.Draw(image, "RGBA")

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

    def _draw_rows(self, draw: ImageDraw.ImageDraw, number: int) -> None:
        song = self._setlist.songs[number]
        draw.text((20, GAP - 10), safe(song.name), INK, self._font, "lm")
        draw.line((20, GAP, LEFT + self._width, GAP), FAINT)
        for row, section in enumerate(song.sections):
            if row % 2:
                draw.rectangle((LEFT, GAP + row * ROW, LEFT + self._width, GAP + (row + 1) * ROW), BAND)
            self._label(draw, GAP + (row + 0.5) * ROW, section.name)

    def _draw_grid(self, draw: ImageDraw.ImageDraw, top: int, bottom: int) -> None:
        for time_s, _ in time_ticks(self._seconds, self._width, TICK_ROOM):
            draw.line((self._x(time_s), top, self._x(time_s), bottom), GRID)

    def _draw_path(self, draw: ImageDraw.ImageDraw, number: int) -> None:
        for column in self._timeline.columns:
            for (song, section, status), (least, most) in column.places.items():
                if song == number:
                    x, y = self._x(column.time_s), GAP + ROW * section
                    draw.rectangle((x - 1, y + ROW * least - 1, x + 1, y + ROW * most + 1), STATUS_COLOURS[status])

    def _draw_confidence_and_status(self, draw: ImageDraw.ImageDraw, floor: int) -> None:
        self._label(draw, floor - CONFIDENCE / 2, "confidence")
        self._label(draw, floor + 8 + STATUS / 2, "status")
        draw.rectangle((LEFT, floor - CONFIDENCE, LEFT + self._width, floor), outline=GRID)
        last_x, last_y = float(LEFT), float(floor)
        for column in self._timeline.columns:
            x, y = self._x(column.time_s), floor - CONFIDENCE * column.confidence
            draw.rectangle((last_x, floor + 8, x, floor + 8 + STATUS), STATUS_COLOURS[column.status])
            high, low = floor - CONFIDENCE * column.highest, floor - CONFIDENCE * column.lowest
            draw.line([(last_x, last_y), (x, min(max(last_y, high), low))], INK)
            draw.line([(x, high), (x, low)], INK)
            last_x, last_y = x, y

    def _draw_pauses(self, draw: ImageDraw.ImageDraw, top: int, bottom: int) -> None:
        for down_s, up_s in zip(self._pedal_s[::2], [*self._pedal_s[1::2], self._seconds], strict=False):
            draw.rectangle((self._x(down_s), top, self._x(up_s), bottom), PAUSE)

    def _draw_cues(self, draw: ImageDraw.ImageDraw, number: int) -> None:
        for cue, song, section in self._cues:
            if song == number:
                x, y = self._x(cue.time), GAP + ROW * section
                colour = PLANNED if cue.how in ("start", "turn") else SURPRISE
                draw.ellipse((x - 5, y - 5, x + 5, y + 5), colour, "white")
                draw.text((x + 8, y - 3), clock(cue.time), colour, self._font, "lb")


def _check_path(path: Path) -> None:
    """An earlier rehearsal's picture is replaced, but no other kind of file."""
    check_outputs((), force=True, picture=path)
    with contextlib.suppress(FileNotFoundError), path.open("rb") as file:
        if file.read(len(SIGNATURE)) not in (SIGNATURE, b""):
            raise UserError(
                Problem("This is not a picture, so it was left as it is. Choose another name.", Where(path))
            )
