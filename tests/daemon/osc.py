import socket

from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import OscMessageBuilder

TIMEOUT_S = 60


def osc(address, *args):
    builder = OscMessageBuilder(address)
    for arg in args:
        builder.add_arg(arg)
    return builder.build().dgram


class Peer:
    """A UDP socket on a free loopback port: a desk, or a patch."""

    def __init__(self):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.port = self.socket.getsockname()[1]

    def send(self, port, datagram):
        self.socket.sendto(datagram, ("127.0.0.1", port))

    def receive(self, timeout_s=TIMEOUT_S):
        self.socket.settimeout(timeout_s)
        message = OscMessage(self.socket.recv(65535))
        return message.address, *message.params

    def received(self):
        """All that is waiting."""
        messages = []
        try:
            while True:
                messages.append(self.receive(0))
        except BlockingIOError:
            return messages

    def close(self):
        self.socket.close()
