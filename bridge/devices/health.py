"""How a device says that it has stopped working, or works again."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

Verdict = Literal["ok", "failed", "unknown"]
Notify = Callable[[str, bool, str], None]  # device, whether it works, a sentence; called from any thread
Report = Callable[[bool, str], None]


class Health:
    """Passes on changes only, so a dead cable is one warning and not one for each cue."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._ok = True

    def set(self, ok: bool, text: str) -> None:
        if ok != self._ok:
            self._ok = ok
            self._report(ok, text)
