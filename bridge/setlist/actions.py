"""What a cue sends: actions, and the plain messages inside them."""

from __future__ import annotations

from dataclasses import dataclass

from bridge.errors import Where


@dataclass(frozen=True)
class Osc:
    address: str
    args: tuple[int | float | str, ...] = ()


@dataclass(frozen=True)
class Program:
    """A program change, after its bank select. Wire values; channels count from 1."""

    channel: int
    program: int
    bank_msb: int | None = None
    bank_lsb: int | None = None


@dataclass(frozen=True)
class Control:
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
class Sysex:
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
