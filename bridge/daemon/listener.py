"""The one place where the loop sleeps: until a datagram comes, or another thread has something for it."""

from __future__ import annotations

import contextlib
import errno
import select
import socket
from collections import deque
from collections.abc import Callable, Iterator

from bridge.errors import UserError

HOST = "127.0.0.1"
_LARGEST_DATAGRAM = 65535
_BUFFER_BYTES = 1 << 20  # several seconds of frames, so that a busy moment loses none

Address = tuple[str, int]
Job = Callable[[], None]


class Listener:
    def __init__(self, port: int) -> None:
        """Port 0 takes any free one."""
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            self._socket.bind((HOST, port))
        except OSError as error:
            self._socket.close()
            if error.errno == errno.EADDRINUSE:
                why = "is in use, perhaps by another stagebridge: stop that program, or"
            else:
                why = f"cannot be opened ({error.strerror}):"
            raise UserError(f"UDP port {port} {why} choose another port with --listen.") from None
        with contextlib.suppress(OSError):
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER_BYTES)
        self.port: int = self._socket.getsockname()[1]
        self._jobs: deque[Job] = deque()
        self._bell, self._ringer = socket.socketpair()
        for end in (self._socket, self._bell, self._ringer):
            end.setblocking(False)

    def post(self, job: Job) -> None:
        """From any thread: have the loop do this before its next datagram."""
        self._jobs.append(job)
        with contextlib.suppress(OSError):  # full, so it rings already; or closed
            self._ringer.send(b"!")

    def sleep(self, timeout_s: float) -> None:
        if self._bell in select.select([self._socket, self._bell], [], [], max(0.0, timeout_s))[0]:
            with contextlib.suppress(OSError):
                self._bell.recv(4096)

    def jobs(self) -> Iterator[Job]:
        for _ in range(len(self._jobs)):
            yield self._jobs.popleft()

    def receive(self) -> tuple[bytes, Address] | None:
        try:
            return self._socket.recvfrom(_LARGEST_DATAGRAM)
        except OSError:  # nothing there; or, on Windows, the news that an answer found nobody
            return None

    def answer(self, datagram: bytes, address: Address) -> None:
        with contextlib.suppress(OSError):
            self._socket.sendto(datagram, address)

    def close(self) -> None:
        for end in (self._socket, self._bell, self._ringer):
            end.close()
