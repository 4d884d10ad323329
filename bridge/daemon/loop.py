"""The live loop. One thread owns the engine; other threads post to it."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from bridge.daemon.datagrams import ALIVE, BareNote, Goto, Hello, Meaning, SetPause, read_datagram
from bridge.daemon.hearing import Hearing
from bridge.daemon.listener import Address, Listener
from bridge.daemon.places import find_place
from bridge.ear.frame import Frames
from bridge.errors import UserError
from bridge.setlist.actions import Message
from bridge.show.engine import Engine
from bridge.show.events import By, DeviceHealth, Event, Ready, Send, Stopped, Tempo, Warned

WATCH_EVERY_S = 0.1  # how often the loop looks up from its work: has Pd ended, has a signal come?
JUNK_TOLD_EVERY_S = 30.0
_LARGEST_BACKLOG = 4096  # datagrams; more than the socket holds, so only a flood reaches it


class Gear(Protocol):
    def send(self, device: str, message: Message, /) -> object: ...
    def set_tempo(self, bpm: float | None, /) -> None: ...


class Loop:
    """`publish` gets the events once the gear has had its messages, and must not wait."""

    def __init__(self, engine: Engine, listener: Listener, publish: Callable[[list[Event]], None]) -> None:
        self._engine, self._listener, self._publish = engine, listener, publish
        self._hearing = Hearing(engine, time.monotonic())
        self._gear: Gear | None = None
        self._stopping = False
        self._junk = 0
        self._junk_told_s = -JUNK_TOLD_EVERY_S

    @property
    def frames(self) -> int:
        return self._hearing.frames

    def stop(self) -> None:
        """Safe in a signal handler and, like the four methods below, from any thread."""
        self._stopping = True

    def pedal(self, change: str, by: By = "pedal") -> None:
        def act() -> None:
            paused = not self._engine.paused if change == "toggle" else change == "pause"
            self._emit(self._engine.set_paused(paused, by))

        self._listener.post(act)

    def keyboard(self, message: Any) -> None:
        self._listener.post(lambda: self._hearing.keyboard(message))

    def health(self, device: str, ok: bool, text: str) -> None:
        self._listener.post(lambda: self._emit([DeviceHealth(self._engine.time_s, device, ok, text)]))

    def warn(self, text: str) -> None:
        self._listener.post(lambda: self._emit([Warned(self._engine.time_s, text)]))

    def forget_old_frames(self) -> None:
        """What was heard while the songs were loading is stale by now; commands still count."""
        for meaning, sender in self._backlog():
            if not isinstance(meaning, Frames | BareNote):
                self._listener.post(partial(self._act, meaning, sender))

    def begin(self, gear: Gear) -> None:
        self._gear = gear
        self._hearing = Hearing(self._engine, time.monotonic())
        ready = Ready(self._engine.time_s, self._engine.setlist.name, self._listener.port)
        self._emit([ready, *self._hearing.start(), *self._engine.start()])

    def run(self, finished: Callable[[], bool]) -> None:
        """Until `stop`, or until `finished` says so and every datagram sent before that has been heard."""
        watch_s = 0.0
        while not self._stopping:
            self._listener.sleep(min(self._hearing.due_s, watch_s) - time.monotonic())
            for job in self._listener.jobs():
                job()
            if received := self._listener.receive():
                for meaning in read_datagram(received[0]):
                    self._act(meaning, received[1])
            now_s = time.monotonic()
            self._emit(self._hearing.tick(now_s))
            if now_s >= watch_s:
                watch_s = now_s + WATCH_EVERY_S
                if finished():
                    for meaning, sender in self._backlog():
                        self._act(meaning, sender)
                    break
        self._emit([Stopped(self._engine.time_s, self.frames, self._junk)])

    def _backlog(self) -> list[tuple[Meaning, Address]]:
        backlog: list[tuple[Meaning, Address]] = []
        for _ in range(_LARGEST_BACKLOG):
            if (received := self._listener.receive()) is None:
                break
            backlog += [(meaning, received[1]) for meaning in read_datagram(received[0])]
        return backlog

    def _act(self, meaning: Meaning, sender: Address) -> None:
        match meaning:
            case Frames():
                self._emit(self._hearing.frame(meaning, time.monotonic()))
            case BareNote(pitch):
                self._emit(self._hearing.bare_note(pitch, time.monotonic()))
            case Hello():
                self._listener.answer(ALIVE, sender)
            case SetPause(paused):
                self._emit(self._engine.set_paused(paused, "osc"))
            case Goto(words):
                self._goto(words)
            case _:
                self._count_junk()

    def _goto(self, words: tuple[str, ...]) -> None:
        try:
            place = find_place(self._engine.setlist, words)
        except UserError as error:
            self._emit([Warned(self._engine.time_s, f"Go-to ignored. {error}")])
        else:
            self._emit(self._engine.goto(*place))

    def _count_junk(self) -> None:
        self._junk += 1
        now_s = time.monotonic()
        if self._junk == 1 or now_s - self._junk_told_s >= JUNK_TOLD_EVERY_S:
            self._junk_told_s = now_s
            text = f"Dropped junk on port {self._listener.port} ({self._junk} so far). Check what else sends there."
            self._emit([Warned(self._engine.time_s, text)])

    def _emit(self, events: list[Event]) -> None:
        if not events:
            return
        if self._gear is not None:
            for event in events:
                if isinstance(event, Send):
                    self._gear.send(event.device, event.message)
                elif isinstance(event, Tempo):
                    self._gear.set_tempo(event.bpm)
        self._publish(events)
