"""The daemon's end of the pages: it passes events out, and commands in. It never imports the web library."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from bridge.daemon.folders import state_folder
from bridge.daemon.listener import HOST
from bridge.daemon.loop import Loop
from bridge.errors import Problem
from bridge.show.engine import Engine
from bridge.show.events import Event, Ready, Reloaded
from bridge.web.address import free_udp_port, listen, page_url
from bridge.web.child import Child
from bridge.web.links import keep_links, kept_links
from bridge.web.pipe import Note, Phase, Settings
from bridge.web.recap import Recap

BEAT_S = 0.2
SERVER_START_S = 30.0  # on a very busy computer; it takes about a second


class Control:
    """Raises UserError if the port cannot be had. `warn` is used while there is no show to carry a warning."""

    def __init__(
        self, setlist: Path, address: str, port: int, warn: Callable[[str], None], has_room: bool = True
    ) -> None:
        door = listen(address, port)
        port = door.getsockname()[1]
        self.url = page_url(address, port)
        self.links = None if address == HOST else kept_links(self.url)
        self.ended_by_page = False  # of the last show
        self.looked_at = threading.Event()  # a browser has connected
        # The port for Pd's samples is chosen here, so that a show which comes back from a crash waits for no server.
        self._settings = Settings(setlist.absolute(), address, port, -1, free_udp_port(), has_room)
        self._warn_idle = warn
        self._phase, self._recap = Phase("starting"), Recap()
        self._show: tuple[Loop, Engine] | None = None
        self._costs_wanted = self._allow_missing = False
        self._starts: list[int] = []  # the questions that wait for a show to start
        self._ends: list[int] = []
        self._beat_s = 0.0
        self._up, self._asked = threading.Event(), threading.Event()
        self._child = Child(door, self._greeting, self._hear)

    def start(self) -> None:
        try:
            if self.links is not None:
                keep_links(self.links)
        except OSError as error:
            self._warn(f"Cannot write in {state_folder()} ({error.strerror}). The links last for this run only.")
        self._child.start()

    def close(self) -> None:
        with self._child.lock:
            self._answer(self._ends)
        self._child.close()

    def rest(self, problems: Sequence[Problem] = ()) -> None:
        """No show is on, for these reasons."""
        with self._child.lock:
            self._show = None
            self._asked.clear()
            self._enter(Phase("idle", None, tuple(problems)))
            self._answer(self._starts, problems)
            self._answer(self._ends)

    def wait_for_start(self) -> bool:
        """Until a page asks for the show. True if it may start with gear missing."""
        while not self._asked.wait(BEAT_S):
            self._child.beat()
        return self._allow_missing

    def wait_for_server(self) -> None:
        self._up.wait(SERVER_START_S)

    def samples_port(self) -> int | None:
        return self._settings.samples_port

    def attach(self, loop: Loop, engine: Engine) -> None:
        with self._child.lock:
            self._show = loop, engine
            if self._ends:
                loop.stop()

    def look(self, now_s: float) -> None:
        if now_s >= self._beat_s and self._show is not None:
            self._beat_s = max(self._beat_s + BEAT_S, now_s)
            self._child.beat(self._show[1].costs() if self._costs_wanted else None)

    def publish(self, events: list[Event]) -> None:
        with self._child.lock:
            if self._show is not None and any(isinstance(event, Ready | Reloaded) for event in events):
                self._enter(Phase("running", self._show[1].setlist))
                self._answer(self._starts)
            for event in events:
                self._recap.add(event)
            self._child.tell(("events", events))

    def detach(self, signalled: bool) -> None:
        self.ended_by_page = bool(self._ends) and not signalled

    def _enter(self, phase: Phase) -> None:
        if phase.name != "running":
            self._recap = Recap()
        self._phase = phase
        self._child.tell(("phase", phase))

    def _answer(self, questions: list[int], problems: Sequence[Problem] = ()) -> None:
        while questions:
            self._child.tell(("answer", (questions.pop(), tuple(problems))))

    def _greeting(self, socket: int | bytes) -> list[Note]:
        settings = replace(self._settings, socket=socket, links=self.links)
        return [("settings", settings), ("phase", self._phase), ("events", self._recap.events())]

    def _hear(self, note: Note) -> None:
        loop = self._show[0] if self._show is not None and self._phase.name == "running" else None
        match note:
            case "press", what if loop is not None:
                loop.pedal(what, "page")
            case "goto", words if loop is not None:
                loop.goto(words)
            case "start", (number, allow_missing):
                self._ask_for_start(number, allow_missing)
            case "end", (number, _):
                self._ask_for_end(number)
            case "costs", wanted:
                self._costs_wanted = wanted
            case "samples_port", port:
                self._settings = replace(self._settings, samples_port=port)
            case "links", links:
                self.links = links
                self._warn("The secret links were renewed. The old ones no longer work.")
            case "up", _:
                self._up.set()
            case "joined", _:
                self.looked_at.set()
            case "warn", text:
                self._warn(text)
            case "died", tries:
                self._costs_wanted = False
                self._up.set()
                if tries <= 1:
                    self._warn("The web server stopped. It is being started again; cues are not affected.")

    def _ask_for_start(self, number: int, allow_missing: bool) -> None:
        with self._child.lock:
            self._starts.append(number)
            if self._phase.name == "running":
                self._answer(self._starts)
            elif self._phase.name == "idle":
                self._allow_missing = allow_missing
                self._enter(Phase("starting"))
                self._asked.set()

    def _ask_for_end(self, number: int) -> None:
        with self._child.lock:
            self._ends.append(number)
            if self._phase.name == "idle":
                self._answer(self._ends)
            elif self._show is not None:
                self._show[0].stop()

    def _warn(self, text: str) -> None:
        show = self._show
        (self._warn_idle if show is None else show[0].warn)(text)
