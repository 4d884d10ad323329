"""Keeps trials away from the gear while its show is running."""

from __future__ import annotations

from contextlib import suppress

from bridge.daemon.lock import Lock
from bridge.setlist.model import Setlist


def refuse_during_show(setlist: Setlist) -> None:
    """The show would not know what else its gear had been sent. Raises UserError."""
    with suppress(OSError):  # with no state folder there is no telling
        Lock(setlist.file).close()
