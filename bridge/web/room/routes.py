"""The room's routes. They are private to its page, and the guard keeps a watch-only link from all of them."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler

from bridge.errors import UserError
from bridge.setlist.editing.edits import named_edit
from bridge.setlist.editing.folder import RECORDINGS
from bridge.setlist.editing.forms import fixed_forms
from bridge.setlist.editing.history import Conflict
from bridge.soundcheck.marks import carried_marks
from bridge.soundcheck.ports import list_ports
from bridge.web.host import HOST
from bridge.web.outline import problem_fields
from bridge.web.room import tasks
from bridge.web.room.files import LIMITS_MB, Previews, upload, upload_labels
from bridge.web.room.room import ROOM, Room
from bridge.web.stage import STATIC

Body = dict[str, Any]
Order = Callable[[Room, Body], Awaitable[Body | None]]

# Each job's work, its arguments, and what it needs that a show would be using.
_JOBS: dict[str, tuple[Callable[..., Body], dict[str, type], str]] = {
    "record": (tasks.record, {"name": str, "use": str}, "the input"),
    "add": (tasks.add, {"file": str, "name": str, "use": str}, ""),
    "propose": (tasks.propose, {"file": str, "song": int, "count": int, "revision": str}, ""),
    "learn": (tasks.learn, {}, "the pedal"),
    "audition": (tasks.audition_cue, {"song": str, "section": str}, "the gear"),
    "try": (tasks.try_file, {"file": str}, ""),
}


def add_routes(app: web.Application) -> None:
    room = app[ROOM] = Room(app[HOST])
    previews = Previews()
    app.cleanup_ctx.extend([room.living, previews.living])
    app.on_shutdown.append(_finish)
    pages = {"": _page, "/state": _state, "/forms": _forms, "/ports": _ports, "/carried": _carried}
    for path, page in (pages | {"/waveform": previews.waveform, "/sound": previews.sound}).items():
        app.router.add_get(f"/room{path}", page)
    orders: dict[str, Order] = {"edit": _edit, "undo": _undo, "redo": _redo, "lock": _lock, "stop": _stop, "tap": _tap}
    for name, order in (orders | {kind: partial(_job, kind) for kind in _JOBS}).items():
        app.router.add_post(f"/room/{name}", _handler(order))
    app.router.add_post("/room/upload", upload)
    app.router.add_post("/room/labels", upload_labels)


def _handler(order: Order) -> Handler:
    """An order is JSON. Its answer holds the room's new state."""

    async def handle(request: web.Request) -> web.Response:
        room = request.app[ROOM]
        try:
            body = await request.json()
        except (ValueError, LookupError, RecursionError):
            body = None
        try:
            answer = await order(room, _arguments({"order": body}, order=dict)["order"]) or {}
        except Conflict as conflict:
            return web.json_response({"problems": [problem_fields(p) for p in conflict.problems]}, status=409)
        room.tell_of_change(request.query.get("page", ""))
        return web.json_response(answer | {"state": await room.state()})

    return handle


def _arguments(body: Body, **kinds: type) -> Body:
    for key, kind in kinds.items():
        if type(body.get(key)) is not kind:
            raise UserError(f'This request has no proper "{key}". Load the page again.')
    return {key: body[key] for key in kinds}


async def _page(_: web.Request) -> web.StreamResponse:
    return web.FileResponse(STATIC / "room.html")


async def _state(request: web.Request) -> web.Response:
    return web.json_response(await request.app[ROOM].state())


async def _forms(_: web.Request) -> web.Response:
    return web.json_response(await asyncio.to_thread(fixed_forms) | {"limits": LIMITS_MB})


async def _ports(_: web.Request) -> web.Response:
    ports = (await asyncio.to_thread(list_ports))[0]  # what is missing is told when it is needed
    kinds = ("audio-input", "midi-output", "midi-input")
    return web.json_response({kind: [port.name for port in ports if port.kind == kind] for kind in kinds})


async def _carried(request: web.Request) -> web.Response:
    room, song = request.app[ROOM], request.query.get("song", "")
    take = room.folder.existing(request.query.get("file", ""), RECORDINGS)
    labels = await asyncio.to_thread(lambda: carried_marks(room.draft(), song, take, lambda _: None))
    return web.json_response([{"section": at.section, "start": at.start_s, "end": at.end_s} for at in labels])


async def _edit(room: Room, body: Body) -> None:
    what, edit = named_edit(body.get("do"), body.get("with"))
    await asyncio.to_thread(room.apply, what, edit, **_arguments(body, revision=str))


async def _undo(room: Room, _: Body) -> None:
    room.refuse_if_locked()
    await asyncio.to_thread(room.editor.undo)


async def _redo(room: Room, _: Body) -> None:
    room.refuse_if_locked()
    await asyncio.to_thread(room.editor.redo)


async def _lock(room: Room, body: Body) -> None:
    room.unlocked = room.show_is_on and not _arguments(body, locked=bool)["locked"]


async def _stop(room: Room, body: Body) -> None:
    """It names the job's kind, so that one which comes late does not stop the next."""
    if (job := room.jobs.current) and job.kind == body.get("kind"):
        room.jobs.stop()


async def _tap(room: Room, _: Body) -> None:
    if (job := room.jobs.current) and (recording := job.recording):
        recording.tap()


async def _job(kind: str, room: Room, body: Body) -> Body:
    work, kinds, needs = _JOBS[kind]
    # A browser sends a request again if its server dies. That would start a take in the middle of the song.
    if kind == "record" and body.get("opened_at", room.opened_at) != room.opened_at:
        raise Conflict("The web server stopped, and the recording with it. Any sound that it had is offered in Record.")
    room.refuse_during_show(needs) if needs else room.refuse_if_locked()
    return await room.jobs.run(kind, partial(work, room, **_arguments(body, **kinds)))


async def _finish(app: web.Application) -> None:
    """A take that is being recorded as the daemon stops is kept."""
    jobs = app[ROOM].jobs
    while jobs.current is not None:
        jobs.stop()
        await asyncio.sleep(0.05)
