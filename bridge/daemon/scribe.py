"""A process of its own that writes the daemon's state to disk. Run as a script: `python -I -S scribe.py FOLDER`.

The daemon puts each state into this process's pipe before it sends the cue. That never waits for the disk, and what
is in a pipe outlives a daemon that is killed. So this file imports only the standard library, and starts at once.
"""

from __future__ import annotations

import contextlib
import os
import signal
import sys
import threading
import time
import zlib

STATE, LOCK = "state.json", "scribe.lock"
READY = b"ready"
LOCK_PATIENCE_S = 5.0  # for the scribe of a killed daemon to finish
_LOCKED_BYTE = 4096  # Windows lets nobody read a locked byte, so it lies past the file's text


def take_lock(descriptor: int) -> bool:
    """False if another process holds it. The system lets go when this one ends, in whatever way."""
    try:
        if sys.platform == "win32":
            import msvcrt

            os.lseek(descriptor, _LOCKED_BYTE, os.SEEK_SET)
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def wrap(state: bytes) -> bytes:
    """One line, with a checksum: a line that a full pipe has cut short must not count."""
    return b"\n%08x%s\n" % (zlib.crc32(state), state)


def _serve(folder: str) -> None:
    latest: list[bytes] = []
    news, ended = threading.Event(), threading.Event()

    def listen() -> None:
        for line in sys.stdin.buffer:
            if b"\n" + line == wrap(line[8:-1]):
                latest[:] = [line[8:]]
                news.set()
        ended.set()
        news.set()

    threading.Thread(target=listen, daemon=True).start()
    with contextlib.suppress(OSError):
        lock, deadline = (
            os.open(os.path.join(folder, LOCK), os.O_RDWR | os.O_CREAT, 0o600),
            time.monotonic() + LOCK_PATIENCE_S,
        )
        while not take_lock(lock) and time.monotonic() < deadline:
            time.sleep(0.005)
    _tell(READY)
    while not ended.is_set() or latest:
        if latest:
            _store(os.path.join(folder, STATE), latest.pop())
        else:
            news.wait()
            news.clear()


def _store(path: str, state: bytes) -> None:
    try:
        _write(path + ".part", "wb", state)
        os.replace(path + ".part", path)
    except OSError as error:
        _tell((error.strerror or "unknown error").encode())
        try:
            _write(path, "r+b", state)  # a full disk still has the room that the old state took
        except OSError:
            with contextlib.suppress(OSError):
                os.unlink(path)  # to go on from an old state would repeat its cues


def _write(path: str, mode: str, data: bytes) -> None:
    with open(path, mode) as file:
        file.write(data)
        file.truncate()
        file.flush()
        os.fsync(file.fileno())


def _tell(text: bytes) -> None:
    with contextlib.suppress(OSError):  # the daemon has gone
        os.write(1, text + b"\n")


if __name__ == "__main__":
    for _name in ("SIGINT", "SIGTERM", "SIGHUP"):  # it ends with its pipe, once the last state is written
        if hasattr(signal, _name):
            signal.signal(getattr(signal, _name), signal.SIG_IGN)
    if sys.platform == "linux":  # or its waking would take the processor from the daemon, just before the cue
        with contextlib.suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    _serve(sys.argv[1])
