"""The live view: what happened scrolls by above, and how things stand stays at the bottom."""

from __future__ import annotations

from dataclasses import replace

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.table import Table
from rich.text import Text

from bridge.cli.lines import SOURCES, place_and_key, plain_line
from bridge.cli.text import safe, semitones
from bridge.show import events as e

RANKED_ROWS = 3
METER_FLOOR_DB = -70.0
TOO_LOUD_DB = -5.0  # of RMS, so the peaks are at full scale by then
WIDEST = 100  # columns; more only moves the figures away from their names
WARNING_STAYS_S = 30.0

_BLACK = "bold grey0"  # many terminals show a bold "black" as grey
_PAUSED = "bold bright_white on red"
_STATUS = {
    "waiting": ("WAITING", "bold bright_white on blue"),
    "following": ("FOLLOWING", f"{_BLACK} on green"),
    "unsure": ("UNSURE: the stage holds", f"{_BLACK} on yellow"),
    "lost": ("LOST: the stage holds", "bold bright_white on magenta"),
}
_LOG_STYLES: dict[type, str] = {
    **dict.fromkeys((e.Cue, e.Standby, e.Restored, e.Reloaded), "bold"),
    **dict.fromkeys((e.Paused, e.Panicked), "bold red"),
    e.Resumed: "bold green",
    e.Warned: "yellow",
}
_NOWHERE = e.Position(0.0, None, None, 0.0, 0.0, None, None, -100.0)


