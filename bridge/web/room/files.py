"""Files on their way in and out: uploads, and the takes to look at and listen to."""

from __future__ import annotations

import asyncio
import os
import secrets
import tempfile
from collections.abc import AsyncIterator
from pathlib import Path, PurePosixPath

from aiohttp import web

from bridge.errors import UserError
from bridge.setlist.editing import songs
from bridge.setlist.editing.folder import LABELS, RECORDINGS, SCORES, TAKES
from bridge.setlist.labels.read import read_labels
from bridge.setlist.limits import MAX_LABEL_BYTES, MEGABYTE
from bridge.setlist.problems import Mistake, Problems, printable, quoted
from bridge.setlist.score_files import count_pages
from bridge.soundcheck.preview import Preview, make_preview, refuse_unreadable
from bridge.web.room.room import ROOM

LIMITS_MB = {"recording": 500, "score": 50}  # half an hour of stereo WAV in 24 bits; a songbook
KEPT_PREVIEWS = 8
_PLACES = {"recording": (TAKES, RECORDINGS), "score": ("scores", SCORES)}
_CHUNK = 1 << 18


async def upload(request: web.Request) -> web.Response:
    """The body is the file. Its name gives only a title and a kind: where it goes is chosen here."""
    room, song = request.app[ROOM], request.query.get("score-of") or None
    room.refuse_if_locked()
    kind = "recording" if song is None else "score"
    name = _name(request)
    (place, suffixes), told = _PLACES[kind], printable(quoted(name.name))
    if song is None and name.suffix.lower() in LABELS:
        raise UserError(f"{told} is not a recording. Bring labels together with their take, under the same name.")
    if song is None and name.suffix.lower() in SCORES:
        raise UserError(f"{told} is not a recording. Add a score in its song's settings, in step 5.")
    if name.suffix.lower() not in suffixes:
        kinds = "a PDF, PNG or JPEG" if song else "WAV, AIFF, FLAC, Ogg, MP3 or MIDI"
        raise UserError(f"{told} is not a {kind} that stagebridge can read. Export it as {kinds}.")
    too_big = UserError(f"{told} is over {LIMITS_MB[kind]} MB, the limit. Copy it into the show's folder yourself.")
    left = LIMITS_MB[kind] * MEGABYTE
    if (request.content_length or 0) > left:
        raise too_big
    with room.folder.incoming(place, name.suffix.lower()) as part:
        with part.open("xb") as file:
            async for chunk in request.content.iter_chunked(_CHUNK):
                if (left := left - len(chunk)) < 0:
                    raise too_big
                await asyncio.to_thread(file.write, chunk)
        try:
            await asyncio.to_thread(count_pages if song else refuse_unreadable, part)
        except Mistake as mistake:
            raise UserError(str(mistake).replace(quoted(part.name), told)) from None
        except UserError as error:
            raise UserError(f"{told}: {error.problems[0].message}") from None
        kept = room.folder.name_of(room.folder.keep(part, name.stem))
    if song is not None:
        await asyncio.to_thread(room.apply, "add the score", lambda show: songs.add_score(show, song, kept))
    return web.json_response({"file": kept})


async def upload_labels(request: web.Request) -> web.Response:
    """The body is a label file. It goes beside the take that has just come, and never over another."""
    room, name = request.app[ROOM], _name(request)
    room.refuse_if_locked()
    take, told = room.folder.existing(request.query.get("of", ""), RECORDINGS), printable(quoted(name.name))
    if any(os.path.lexists(take.with_suffix(suffix)) for suffix in LABELS):
        raise UserError(f"{told} was not used, as its take has labels already.")
    data = bytearray()
    async for chunk in request.content.iter_chunked(_CHUNK):
        data += chunk
        if len(data) > MAX_LABEL_BYTES:
            raise UserError(f"{told} is too big for a label file, so it was not used.")
    with room.folder.incoming(TAKES, ".txt") as part:
        part.write_bytes(data)
        problems = Problems()
        await asyncio.to_thread(read_labels, part, problems)
        try:
            problems.raise_if_any()
        except UserError as error:
            raise UserError(f"{told} was not used. {error.problems[0].message}") from None
        kept = take.with_suffix(name.suffix.lower() if name.suffix.lower() in LABELS else ".txt")
        os.replace(part, room.folder.own(kept, LABELS))
    return web.json_response({"file": room.folder.name_of(kept)})


def _name(request: web.Request) -> PurePosixPath:
    return PurePosixPath(request.query.get("name", "").replace("\\", "/"))


class Previews:
    """The last few, in a folder that goes with the server."""

    def __init__(self) -> None:
        self._folder: Path | None = None
        self._kept: dict[object, tuple[Preview, Path]] = {}
        self._turn = asyncio.Lock()

    async def living(self, _: web.Application) -> AsyncIterator[None]:
        with tempfile.TemporaryDirectory(prefix="stagebridge-", ignore_cleanup_errors=True) as folder:
            self._folder = Path(folder)
            yield

    async def waveform(self, request: web.Request) -> web.Response:
        preview, _ = await self._of(request)
        return web.json_response({"seconds": preview.seconds, "peaks": preview.peaks})

    async def sound(self, request: web.Request) -> web.StreamResponse:
        _, copy = await self._of(request)
        return web.FileResponse(copy, headers={"Content-Type": "audio/wav"})

    async def _of(self, request: web.Request) -> tuple[Preview, Path]:
        take = request.app[ROOM].folder.existing(request.query.get("file", ""), RECORDINGS)
        key = take, (state := os.stat(take)).st_mtime_ns, state.st_size
        if key not in self._kept:
            async with self._turn:
                if key not in self._kept:
                    await self._make(key, take)
        self._kept[key] = self._kept.pop(key)  # the last used is the last to go
        return self._kept[key]

    async def _make(self, key: object, take: Path) -> None:
        assert self._folder is not None
        copy = self._folder / f"{secrets.token_hex(8)}.wav"
        try:
            self._kept[key] = await asyncio.to_thread(make_preview, take, copy), copy
        except UserError:
            copy.unlink(missing_ok=True)
            raise
        if len(self._kept) > KEPT_PREVIEWS:
            self._kept.pop(next(iter(self._kept)))[1].unlink(missing_ok=True)
