"""The score on the stage page: where the show has turned to, and the pages themselves."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from aiohttp import web


def add_routes(app: web.Application) -> None:
    from bridge.web.score import routes  # only here: the process that draws pages starts far sooner without it

    routes.add_routes(app)
