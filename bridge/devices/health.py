"""How a device says that it has stopped working, or works again."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Literal

Verdict = Literal["ok", "failed", "unknown"]
Notify = Callable[[str, bool, str], None]  # device, whether it works, a sentence; called from any thread
Report = Callable[[bool, str], None]


class Health:
    """Passes on changes only, so a dead cable is one warning and not one for each cue."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self.lock = threading.RLock()  # two threads' reports must arrive in the order of their changes
        self.ok = True
        self.text = ""  # the latest reason
        self.known = threading.Event()  # until then, it is taken to work

    def set(self, ok: bool, text: str) -> None:
        with self.lock:
            changed, self.ok, self.text = ok != self.ok, ok, text
            if changed:
                self._report(ok, text)
            self.known.set()
