"""Text on its way to a terminal."""

from __future__ import annotations

import contextlib
import os
import re
import sys

# Control characters, line separators, and the marks that reverse the direction of what follows.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def safe(text: str) -> str:
    """Names come from files and datagrams, and a terminal would obey the escape codes in them."""
    return _UNSAFE.sub("?", text)


def say(line: str) -> None:
    print(safe(line), flush=True)


def complain(line: str) -> None:
    with contextlib.suppress(OSError):
        print(safe(line), file=sys.stderr, flush=True)


def discard_output() -> None:
    """Once the reader has gone. Otherwise Python reports the broken pipe again as it exits."""
    with contextlib.suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def clock(seconds: float, decimals: int = 1) -> str:
    """83.5 as 1:23.5."""
    minutes, rest = divmod(round(max(0.0, seconds), decimals), 60)
    return f"{minutes:.0f}:{rest:0{3 + decimals if decimals else 2}.{decimals}f}"


def count(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"


def semitones(steps: int) -> str:
    """A change of key, such as "2 semitones up". Empty for none."""
    return f"{count(abs(steps), 'semitone')} {'up' if steps > 0 else 'down'}" if steps else ""
