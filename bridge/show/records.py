"""Everything that an engine is told. The same records, in the same order, give the same cues."""

from __future__ import annotations

from dataclasses import dataclass

from bridge.ear.frame import Frames
from bridge.show.events import By
from bridge.show.snapshot import Snapshot, Spot


@dataclass(frozen=True)
class Began:
    snapshot: Snapshot | None  # None: from the top
    time_s: float = 0.0


@dataclass(frozen=True)
class Heard:
    frame: Frames
    time_s: float


@dataclass(frozen=True)
class Waited:
    elapsed_s: float


@dataclass(frozen=True)
class PauseSet:
    paused: bool
    by: By


@dataclass(frozen=True)
class WentTo:
    spot: Spot


@dataclass(frozen=True)
class PanicCalled:
    by: By


@dataclass(frozen=True)
class DeviceBack:
    device: str | None  # None: any, for what it was last sent


@dataclass(frozen=True)
class TurnsLost:
    turns: int  # forward ones, less those back


@dataclass(frozen=True)
class Edited:
    new_follower: bool


Record = Began | Heard | Waited | PauseSet | WentTo | PanicCalled | DeviceBack | TurnsLost | Edited
