"""One browser's WebSocket: messages out through a bounded queue, and commands in."""

from __future__ import annotations

import asyncio
import contextlib
import json
import socket
import time
from collections import deque
from typing import Any

from aiohttp import WSMsgType, web

from bridge.web.guard import role_of
from bridge.web.host import HOST, ROOM_TOPICS, Host
from bridge.web.links import Role

MOST_BROWSERS = 64  # of each role, so that watchers cannot shut the player out
QUEUE_BYTES = 1 << 20  # a browser that is further behind is dropped, and starts afresh when it comes back
SOCKET_BYTES = 1 << 16  # the system would otherwise hide minutes of backlog
PING_S = 10.0  # finds a tablet that has left the network
COMMAND_BYTES = 4096
COMMANDS_PER_S = 50
LATE_S = 3.0  # a command that was held up for longer would fire in the wrong place
MOST_TOPICS = 16
PRESSES = ("toggle", "pause", "resume", "next", "previous", "panic")
_ALWAYS = ("pause", "panic")  # no limit may stand before these


class Browser:
    def __init__(self, request: web.Request, role: Role) -> None:
        self.role = role
        self.topics: set[str] = set()
        self._host: Host = request.app[HOST]
        self._transport = request.transport
        self._queue: deque[str] = deque()
        self._bytes = 0
        self._news = asyncio.Event()
        self._second, self._commands = 0, 0

    def put(self, text: str) -> None:
        if self._bytes > QUEUE_BYTES:
            self.drop()
            return
        self._queue.append(text)
        self._bytes += len(text)
        self._news.set()

    def drop(self) -> None:
        """Without a goodbye, which a frozen browser would never take."""
        if self._transport is not None:
            self._transport.abort()

    async def carry(self, line: web.WebSocketResponse) -> None:
        with contextlib.suppress(ConnectionError):
            while await self._news.wait():
                self._news.clear()
                while self._queue:
                    self._bytes -= len(text := self._queue.popleft())
                    await line.send_str(text)

    def take(self, text: str) -> None:
        try:
            command = json.loads(text)
        except (ValueError, RecursionError):
            command = None
        if not isinstance(command, dict):
            refusal: str | None = "A command is a JSON object."
        elif self._is_too_fast() and not (self.role == "full" and command.get("do") in _ALWAYS):
            refusal = "The commands come too fast."
        else:
            refusal = self._obey(command)
        if refusal is not None:
            self.put(json.dumps({"event": "ignored", "message": refusal}))

    def _obey(self, command: dict[str, Any]) -> str | None:
        """Gives the reason if it does not."""
        host, what, clock = self._host, command.get("do"), command.get("clock")
        if what == "want" and isinstance(topics := command.get("topics"), list):
            names = {topic for topic in topics[:MOST_TOPICS] if isinstance(topic, str)}
            self.topics = {name for name in names if self.role == "full" or not name.startswith(ROOM_TOPICS)}
            host.topics_changed()
            return None
        if self.role != "full":
            return "This link only watches the show."
        if not host.running:
            return "No show is on."
        late = isinstance(clock, int | float) and clock < host.clock_s - LATE_S
        if what not in _ALWAYS and (late or not host.live):
            return "That came too late, and was not done."
        if what in ("next", "previous") and command.get("from", here := list(host.place)) != here:
            return "The show had moved on by then, so that was not done."
        song, section = command.get("song"), command.get("section")
        if what in PRESSES:
            host.tell(("press", what))
        elif what == "goto" and isinstance(song, str) and isinstance(section, str | None):
            host.tell(("goto", (song,) if section is None else (song, section)))
        else:
            return "There is no such command."
        return None

    def _is_too_fast(self) -> bool:
        second = int(time.monotonic())
        self._second, self._commands = second, self._commands + 1 if second == self._second else 1
        return self._commands > COMMANDS_PER_S


async def connect(request: web.Request) -> web.StreamResponse:
    host, role = request.app[HOST], role_of(request)
    line = web.WebSocketResponse(heartbeat=PING_S, max_msg_size=COMMAND_BYTES, compress=False)
    if role is None or not line.can_prepare(request):
        return web.Response(status=204)  # a page asks this way whether its link is still good
    if sum(browser.role == role for browser in host.browsers) >= MOST_BROWSERS:
        raise web.HTTPServiceUnavailable(text="Too many screens are connected.")
    if (plug := request.get_extra_info("socket")) is not None:
        plug.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, SOCKET_BYTES)
    await line.prepare(request)
    browser = Browser(request, role)
    hello = {"role": role, "room": host.has_room, "shared": host.links is not None, "clock": host.clock_s}
    browser.put(json.dumps({"event": "hello", **hello}))
    host.join(browser)
    carrying = asyncio.create_task(browser.carry(line))
    try:
        async for message in line:
            if role_of(request) != role:  # the links were renewed
                break
            if message.type is WSMsgType.TEXT:
                browser.take(message.data)
    finally:
        carrying.cancel()
        host.leave(browser)
    return line
