"""OSC out, over UDP or TCP. A thread for each device connects, asks whether it is there, and runs its fades."""

from __future__ import annotations

import threading
import time

from pythonosc.parsing.osc_types import BuildError, write_float, write_int, write_string

from bridge.devices.fades import Faders
from bridge.devices.health import Health, Report, Verdict
from bridge.devices.network import CLOSE_S, explain, look_up
from bridge.devices.wires import TcpWire, UdpWire
from bridge.setlist.actions import Message, Osc, Press
from bridge.setlist.model import Device, OscLink, Query

ASK_S = 0.3  # between questions
MAX_UNANSWERED = 5  # so 1.5 to 1.8 s. Questions are counted and not seconds, so that a stall here blames no device
RETRY_S = 0.3
STEP_S = 0.025  # between the steps of a fade: 40 a second sound smooth, and do not flood a mixer


def encode(message: Osc) -> bytes:
    """32-bit types only, as much gear lacks the others. The library's builder would parse each message again."""
    tags, data = ",", b""
    for arg in message.args:
        if isinstance(arg, str):
            tags, data = tags + "s", data + write_string(arg)
        elif isinstance(arg, float):
            tags, data = tags + "f", data + write_float(arg)
        else:
            tags, data = tags + "i", data + write_int(arg)
    return write_string(message.address) + write_string(tags) + data


class OscOutput:
    """Sends in the caller's thread: a write that never waits is quicker than a hand-over to another."""

    def __init__(self, link: OscLink, query: Query | None, report: Report) -> None:
        self.health = Health(report)
        self._link, self._query = link, query
        self._name = f"{link.host}:{link.port}"
        self._lock = threading.Lock()  # over the wire's writing side, and the faders
        self._wire: UdpWire | TcpWire | None = None
        self._broken: OSError | None = None  # a write has failed, and the thread has yet to act on it
        self._faders = Faders()
        self._last: dict[str, Osc] = {}  # by address, to know which scene is loaded
        self._unanswered = 0
        self._answered, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"osc {self._name}", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def send(self, message: Message | bytes) -> bool:
        if not isinstance(message, Osc) or not self.health.ok:
            return False
        with self._lock:
            if self._wire is not None:
                if self._is_left_over(message):
                    return True
                if self._faders.take(message, time.monotonic()):
                    return True
                return self._write(message) and (
                    not isinstance(message, Press) or self._write(Osc(message.address, message.release))
                )
        # Still connecting. Saying so now means that its arrival is told too, and it then gets what it has missed.
        with self.health.lock:
            if self._wire is None and not self.health.known.is_set():
                self.health.set(False, f"{self._name} is not connected yet. Check its power and the network.")
        return self._wire is not None and self.send(message)

    def panic(self) -> None:
        with self._lock:
            self._faders.freeze(time.monotonic())

    def probe(self, device: Device, timeout_s: float) -> tuple[Verdict, str]:
        end = time.monotonic() + timeout_s
        self.health.known.wait(timeout_s)
        wire = self._wire
        if wire is None:
            return "failed", self.health.text if not self.health.ok else f"{self._name} cannot be reached in time."
        if self._query is None or not wire.hears:
            if isinstance(wire, TcpWire):
                return "ok", f"{self._name} takes the connection."
            why = f"port {self._query.reply_port} is in another program's use" if self._query else "it gives no answers"
            return "unknown", f"{self._name} cannot be checked, as {why}. Try one of its cues."
        self._answered.clear()
        self._ask()
        if self._answered.wait(max(ASK_S, end - time.monotonic())):
            return "ok", f"{self._name} answers."
        return "failed", self._silence() if self.health.ok else self.health.text

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join(CLOSE_S)

    def _is_left_over(self, message: Osc) -> bool:
        """From an earlier scene: a jump must not put it on this one. With the lock held."""
        scene = message.preset
        if not isinstance(scene, Osc):
            self._last[message.address] = message
        return isinstance(scene, Osc) and self._last.get(scene.address, scene) != scene

    def _write(self, message: Osc) -> bool:
        """With the lock held."""
        if self._wire is None or self._broken is not None:
            return False
        try:
            self._wire.write(encode(message))
        except (BuildError, OverflowError):
            return False
        except OSError as error:
            self._broken = error
        return self._broken is None

    def _run(self) -> None:
        while not self._closing.is_set():
            wire: UdpWire | TcpWire | None = None
            try:
                address = look_up(self._link.host, self._link.port)
                if self._link.transport == "udp":
                    wire = UdpWire(address, self._query.reply_port if self._query else None)
                else:
                    wire = TcpWire(address, slip=self._link.transport == "tcp-slip")
                self._serve(wire)
            except _Silent:
                pass
            except OSError as error:
                self._fail(explain(error, self._link.host, self._link.port))
            with self._lock:
                self._wire = self._broken = None
            if wire is not None:
                wire.close(discard=not self._closing.is_set())
            self._closing.wait(RETRY_S)

    def _serve(self, wire: UdpWire | TcpWire) -> None:
        query = self._query
        watched = query is not None and query.watch and wire.hears
        with self._lock:
            self._wire, self._unanswered = wire, 0
            if query and query.hello:
                self._write(query.hello)
        if not watched:
            self.health.set(True, f"{self._name} can be reached again.")
        ask_at = step_at = time.monotonic()
        while not self._closing.is_set():
            if not wire.hears:
                self._closing.wait(STEP_S)
            for packet in wire.read(max(0.0, step_at - time.monotonic())):
                self._hear(packet)
            now = time.monotonic()
            if now >= step_at:
                step_at = now + STEP_S
                with self._lock:
                    for step in self._faders.step(now):
                        self._write(step)
            if self._broken is not None:
                raise self._broken
            if now >= ask_at:
                ask_at = now + ASK_S
                wire.check()
                if watched:
                    self._watch(wire)

    def _watch(self, wire: UdpWire | TcpWire) -> None:
        if self._unanswered >= MAX_UNANSWERED:
            self._fail(self._silence())
            if isinstance(wire, TcpWire):
                raise _Silent
        self._unanswered += 1
        self._ask()

    def _ask(self) -> None:
        query = self._query
        if query is not None and isinstance(query.ask, Osc):
            with self._lock:
                if query.hello and not self.health.ok:
                    self._write(query.hello)
                self._write(query.ask)

    def _hear(self, packet: bytes) -> None:
        query = self._query
        if query is None or not isinstance(query.answer, str):
            return
        answer = query.answer.encode()
        if not (packet.startswith(answer) or (packet.startswith(b"#bundle") and answer in packet)):
            return
        self._unanswered = 0
        if query.refusal and query.refusal.encode() in packet:
            self._fail(f"{self._name} refuses its orders. Allow OSC control on it, or check its passcode.")
        elif not query.refusal or self.health.ok or self._answers_the_question(packet):
            self.health.set(True, f"{self._name} answers again.")
            self._answered.set()

    def _answers_the_question(self, packet: bytes) -> bool:
        """A device that refuses us still replies to a wrong passcode."""
        assert self._query is not None and isinstance(self._query.ask, Osc)
        return self._query.ask.address.rpartition("/")[2].encode() in packet

    def _fail(self, text: str) -> None:
        if not self._closing.is_set():
            self.health.set(False, text)
        with self._lock:
            self._faders = Faders()  # it may come back with its faders anywhere
            self._last.clear()

    def _silence(self) -> str:
        fix = (
            'Check its power, the network and its OSC settings. If it works but never answers, give it "watch: false".'
        )
        return f"{self._name} does not answer. {fix}"


class _Silent(Exception):
    """The connection is open, but nobody is behind it."""
