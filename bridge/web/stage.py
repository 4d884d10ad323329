"""The stage page's own routes."""

from __future__ import annotations

from pathlib import Path

from aiohttp import web

from bridge.errors import UserError
from bridge.web.browsers import connect
from bridge.web.guard import give_key, role_of
from bridge.web.host import HOST
from bridge.web.links import ROLES, keep_links, links_file, new_links

STATIC = Path(__file__).resolve().parent / "static"


def add_routes(app: web.Application) -> None:
    app.router.add_get("/", _page)
    app.router.add_get("/favicon.ico", _icon)
    app.router.add_get("/socket", connect)
    app.router.add_get("/links", _links)
    if app[HOST].has_room:
        app.router.add_post("/show/start", _start)
    app.router.add_post("/show/end", _end)
    app.router.add_post("/links/renew", _renew)
    app.router.add_static("/static", STATIC)


async def _page(request: web.Request) -> web.StreamResponse:
    host = request.app[HOST]
    if host.has_room and not host.running and not host.starting and role_of(request) == "full":
        raise web.HTTPSeeOther("/room")
    return web.FileResponse(STATIC / "stage.html")


async def _icon(_: web.Request) -> web.StreamResponse:
    return web.FileResponse(STATIC / "icon.svg")


async def _start(request: web.Request) -> web.Response:
    await request.app[HOST].start_show("allow-missing" in request.query)
    return web.json_response({})


async def _end(request: web.Request) -> web.Response:
    await request.app[HOST].end_show()
    return web.json_response({})


async def _links(request: web.Request) -> web.Response:
    import segno

    if (links := request.app[HOST].links) is None:
        return web.json_response({})
    codes = {role: segno.make_qr(links.link(role)).svg_data_uri(light="white", omitsize=True) for role in ROLES}
    return web.json_response({role: {"link": links.link(role), "code": codes[role]} for role in ROLES})


async def _renew(request: web.Request) -> web.Response:
    """Every screen is shut out but the one that asked."""
    host = request.app[HOST]
    if host.links is None:
        raise UserError("Only this computer can reach the page, so it has no secret links.")
    links = new_links(host.links.url)
    try:
        keep_links(links)
    except OSError as error:
        raise UserError(f"Cannot write {links_file()} ({error.strerror}), so the links stay as they were.") from None
    host.links = links
    host.tell(("links", links))
    for browser in list(host.browsers):
        browser.drop()
    response = await _links(request)
    give_key(request, response, links.keys["full"])
    return response
