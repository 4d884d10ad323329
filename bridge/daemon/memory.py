"""The saved state of a show: what lets a daemon that was killed go on where it was."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bridge.daemon import scribe
from bridge.daemon.stored import Damaged, build, read_json, to_json
from bridge.show.snapshot import Snapshot

FORMAT_VERSION = 1
LARGEST_BYTES = 1 << 20  # of one state, and of the pipe where the system lets us choose
CLOSE_S = 2.0  # the longest that a stalled disk may hold up the exit
REVIVE_S = 1.0


@dataclass(frozen=True)
class Saved:
    version: int
    saved_at: float  # seconds since 1970
    stopped: bool  # on purpose
    show: Snapshot
    behind: tuple[str, ...]  # devices that were away, and lack that state


def read_saved(folder: Path) -> Saved | None:
    """None if there is none. Raises Damaged, also for another version's."""
    try:
        with (folder / scribe.STATE).open("rb") as file:
            saved = build(Saved, read_json(file.read(LARGEST_BYTES)))
    except OSError:
        return None
    if saved.version != FORMAT_VERSION:
        raise Damaged
    return saved


class Memory:
    """Keeps a scribe running. `on_trouble(reason)` is called, from another thread, when the disk refuses."""

    def __init__(self, folder: Path, on_trouble: Callable[[str], None]) -> None:
        self._folder, self._on_trouble = folder, on_trouble
        self._line = b""
        self._turn = threading.Lock()  # between `save` and a change of scribe
        self._ready, self._closing = threading.Event(), threading.Event()
        self._process = self._start()
        self._thread = threading.Thread(target=self._watch, name="scribe", daemon=True)
        self._thread.start()

    def recall(self) -> Saved | None:
        """Waits until the scribe of a killed daemon has written its last. Raises Damaged."""
        self._ready.wait(2 * scribe.LOCK_PATIENCE_S)
        return read_saved(self._folder)

    def save(self, snapshot: Snapshot, behind: Iterable[str], stopped: bool = False) -> None:
        """Never waits for the disk. Once it has returned, the state outlives this process."""
        with self._turn:
            self._line = scribe.wrap(to_json(Saved(FORMAT_VERSION, time.time(), stopped, snapshot, tuple(behind))))
            self._hand_over()

    def close(self) -> None:
        with self._turn, contextlib.suppress(OSError):
            self._closing.set()
            assert self._process.stdin is not None
            self._process.stdin.close()
        self._thread.join(CLOSE_S)

    def _hand_over(self) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError, ValueError):  # it has died, and the next one gets this state
            if self._process.stdin.write(self._line) != len(self._line):
                self._on_trouble("it does not keep up")

    def _start(self) -> subprocess.Popen[bytes]:
        apart: dict[str, Any] = {"start_new_session": True}  # so that a kill of the daemon's group spares it
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NO_WINDOW}
        call = [sys.executable, "-I", "-S", scribe.__file__, str(self._folder)]
        pipe = subprocess.PIPE
        process = subprocess.Popen(call, bufsize=0, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, **apart)
        assert process.stdin is not None
        with contextlib.suppress(AttributeError, OSError):  # Windows can from Python 3.12; the scribe reads at once
            os.set_blocking(process.stdin.fileno(), False)
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):
                fcntl.fcntl(process.stdin, fcntl.F_SETPIPE_SZ, LARGEST_BYTES)
        return process

    def _watch(self) -> None:
        while True:
            for line in self._process.stdout or ():
                if line.strip() == scribe.READY:
                    self._ready.set()
                else:
                    self._on_trouble(line.decode(errors="replace").strip())
            self._ready.set()
            with self._turn, self._process:  # closes its pipes
                pass
            if self._closing.wait(REVIVE_S):
                return
            try:
                process = self._start()
            except OSError as error:
                self._on_trouble(str(error.strerror))
                return
            with self._turn:
                self._process = process
                self._hand_over()
                if self._closing.is_set() and process.stdin is not None:
                    process.stdin.close()
