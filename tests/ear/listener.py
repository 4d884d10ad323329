"""A stand-in for the daemon's socket."""

import contextlib
import socket
import time

import numpy as np
from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import OscMessageBuilder

from bridge.ear.frame import Frames, parse_frame

PATIENCE_S = 60
ALIVE = OscMessageBuilder("/stagebridge/alive").build().dgram


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


class Listener(contextlib.AbstractContextManager):
    def __init__(self, port=0, answers=True):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self.socket.bind(("127.0.0.1", port))
        self.socket.setblocking(False)
        self.port = self.socket.getsockname()[1]
        self.answers = answers
        self.rows, self.notes, self.hellos = [], [], 0

    def __exit__(self, *_):
        self.socket.close()

    @property
    def frames(self):
        return Frames(np.array(self.rows))

    def hear_until(self, condition):
        def heard():
            done = bool(condition())
            self._drain()
            return done

        wait_until(heard)

    def _drain(self):
        with contextlib.suppress(BlockingIOError):
            while True:
                datagram, sender = self.socket.recvfrom(65536)
                if frame := parse_frame(datagram):
                    self.rows.append(frame.values)
                    continue
                message = OscMessage(datagram)
                if message.address == "/stagebridge/note":
                    self.notes += message.params
                    continue
                assert (message.address, message.params) == ("/stagebridge/hello", [])
                self.hellos += 1
                if self.answers:
                    self.socket.sendto(ALIVE, sender)
