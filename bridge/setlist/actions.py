"""What a cue sends: actions, and the plain messages inside them."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

from bridge.errors import Where

Law = tuple[tuple[float, float], ...]  # dB and the fader's value there, rising; straight lines join the points


@dataclass(frozen=True)
class OnPreset:
    """State that a preset resets. The same value on another preset is another message, so a jump sends it."""

    preset: Message | None = field(default=None, kw_only=True, repr=False)


@dataclass(frozen=True)
class Osc(OnPreset):
    address: str
    args: tuple[int | float | str, ...] = ()


@dataclass(frozen=True)
class Press(Osc):
    """A button. The device releases it by itself, so no pause can leave it held."""

    release: tuple[int | float | str, ...] = ()


@dataclass(frozen=True)
class Fader(Osc):
    """The last argument glides there over `fade_s`. With `db`, it glides in dB, through the law."""

    fade_s: float = 0.0
    db: float | None = None
    law: Law = ()


@dataclass(frozen=True)
class Dmx(Osc):
    """One DMX channel. Logs and screens show it as the address /dmx/CHANNEL with its value."""

    fade_s: float = 0.0

    @classmethod
    def to(cls, channel: int, value: int, fade_s: float = 0.0) -> Dmx:
        return cls(f"/dmx/{channel}", (value,), fade_s)

    @property
    def channel(self) -> int:
        return int(self.address.removeprefix("/dmx/"))

    @property
    def value(self) -> int:
        return int(self.args[0])


def through(law: Law, db: float) -> float:
    """The fader's value for a level. With no law, the device takes dB."""
    for (low_db, low), (high_db, high) in pairwise(law):
        if db <= high_db:
            return round(low + (high - low) * max(0.0, db - low_db) / (high_db - low_db), 6)
    return law[-1][1] if law else db


@dataclass(frozen=True)
class Program:
    """A program change, after its bank select. Wire values; channels count from 1."""

    channel: int
    program: int
    bank_msb: int | None = None
    bank_lsb: int | None = None


@dataclass(frozen=True)
class Control(OnPreset):
    channel: int
    control: int
    value: int


@dataclass(frozen=True)
class Note:
    """The device ends the note by itself after `length_s`."""

    channel: int
    note: int
    velocity: int = 100
    length_s: float = 0.1


@dataclass(frozen=True)
class Sysex(OnPreset):
    data: bytes  # without F0 and F7


@dataclass(frozen=True)
class Page:
    """The page that should be showing. The show turns it into "next" and "previous" messages."""

    number: int


Message = Osc | Program | Control | Note | Sysex | Page


@dataclass(frozen=True)
class Action:
    """One message for one device.

    An action with a `slot` is state: it replaces the earlier action with the same device and slot.
    An action without one is a one-shot. The loader has already applied the device's and the pages' default lead.
    """

    device: str
    message: Message
    slot: str | None = None
    delay_s: float = 0.0
    lead_s: float = 0.0
    where: Where | None = None
    resets: bool = False  # it loads a preset or scene, which undoes the device's other state
