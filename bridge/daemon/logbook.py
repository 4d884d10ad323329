"""Writes the show's log on a thread of its own, and keeps all logs together within a size."""

from __future__ import annotations

import contextlib
import itertools
import os
import shutil
import threading
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from bridge.daemon import folders
from bridge.daemon.gap import wait_for_gap
from bridge.daemon.logformat import BLOCK_ENTRIES, FIRST_LINE, Entry, pack_block
from bridge.errors import UserError
from bridge.show.records import Began

OVERRIDE = "STAGEBRIDGE_LOG_MB"
USUAL_MB = 1000  # for all logs: some six hours of playing
MOST_LOGS = 200
SPARE_BYTES = 50_000_000  # of the disk, which the saved state and other programs need more than a log does
WRITE_EVERY_S = 0.25  # so much is lost to a kill
BEHIND = 10_000  # entries, over a minute; a disk this slow gets a new log when it has caught up
RETRY_S = 60.0  # after the disk has refused
NEARLY_FULL = 0.8
CLOSE_S = 2.0


def size_limit() -> int:
    """In bytes. 0 means no log."""
    text = os.environ.get(OVERRIDE) or str(USUAL_MB)
    if not (text.isascii() and text.isdecimal() and len(text) < 10):
        raise UserError(f'{OVERRIDE} is "{text}". Give a whole number of megabytes, or 0 for no log.')
    return int(text) * 1_000_000


class Logbook:
    """Each `Began` opens a new file. `on_trouble(reason)` is called from the writing thread."""

    def __init__(self, setlist: Path, limit: int, on_trouble: Callable[[str], None]) -> None:
        self._key, self._limit, self._on_trouble = folders.show_key(setlist), limit, on_trouble
        self.path = self._new_path()
        self._entries: deque[Entry] = deque()
        self._file: BinaryIO | None = None
        self._size = 0
        self._older: deque[tuple[Path, int]] = deque()
        self._broken = False  # entries are missing, so no more may follow in this file
        self._failed_s: float | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="log", daemon=True)
        self._thread.start()

    def add(self, entry: Entry) -> None:
        self._broken = len(self._entries) >= BEHIND or (self._broken and not isinstance(entry, Began))
        if not self._broken:
            self._entries.append(entry)

    def wants_new_file(self, between_songs: bool) -> bool:
        """A file takes half the limit, so that the one before it can stay. A replay starts best between songs."""
        if self._broken:
            return not self._entries
        if self._failed_s is not None:
            return time.monotonic() - self._failed_s > RETRY_S
        return self._size > self._limit / 2 * (NEARLY_FULL if between_songs else 1)

    def close(self) -> None:
        self._closing.set()
        self._thread.join(CLOSE_S)

    def _run(self) -> None:
        while not self._closing.wait(WRITE_EVERY_S):
            wait_for_gap()
            self._write_waiting()
        self._write_waiting()
        self._close_file()

    def _write_waiting(self) -> None:
        while self._entries:
            block = [self._entries.popleft()]
            while self._entries and len(block) < BLOCK_ENTRIES and not isinstance(self._entries[0], Began):
                block.append(self._entries.popleft())
            try:
                if isinstance(block[0], Began):
                    self._open()
                if self._file is not None:
                    self._write(self._file, pack_block(block))
            except OSError as error:
                self._close_file()
                self._failed_s = time.monotonic()
                with contextlib.suppress(OSError):
                    if self.path.stat().st_size <= len(FIRST_LINE):
                        self.path.unlink()
                self._on_trouble(error.strerror or str(error))

    def _open(self) -> None:
        self._close_file()
        self._failed_s = None
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self._older = deque((path, path.stat().st_size) for path in folders.logs())
        if self.path.exists():
            self.path = self._new_path()
        # For the user alone: frames tell much of what was said near the instrument.
        self._file = open(self.path, "xb", opener=lambda path, flags: os.open(path, flags, 0o600))  # noqa: SIM115
        self._write(self._file, FIRST_LINE)

    def _write(self, file: BinaryIO, data: bytes) -> None:
        self._size += len(data)
        while len(self._older) >= MOST_LOGS or (
            self._older and self._size + sum(size for _, size in self._older) > self._limit
        ):
            with contextlib.suppress(OSError):
                self._older.popleft()[0].unlink()
        if shutil.disk_usage(self.path.parent).free < SPARE_BYTES:
            raise OSError("the disk is nearly full")
        file.write(data)
        file.flush()

    def _close_file(self) -> None:
        file, self._file, self._size = self._file, None, 0
        if file is not None:
            with contextlib.suppress(OSError):
                file.close()

    def _new_path(self) -> Path:
        date = time.strftime("%Y-%m-%d_%H-%M-%S")
        names = (f"{date}{f'.{n}' if n else ''}_{self._key}{folders.LOG_SUFFIX}" for n in itertools.count())
        return next(path for name in names if not os.path.lexists(path := folders.log_folder() / name))
