"""What a live show asks of something that watches and steers it from outside, as the stage page does."""

from __future__ import annotations

from typing import Protocol

from bridge.daemon.loop import Loop
from bridge.show.engine import Engine


class Remote(Protocol):
    def samples_port(self) -> int | None:
        """Where Pd is to send the sound itself. Asked at each start of Pd."""

    def attach(self, loop: Loop, engine: Engine, /) -> None:
        """Just before the first event."""

    def look(self, now_s: float, /) -> None:
        """From the loop's own thread, about ten times a second. It must not wait."""

    def detach(self, signalled: bool, /) -> None:
        """The loop has ended; `signalled` if the whole program is to end."""
