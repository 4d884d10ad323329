"""sACN (ANSI E1.31): its data packet."""

from __future__ import annotations

import socket
import struct
import uuid

SOURCE = b"stagebridge"
_TERMINATED = 0x40
_ROOT_VECTOR, _FRAME_VECTOR = 4, 2


def sender_id() -> bytes:
    """The same after a restart, or a receiver would merge us with our own ghost."""
    return uuid.uuid5(uuid.NAMESPACE_DNS, f"stagebridge.{socket.gethostname()}").bytes


def packet(sender: bytes, universe: int, priority: int, count: int, levels: bytes, last: bool = False) -> bytes:
    values = _layer(b"\x02\xa1" + struct.pack(">HHH", 0, 1, len(levels) + 1) + b"\0" + levels)
    options = _TERMINATED if last else 0
    frame = _layer(
        struct.pack(">I64sBHBBH", _FRAME_VECTOR, SOURCE, priority, 0, count % 256, options, universe) + values
    )
    return b"\x00\x10\x00\x00ASC-E1.17\0\0\0" + _layer(struct.pack(">I", _ROOT_VECTOR) + sender + frame)


def _layer(body: bytes) -> bytes:
    return struct.pack(">H", 0x7000 + 2 + len(body)) + body
