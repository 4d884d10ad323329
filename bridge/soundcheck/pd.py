"""A Pd that runs another patch than the show's, and is looked after in the same way."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from bridge.ear.live import LivePd
from bridge.setlist.model import Input


class PatchPd(LivePd):
    def __init__(self, patch: str, messages: str, flags: Callable[[Path], list[str]]) -> None:
        """`flags(pd)` chooses the sound card, at each start."""
        super().__init__(0, Input())
        self._patch, self._messages, self._flags = patch, messages, flags

    def _listening(self, pd: Path) -> tuple[list[str], str, str]:
        return self._flags(pd), self._patch, self._messages
