"""Keeps the web server running in a process of its own, where no browser can take the interpreter from the frames."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import IO

from bridge.web.lent_pd import lending_pd
from bridge.web.pipe import Note, read_notes, write_note

NICENESS = 5  # the frames come first, but a busy computer must still pass a pause on
RETRY_S = (0.0, 0.5, 1.0, 2.0, 5.0)  # before each try in a row
STEADY_S = 10.0  # a server that has run this long has broken the row
# Counted in beats, not seconds: when the whole daemon stalls, the server is not to blame. It also bounds the queue.
HUNG_BEATS = 150
CLOSE_S = 4.0

# Ctrl-C reaches the whole group, and is the daemon's to answer. With -I and our own search path, a file that lies
# beside a stranger's setlist is never imported.
_BOOT = (
    "import json, os, signal, sys; signal.signal(signal.SIGINT, lambda *_: None); "
    f"hasattr(os, 'nice') and os.nice({NICENESS}); "
    "sys.path[:] = json.loads(sys.argv[1]); from bridge.web.server import serve; serve()"
)

Queue = queue.SimpleQueue[Note | None]


class Child:
    """`greeting(socket)` gives a new server's first notes, and is called with `lock` held.

    `hear` gets the server's notes, and ("died", None), in a thread of this class.
    """

    def __init__(
        self, door: socket.socket, greeting: Callable[[int | bytes], list[Note]], hear: Callable[[Note], None]
    ) -> None:
        self.lock = threading.RLock()  # hold it to change what `greeting` tells and to `tell` of that, as one step
        self._door, self._greeting, self._hear = door, greeting, hear
        self._notes: Queue | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._unanswered = 0
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="web server", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def tell(self, note: Note) -> None:
        """From any thread. It never waits for the server."""
        if (notes := self._notes) is not None:
            notes.put(note)

    def beat(self, costs: object = None) -> None:
        self.tell(("beat", costs))
        self._unanswered += 1
        if self._unanswered > HUNG_BEATS and self._process is not None:
            self._unanswered = 0
            self._process.kill()

    def close(self) -> None:
        with self.lock:
            self._closing.set()
            if self._notes is not None:
                self._notes.put(None)
        if self._thread.is_alive():
            self._thread.join(CLOSE_S)
        if self._process is not None:
            self._process.kill()
        self._door.close()

    def _run(self) -> None:
        tries = 0
        while not self._closing.wait(RETRY_S[min(tries, len(RETRY_S) - 1)]):
            began_s = time.monotonic()
            with contextlib.suppress(OSError):
                self._serve()
            tries = 0 if time.monotonic() - began_s > STEADY_S else tries + 1
            if not self._closing.is_set():
                self._hear(("died", tries))

    def _serve(self) -> None:
        process = self._process = subprocess.Popen(
            [sys.executable, "-I", "-c", _BOOT, json.dumps(sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("STAGEBRIDGE_DEBUG") else subprocess.DEVNULL,
            pass_fds=[self._door.fileno()] if os.name == "posix" else [],
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
        )
        assert process.stdin is not None and process.stdout is not None
        notes: Queue = queue.SimpleQueue()
        threading.Thread(target=_write, args=(notes, process.stdin), name="to the web server", daemon=True).start()
        try:
            with self.lock:
                for note in [None] if self._closing.is_set() else self._greeting(self._shared(process.pid)):
                    notes.put(note)
                self._notes, self._unanswered = notes, 0
            for note in lending_pd(read_notes(process.stdout), notes.put):
                self._unanswered = 0
                self._hear(note)
        finally:
            self._notes = None
            notes.put(None)
            process.kill()
            process.wait()
            process.stdout.close()

    def _shared(self, pid: int) -> int | bytes:
        if sys.platform == "win32":
            return self._door.share(pid)
        return self._door.fileno()


def _write(notes: Queue, pipe: IO[bytes]) -> None:
    """Closing the pipe is what ends the server, so it also ends when the daemon is killed."""
    with contextlib.suppress(OSError), pipe:
        while (note := notes.get()) is not None:
            write_note(pipe, note)
