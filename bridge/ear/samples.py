"""The sound itself, as samples.pd streams it."""

from __future__ import annotations

import socket

import numpy as np
import soxr
from numpy.typing import ArrayLike, NDArray

SAMPLE_RATE = 16000  # holds the harmonics that name a note, at a third of the work
CHUNK = 512  # samples in a datagram, as in samples.pd
LONGEST_GAP_S = 60  # of silence for lost datagrams: a wild count must not fill the memory
LONGEST_READ_S = 10  # a read stops here, so that a flood cannot hold up the reader
_MOST_DATAGRAMS = 1024  # in one read, junk included
_BUFFER = 1 << 22  # bytes asked of the system: ten seconds, for a reader that stalls
_RATES = (8000, 384000)
_LOUDEST = 1e5  # of full scale: beyond it, like a NaN, a sample is damage

_FLOATS = 2 + CHUNK  # the count and the rate come first
HEADER = b"/stagebridge/samples\0\0\0\0," + b"f" * _FLOATS + bytes(4 - (1 + _FLOATS) % 4)
_SIZE = len(HEADER) + 4 * _FLOATS


def mono_block(block: ArrayLike) -> NDArray[np.float32]:
    """A caller's samples, with damage turned to silence."""
    samples = np.asarray(block, np.float32)
    if samples.ndim != 1:
        raise ValueError(f"A block is one row of mono samples, but this one has the shape {samples.shape}.")
    return np.where(np.abs(samples) <= _LOUDEST, samples, np.float32(0))


class SampleSocket:
    """Give `port` to LivePd as its `samples_port`. Pd may restart, and may run at any rate."""

    def __init__(self, rate: int = SAMPLE_RATE, port: int = 0) -> None:
        self.rate = rate
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER)
        try:
            self._socket.bind(("127.0.0.1", port))
        except OSError:  # `port` is only a wish
            self._socket.bind(("127.0.0.1", 0))
        self.port: int = self._socket.getsockname()[1]
        self._count: int | None = None
        self._pd_rate = rate
        self._resampler: soxr.ResampleStream | None = None

    def fileno(self) -> int:
        return self._socket.fileno()

    def read(self, timeout_s: float = 0.0) -> NDArray[np.float32]:
        """Whatever has come, in mono at `rate`, maybe nothing. It waits only for the first datagram."""
        blocks, samples = [np.zeros(0, np.float32)], 0
        self._socket.settimeout(max(timeout_s, 0.0))
        for _ in range(_MOST_DATAGRAMS):
            try:
                datagram = self._socket.recv(1 << 16)
            except (BlockingIOError, TimeoutError):
                break
            self._socket.setblocking(False)
            if len(datagram) == _SIZE and datagram.startswith(HEADER):
                blocks.append(self._sound(np.frombuffer(datagram, ">f4", offset=len(HEADER)).astype(np.float32)))
                if (samples := samples + len(blocks[-1])) >= LONGEST_READ_S * self.rate:
                    break
        return np.concatenate(blocks)

    def close(self) -> None:
        self._socket.close()

    def _sound(self, values: NDArray[np.float32]) -> NDArray[np.float32]:
        if not (1 <= values[0] <= 1 << 24 and _RATES[0] <= values[1] <= _RATES[1]):
            return values[:0]
        count, rate = int(values[0]), int(values[1])
        lost = 0 if self._count is None else max(count - self._count - 1, 0)  # a lower count is a new start
        self._count = count
        sound = mono_block(values[2:])
        if lost:
            sound = np.pad(sound, (min(lost * CHUNK, LONGEST_GAP_S * rate), 0))
        if rate != self._pd_rate:
            # The better filter holds sound back for longer, which a recording can afford and a tuner cannot.
            quality = "HQ" if self.rate > SAMPLE_RATE else "LQ"
            self._resampler = None if rate == self.rate else soxr.ResampleStream(rate, self.rate, 1, quality=quality)
            self._pd_rate = rate
        return self._resampler.resample_chunk(sound) if self._resampler else sound
