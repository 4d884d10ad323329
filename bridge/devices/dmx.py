"""One DMX universe, streamed by Art-Net or sACN from a thread of its own."""

from __future__ import annotations

import contextlib
import ipaddress
import math
import os
import socket
import threading
import time

from bridge.devices import artnet, sacn
from bridge.devices.fades import Ramp
from bridge.devices.health import Health, Report, Verdict
from bridge.devices.network import CLOSE_S, Address, explain, look_up
from bridge.setlist.actions import Dmx, Message
from bridge.setlist.limits import DMX_CHANNELS
from bridge.setlist.model import Device, DmxLink

FRAME_S = 0.025  # DMX itself carries no more than 44 frames a second
REFRESH_S = 0.8  # between repeats of an unchanged frame, as both standards ask
REPEATS = 3  # of each new frame and of the last, in case one is lost
GATHER_S = 0.003  # a cue's channels come one by one, and belong in one frame
RETRY_S = 0.25
# No complaint for this long means that it is back. A closed port may be told once a second, a missing host every three.
REFUSED_S, UNREACHABLE_S = 1.3, 4.0


class DmxOutput:
    """Silent until its first cue, so that a restart does not black the stage out."""

    def __init__(self, link: DmxLink, report: Report) -> None:
        self.health = Health(report)
        self._link = link
        self._lock = threading.Lock()
        self._ramps: dict[int, Ramp] = {}
        self._address: Address | None = None
        self._sender = sacn.sender_id()
        self._count = 0
        self._doubted_until = -math.inf
        self._news, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"{link.protocol} {link.universe}", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def send(self, message: Message | bytes) -> bool:
        """Kept even while the node is down: a frame is the present state, and never stale."""
        if not isinstance(message, Dmx):
            return False
        with self._lock:
            ramp = self._ramps.get(message.channel, Ramp(0, 0))
            self._ramps[message.channel] = ramp.towards(message.value, message.fade_s, time.monotonic())
        self._news.set()
        return self.health.ok

    def panic(self) -> None:
        now = time.monotonic()
        with self._lock:
            self._ramps = {channel: ramp.frozen(now) for channel, ramp in self._ramps.items()}

    def probe(self, device: Device, timeout_s: float) -> tuple[Verdict, str]:
        end, name = time.monotonic() + timeout_s, f"{self._link.host}:{self._link.port}"
        self.health.known.wait(timeout_s)
        if not self.health.ok or self._address is None:
            return "failed", self.health.text or f"{name} cannot be reached in time."
        if self._link.protocol == "sacn":
            return "unknown", f"{name} cannot be checked, as sACN gives no answers. Try one of its cues."
        if artnet.answers_poll(self._address, end - time.monotonic()):
            return "ok", f"{name} answers."
        return "unknown", f"{name} gave no answer, but not every node does. Try one of its cues."

    def close(self) -> None:
        self._closing.set()
        self._news.set()
        if self._thread.is_alive():
            self._thread.join(CLOSE_S)

    def _run(self) -> None:
        while not self._closing.is_set():
            try:
                self._address = look_up(self._link.host, self._link.port)
                with self._open(self._address) as out:
                    self._stream(out)
            except OSError as error:
                self._fail(error)
                self._closing.wait(RETRY_S)

    def _open(self, address: Address) -> socket.socket:
        with contextlib.ExitStack() as stack:
            out = stack.enter_context(socket.socket(address[0], socket.SOCK_DGRAM))
            if self._link.interface and ipaddress.ip_address(address[1][0]).is_multicast:
                out.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(self._link.interface))
            out.connect(address[1])  # so that the system tells us of a closed port or a missing host
            out.setblocking(False)
            stack.pop_all()
        return out

    def _stream(self, out: socket.socket) -> None:
        sent, repeats, sent_at = b"", 0, -math.inf
        while not self._closing.is_set():
            self._news.clear()
            self._look_for_trouble(out)
            levels, fading = self._levels()
            now = time.monotonic()
            if levels != sent:
                sent, repeats = levels, REPEATS
            refresh_s = REFRESH_S if self.health.ok else RETRY_S
            if levels and (repeats or fading or now >= sent_at + refresh_s):
                self._write(out, levels)
                repeats, sent_at = max(0, repeats - 1), now
                time.sleep(FRAME_S)
            elif self._news.wait(min(RETRY_S, sent_at + refresh_s - now) if levels else RETRY_S):
                time.sleep(GATHER_S)
        self._stop(out)

    def _levels(self) -> tuple[bytes, bool]:
        """The frame, which is empty before the first cue, and whether a fade is running."""
        with self._lock:
            ramps = dict(self._ramps)
        now, levels = time.monotonic(), bytearray(DMX_CHANNELS if ramps else 0)
        for channel, ramp in ramps.items():
            levels[channel - 1] = round(ramp.at(now))
        return bytes(levels), not all(ramp.done(now) for ramp in ramps.values())

    def _stop(self, out: socket.socket) -> None:
        levels, _ = self._levels()
        if levels:
            levels = bytes(DMX_CHANNELS) if self._link.dark_at_stop else levels
            for last in [False] * REPEATS + [True] * REPEATS * (self._link.protocol == "sacn"):
                self._write(out, levels, last)
                time.sleep(FRAME_S)

    def _write(self, out: socket.socket, levels: bytes, last: bool = False) -> None:
        link = self._link
        if link.protocol == "artnet":
            packet = artnet.packet(link.universe, self._count, levels)
        else:
            packet = sacn.packet(self._sender, link.universe, link.priority, self._count, levels, last)
        self._count += 1
        try:
            out.send(packet)
        except ConnectionError as error:  # about an earlier frame, though this one was not sent either
            self._fail(error)
        except BlockingIOError:
            pass  # the next frame says the same

    def _look_for_trouble(self, out: socket.socket) -> None:
        if code := out.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
            self._fail(OSError(code, os.strerror(code)))
        elif time.monotonic() >= self._doubted_until:
            self.health.set(True, f"{self._link.host}:{self._link.port} takes its frames again.")

    def _fail(self, error: OSError) -> None:
        self._doubted_until = time.monotonic() + (REFUSED_S if isinstance(error, ConnectionError) else UNREACHABLE_S)
        if not self._closing.is_set():
            self.health.set(False, explain(error, self._link.host, self._link.port))
