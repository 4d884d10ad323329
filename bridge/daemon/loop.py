"""The live loop. One thread owns the engine; other threads post to it."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Protocol

from bridge.daemon import gap, throttle
from bridge.daemon.commands import Commands
from bridge.daemon.datagrams import ALIVE, BareNote, Goto, Hello, Junk, Meaning, Press, SetPause, read_datagram
from bridge.daemon.hearing import Hearing
from bridge.daemon.keeper import Comeback, Keeper
from bridge.daemon.listener import Listener, Sender
from bridge.ear.frame import Frames
from bridge.setlist.actions import Message
from bridge.setlist.model import Setlist
from bridge.show.engine import Engine, Following
from bridge.show.events import By, DeviceHealth, Event, Panicked, Ready, Send, Stopped, Tempo, Warned

WATCH_EVERY_S = 0.1  # how often the loop looks up from its work: has Pd ended, has a signal come?
DROPS_TOLD_EVERY_S = 30.0
_TURN_S = 0.01  # the longest that it reads datagrams without a look at the clock's work
_LARGEST_BACKLOG = 4096  # datagrams; more than the socket holds, so only a flood reaches it


class Gear(Protocol):
    def send(self, device: str, message: Message, /) -> bool: ...
    def set_tempo(self, bpm: float | None, /) -> None: ...
    def panic(self) -> None: ...


class Loop:
    """`publish` gets the events once the gear has had its messages, and must not wait."""

    def __init__(
        self, engine: Engine, listener: Listener, publish: Callable[[list[Event]], None], keeper: Keeper | None = None
    ) -> None:
        self.arrivals = 0  # of frames, heard or not
        self._engine, self._listener, self._publish, self._keeper = engine, listener, publish, keeper
        self._hearing = Hearing(engine, time.monotonic())
        self._commands = Commands(engine)
        self._notes = throttle.Allowance(throttle.NOTES_PER_S)
        self._orders = throttle.Allowance(throttle.COMMANDS_PER_S)
        self._gear: Gear | None = None
        self._bpm: float | None = None
        self._down: set[tuple[bool, str]] = set()  # whether it is a device, and its name
        self._behind: set[str] = set()  # devices that may lack some of their state
        self._stopping = False
        self._junk = self._excess = 0
        self._told_s: dict[str, float] = {}

    def stop(self) -> None:
        """Safe in a signal handler and, like the methods down to `reload`, from any thread."""
        self._stopping = True

    def pedal(self, what: str, by: By = "pedal") -> None:
        """`what` is toggle, pause, resume, panic, next or previous."""
        self._listener.post(lambda: self._emit(self._commands.press(what, by, time.monotonic())))

    def goto(self, words: tuple[str, ...]) -> None:
        self._listener.post(lambda: self._emit(self._commands.goto(words, time.monotonic())))

    def keyboard(self, message: Any) -> None:
        self._listener.post(lambda: self._hearing.keyboard(message))

    def health(self, device: str, ok: bool, text: str) -> None:
        self._listener.post(partial(self._health, True, device, ok, text))

    def input_health(self, name: str, ok: bool, text: str) -> None:
        """Of a pedal or keyboard, which has no state to get back."""
        self._listener.post(partial(self._health, False, name, ok, text))

    def forget_trouble(self, devices: bool) -> None:
        """The devices, or else the pedals, are being set up anew, and will each report for themselves."""

        def forget() -> None:
            for name in sorted(name for kind, name in self._down if kind == devices and (kind or name != "keyboard")):
                self._down.discard((devices, name))
                self._emit([DeviceHealth(self._engine.time_s, name, True, "It is set up anew after the edit.")])

        self._listener.post(forget)

    def warn(self, text: str) -> None:
        self._listener.post(lambda: self._emit([Warned(self._engine.time_s, text)]))

    def reload(self, setlist: Setlist, follower: Following | None, gear: Gear | None, anew: Iterable[str]) -> None:
        """`follower` and `gear` are None where the old ones still serve. `anew` are the devices that start empty."""

        def act() -> None:
            self._gear = gear or self._gear
            self._behind &= {device.name for device in setlist.devices}
            self._emit(self._engine.reload(setlist, follower))
            if gear is not None:
                gear.set_tempo(self._bpm)
                self._emit(self._engine.device_back(None))
                self._bring_up({*anew, *self._behind})

        self._listener.post(act)

    def forget_old_frames(self) -> None:
        """What was heard while the songs were loading is stale by now; commands still count."""
        for meaning, sender in self._backlog():
            if not isinstance(meaning, Frames | BareNote):
                self._listener.post(partial(self._act, meaning, sender))

    def begin(self, gear: Gear, comeback: Comeback | None = None) -> None:
        self._gear = gear
        self._behind |= comeback.behind if comeback else set()
        self._hearing = Hearing(self._engine, time.monotonic())
        log = None if self._keeper is None else self._keeper.follow(self._engine, self._behind)
        ready = Ready(self._engine.time_s, self._engine.setlist.name, self._listener.port, log)
        self._emit([ready, *self._hearing.start(), *self._engine.start(comeback.snapshot if comeback else None)])
        self._bring_up(comeback.behind if comeback else ())

    def run(self, finished: Callable[[], bool], look: Callable[[float], None] = lambda _: None) -> None:
        """Until `stop`, or until `finished` says so and every datagram sent before that has been heard."""
        watch_s, arrivals = 0.0, self.arrivals
        while not self._stopping:
            if arrivals != self.arrivals:
                arrivals = self.arrivals
                gap.announce_gap()
            # While frames come, they are what wakes it, so that its own chores are done in a gap too.
            self._listener.sleep(min(self._hearing.due_s, watch_s + gap.PATIENCE_S) - time.monotonic())
            self._take_turn()
            now_s = time.monotonic()
            self._emit(self._hearing.tick(now_s))
            if now_s >= watch_s:
                watch_s = now_s + WATCH_EVERY_S
                if self._keeper is not None:
                    self._emit(self._keeper.look_after(now_s))
                look(now_s)
                if finished():
                    for meaning, sender in self._backlog():
                        self._act(meaning, sender)
                    break
        self._emit([Stopped(self._engine.time_s, self._hearing.frames, self._junk + self._excess)])

    def _take_turn(self) -> None:
        """The pedal comes before each datagram, however many are waiting."""
        until_s = time.monotonic() + _TURN_S
        while True:
            self._listener.do_jobs()
            if (received := self._listener.receive()) is None:
                return
            for meaning in read_datagram(received[0]):
                self._act(meaning, received[1])
            if time.monotonic() > until_s:
                return

    def _backlog(self) -> list[tuple[Meaning, Sender]]:
        backlog: list[tuple[Meaning, Sender]] = []
        while len(backlog) < _LARGEST_BACKLOG and (received := self._listener.receive()) is not None:
            backlog += [(meaning, received[1]) for meaning in read_datagram(received[0])]
        return backlog

    def _act(self, meaning: Meaning, sender: Sender) -> None:
        now_s = time.monotonic()
        match meaning:
            case Junk():
                self._junk += 1
                self._tell_of_drops("junk", self._junk, now_s)
            case Frames():
                self.arrivals += 1
                if (events := self._hearing.frame(meaning, now_s)) is None:
                    self._drop_excess(now_s)
                else:
                    self._emit(events)
            case SetPause(paused) if paused or not self._engine.paused:  # no limit may stand before a pause
                self._emit(self._commands.press("pause" if paused else "resume", "osc", now_s))
            case Press("panic"):
                self._emit(self._commands.press("panic", "osc", now_s))
            case _ if not (self._notes if isinstance(meaning, BareNote | Hello) else self._orders).take(now_s):
                self._drop_excess(now_s)
            case BareNote(pitch):
                self._emit(self._hearing.bare_note(pitch, now_s))
            case Hello():
                self._listener.answer(ALIVE, sender)
            case SetPause():
                self._emit(self._commands.press("resume", "osc", now_s))
            case Press(what):
                self._emit(self._commands.press(what, "osc", now_s))
            case Goto(words):
                self._emit(self._commands.goto(words, now_s))

    def _drop_excess(self, now_s: float) -> None:
        self._excess += 1
        self._tell_of_drops("messages that came too fast", self._excess, now_s)

    def _tell_of_drops(self, what: str, count: int, now_s: float) -> None:
        if count == 1 or now_s - self._told_s[what] >= DROPS_TOLD_EVERY_S:
            self._told_s[what] = now_s
            text = f"Dropped {what} on port {self._listener.port} ({count} so far). Check what else sends there."
            self._emit([Warned(self._engine.time_s, text)])

    def _health(self, is_device: bool, name: str, ok: bool, text: str) -> None:
        (self._down.discard if ok else self._down.add)((is_device, name))
        if is_device:
            self._behind.add(name)
        self._emit([DeviceHealth(self._engine.time_s, name, ok, text)])
        if ok and is_device:
            self._bring_up([name])

    def _bring_up(self, devices: Iterable[str]) -> None:
        for name in sorted(devices):
            if (True, name) not in self._down:
                self._behind.discard(name)  # until a message to it is dropped
                self._emit(self._engine.device_back(name))

    def _emit(self, events: list[Event]) -> None:
        if not events:
            return
        if self._keeper is not None:
            self._keeper.before_sending(events)
        if self._gear is not None and (lost := self._send(self._gear, events)):
            self._engine.turns_lost(lost)
            if self._keeper is not None:
                self._keeper.save()
        self._commands.notice(events, time.monotonic())
        if self._keeper is not None:
            self._keeper.after_sending(events)
        self._publish(events)

    def _send(self, gear: Gear, events: list[Event]) -> int:
        """Gives the page turns that were dropped."""
        lost = 0
        for event in events:
            if isinstance(event, Send):
                if not gear.send(event.device, event.message):
                    self._behind.add(event.device)
                    lost += event.turn
            elif isinstance(event, Tempo):
                self._bpm = event.bpm
                gear.set_tempo(event.bpm)
            elif isinstance(event, Panicked):
                gear.panic()
        return lost
