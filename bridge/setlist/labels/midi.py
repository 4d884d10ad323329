"""The markers of a MIDI file.

The tracks are skimmed here and not by mido, which builds an object for every note, on every start, and refuses a
whole file for one odd event that has nothing to do with markers.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from bridge.errors import Where
from bridge.setlist.files import decode_line
from bridge.setlist.labels.marks import Mark
from bridge.setlist.limits import MAX_TAKE_S
from bridge.setlist.problems import refusal

MAGIC = b"MThd"
META, SYSEX, ESCAPE = 0xFF, 0xF0, 0xF7
MARKER, CUE_POINT, TEMPO, END_OF_TRACK = 0x06, 0x07, 0x51, 0x2F
DEFAULT_TEMPO_US = 500_000  # a beat, until the file says otherwise


def read_markers(data: bytes, path: Path) -> list[Mark]:
    """Cue points stand in where there is no marker, as some programs export those."""
    where = Where(path)
    try:
        if data[9] == 2 and data[11] > 1:
            raise refusal(where, "This MIDI file holds separate pieces (type 2). Export it as type 0 or 1.")
        events = sorted((event for track in _tracks(data) for event in _meta_events(track)), key=lambda e: e[0])
        timed = list(_in_seconds(events, data[12], data[13]))
    except (IndexError, ZeroDivisionError):
        raise refusal(where, "This MIDI file is damaged or cut short. Export it again.") from None
    wanted = MARKER if any(kind == MARKER for _, kind, _ in timed) else CUE_POINT
    marks = []
    for time_s, kind, text in timed:
        if kind == wanted:
            name = decode_line(text)
            if name is None:
                fix = "Rename it in plain letters, or give the take its own labels."
                raise refusal(
                    where, f"The marker at {time_s:.1f} s is in an encoding that the file does not name. {fix}"
                )
            if time_s > MAX_TAKE_S:
                raise refusal(where, f"A marker lies over {MAX_TAKE_S // 3600} hours into the file. Remove it.")
            marks.append(Mark(name.replace("\ufeff", ""), time_s, None, where))
    return marks


def _tracks(data: bytes) -> Iterator[bytes]:
    at, left = 0, int.from_bytes(data[10:12], "big")
    while left:
        end = at + 8 + int.from_bytes(data[at + 4 : at + 8], "big")
        if end > len(data):
            raise IndexError(end)
        if data[at : at + 4] == b"MTrk":
            left -= 1
            yield data[at + 8 : end]
        at = end


def _meta_events(track: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The tick, kind and contents of those that matter here."""
    at = tick = size = 0  # `size` outlives its event: a repeated status byte may be left out
    while at < len(track):
        delta, at = _number(track, at)
        tick += delta
        status = track[at]
        if status == META:
            kind = track[at + 1]
            length, at = _number(track, at + 2)
            if kind == END_OF_TRACK:
                return
            if kind in (MARKER, CUE_POINT, TEMPO):
                yield tick, kind, track[at : at + length]
            at += length
        elif status in (SYSEX, ESCAPE):
            length, at = _number(track, at + 1)
            at += length
        elif status > SYSEX:
            at += {0xF1: 2, 0xF2: 3, 0xF3: 2}.get(status, 1)
        elif status & 0x80:
            size = 1 if 0xC0 <= status < 0xE0 else 2
            at += 1 + size
        elif size:
            at += size
        else:
            raise IndexError(at)


def _number(track: bytes, at: int) -> tuple[int, int]:
    """A number of one to four bytes, seven bits in each, and the place after it."""
    value = 0
    for place in range(at, at + 4):
        value = value << 7 | track[place] & 0x7F
        if track[place] < 0x80:
            return value, place + 1
    raise IndexError(at)


def _in_seconds(events: list[tuple[int, int, bytes]], high: int, low: int) -> Iterator[tuple[float, int, bytes]]:
    """`high` and `low` are the header's division: ticks in a beat, or a frame rate and ticks in a frame."""
    by_frames = high >= 0x80
    if by_frames:
        tick_s = 1 / ({29: 29.97}.get(256 - high, 256 - high) * low)
    else:
        tick_s = DEFAULT_TEMPO_US / 1e6 / (high << 8 | low)
    time_s, last = 0.0, 0
    for tick, kind, contents in events:
        time_s += (tick - last) * tick_s
        last = tick
        if kind != TEMPO:
            yield round(time_s, 6), kind, contents
        elif not by_frames:
            tick_s = int.from_bytes(contents[:3], "big") / 1e6 / (high << 8 | low)
