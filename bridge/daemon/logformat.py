"""The show log's bytes. A first line names the format; then come blocks, each a length and zlib data.

A block holds entries: a letter, a length and a body. Frames are kept exactly, or a replay could fire other cues.
"""

from __future__ import annotations

import re
import struct
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, get_args

from bridge.daemon.stored import LARGEST_NUMBER, Damaged, build, read_json, to_json
from bridge.ear.frame import HEADER, parse_frame
from bridge.errors import Problem, UserError, Where
from bridge.show import events
from bridge.show.jsonlines import event_line
from bridge.show.records import Began, Heard, Record, Waited

FORMAT_VERSION = 1
FIRST_LINE = b"stagebridge show log %d\n" % FORMAT_VERSION
BLOCK_ENTRIES = 256
LARGEST_BLOCK = 1 << 24  # bytes, packed or not; a real one has some ten thousand

Entry = Record | events.Event

_ANY_FIRST_LINE = re.compile(rb"stagebridge show log (\d{1,9})\n")
_LENGTH, _HEAD, _TIME = struct.Struct(">I"), struct.Struct(">cI"), struct.Struct(">d")
_FRAME, _WAIT, _RECORD, _EVENT = b"F", b"W", b"R", b"E"
_RECORDS = {kind.__name__: kind for kind in get_args(Record) if kind not in (Heard, Waited)}
# What a replay needs: the cues to compare with, and what only the night knew.
_EVENTS: dict[str, Any] = {k.event: k for k in (events.Cue, events.DeviceHealth, events.InputChanged, events.Warned)}


def pack_block(entries: Iterable[Entry]) -> bytes:
    data = zlib.compress(b"".join(_HEAD.pack(kind, len(body)) + body for kind, body in map(_pack, entries)), 1)
    return _LENGTH.pack(len(data)) + data


def is_log(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return _ANY_FIRST_LINE.fullmatch(file.readline(64)) is not None
    except OSError:
        return False


def read_log(path: Path) -> Iterator[tuple[int, Entry]]:
    """Each entry, from a `Began` on, with the bytes read so far. A last block that a kill has cut short is left out."""
    with path.open("rb") as file:
        if file.readline(64) != FIRST_LINE:
            text = "This show log is from another version of stagebridge. Replay it with the version that wrote it."
            raise UserError(Problem(text, Where(path)))
        time_s = None
        try:
            while len(head := file.read(_LENGTH.size)) == _LENGTH.size:
                (length,) = _LENGTH.unpack(head)
                if length > LARGEST_BLOCK:
                    raise Damaged
                if len(data := file.read(length)) < length:
                    break
                for entry in _unpack_block(data):
                    time_s = _time_after(entry, time_s)
                    yield file.tell(), entry
        except Damaged:
            text = f"This show log is damaged after {time_s or 0:.0f} s, and the rest cannot be replayed."
            raise UserError(Problem(text, Where(path))) from None
        if time_s is None:
            raise UserError(Problem("This show log is empty: that show ended as it began.", Where(path)))


def _time_after(entry: Entry, time_s: float | None) -> float:
    """A log begins once, and its time only rises."""
    if isinstance(entry, Began) and time_s is None and entry.time_s >= 0:
        return entry.time_s
    if time_s is None or isinstance(entry, Began) or (isinstance(entry, Heard) and entry.time_s < time_s):
        raise Damaged
    return entry.time_s if isinstance(entry, Heard) else time_s


def _pack(entry: Entry) -> tuple[bytes, bytes]:
    if isinstance(entry, Heard):
        return _FRAME, _TIME.pack(entry.time_s) + entry.frame.values.astype(">f4").tobytes()
    if isinstance(entry, Waited):
        return _WAIT, _TIME.pack(entry.elapsed_s)
    if isinstance(entry, events.Event):
        return _EVENT, event_line(entry).encode()
    return _RECORD, to_json({"record": type(entry).__name__, **vars(entry)})


def _unpack_block(packed: bytes) -> Iterator[Entry]:
    unpacker, at = zlib.decompressobj(), 0
    try:
        data = unpacker.decompress(packed, LARGEST_BLOCK)
        if not unpacker.eof:  # only there is the checksum read
            raise Damaged
        while at < len(data):
            kind, length = _HEAD.unpack_from(data, at)
            at += _HEAD.size + length
            if at > len(data):
                raise Damaged
            if (entry := _unpack(kind, data[at - length : at])) is not None:
                yield entry
    except (zlib.error, struct.error) as error:
        raise Damaged from error


def _unpack(kind: bytes, body: bytes) -> Entry | None:
    if kind in (_FRAME, _WAIT):
        (seconds,) = _TIME.unpack_from(body)
        if not 0 <= seconds < LARGEST_NUMBER:
            raise Damaged
        if kind == _WAIT:
            return Waited(seconds)
        if (frame := parse_frame(HEADER + body[_TIME.size :])) is None:
            raise Damaged
        return Heard(frame, seconds)
    fields = read_json(body)
    if kind == _EVENT:
        wanted = _EVENTS.get(str(fields.get("event")))
    elif kind != _RECORD or (wanted := _RECORDS.get(str(fields.get("record")))) is None:
        raise Damaged
    entry: Entry | None = None if wanted is None else build(wanted, fields)
    return entry
