"""Encodes a PNG from strips, so that a tall picture is never in memory whole."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterable

from PIL import Image

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGB = bytes([8, 2, 0, 0, 0])  # 8 bits, true colour, deflate, the usual filters, not interlaced
_UNFILTERED = b"\0"


def encode_png(strips: Iterable[Image.Image]) -> bytes:
    """`strips` are RGB images of one width, from the top down."""
    deflate, data, width, height = zlib.compressobj(), bytearray(), 0, 0
    for strip in strips:
        width, height = strip.width, height + strip.height
        for y in range(strip.height):
            data += deflate.compress(_UNFILTERED + strip.crop((0, y, width, y + 1)).tobytes())
        strip.close()
    data += deflate.flush()
    chunks = {b"IHDR": struct.pack(">II", width, height) + _RGB, b"IDAT": bytes(data), b"IEND": b""}
    return SIGNATURE + b"".join(
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        for kind, body in chunks.items()
    )
