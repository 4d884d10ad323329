"""A Pd that runs another patch than the show's, and is looked after in the same way."""

from __future__ import annotations

import contextlib
import subprocess
from collections.abc import Callable
from pathlib import Path

from bridge.ear.live import STOP_PATIENCE_S, LivePd
from bridge.setlist.model import Input


class PatchPd(LivePd):
    def __init__(self, patch: str, messages: str, flags: Callable[[Path], list[str]]) -> None:
        """`flags(pd)` chooses the sound card, at each start."""
        super().__init__(0, Input())
        self._patch, self._messages, self._flags = patch, messages, flags

    def stop(self, at_once: bool = False) -> None:
        """Asks first: a Pd that is ended by a signal does not sign off from JACK, which may then stall for seconds."""
        if self._lifeline and self._process and not at_once:
            self._lifeline.close()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(STOP_PATIENCE_S)
        super().stop(at_once)

    def _listening(self, pd: Path) -> tuple[list[str], str, str]:
        return self._flags(pd), self._patch, self._messages
