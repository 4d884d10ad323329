"""All that a show keeps on disk: its lock, its state and its log. The show goes on without any of them."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from bridge.daemon.folders import show_folder, state_folder
from bridge.daemon.lock import Lock
from bridge.daemon.logbook import Logbook, size_limit
from bridge.daemon.memory import Memory, Saved
from bridge.daemon.stored import Damaged
from bridge.setlist.model import Device, DmxLink, Setlist
from bridge.show import events as e
from bridge.show.engine import Engine
from bridge.show.records import Began
from bridge.show.snapshot import Snapshot

Start = Literal["auto", "fresh", "resume"]

RESUME_WITHIN_S = 30 * 60  # enough to restart a laptop, and less than lies between soundcheck and show
ASKED_WITHIN_S = 12 * 3600
UNWATCHED_S = 30.0  # in a longer break, a device may have been switched off and on
CLOCK_SLACK_S = 300  # a computer's clock may be set back a little as it starts
SAVE_EVERY_S = 10.0  # so that a long section or interval does not make the state look old
SAVE_SOON_S = 0.3  # while some state is doubtful, to note that it has arrived
NEW_LOG_EVERY_S = 1.0  # at most: the writer needs a moment to notice the last one

_CHANGES = (
    e.Send,
    e.Cue,
    e.Standby,
    e.SongEnded,
    e.PageTurned,
    e.Paused,
    e.Resumed,
    e.Panicked,
    e.Restored,
    e.Reloaded,
    e.DeviceHealth,
)
_READINGS = (e.Position, e.Matches)


@dataclass(frozen=True)
class Comeback:
    snapshot: Snapshot
    behind: frozenset[str]  # the devices that need their whole state


def comeback(saved: Saved | None, setlist: Setlist, asked: bool, now: float) -> Comeback | None:
    """None: from the top."""
    if saved is None or (saved.stopped and not asked):
        return None
    age_s, show = now - saved.saved_at, saved.show
    if not -CLOCK_SLACK_S < age_s < (ASKED_WITHIN_S if asked else RESUME_WITHIN_S):
        return None
    behind = {d.name for d in setlist.devices if d.name in saved.behind or age_s > UNWATCHED_S or is_streamed(d)}
    if age_s > 0:
        played_s = show.played_s + (0 if show.paused else age_s)
        show = replace(show, played_s=played_s, course=show.course and show.course.after(age_s))
    return Comeback(show, frozenset(behind))


def is_streamed(device: Device) -> bool:
    """A DMX universe is kept by its sender, and so is lost with it."""
    return isinstance(device.link, DmxLink)


class Keeper:
    """Raises UserError if the setlist is running already. Use it from the loop's thread."""

    def __init__(self, setlist: Path, port: int) -> None:
        self._memory: Memory | None = None
        self._log: Logbook | None = None
        self._engine: Engine | None = None
        self._trouble: str | None = None
        self._told = False
        self._behind: Collection[str] = ()
        self._save_s = self._new_log_s = time.monotonic()
        self._stack = contextlib.ExitStack()
        limit = size_limit()
        try:
            self._stack.callback(Lock(setlist, port).close)
            self._memory = self._stack.enter_context(contextlib.closing(Memory(show_folder(setlist), self._note)))
        except OSError as error:  # and an old state is not resumed, for it may be from before the disk failed
            self._note(str(error.strerror))
        else:
            if limit:
                self._log = self._stack.enter_context(contextlib.closing(Logbook(setlist, limit, self._note)))

    def recall(self, setlist: Setlist, start: Start, warn: Callable[[str], None]) -> Comeback | None:
        try:
            saved = None if self._memory is None or start == "fresh" else self._memory.recall()
        except Damaged:
            warn("The saved state is damaged, or from another version. The show starts from the top.")
            return None
        found = comeback(saved, setlist, start == "resume", time.time())
        if found is None and start == "resume":
            warn(f"There is no show of the last {ASKED_WITHIN_S // 3600} hours to resume. It starts from the top.")
        return found

    def follow(self, engine: Engine, behind: Collection[str]) -> str | None:
        """Call it just before the engine starts; `behind` is read at each save. Gives the log's path."""
        self._engine, self._behind = engine, behind
        if self._log is None:
            return None
        engine.journal = self._log.add
        return str(self._log.path)

    def before_sending(self, events: list[e.Event]) -> None:
        """Saved first and sent second: a kill between the two loses a cue, and never repeats one."""
        if any(isinstance(event, _CHANGES) for event in events):
            self.save()

    def after_sending(self, events: list[e.Event]) -> None:
        if self._log is not None:
            for event in events:
                if not isinstance(event, _READINGS):
                    self._log.add(event)

    def save(self, stopped: bool = False) -> None:
        if self._memory is not None and self._engine is not None:
            snapshot = self._engine.snapshot()
            self._memory.save(snapshot, self._behind, stopped)
            self._save_s = time.monotonic() + (SAVE_SOON_S if snapshot.doubtful else SAVE_EVERY_S)

    def look_after(self, now_s: float) -> list[e.Event]:
        """Call it now and then. It gives the one warning about the disk."""
        if (engine := self._engine) is None:
            return []
        if now_s >= self._save_s:
            self.save()
        between_songs = engine.place is None or engine.place[1] is None
        if self._log and now_s - self._new_log_s > NEW_LOG_EVERY_S and self._log.wants_new_file(between_songs):
            self._new_log_s = now_s
            self._log.add(Began(engine.snapshot(), engine.time_s))
        if self._trouble is None or self._told:
            return []
        self._told = True
        cost = "The show goes on, but its log has a gap, and a restart may begin from the top."
        return [e.Warned(engine.time_s, f"Cannot write in {state_folder()} ({self._trouble}). {cost}")]

    def close(self) -> None:
        self._stack.close()

    def _note(self, reason: str) -> None:
        self._trouble = self._trouble or reason
