"""The show's keys, and page turners that act as a keyboard, read from the terminal."""

from __future__ import annotations

import contextlib
import os
import select
import sys
import threading
import time
from collections.abc import Callable, Container, Iterable, Iterator

from bridge.daemon.presses import Presses, key_names
from bridge.setlist.model import Pedal

# No arrow has a job of its own: a page turner that is meant for another program must not fire cues.
KEYS = {"space": "toggle", "escape": "panic", "n": "next", "p": "previous"}
POLL_S = 0.02
_WINDOWS_POLL_S = 0.005  # its console cannot be waited on, so this is the key's delay

Read = Callable[[], str | None]  # waits a moment for characters; None once the terminal is gone


class KeyMap:
    """What each key does. A pedal in the setlist overrides the usual meaning."""

    def __init__(self, pedals: Iterable[Pedal]) -> None:
        self.set_pedals(pedals)

    def __contains__(self, key: object) -> bool:
        return key in self._jobs

    def set_pedals(self, pedals: Iterable[Pedal]) -> None:
        self._jobs = KEYS | {p.key.lower(): "toggle" if p.does == "pause" else p.does for p in pedals if p.key}

    def job(self, key: str) -> str:
        return self._jobs.get(key, "pause")  # if an edit has only just removed it, the harmless one


@contextlib.contextmanager
def watch_keys(keys: Container[str], on_press: Callable[[str], None]) -> Iterator[bool]:
    """Calls `on_press(key)` from a thread of its own. Gives False where there is no terminal to read."""
    if not owns_terminal():
        yield False
        return
    closing = threading.Event()
    with terminal() as read:
        thread = threading.Thread(target=_watch, args=(read, keys, on_press, closing), name="keys", daemon=True)
        thread.start()
        try:
            yield True
        finally:
            closing.set()
            thread.join(1.0)


def _watch(read: Read, keys: Container[str], on_press: Callable[[str], None], closing: threading.Event) -> None:
    presses: dict[str, Presses] = {}
    while not closing.is_set() and (text := read()) is not None:
        if text.endswith("\x1b"):  # an arrow starts the same way, and may come in two halves
            text += read() or ""
        now_s = time.monotonic()
        counts = [(key, presses.setdefault(key, Presses()).stroke(now_s)) for key in key_names(text) if key in keys]
        for key, count in counts + [(key, held.settle(now_s)) for key, held in presses.items()]:
            for _ in range(count):
                on_press(key)


def owns_terminal() -> bool:
    try:
        # A job in the background would be stopped by the system for touching the terminal.
        return sys.stdin.isatty() and (sys.platform == "win32" or _in_foreground(sys.stdin.fileno()))
    except (AttributeError, OSError, ValueError):
        return False


if sys.platform == "win32":
    import msvcrt

    def _in_foreground(_descriptor: int) -> bool:
        return True

    @contextlib.contextmanager
    def terminal() -> Iterator[Read]:
        def read() -> str:
            time.sleep(_WINDOWS_POLL_S)
            text = ""
            while msvcrt.kbhit():
                text += msvcrt.getwch()
                if text[-1] in "\x00\xe0":  # an arrow's second half, which kbhit does not always report
                    text += msvcrt.getwch()
            return text

        yield read

else:
    import termios

    def _in_foreground(descriptor: int) -> bool:
        try:
            return os.tcgetpgrp(descriptor) == os.getpgrp()
        except OSError:
            return True  # not our controlling terminal, so job control does not apply

    @contextlib.contextmanager
    def terminal() -> Iterator[Read]:
        descriptor = sys.stdin.fileno()

        def read() -> str | None:
            try:
                if not select.select([descriptor], [], [], POLL_S)[0]:
                    return ""
                return os.read(descriptor, 1024).decode(errors="ignore") or None
            except OSError:
                return None

        before, mode = termios.tcgetattr(descriptor), termios.tcgetattr(descriptor)
        mode[3] &= ~(termios.ICANON | termios.ECHO)
        mode[6][termios.VMIN], mode[6][termios.VTIME] = 1, 0
        # A stray Ctrl-S or Ctrl-Z must not freeze the screen or the show.
        mode[0] &= ~termios.IXON
        mode[6][termios.VSUSP] = bytes([os.fpathconf(descriptor, "PC_VDISABLE") & 0xFF])
        termios.tcflush(descriptor, termios.TCIFLUSH)  # what was typed while the songs loaded is no press
        termios.tcsetattr(descriptor, termios.TCSANOW, mode)
        try:
            yield read
        finally:
            with contextlib.suppress(termios.error):
                termios.tcflush(descriptor, termios.TCIFLUSH)
                termios.tcsetattr(descriptor, termios.TCSANOW, before)
