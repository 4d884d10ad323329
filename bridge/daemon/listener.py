"""The one place where the loop sleeps: until a datagram comes, or another thread has something for it."""

from __future__ import annotations

import contextlib
import errno
import select
import socket
from collections import deque
from collections.abc import Callable

from bridge.errors import UserError

HOST = "127.0.0.1"
EVERY_HOST = "0.0.0.0"
_LARGEST_DATAGRAM = 65535
_BUFFER_BYTES = 1 << 20  # several seconds of frames, so that a busy moment loses none

Sender = tuple[socket.socket, tuple[str, int]]  # the socket that heard it, and its address
Job = Callable[[], None]


class Listener:
    def __init__(self, port: int, host: str = HOST) -> None:
        """Port 0 takes any free one. Loopback is heard beside any other host, for Pd sends there."""
        self.is_open_to_network = not host.startswith("127.")
        self._sockets = [_bound(host, port)]
        self.port: int = self._sockets[0].getsockname()[1]
        if host not in (HOST, EVERY_HOST):
            try:
                self._sockets.append(_bound(HOST, self.port))
            except UserError:
                self._sockets[0].close()
                raise
        self._jobs: deque[Job] = deque()
        self._bell, self._ringer = socket.socketpair()
        for end in (*self._sockets, self._bell, self._ringer):
            end.setblocking(False)

    def post(self, job: Job) -> None:
        """From any thread: have the loop do this before its next datagram."""
        self._jobs.append(job)
        with contextlib.suppress(OSError):  # full, so it rings already; or closed
            self._ringer.send(b"!")

    def sleep(self, timeout_s: float) -> None:
        if self._bell in select.select([*self._sockets, self._bell], [], [], max(0.0, timeout_s))[0]:
            with contextlib.suppress(OSError):
                self._bell.recv(4096)

    def do_jobs(self) -> None:
        for _ in range(len(self._jobs)):
            self._jobs.popleft()()

    def receive(self) -> tuple[bytes, Sender] | None:
        self._sockets.reverse()  # in turn, so that a flood on one never shuts out the other
        for ear in self._sockets:
            try:
                datagram, address = ear.recvfrom(_LARGEST_DATAGRAM)
            except OSError:  # nothing there; or, on Windows, the news that an answer found nobody
                continue
            return datagram, (ear, address)
        return None

    def answer(self, datagram: bytes, sender: Sender) -> None:
        with contextlib.suppress(OSError):
            sender[0].sendto(datagram, sender[1])

    def close(self) -> None:
        for end in (*self._sockets, self._bell, self._ringer):
            end.close()


def _bound(host: str, port: int) -> socket.socket:
    ear = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        ear.bind((host, port))
    except OSError as error:
        ear.close()
        if error.errno == errno.EADDRNOTAVAIL:
            raise UserError(f"This computer has no address {host}. Give one of its own with --listen.") from None
        if error.errno == errno.EADDRINUSE:
            why = "is in use, perhaps by another stagebridge: stop that program, or"
        else:
            why = f"cannot be opened ({error.strerror}):"
        raise UserError(f"UDP port {port} {why} choose another port with --listen.") from None
    with contextlib.suppress(OSError):
        ear.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER_BYTES)
    return ear