class Dashboard:
    """How things stand, as far as the events tell."""

    def __init__(self) -> None:
        self._position = _NOWHERE
        self._matches: tuple[e.Ranked, ...] = ()
        self._status = "waiting"
        self._source = "none"
        self._paused = self._panic = False
        self._bpm: float | None = None
        self._page: int | None = None
        self._warning: e.Warned | None = None
        self._down: dict[str, str] = {}

    def update(self, event: e.Event) -> None:
        match event:
            case e.Position():
                self._position = event
            case e.Matches():
                self._matches = event.matches
            case e.Cue() | e.Standby():
                at = replace(_NOWHERE, song=event.song, level=self._position.level)
                if isinstance(event, e.Cue):
                    at = replace(at, section=event.section, found_transpose=event.found_transpose)
                self._position = at
                self._panic = False
            case e.Restored():
                self._paused, self._page = event.paused, event.page if event.page > 1 else None
            case e.Reloaded():
                self._warning = None
            case e.Panicked():
                self._panic = True
            case e.StatusChanged():
                self._status = event.status
            case e.InputChanged():
                self._source = event.source
            case e.Paused() | e.Resumed():
                self._paused = isinstance(event, e.Paused)
                self._panic = self._panic and self._paused
            case e.Tempo():
                self._bpm = event.bpm
            case e.PageTurned():
                self._page = event.page
            case e.Warned():
                self._warning = event
            case e.DeviceHealth(ok=True):
                self._down.pop(event.device, None)
            case e.DeviceHealth():
                self._down[event.device] = event.message
        if self._warning is not None and event.time > self._warning.time + WARNING_STAYS_S:
            self._warning = None

    def render(self, width: int) -> RenderableType:
        width = min(width, WIDEST)
        grid = Table.grid(padding=(0, 2))
        grid.add_column(style="dim", justify="right", width=8, no_wrap=True)
        grid.add_column(width=max(1, width - 10), no_wrap=True, overflow="ellipsis")
        bar = max(5, width - 34)
        hearing = [("input", self._level(bar)), *self._ranked(), ("not cued", self._refused())]
        for name, text in [*self._place(bar), ("", Text()), *hearing]:
            grid.add_row(name, text)
        troubles = [f"{device}: {message}" for device, message in self._down.items()]
        troubles += [self._warning.message] if self._warning else []
        keys = f"Space {'resumes' if self._paused else 'pauses'}. N next, P previous. Esc panic. Ctrl-C stops."
        notes = [Text(safe(trouble), "bold yellow") for trouble in troubles]
        return Group(Text(), *self._banner(width), Text(), grid, *notes, Text(keys[:width], "dim"))

    def _banner(self, width: int) -> list[Text]:
        """Three rows of colour, to be read from across a stage."""
        words, style = _STATUS[self._status]
        if self._source == "none":
            words, style = "NO INPUT", f"{_BLACK} on white"
        edge = ""
        if self._paused:
            words, style, edge = "P A U S E D :  no cue will fire", _PAUSED, "/" * width
            words = "P A N I C :  safe state until you resume" if self._panic else words
        return [Text(row.center(width)[:width], style) for row in (edge, words, edge)]

    def _place(self, bar: int) -> list[tuple[str, Text]]:
        at = self._position
        facts = ([f"{self._bpm:.0f} bpm"] if self._bpm else []) + ([f"page {self._page}"] if self._page else [])
        key = f"   {semitones(at.found_transpose)}" if at.found_transpose else ""
        song = Text.assemble((safe(at.song or "-"), "bold"), key, ("".join(f"   {fact}" for fact in facts), "dim"))
        section = Text("standby" if at.song else "-")
        if at.section is not None:
            section = Text.assemble((f" {safe(at.section)} ", "bold reverse"))
        coming = Text(safe(at.next or ("the end" if at.section else "-")), "bold")
        if at.next_in is not None and not self._paused and self._source != "none":
            coming.append(f"  in {at.next_in:.1f} s" if at.next_in > 0 else "  now", "not bold")
        progress = _bar(at.progress, bar, "cyan") + Text(f"  {at.confidence:.0%} sure" if at.section else "", "dim")
        return [("song", song), ("section", section), ("", progress), ("next", coming)]

    def _level(self, bar: int) -> Text:
        if self._source == "none":
            return Text(SOURCES["none"], "bold yellow")
        level = self._position.level
        words = "silent" if level <= METER_FLOOR_DB else f"{level:.0f} dB"
        meter = _bar(1 - level / METER_FLOOR_DB, bar, "red" if level > TOO_LOUD_DB else "green")
        return meter + Text(f"  {words:>6}  {SOURCES[self._source]}", "dim")

    def _ranked(self) -> list[tuple[str, Text]]:
        rows = [Text(safe(f"{m.cost:.2f}  {place_and_key(m)}")) for m in self._matches[:RANKED_ROWS]]
        rows += [Text("-", "dim")] * (RANKED_ROWS - len(rows))
        return [("" if number else "matches", row) for number, row in enumerate(rows)]

    def _refused(self) -> Text:
        refused = self._position.refused
        if refused is None or self._source == "none":
            return Text("-", "dim")
        song = "" if refused.song == self._position.song else f" of {refused.song}"
        return Text(safe(f"{refused.section}{song}: {refused.message}"))


def _bar(share: float, width: int, style: str) -> Text:
    full = round(min(1.0, max(0.0, share)) * width)
    return Text.assemble(("█" * full, style), ("·" * (width - full), "dim"))


class LiveScreen:
    """Draws only when it is given events, which is just after a frame: the moment that costs a cue nothing."""

    def __init__(self) -> None:
        self._console = Console(highlight=False)
        self._dashboard = Dashboard()
        self._live = Live(console=self._console, auto_refresh=False, transient=True, vertical_overflow="crop")

    def show(self, events: list[e.Event]) -> None:
        lines = []
        for event in events:
            self._dashboard.update(event)
            if not isinstance(event, e.StatusChanged) and (line := plain_line(event)) is not None:
                lines.append(Text(line, _LOG_STYLES.get(type(event), "dim")))
        self._live.start()
        if lines:
            self._console.print(Group(*lines))
        self._live.update(self._dashboard.render(self._console.width), refresh=True)

    def close(self) -> None:
        try:
            self._live.stop()
        except OSError:  # the window was closed
            return
