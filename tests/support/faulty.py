"""Network gear on loopback that can be switched off, or hang."""

import contextlib
import select
import socket
import threading
import time

from pythonosc import slip
from pythonosc.osc_message import OscMessage

from tests.daemon.osc import osc

ANSWERS = {"/info": osc("/info", "V2", "desk", "X32", "4"), "/thump": osc("/reply/thump", '{"status": "ok"}')}
ART_NET = b"Art-Net\0\0\x50"


class Gear:
    """Takes OSC by UDP or TCP (SLIP), and Art-Net. It answers as an X32 and as QLab do.

    `heard` is every (time, address, args). `state` has each address's last arguments, and is lost with the power.
    """

    def __init__(self, tcp=False):
        self.heard, self.state, self.port = [], {}, 0
        self._tcp, self._hung = tcp, False
        self._thread, self._off = None, threading.Event()
        self.switch_on()

    @property
    def address(self):
        return f"127.0.0.1:{self.port}"

    def got(self, address):
        return [args for _, to, args in self.heard if to == address]

    def switch_on(self):
        """Also ends a hang, as one does: by switching it off and on."""
        self.switch_off()
        server = socket.socket(type=socket.SOCK_STREAM if self._tcp else socket.SOCK_DGRAM)
        server.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, self._tcp)
        server.bind(("127.0.0.1", self.port))
        if self._tcp:
            server.listen()
        self.port, self._hung, self._off = server.getsockname()[1], False, threading.Event()
        self._thread = threading.Thread(target=self._run, args=(server,), daemon=True)
        self._thread.start()

    def switch_off(self):
        self._off.set()
        if self._thread is not None:
            self._thread.join()
        self.state = {}

    close = switch_off

    def hang(self):
        self._hung = True

    def _run(self, server):
        links = {}
        while not self._off.is_set():
            if self._hung:
                self._off.wait()
                break
            ready = select.select([server, *links], [], [], 0.05)[0]
            for end in [] if self._hung else ready:
                if not self._tcp:
                    packet, sender = server.recvfrom(65535)
                    if answer := self._hear(packet):
                        server.sendto(answer, sender)
                elif end is server:
                    links[server.accept()[0]] = b""
                else:
                    self._read(end, links)
        for end in (server, *links):
            end.close()

    def _read(self, link, links):
        data = b""
        with contextlib.suppress(OSError):
            data = link.recv(65535)
            *packets, links[link] = (links[link] + data).split(slip.END)
            for packet in filter(None, packets):
                if answer := self._hear(slip.decode(packet)):
                    link.sendall(slip.encode(answer))
        if not data:
            del links[link]
            link.close()

    def _hear(self, packet):
        if packet.startswith(ART_NET):
            self.state["dmx"] = packet[18:]
        elif packet.startswith(b"/"):
            message = OscMessage(packet)
            if message.address in ANSWERS:
                return ANSWERS[message.address]
            self.state[message.address] = tuple(message.params)
            self.heard.append((time.monotonic(), message.address, tuple(message.params)))
        return None
