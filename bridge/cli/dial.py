"""The live tuner's face: a note that can be read from across the stage, a needle, and words."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable

from rich.align import Align
from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from bridge.listen.tuner import Reading
from bridge.listen.tuner.verdict import IN_TUNE_CENTS, signed, verdict_of

REDRAW_S, IDLE_REDRAW_S = 0.05, 0.5  # a needle looks smooth at the first; the second only mends the screen
FIGURES_S = 0.2  # digits that change faster cannot be read
WIDEST = 71  # columns
FINE_CENTS = 8.0  # the scale is even up to here and then tightens, so that the last cents show largest
MARKS = (0, -50, 50, -10, 10, -25, 25, -5, 5)  # in the order in which they are given room

_FACES = {
    "flat": ("bright_blue", ">>>  FLAT: tune up  >>>"),
    "in tune": ("bright_green", "===  IN TUNE  ==="),
    "sharp": ("bright_yellow", "<<<  SHARP: tune down  <<<"),
}
_GLYPHS = {
    "A": ".xx. x..x xxxx x..x x..x",
    "B": "xxx. x..x xxx. x..x xxx.",
    "C": ".xxx x... x... x... .xxx",
    "D": "xxx. x..x x..x x..x xxx.",
    "E": "xxxx x... xxx. x... xxxx",
    "F": "xxxx x... xxx. x... x...",
    "G": ".xxx x... x.xx x..x .xxx",
    "#": ".x.x. xxxxx .x.x. xxxxx .x.x.",
    "-": ".... .... xxxx .... ....",
}
_PLAIN = str.maketrans("█─┼", "#-+")  # for a terminal without Unicode


class Dial:
    """Takes the whole screen, so that a stray key or a resized window leaves no litter."""

    def __init__(self, reference_hz: float) -> None:
        self._reference_hz = reference_hz
        self._console = Console()
        self._remark = ""
        self.can_be_shown = sys.stdout.isatty() and not self._console.is_dumb_terminal

    def remark(self, words: str) -> None:
        """Shown under the dial until a note sounds."""
        self._remark = words

    def show(self, heard: Iterable[tuple[float, Reading | None]]) -> None:
        with Live(console=self._console, screen=True, auto_refresh=False) as live:
            figures: Reading | None = None
            verdict: str | None = None
            drawn_s = figures_s = -math.inf
            for time_s, reading in heard:
                last = figures and figures.note, verdict
                verdict = verdict_of(reading.cents, verdict) if reading else None
                self._remark = "" if reading else self._remark
                if (changed := (reading and reading.note, verdict) != last) or time_s - figures_s >= FIGURES_S:
                    figures, figures_s = reading, time_s
                if changed or time_s - drawn_s >= (REDRAW_S if reading else IDLE_REDRAW_S):
                    live.update(self._page(reading, figures, verdict), refresh=True)
                    drawn_s = time_s

    def _page(self, now: Reading | None, figures: Reading | None, verdict: str | None) -> Group:
        text = face(now, figures, verdict, self._reference_hz, self._console.width)
        if self._console.options.ascii_only:
            text.plain = text.plain.translate(_PLAIN)
        return Group(Align.center(text), Text(), Text(self._remark, justify="center"))


def face(now: Reading | None, figures: Reading | None, verdict: str | None, reference_hz: float, width: int) -> Text:
    width = max(min(width, WIDEST) - 1 | 1, 21)  # odd, so that there is a middle
    colour, words = _FACES[verdict] if verdict else ("dim", "Play one note")
    lines = [Text(), *(Text(row.center(width), colour) for row in _large(now.note if now else "- ")), Text()]
    lines += _scale(now.cents if now else None, colour, width)
    lines += [Text(), Text(words.center(width), f"bold {colour}")]
    said = f"{figures.note}   {signed(figures.cents):>5} cents   {figures.hz:.2f} Hz" if figures else ""
    lines += [Text(said.center(width)), Text(), Text(f"A4 = {reference_hz:g} Hz   Ctrl-C ends".center(width), "dim")]
    return Text("\n", no_wrap=True, overflow="crop").join(lines)


def _large(note: str) -> list[str]:
    glyphs = zip(*(_GLYPHS[sign].split() for sign in note[:-1]), strict=True)
    rows = [".".join(row).replace("x", "██").replace(".", "  ") for row in glyphs]
    return [*(f"  {row}  " for row in rows[:-1]), f"  {rows[-1]} {note[-1]}"]


def _scale(cents: float | None, colour: str, width: int) -> list[Text]:
    def column(cents: float) -> int:
        return width // 2 + round((width // 2 - 2) * math.asinh(cents / FINE_CENTS) / math.asinh(50 / FINE_CENTS))

    rule, labels = [" "] * 2 + ["─"] * (width - 4) + [" "] * 2, [" "] * width
    for mark in MARKS:
        label = f"{mark:+d}" if mark else "0"
        at = column(mark) - len(label) // 2
        if set(labels[at - 1 : at + len(label) + 1]) == {" "}:
            rule[column(mark)], labels[at : at + len(label)] = "┼", label
    gate = [" "] * width
    gate[column(-IN_TUNE_CENTS)], gate[column(IN_TUNE_CENTS)] = "[", "]"
    rows = [gate, rule, gate.copy()]
    if cents is not None:
        for row in rows:
            row[column(cents)] = "█"
    lines = [Text("".join(row)) for row in rows]
    for line in lines:
        line.highlight_regex("█", colour)
    return [*lines, Text("".join(labels), "dim")]
