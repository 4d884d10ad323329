"""What the room's pages share: the editor, the lock, and word of each change in the files."""

from __future__ import annotations

import asyncio
import time
from collections.abc import AsyncIterator, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from aiohttp import web

from bridge.daemon.edits import Stamps, stamps
from bridge.errors import UserError
from bridge.setlist.editing.editor import Editor
from bridge.setlist.editing.edits import Edit
from bridge.setlist.editing.history import Conflict
from bridge.setlist.editing.mistakes import read_draft
from bridge.setlist.model import Input, Pedal, Setlist
from bridge.soundcheck.taps import tapping
from bridge.web.host import ROOM_TOPICS, Host, Message
from bridge.web.outline import problem_fields
from bridge.web.room.jobs import Jobs

LOOK_S = 0.4
PEDAL_TOPIC = "room-pedal"


class Room:
    _loop: asyncio.AbstractEventLoop  # once it is living

    def __init__(self, host: Host) -> None:
        self.host, self.jobs = host, Jobs(host)
        self.editor = Editor(host.setlist_path)
        self.folder = self.editor.folder
        self.opened_at = time.time()  # tells this server from one that has died
        self.unlocked = False  # by the user, until the show ends
        self.proposed: dict[Path, list[str]] = {}  # the names that were last proposed for each take
        self._seen: Stamps = {}
        host.subscribe(self._follow_show)

    @property
    def show_is_on(self) -> bool:
        return self.host.running or self.host.starting

    def refuse_if_locked(self) -> None:
        if self.show_is_on and not self.unlocked:
            raise Conflict("A show is on, so editing is locked. Unlock it, or end the show.")

    def refuse_during_show(self, what: str) -> None:
        if self.show_is_on:
            raise Conflict(f"The show is using {what}. End it first.")

    def apply(self, what: str, edit: Edit, revision: str | None = None) -> None:
        """From a thread."""
        self.refuse_if_locked()
        self.editor.apply(what, edit, revision)

    def draft(self) -> Setlist:
        """From a thread. For the input and the pedals, which are of use before the rest is sound."""
        return read_draft(self.folder.setlist)[0]

    @contextmanager
    def listening(self, input: Input, port: int, samples_port: int) -> Iterator[Future[None]]:
        """From a thread, for the recorder. It never waits for the daemon, which may have gone."""
        try:
            yield asyncio.run_coroutine_threadsafe(self.host.borrow_pd((input, port, samples_port)), self._loop)
        finally:
            asyncio.run_coroutine_threadsafe(self.host.borrow_pd(None), self._loop)

    async def state(self) -> dict[str, Any]:
        read_at, before = time.time(), await asyncio.to_thread(stamps, self._seen)
        view, problems, files = await asyncio.to_thread(self.editor.view)
        after = await asyncio.to_thread(stamps, files)
        self._seen = {file: before.get(file, stamp) for file, stamp in after.items()}
        show = {"opened_at": self.opened_at, "read_at": read_at}
        show |= {"on": self.show_is_on, "locked": self.show_is_on and not self.unlocked}
        return view | show | {"problems": [problem_fields(problem) for problem in problems]}

    def tell_of_change(self, by: str = "") -> None:
        """`by` names the page that knows of it already."""
        self.host.broadcast({"event": "room-changed", "by": by}, ROOM_TOPICS)

    async def living(self, _: web.Application) -> AsyncIterator[None]:
        self._loop = asyncio.get_running_loop()
        await asyncio.to_thread(self.folder.rescue)
        tasks = [asyncio.ensure_future(task) for task in (self._watch_files(), self._watch_pedals())]
        yield
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)

    def _follow_show(self, message: Message) -> None:
        if message["event"] == "show":
            if not self.show_is_on:
                self.unlocked = False
            elif not self.unlocked:
                self.jobs.stop()  # the show needs the input and the gear
            self.tell_of_change()

    async def _watch_files(self) -> None:
        while True:
            await asyncio.sleep(LOOK_S)
            if self.host.wanted(ROOM_TOPICS):
                now = await asyncio.to_thread(stamps, seen := self._seen)
                if now != seen and seen is self._seen:
                    self._seen = now
                    self.tell_of_change()

    async def _watch_pedals(self) -> None:
        """Passes their presses on while a page marks sections, and nothing else needs them."""
        opened = ExitStack()
        pedals: tuple[Pedal, ...] = ()
        read_at: Stamps | None = None

        def tell(event: str, **fields: object) -> None:
            self._loop.call_soon_threadsafe(self.host.broadcast, {"event": event, **fields}, PEDAL_TOPIC)

        with opened:
            while True:
                await asyncio.sleep(LOOK_S)
                job = self.jobs.current
                wanted = pedals
                if not self.host.wanted(PEDAL_TOPIC) or self.show_is_on or (job and job.kind in ("record", "learn")):
                    wanted, read_at = (), None
                elif read_at != self._seen:
                    read_at, wanted = self._seen, (await asyncio.to_thread(self.draft)).pedals
                if wanted != pedals:
                    await asyncio.to_thread(opened.close)
                    pedals = wanted
                    with suppress(UserError):  # with no MIDI on this computer, the button and the key still mark
                        await asyncio.to_thread(opened.enter_context, tapping(pedals, lambda: tell("room-tap")))
                if pedals:
                    tell("room-pedal")


ROOM = web.AppKey("room", Room)
