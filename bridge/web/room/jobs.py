"""Slow work: one job at a time, in a thread, told to the pages as it goes, and open to being stopped."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable
from typing import Any

from bridge.errors import UserError
from bridge.soundcheck.recorder import Recording
from bridge.web.host import ROOM_TOPICS, Host, Message

TELL_S = 0.1
_GIVES_WAY = ("audition", "learn")  # to the next job; the others hold work that would be lost


class Stopped(Exception):
    """The user has had enough of a job."""


class Job:
    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.stop = threading.Event()
        self.recording: Recording | None = None
        self._text = ""
        self._share: float | None = None

    def say(self, text: str) -> None:
        self._text, self._share = text, None

    def progress(self, text: str, done: float, total: float = 1.0) -> None:
        self.sleep(0)
        self._text, self._share = text, done / total if total else None

    def sleep(self, seconds: float) -> None:
        if self.stop.wait(seconds):
            raise Stopped

    def status(self) -> Message:
        recording = self.recording and vars(self.recording)
        return {"kind": self.kind, "text": self._text, "share": self._share, "recording": recording}


class Jobs:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._turn = asyncio.Lock()
        self.current: Job | None = None

    async def run(self, kind: str, work: Callable[[Job], dict[str, Any]]) -> dict[str, Any]:
        if self.current is not None:
            if self.current.kind not in _GIVES_WAY:
                raise UserError("The room is busy. Wait for what it is doing, or stop that.")
            self.stop()
        async with self._turn:
            job = self.current = Job(kind)
            result = asyncio.ensure_future(asyncio.to_thread(work, job))
            try:
                while not result.done():
                    self._tell(job.status())
                    await asyncio.wait([result], timeout=TELL_S)
                return result.result()
            except Stopped:
                return {"stopped": True}
            finally:
                job.stop.set()
                self.current = None
                self._tell(None)

    def stop(self) -> None:
        if self.current is not None:
            self.current.stop.set()

    def _tell(self, status: Message | None) -> None:
        self._host.broadcast({"event": "room-job", "job": status}, ROOM_TOPICS)
