"""An OSC device on a real socket, which can be switched off, hung and switched on again.

with Desk("tcp-slip", {"/eos/ping": ("/eos/out/ping",)}) as desk:
    ...  # the setlist says {model: eos, osc: desk.port, transport: tcp-slip}
    assert desk.wait_for(1) == [("/eos/key/go_0",)]
"""

import contextlib
import select
import socket
import threading

from pythonosc import slip
from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import OscMessageBuilder

from tests.support.jack import wait_until


class Desk:
    """`answers` maps a question's address to the reply's address and arguments. Other messages are `heard`."""

    def __init__(self, transport="udp", answers=None, reply_port=None):
        self.transport, self.answers, self.reply_port = transport, answers or {}, reply_port
        self.heard, self.port, self.hung = [], 0, False
        self._thread = None

    def __enter__(self):
        self.on()
        return self

    def __exit__(self, *_):
        self.off()

    def on(self):
        if self.transport == "udp":
            server = socket.socket(type=socket.SOCK_DGRAM)
            server.bind(("127.0.0.1", self.port))
        else:
            server = socket.create_server(("127.0.0.1", self.port))
        self.port = server.getsockname()[1]
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._serve, args=(server,))
        self._thread.start()

    def off(self):
        self._stopping.set()
        self._thread.join()

    def wait_for(self, count):
        wait_until(lambda: len(self.heard) >= count, f"{count} OSC messages")
        return list(self.heard)

    def _serve(self, server):
        streams = {}
        while not self._stopping.is_set():
            if self.hung:
                self._stopping.wait(0.01)
                continue
            for ready in select.select([server, *streams], [], [], 0.01)[0]:
                if self.transport == "udp":
                    packet, sender = server.recvfrom(65536)
                    if reply := self._take(packet):
                        server.sendto(reply, (sender[0], self.reply_port or sender[1]))
                elif ready is server:
                    streams[server.accept()[0]] = bytearray()
                elif not self._read(ready, streams[ready]):
                    del streams[ready]
                    ready.close()
        for one in (server, *streams):
            one.close()

    def _read(self, stream, data):
        with contextlib.suppress(OSError):
            more = stream.recv(65536)
            data += more
            while self.transport == "tcp-slip" and (end := data.find(slip.END, 1)) > 0:
                if reply := self._take(slip.decode(bytes(data[: end + 1]))):
                    stream.sendall(slip.encode(reply))
                del data[: end + 1]
            while self.transport == "tcp-length" and len(data) >= (end := 4 + int.from_bytes(data[:4], "big")):
                if reply := self._take(bytes(data[4:end])):
                    stream.sendall(len(reply).to_bytes(4, "big") + reply)
                del data[:end]
            return bool(more)

    def _take(self, packet):
        message = OscMessage(packet)
        if message.address not in self.answers:
            self.heard.append((message.address, *message.params))
            return None
        address, *args = self.answers[message.address]
        reply = OscMessageBuilder(address)
        for arg in args:
            reply.add_arg(arg)
        return reply.build().dgram
