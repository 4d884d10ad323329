"""Who may ask for what. Every request passes through here, the opening of a WebSocket too."""

from __future__ import annotations

import html
import re
import socket
from typing import cast

from aiohttp import web
from aiohttp.typedefs import Handler

from bridge.daemon.listener import HOST as LOOPBACK
from bridge.errors import UserError
from bridge.web.host import HOST
from bridge.web.links import Role
from bridge.web.outline import problem_fields

COOKIE_S = 365 * 24 * 3600
FULL_ONLY = ("/room", "/links")
_OPEN_TO_ALL = ("/static/base.css", "/static/notice.css", "/static/icon.svg")  # what a refusal is drawn with
_POLICY = (
    "default-src 'self'; img-src 'self' data: blob:; media-src 'self' blob:; connect-src 'self'{sockets}; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_REFUSAL = (
    '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    '<title>stagebridge</title><link rel="icon" href="/static/icon.svg"><link rel="stylesheet" href="/static/base.css">'
    '<link rel="stylesheet" href="/static/notice.css"><main class="notice"><h1>stagebridge</h1><p>{}</p></main></html>'
)
_NO_LINK = "This page needs its secret link. Scan the QR code in the terminal, or on a screen that is connected."


@web.middleware
async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
    reading = request.method in ("GET", "HEAD")
    if not _is_our_name(request):
        return _refusal(request, "This is not the page's address. Use the one that stagebridge printed.")
    if _is_from_elsewhere(request, reading):
        return _refusal(request, "Another web page may not use the stage.")
    if reading and request.path == "/" and "key" in request.query:
        return _let_in(request)
    role = role_of(request)
    if role is None and not (reading and request.path in _OPEN_TO_ALL):
        return _refusal(request, _NO_LINK)
    if role != "full" and (not reading or _needs_full_link(request)):
        return _refusal(request, "This link only watches the show.")
    try:
        return await handler(request)
    except UserError as error:
        return web.json_response({"problems": [problem_fields(problem) for problem in error.problems]}, status=400)
    except (web.HTTPException, ConnectionError):
        raise
    except Exception as error:
        text = request.app[HOST].report(error)
        told = text if role == "full" else "The web server met a fault of its own."
        return web.json_response({"problems": [{"message": told, "file": None, "line": None}]}, status=500)


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    # Older Safaris do not count a WebSocket as 'self'.
    sockets = f" ws://{request.headers['Host']}" if _is_our_name(request) else ""
    response.headers.update(_HEADERS)
    response.headers.add("Content-Security-Policy", _POLICY.format(sockets=sockets))
    response.headers.setdefault("Cache-Control", "no-cache" if request.path.startswith("/static/") else "no-store")


def role_of(request: web.Request) -> Role | None:
    links = request.app[HOST].links
    return "full" if links is None else links.role_of(request.cookies.get(_cookie(request), ""))


def give_key(request: web.Request, response: web.StreamResponse, key: str) -> None:
    # Not Strict: a link that is opened from a camera or a chat comes from another site.
    response.set_cookie(_cookie(request), key, max_age=COOKIE_S, httponly=True, samesite="Lax")


def _cookie(request: web.Request) -> str:
    return f"stagebridge-{request.app[HOST].port}"


def _let_in(request: web.Request) -> web.Response:
    """The secret moves into a cookie, so that no page ever has it in its address or sends it as a Referer."""
    links, key = request.app[HOST].links, request.query["key"]
    response = web.Response(status=303, headers={"Location": "/"})
    if links is not None:
        if links.role_of(key) is None:
            return _refusal(request, f"This link is no longer good. {_NO_LINK}")
        give_key(request, response, key)
    return response


def _needs_full_link(request: web.Request) -> bool:
    resource = request.match_info.route.resource
    return request.path.startswith(FULL_ONLY) or (resource is not None and resource.canonical.startswith(FULL_ONLY))


def _is_our_name(request: web.Request) -> bool:
    """A name that a stranger's name server can point at this computer is never one of ours."""
    own = cast("tuple[str, int] | None", request.get_extra_info("sockname"))
    found = re.fullmatch(r"([a-z0-9.-]+)(?::([0-9]{1,5}))?", request.headers.get("Host", "").lower())
    if own is None or found is None or int(found[2] or 80) != own[1]:
        return False
    nearby = f"{socket.gethostname().partition('.')[0].lower()}.local"
    return found[1] in (own[0], "localhost" if own[0] == LOOPBACK else nearby)


def _is_from_elsewhere(request: web.Request, reading: bool) -> bool:
    """A browser names the page behind each POST and WebSocket. A program that names none is no web page."""
    headers = request.headers
    if headers.get("Origin", ours := f"http://{headers['Host']}").lower() != ours.lower():
        return True
    followed_link = reading and headers.get("Sec-Fetch-Dest") == "document"
    return headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none") and not followed_link


def _refusal(request: web.Request, text: str) -> web.Response:
    if "text/html" in request.headers.get("Accept", ""):
        return web.Response(status=403, text=_REFUSAL.format(html.escape(text)), content_type="text/html")
    return web.json_response({"problems": [{"message": text, "file": None, "line": None}]}, status=403)
