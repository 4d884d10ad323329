"""What an audio file's own headers promise. libsndfile reads a cut-off file as if it were simply shorter."""

from __future__ import annotations

import os
import re
from typing import BinaryIO, Literal

_UNKNOWN_SIZE = 0x7F000000  # a program that writes to a pipe claims this many bytes or more
_SLACK_BYTES = 4096  # some programs get a size slightly wrong
_MOST_CHUNKS = 1000
_LONGEST_OGG_PAGE = 65307
_OGG_HEADER = 27  # bytes; the last counts the segment sizes that follow
_MP3_FIRST_FRAME = 64  # bytes that hold its header and any statement of length
_MP3_SYNC = re.compile(rb"\xff[\xe2-\xe7\xf2-\xf7\xfa-\xff]")


def is_cut_off(file: BinaryIO) -> bool:
    size = file.seek(0, os.SEEK_END)
    head = _at(file, 0, 12)
    if head.startswith(b"RIFF") and head.endswith(b"WAVE"):
        return _chunk_end(file, b"data", "little") > size + _SLACK_BYTES
    if head.startswith(b"FORM"):
        return _chunk_end(file, b"SSND", "big") > size + _SLACK_BYTES
    if head.startswith(b"OggS"):
        tail = _at(file, max(size - _LONGEST_OGG_PAGE, 0), _LONGEST_OGG_PAGE)
        page = tail[tail.rfind(b"OggS") :]
        segments = page[_OGG_HEADER - 1] if len(page) >= _OGG_HEADER else 0
        return len(page) < _OGG_HEADER + segments + sum(page[_OGG_HEADER:][:segments])
    # An MP3's first frame may go on: a mark, flags, the number of frames, the number of bytes.
    stated = re.search(rb"(?:Xing|Info)\0\0\0[\x03\x07\x0b\x0f].{4}(.{4})", _mp3_first_frame(file), re.DOTALL)
    return stated is not None and int.from_bytes(stated[1], "big") > size * 1.01


def is_mp3_of_unstated_length(file: BinaryIO) -> bool:
    frame = _mp3_first_frame(file)
    return bool(frame) and not re.search(rb"Xing|Info", frame)


def _chunk_end(file: BinaryIO, name: bytes, order: Literal["little", "big"]) -> int:
    """Where the named chunk says that it ends; 0 if it does not say."""
    position = 12
    for _ in range(_MOST_CHUNKS):
        header = _at(file, position, 8)
        size = int.from_bytes(header[4:], order)
        position += 8 + size + size % 2
        if header.startswith(name):
            return position if size < _UNKNOWN_SIZE else 0
    return 0


def _mp3_first_frame(file: BinaryIO) -> bytes:
    """The start of it; empty for any other kind of file."""
    head = _at(file, 0, 10)
    tag_size = sum(byte << 7 * i for i, byte in enumerate(reversed(head[6:])))
    frame = _at(file, 10 + tag_size if head.startswith(b"ID3") else 0, _MP3_FIRST_FRAME)
    return frame if _MP3_SYNC.match(frame) else b""


def _at(file: BinaryIO, position: int, size: int) -> bytes:
    file.seek(position)
    return file.read(size)
