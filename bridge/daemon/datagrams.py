"""What a datagram on the listening port means. The addresses are listed in docs/interfaces.md."""

from __future__ import annotations

import re
from dataclasses import dataclass

from pythonosc.osc_message import OscMessage, ParseError

from bridge.ear.frame import Frames, parse_frame

ALIVE = b"/stagebridge/alive\0\0,\0\0\0"

_BUNDLE = b"#bundle\0"
_BUNDLE_HEAD = 16  # bytes: the word and the time tag
_DEEPEST_BUNDLE = 4
_MOST_IN_BUNDLE = 64  # messages
_LONGEST_COMMAND = 2048  # bytes
_MOST_WORDS = 64  # of a go-to
# python-osc logs the type tags that it does not know, and a flood of junk must not become a flood on stderr.
_COMMAND = re.compile(rb"/stagebridge/(hello|note|pause|resume|goto|panic|next|previous)\0{1,4}(,[ifsdhTFN]*\0|\Z)")


@dataclass(frozen=True)
class Hello:
    pass


@dataclass(frozen=True)
class BareNote:
    pitch: float


@dataclass(frozen=True)
class SetPause:
    paused: bool


@dataclass(frozen=True)
class Press:
    what: str  # panic, next or previous


@dataclass(frozen=True)
class Goto:
    words: tuple[str, ...]


@dataclass(frozen=True)
class Junk:
    pass


Meaning = Frames | Hello | BareNote | SetPause | Press | Goto | Junk


def read_datagram(datagram: bytes, depth: int = 0) -> list[Meaning]:
    """A bundle acts at once, whatever its date: nothing may make the pedal wait."""
    frame = parse_frame(datagram)
    if frame is not None:
        return [frame]
    if datagram.startswith(_BUNDLE) and depth < _DEEPEST_BUNDLE:
        return _read_bundle(datagram, depth)
    command = _COMMAND.match(datagram)
    if command is None or len(datagram) > _LONGEST_COMMAND:
        return [Junk()]
    try:
        return _read_command(command[1].decode(), OscMessage(datagram).params)
    except (ParseError, ValueError):
        return [Junk()]


def _read_bundle(datagram: bytes, depth: int) -> list[Meaning]:
    meanings: list[Meaning] = []
    at, parts = _BUNDLE_HEAD, 0
    while at < len(datagram):
        end = at + 4 + int.from_bytes(datagram[at : at + 4], "big")
        if not at + 4 < end <= len(datagram):
            return [Junk()]
        meanings += read_datagram(datagram[at + 4 : end], depth + 1)
        at, parts = end, parts + 1
        if max(parts, len(meanings)) > _MOST_IN_BUNDLE:
            return [Junk()]
    return meanings if at == len(datagram) else [Junk()]


def _read_command(name: str, args: list[object]) -> list[Meaning]:
    first = args[0] if args else None
    if name == "hello":
        return [Hello()]
    if name in ("pause", "resume", "panic", "next", "previous"):
        if first == 0:  # a button on a tablet sends 1 when pressed and 0 when let go
            return []
        return [SetPause(name == "pause") if name in ("pause", "resume") else Press(name)]
    if name == "note" and isinstance(first, int | float) and not isinstance(first, bool) and 0 <= first <= 127:
        return [BareNote(float(first))] if first > 0 else []  # fiddle~ says 0 for no pitch
    if name == "goto" and 0 < len(args) <= _MOST_WORDS:
        # Pd sends the 2 of "chorus 2" as a float.
        return [Goto(tuple(f"{arg:g}" if isinstance(arg, float) else str(arg) for arg in args))]
    return [Junk()]
