"""OSC out, over UDP."""

from __future__ import annotations

import socket
from typing import Any

from pythonosc.osc_message_builder import BuildError, OscMessageBuilder

from bridge.devices.health import Health, Report
from bridge.errors import Problem, UserError, Where
from bridge.setlist.actions import Message, Osc
from bridge.setlist.model import OscLink


def encode(message: Osc) -> bytes:
    builder = OscMessageBuilder(message.address)
    for arg in message.args:
        # Named outright: left to itself, the library may pick 64-bit types, which much gear lacks.
        builder.add_arg(arg, "s" if isinstance(arg, str) else "f" if isinstance(arg, float) else "i")
    return builder.build().dgram


class OscOutput:
    """Sends in the caller's thread: a non-blocking datagram is quicker than a hand-over to another."""

    def __init__(self, link: OscLink, where: Where | None, report: Report) -> None:
        self._link, self._where = link, where
        self._health = Health(report)
        self._socket: socket.socket | None = None
        self._address: Any = None
        self.name = f"{link.host}:{link.port}"

    def open(self) -> None:
        try:
            found = socket.getaddrinfo(self._link.host, self._link.port, type=socket.SOCK_DGRAM)
            # IPv4 first: "localhost" is also ::1, where gear seldom listens.
            family, _, _, _, self._address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
            # Never connected: that would drop the first cue after a device that was off comes back.
            self._socket = socket.socket(family, socket.SOCK_DGRAM)
        except (OSError, UnicodeError) as error:
            text = f'The host "{self._link.host}" cannot be found. Check its spelling, or write its IP address.'
            raise UserError(Problem(text, self._where)) from error
        self._socket.setblocking(False)

    def send(self, message: Message | bytes) -> None:
        out = self._socket
        if out is None or not isinstance(message, Osc):
            return
        try:
            out.sendto(encode(message), self._address)
        except (OSError, BuildError, OverflowError) as error:
            self._health.set(False, f"OSC to {self.name} cannot be sent ({error}). Check the network.")
        else:
            self._health.set(True, f"OSC to {self.name} is going out again.")

    def close(self) -> None:
        out, self._socket = self._socket, None
        if out is not None:
            out.close()
