"""The routes under /score. They name songs, parts and pages by number, never by path."""

from __future__ import annotations

import asyncio
import hashlib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import TypeVar

from aiohttp import web

from bridge.setlist.model import Part, Setlist, Song
from bridge.setlist.problems import Mistake, quoted
from bridge.setlist.score_pages import Pages, Picture, find_files, read_pages
from bridge.web.guard import role_of
from bridge.web.host import HOST, Host, Message
from bridge.web.score.bookmark import Bookmark
from bridge.web.score.press import Press, stamp

_THREADS = 16  # they only wait; in the loop's own pool, a slow page would hold up the other routes
_NUMBER = "[0-9]{1,5}"
_KEEP = "private, max-age=604800, immutable"  # a picture's address changes with its file

Item = TypeVar("Item")


def add_routes(app: web.Application) -> None:
    stand = _Stand(app[HOST])
    app.router.add_get("/score", stand.place)
    app.router.add_get(f"/score/{{song:{_NUMBER}}}", stand.song)
    app.router.add_get(f"/score/{{song:{_NUMBER}}}/{{part:{_NUMBER}}}/{{page:{_NUMBER}}}", stand.page)
    app.on_cleanup.append(stand.close)


class _Stand:
    def __init__(self, host: Host) -> None:
        self._host, self._press, self._bookmark = host, Press(), Bookmark()
        self._told: Message = {"song": None}
        self._turns = 0  # so that a screen can tell which of two messages is the newer
        self._telling = False
        self._threads = ThreadPoolExecutor(_THREADS)
        host.subscribe(self._hear)

    async def place(self, _: web.Request) -> web.Response:
        return web.json_response(self._message())

    async def song(self, request: web.Request) -> web.Response:
        setlist, song = self._song(request)
        address, full = request.path, role_of(request) == "full"
        parts = [
            await self._aside(partial(self._describe, setlist.file, song, part, f"{address}/{number}", full))
            for number, part in enumerate(song.score)
        ]
        return web.json_response({"name": song.name, "parts": parts})

    async def page(self, request: web.Request) -> web.Response:
        setlist, song = self._song(request)
        part = _pick(song.score, int(request.match_info["part"]))

        def drawn() -> bytes:
            picture = _pick(self._read(setlist.file, song, part).pages, int(request.match_info["page"]) - 1)
            # An address from before an edit must not be kept with another page's picture.
            if not isinstance(picture, Picture) or request.query.get("v", _version(picture)) != _version(picture):
                raise web.HTTPNotFound
            return self._press.draw(picture.file, picture.index)

        try:
            body = await self._aside(drawn)
        except Mistake:
            raise web.HTTPNotFound from None
        kind = "image/png" if body.startswith(b"\x89PNG") else "image/jpeg"
        return web.Response(body=body, content_type=kind, headers={"Cache-Control": _KEEP} if request.query else {})

    async def close(self, _: web.Application) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._press.close()

    async def _aside(self, work: Callable[[], Item]) -> Item:
        return await asyncio.get_running_loop().run_in_executor(self._threads, work)

    def _hear(self, event: Message) -> None:
        if not self._host.running or self._host.setlist is None:
            self._bookmark = Bookmark()
        else:
            self._bookmark.hear(event, self._host.setlist)
        if not self._telling:  # after the whole batch, or a new song would flash up on the last one's page
            self._telling = True
            asyncio.get_running_loop().call_soon(self._tell)

    def _tell(self) -> None:
        self._telling = False
        if (place := self._bookmark.place(self._host.setlist)) != self._told:
            self._told, self._turns = place, self._turns + 1
            self._host.broadcast(self._message())

    def _message(self) -> Message:
        return {"event": "score", "turns": self._turns, **self._told}

    def _song(self, request: web.Request) -> tuple[Setlist, Song]:
        if (setlist := self._host.setlist) is None:
            raise web.HTTPNotFound
        return setlist, _pick(setlist.songs, int(request.match_info["song"]))

    def _read(self, setlist_file: Path, song: Song, part: Part) -> Pages:
        return read_pages(song, part, find_files(setlist_file, part), self._press.count)

    def _describe(self, setlist_file: Path, song: Song, part: Part, address: str, full: bool) -> Message:
        try:
            read = self._read(setlist_file, song, part)
        except Mistake as mistake:
            # A watcher need not learn this computer's folders and files.
            plain = f"The part {quoted(part.name)} cannot be shown. A check of the setlist tells why."
            return {"name": part.name, "problem": str(mistake) if full else plain, "pages": []}
        pages = [
            {"picture": f"{address}/{number}?v={_version(page)}"}
            if isinstance(page, Picture)
            else {"lines": [vars(line) for line in page]}
            for number, page in enumerate(read.pages, 1)
        ]
        return {"name": part.name, "pages": pages, "by_section": read.by_section, "by_number": read.by_number}


def _pick(items: Sequence[Item], number: int) -> Item:
    if not 0 <= number < len(items):
        raise web.HTTPNotFound
    return items[number]


def _version(picture: Picture) -> str:
    return hashlib.blake2s(repr((picture, stamp(picture.file))).encode(), digest_size=8).hexdigest()
