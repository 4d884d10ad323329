"""What the follower tells the show after each frame. Songs and sections are indexes into the setlist."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Status = Literal["waiting", "following", "unsure", "lost"]
CueReason = Literal["on the beat", "heard in its turn", "any notes will do", "found"]
RefusalReason = Literal[
    "paused",
    "silent",
    "not begun",
    "may be other music",
    "may be another place",
    "not in the ranked list",
    "almost over",
    "just left",
    "sounds like the section in hand",
    "by hand only",
]


@dataclass(frozen=True)
class Match:
    """One line of the ranked list. Times are seconds of the take; costs run from 0, the same, to 1."""

    song: int
    section: int
    start_s: float
    end_s: float
    cost: float
    transpose: int = 0  # semitones above the song's database


@dataclass(frozen=True)
class Entry:
    """The player has just been heard to enter a section.

    start: a song's first section, from outside the song. turn: the section after the last one.
    repeat: the same section once more. jump: any other way in, also into the middle of a section.
    Finding the player again in the section that they left is no entry.
    """

    song: int
    section: int
    how: Literal["start", "turn", "repeat", "jump"]
    reason: CueReason = "found"


@dataclass(frozen=True)
class Refusal:
    """The section that the player is most likely to have entered, and why it is not cued."""

    song: int
    section: int
    reason: RefusalReason


@dataclass(frozen=True)
class Upcoming:
    """The next section of the song, and when it is predicted to start. Only while following."""

    section: int
    in_s: float  # below zero while the follower waits for its first sound


@dataclass(frozen=True)
class Curve:
    """How well the last seconds match along one song, at even steps from `start_s` to `end_s` of its take."""

    start_s: float
    end_s: float
    costs: tuple[float, ...]
    thresholds: tuple[float, ...]
    starts_s: tuple[float, ...]  # of the sections


@dataclass(frozen=True)
class Course:
    """Where the player is in the song's first take, and how fast they go through it."""

    take_s: float
    speed: float
    counted_s: float = 0.0  # since they were last followed

    def after(self, seconds: float) -> Course:
        return Course(self.take_s + seconds * self.speed, self.speed, self.counted_s + seconds)


@dataclass(frozen=True)
class Belief:
    time_s: float
    status: Status
    song: int | None = None  # the place last entered or gone to; None while waiting between songs
    section: int | None = None
    progress: float = 0.0  # through the section, 0 to 1
    position_s: float | None = None  # in the song's first take, while following or unsure
    speed: float = 1.0  # against the take
    bpm: float | None = None  # smoothed; None unless following
    confidence: float = 0.0  # that the player is in this section, 0 to 1
    entered: Entry | None = None
    upcoming: Upcoming | None = None
    ended: int | None = None  # on one frame only: this song is over, and its sound has died away
    matches: tuple[Match, ...] = ()
    transpose: int = 0  # semitones that the playing was found to be above the song's database
    refused: Refusal | None = None
