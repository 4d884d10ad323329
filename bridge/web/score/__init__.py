"""The score on the stage page: where the show has turned to, and the pages themselves."""

from bridge.web.score.routes import add_routes

__all__ = ["add_routes"]
