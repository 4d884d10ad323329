"""What happens in a show, as frozen data. Each field becomes a key of a JSON line: see docs/interfaces.md."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Literal

from bridge.follow.belief import RefusalReason, Status
from bridge.setlist.actions import Message

How = Literal["start", "turn", "repeat", "jump", "goto"]
Why = Literal["cue", "standby", "early", "correction", "panic"]
By = Literal["pedal", "key", "osc", "page"]
Source = Literal["pd", "notes", "keyboard", "none"]


@dataclass(frozen=True)
class Event:
    event: ClassVar[str]
    time: float  # seconds of audio heard


@dataclass(frozen=True)
class Serving(Event):
    event = "web"
    url: str
    links: str | None  # the file that holds the secret links, where they are needed


@dataclass(frozen=True)
class Idle(Event):
    """No show is on, until a page starts one."""

    event = "idle"
    problems: tuple[str, ...]


@dataclass(frozen=True)
class Ready(Event):
    event = "ready"
    setlist: str
    port: int
    log: str | None = None


@dataclass(frozen=True)
class Restored(Event):
    """The show goes on where an earlier daemon left it."""

    event = "restore"
    song: str | None
    section: str | None
    paused: bool
    page: int


@dataclass(frozen=True)
class Reloaded(Event):
    event = "reload"
    setlist: str


@dataclass(frozen=True)
class Standby(Event):
    event = "standby"
    song: str


@dataclass(frozen=True)
class Cue(Event):
    event = "section"
    song: str
    section: str
    how: How
    reason: str | None = None  # a CueReason, or "by hand". Any text, so that a log from another version opens
    transpose: int = 0  # semitones above the takes, in all
    found_transpose: int = 0  # the part of that which the setlist does not give


@dataclass(frozen=True)
class SongEnded(Event):
    event = "end"
    song: str


@dataclass(frozen=True)
class Send(Event):
    """A message that must go to a device now."""

    event = "action"
    device: str
    message: Message
    why: Why
    turn: int = 0  # 1 or -1 if it turns a page; not in the JSON


@dataclass(frozen=True)
class PageTurned(Event):
    event = "page"
    page: int
    why: Why


@dataclass(frozen=True)
class Tempo(Event):
    event = "tempo"
    bpm: float | None


@dataclass(frozen=True)
class Paused(Event):
    event = "pause"
    by: By


@dataclass(frozen=True)
class Resumed(Event):
    event = "resume"
    by: By


@dataclass(frozen=True)
class Panicked(Event):
    """Notes and fades must stop now."""

    event = "panic"
    by: By


@dataclass(frozen=True)
class StatusChanged(Event):
    event = "status"
    status: Status


@dataclass(frozen=True)
class Refused:
    """The section that the player is most likely to have entered, and why it is not cued."""

    song: str
    section: str
    reason: RefusalReason
    message: str  # the reason in a musician's words


@dataclass(frozen=True)
class Position(Event):
    event = "position"
    song: str | None
    section: str | None
    progress: float
    confidence: float
    next: str | None
    next_in: float | None
    level: float  # dB below full scale
    transpose: int | None = None  # as in Cue; None with no song
    found_transpose: int = 0
    refused: Refused | None = None


@dataclass(frozen=True)
class Ranked:
    rank: int
    song: str
    section: str
    start: float
    end: float
    cost: float
    transpose: int = 0  # as in Cue
    found_transpose: int = 0


@dataclass(frozen=True)
class Matches(Event):
    event = "matches"
    matches: tuple[Ranked, ...]


@dataclass(frozen=True)
class InputChanged(Event):
    event = "input"
    source: Source


@dataclass(frozen=True)
class DeviceHealth(Event):
    event = "device"
    device: str
    ok: bool
    message: str


@dataclass(frozen=True)
class Warned(Event):
    event = "warning"
    message: str


@dataclass(frozen=True)
class Stopped(Event):
    event = "stop"
    frames: int
    junk: int
