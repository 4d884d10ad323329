"""The web server's process. It lives as long as its pipe from the daemon."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import os
import socket
import sys
import threading
import time
from collections.abc import Iterator
from typing import IO

from aiohttp import web

from bridge.web import hearing, score, stage
from bridge.web.guard import add_headers, guard
from bridge.web.host import HOST, Host
from bridge.web.pipe import Note, Settings, read_notes, write_note
from bridge.web.room import routes as room

BEAT_S = 0.5
TIDY_S = 3.0  # once the daemon has gone, the port must soon be free for the next one
LAST_ANSWERS_S = 0.2


def make_app(host: Host) -> web.Application:
    app = web.Application(middlewares=[guard])
    app[HOST] = host
    app.on_response_prepare.append(add_headers)
    for part in (stage, score, hearing, *([room] if host.has_room else [])):
        part.add_routes(app)
    return app


def serve() -> None:
    logging.disable()  # the library would log a bad request's address, with any secret in it
    inward, outward = _take_pipes()
    notes = read_notes(inward)
    if (first := next(notes, None)) is not None:
        asyncio.run(_run(first[1], notes, outward))
    os._exit(0)


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """So that neither a stray print nor a child of this process can touch them."""
    inward, outward = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return inward, outward


async def _run(settings: Settings, notes: Iterator[Note], outward: IO[bytes]) -> None:
    def tell(note: Note) -> None:
        with contextlib.suppress(OSError):  # the daemon has gone, which the reader is about to find
            write_note(outward, note)

    loop, host, over = asyncio.get_running_loop(), Host(settings, tell), asyncio.Event()
    loop.set_exception_handler(lambda _, context: (error := context.get("exception")) and host.report(error))
    runner = web.AppRunner(make_app(host), access_log=None, shutdown_timeout=LAST_ANSWERS_S)
    await runner.setup()
    for _ in ("phase", "events"):  # no browser is answered before it is known how the show stands
        host.take(next(notes, ("", None)))
    threading.Thread(target=_read, args=(notes, loop, host, over), daemon=True).start()
    await web.SockSite(runner, _door(settings.socket)).start()
    tell(("up", None))
    while not over.is_set():
        host.broadcast(host.beat())
        tell(("alive", None))
        with contextlib.suppress(asyncio.TimeoutError):
            await asyncio.wait_for(over.wait(), BEAT_S)
    for browser in list(host.browsers):
        browser.drop()
    await runner.cleanup()


def _read(notes: Iterator[Note], loop: asyncio.AbstractEventLoop, host: Host, over: asyncio.Event) -> None:
    try:
        for note in notes:
            loop.call_soon_threadsafe(host.take, note)
        loop.call_soon_threadsafe(over.set)
        time.sleep(TIDY_S)
    finally:
        os._exit(0)


def _door(shared: int | bytes) -> socket.socket:
    if sys.platform == "win32":
        return socket.fromshare(shared)
    door = socket.socket(fileno=int(shared))
    door.set_inheritable(False)
    return door
