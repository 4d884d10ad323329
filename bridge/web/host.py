"""The daemon and the browsers, as the server's routes see them. Use it from the event loop's thread only."""

from __future__ import annotations

import asyncio
import itertools
import json
import os
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

from aiohttp import web

from bridge.errors import Problem, UserError
from bridge.setlist.model import Setlist
from bridge.show.events import Event
from bridge.show.jsonlines import event_line
from bridge.web.links import Role
from bridge.web.outline import outline
from bridge.web.pipe import Note, Phase, Settings
from bridge.web.recap import Recap

HUNG_S = 1.5  # without a beat from the show's loop, which sends five a second
HEARING = "hearing"
ROOM_TOPICS = "room"  # a topic whose name starts so is never given to a watcher

Message = dict[str, Any]


class Browser(Protocol):
    role: Role
    topics: set[str]

    def put(self, text: str) -> None: ...
    def drop(self) -> None: ...


class Host:
    def __init__(self, settings: Settings, tell: Callable[[Note], None]) -> None:
        self.setlist_path: Path = settings.setlist_path  # absolute; it may not exist yet
        self.folder: Path = settings.setlist_path.parent
        self.has_room = settings.has_room
        self.port, self.links = settings.port, settings.links
        self.tell = tell
        self._samples_port = settings.samples_port
        self._phase = Phase()
        self._recap = Recap()
        self._beat_s = time.monotonic()
        self.browsers: set[Browser] = set()
        self._subscribers: list[Callable[[Message], None]] = []
        self._numbers = itertools.count(time.monotonic_ns())  # an answer to a dead server's question fits none
        self._faults: set[str] = set()
        self._asked: dict[int, asyncio.Future[tuple[Problem, ...]]] = {}

    @property
    def running(self) -> bool:
        """A show is on."""
        return self._phase.name == "running"

    @property
    def starting(self) -> bool:
        """A show has been asked for, and is learning its songs or opening its gear."""
        return self._phase.name == "starting"

    @property
    def setlist(self) -> Setlist | None:
        """The running show's, kept current across reloads."""
        return self._phase.setlist

    @property
    def live(self) -> bool:
        """False while the running show's loop hangs."""
        return not self.running or time.monotonic() - self._beat_s < HUNG_S

    @property
    def place(self) -> tuple[str | None, str | None]:
        """The names of the song and the section on stage."""
        return self._recap.place

    @property
    def clock_s(self) -> float:
        return round(time.monotonic(), 3)

    @property
    def samples_port(self) -> int | None:
        """Where the show's Pd sends its samples. Bind that port if you can: another counts from Pd's next start."""
        return self._samples_port

    @samples_port.setter
    def samples_port(self, port: int | None) -> None:
        self._samples_port = port
        self.tell(("samples_port", port))

    async def start_show(self, allow_missing: bool = False) -> None:
        """Returns once the show is on, or raises UserError with the reasons."""
        await self._ask("start", allow_missing)

    async def end_show(self) -> None:
        """Returns once Pd and the gear are closed."""
        await self._ask("end", None)

    async def borrow_pd(self, wanted: object) -> None:
        await self._ask("pd", wanted)  # see lent_pd.py

    def subscribe(self, callback: Callable[[Message], None]) -> Callable[[], None]:
        """The show's JSON events, `costs`, and `show` when one starts, ends or reloads. Gives the way to stop."""
        self._subscribers.append(callback)
        return lambda: self._subscribers.remove(callback)

    def broadcast(self, message: Message, topic: str | None = None) -> None:
        """`message["event"]` names it for `link.on`. A topic reaches only the browsers that asked for it."""
        self._send(json.dumps(message, separators=(",", ":")), topic)

    def wanted(self, topic: str) -> bool:
        return any(topic in browser.topics for browser in self.browsers)

    def join(self, browser: Browser) -> None:
        """It is told at once how the show stands."""
        self.browsers.add(browser)
        browser.put(json.dumps(outline(self._phase)))
        for event in self._recap.events():
            browser.put(event_line(event))
        browser.put(json.dumps(self.beat()))
        self.tell(("joined", None))

    def leave(self, browser: Browser) -> None:
        self.browsers.discard(browser)
        self.topics_changed()

    def topics_changed(self) -> None:
        self.tell(("costs", self.wanted(HEARING)))

    def beat(self) -> Message:
        return {"event": "beat", "clock": self.clock_s, "live": self.live}

    def report(self, error: BaseException) -> str:
        """A fault of the server's own becomes a warning, once for each kind."""
        what = f"{type(error).__name__}: {error}"
        text = f"The web server met a fault of its own ({what}). Run with STAGEBRIDGE_DEBUG=1, and report it."
        if isinstance(error, ConnectionError):  # only a browser that has gone
            return text
        if os.environ.get("STAGEBRIDGE_DEBUG"):
            traceback.print_exception(error)
        if type(error).__name__ not in self._faults:
            self._faults.add(type(error).__name__)
            self.tell(("warn", text))
        return text

    def take(self, note: Note) -> None:
        """What the daemon says."""
        match note:
            case "beat", costs:
                self._beat_s = time.monotonic()
                if costs is not None:
                    self._pass_on({"event": "costs", **costs})
            case "events", events:
                self._take_events(events)
            case "phase", phase:
                if not self.running or phase.name != "running":
                    self._recap, self._beat_s = Recap(), time.monotonic()
                self._phase = phase
                self.broadcast(message := outline(phase))
                self._pass_on(message)
            case "answer", (number, problems):
                if (answer := self._asked.pop(number, None)) is not None and not answer.done():
                    answer.set_result(problems)

    def _take_events(self, events: list[Event]) -> None:
        for event in events:
            self._recap.add(event)
            self._send(line := event_line(event), None)
            self._pass_on(json.loads(line))

    def _send(self, text: str, topic: str | None) -> None:
        for browser in list(self.browsers):
            if topic is None or topic in browser.topics:
                browser.put(text)

    def _pass_on(self, message: Message) -> None:
        for callback in list(self._subscribers):
            try:
                callback(message)
            except Exception as error:  # the browsers must still get the events after it
                self.report(error)

    async def _ask(self, what: str, value: object) -> None:
        number = next(self._numbers)
        answer = self._asked[number] = asyncio.get_running_loop().create_future()
        self.tell((what, (number, value)))
        if problems := await answer:
            raise UserError(*problems)


HOST = web.AppKey("host", Host)
