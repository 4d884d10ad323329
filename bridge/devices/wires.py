"""OSC packets over UDP and TCP. Only opening and reading ever wait."""

from __future__ import annotations

import contextlib
import select
import socket
import struct
import sys

from bridge.devices.network import Address, own_address

CONNECT_S = 1.0
READ_BYTES = 1 << 16
MAX_PACKET_BYTES = 1 << 24  # a longer one is the other framing, misread
END, ESC, ESC_END, ESC_ESC = b"\xc0", b"\xdb", b"\xdb\xdc", b"\xdb\xdd"
# A pulled cable closes nothing. Where the system has these, it gives up on a silent peer within two seconds.
_KEEPALIVE = {"TCP_KEEPIDLE": 1, "TCP_KEEPALIVE": 1, "TCP_KEEPINTVL": 1, "TCP_KEEPCNT": 1, "TCP_USER_TIMEOUT": 1500}


def frame(packet: bytes, slip: bool) -> bytes:
    if slip:
        return END + packet.replace(ESC, ESC_ESC).replace(END, ESC_END) + END
    return struct.pack(">I", len(packet)) + packet


def unframe(data: bytearray, slip: bool) -> list[bytes]:
    """Takes the whole packets off the front of `data`."""
    if slip:
        *whole, rest = bytes(data).split(END)
        data[:] = rest[:READ_BYTES]  # only the start of an answer is ever looked at
        return [packet.replace(ESC_END, END).replace(ESC_ESC, ESC) for packet in whole if packet]
    packets = []
    while len(data) >= 4:
        end = 4 + int.from_bytes(data[:4], "big")
        if end > MAX_PACKET_BYTES:
            raise OSError('it seems to use the other framing: try "transport: tcp-slip"')
        if len(data) < end:
            break
        packets.append(bytes(data[4:end]))
        del data[:end]
    return packets


class UdpWire:
    def __init__(self, address: Address, reply_port: int | None) -> None:
        self._address = address
        own = own_address(address)
        # Never connected: that would drop the first cue after a device that was off comes back.
        self._socket = socket.socket(address[0], socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        self.hears = True
        try:
            self._socket.bind((own, reply_port or 0))
        except OSError:
            self.hears = False  # another program has the port, so the answers go there

    def write(self, packet: bytes) -> None:
        self._socket.sendto(packet, self._address[1])

    def read(self, timeout_s: float) -> list[bytes]:
        if not self.hears:
            return []
        if select.select([self._socket], [], [], timeout_s)[0]:
            with contextlib.suppress(BlockingIOError, ConnectionError):  # Windows tells of a closed port here
                packet, sender = self._socket.recvfrom(READ_BYTES)
                return [packet] if sender[0] == self._address[1][0] else []
        return []

    def check(self) -> None:
        own_address(self._address)

    def close(self, discard: bool) -> None:
        self._socket.close()


class TcpWire:
    hears = True

    def __init__(self, address: Address, slip: bool) -> None:
        self._slip = slip
        self._received = bytearray()
        self._socket = socket.socket(address[0], socket.SOCK_STREAM)
        try:
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            for name, value in _KEEPALIVE.items():
                with contextlib.suppress(AttributeError, OSError):
                    self._socket.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
            self._socket.settimeout(CONNECT_S)
            self._socket.connect(address[1])
            if self._socket.getsockname() == self._socket.getpeername():  # a closed local port can be given to us
                raise ConnectionRefusedError
            self._socket.setblocking(False)
        except OSError:
            self.close(discard=True)
            raise

    def write(self, packet: bytes) -> None:
        data = frame(packet, self._slip)
        with contextlib.suppress(BlockingIOError):
            if self._socket.send(data) == len(data):
                return
        raise OSError("it has stopped reading")

    def read(self, timeout_s: float) -> list[bytes]:
        if select.select([self._socket], [], [], timeout_s)[0]:
            with contextlib.suppress(BlockingIOError):
                data = self._socket.recv(READ_BYTES)
                if not data:
                    raise OSError("it closed the connection")
                self._received += data
                return unframe(self._received, self._slip)
        return []

    def check(self) -> None:
        """Reading tells all."""

    def close(self, discard: bool) -> None:
        """With `discard`, the system forgets what it has not delivered, which would arrive as stale cues."""
        if discard:
            with contextlib.suppress(OSError):
                linger = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
        self._socket.close()
