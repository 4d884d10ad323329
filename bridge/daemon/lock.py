"""One daemon to a setlist. The lock's file also says where that daemon listens."""

from __future__ import annotations

import contextlib
import os
import re
from pathlib import Path

from bridge.daemon.folders import show_folder
from bridge.daemon.scribe import take_lock
from bridge.errors import UserError

_FILE = "daemon.lock"


class AlreadyRunning(UserError):
    def __init__(self, setlist: Path, note: bytes) -> None:
        found = re.match(rb"process (\d{1,10}) port (\d{1,5})\n", note)
        self.port = int(found[2]) if found else None
        which = f" (process {int(found[1])}, port {self.port})" if found else ""
        super().__init__(
            f'Another stagebridge is already running "{setlist.name}"{which}. Use that one, or stop it first.'
        )


class Lock:
    def __init__(self, setlist: Path, port: int = 0) -> None:
        """Raises AlreadyRunning, or OSError if the state folder cannot be written."""
        folder = show_folder(setlist)
        folder.mkdir(parents=True, exist_ok=True)
        self._descriptor = os.open(folder / _FILE, os.O_RDWR | os.O_CREAT, 0o600)
        try:
            taken = take_lock(self._descriptor)
            os.lseek(self._descriptor, 0, os.SEEK_SET)
            if not taken:
                raise AlreadyRunning(setlist, os.read(self._descriptor, 64))
        except BaseException:
            self.close()
            raise
        with contextlib.suppress(OSError):  # the lock holds without its note
            os.write(self._descriptor, f"process {os.getpid()} port {port}\n".encode())

    def close(self) -> None:
        os.close(self._descriptor)
