"""Stand-ins on real sockets: for the gear, and for the player's foot."""

from __future__ import annotations

import contextlib
import socket
from dataclasses import replace

from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import OscMessageBuilder

from bridge.demo.files import Night
from bridge.setlist.actions import Osc
from bridge.setlist.model import OscLink, Setlist
from bridge.show.events import Event, Ready

LOOPBACK = "127.0.0.1"
LAST_MESSAGE_S = 0.2  # how long a stand-in waits for one more, once the show is over


class StandIns:
    """A free UDP port for each device. `setlist` is the show, rewired to them."""

    def __init__(self, setlist: Setlist) -> None:
        self._sockets = {device.name: socket.socket(type=socket.SOCK_DGRAM) for device in setlist.devices}
        for stand_in in self._sockets.values():
            stand_in.bind((LOOPBACK, 0))
            stand_in.settimeout(LAST_MESSAGE_S)
        rewired = (replace(d, link=OscLink(*self._sockets[d.name].getsockname())) for d in setlist.devices)
        self.setlist = replace(setlist, devices=tuple(rewired))

    def received(self) -> dict[str, list[Osc]]:
        """What has reached each device, in order. A socket holds far more than the demo sends."""
        received: dict[str, list[Osc]] = {name: [] for name in self._sockets}
        for name, stand_in in self._sockets.items():
            with contextlib.suppress(TimeoutError):
                while True:
                    message = OscMessage(stand_in.recv(4096))
                    received[name].append(Osc(message.address, tuple(message.params)))
        return received

    def close(self) -> None:
        for stand_in in self._sockets.values():
            stand_in.close()


class Foot:
    """Pauses for the solo and resumes after it, as an OSC pedal would."""

    def __init__(self, night: Night) -> None:
        self._presses = [(night.pause_s, "/stagebridge/pause"), (night.resume_s, "/stagebridge/resume")]
        self._port = 0

    def watch(self, event: Event) -> None:
        if isinstance(event, Ready):
            self._port = event.port
        if self._presses and event.time >= self._presses[0][0]:
            with socket.socket(type=socket.SOCK_DGRAM) as pedal:
                pedal.sendto(OscMessageBuilder(self._presses.pop(0)[1]).build().dgram, (LOOPBACK, self._port))
