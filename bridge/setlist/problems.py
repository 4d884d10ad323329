"""Collects every mistake in the files, so that one run tells them all."""

from __future__ import annotations

import difflib
from collections.abc import Collection
from pathlib import Path

from bridge.errors import Problem, UserError, Where
from bridge.setlist.limits import MAX_PROBLEMS

QUOTED_CHARS = 120  # of the user's text in a message
LISTED = 16  # names offered when none is near


class Mistake(Exception):
    """A sentence about one value. Whoever knows the line turns it into a Problem."""


class Problems:
    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}  # an alias or a shared file repeats a mistake: tell it once
        self.files: dict[Path, None] = {}  # every file that was read, in order
        self.yaml_bytes = 0  # of those files together
        self.count = 0  # repeats included, so a reader can tell whether its own part was clean

    def add(self, where: Where | None, message: str) -> None:
        self.count += 1
        self._found[Problem(printable(message), where)] = None
        if len(self._found) >= MAX_PROBLEMS:
            last = Problem(f"Stopped after {MAX_PROBLEMS} mistakes. Mend these, then check again.")
            raise TooMany(*self._sorted(), last)

    def take_over(self, error: UserError) -> None:
        if isinstance(error, TooMany):
            raise error
        for problem in error.problems:
            self.add(problem.where, problem.message)

    def raise_if_any(self) -> None:
        if self._found:
            raise UserError(*self._sorted())

    def _sorted(self) -> list[Problem]:
        return sorted(self._found, key=lambda p: (str(p.where.file), p.where.line or 0) if p.where else ("", 0))


class TooMany(UserError):
    """Reading stops here."""


def refusal(where: Where | None, message: str) -> UserError:
    """For a mistake that makes the rest of its file unreadable."""
    return UserError(Problem(printable(message), where))


def printable(text: str) -> str:
    """Control characters spelt out, so that a file cannot drive the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= QUOTED_CHARS else f'"{text[:QUOTED_CHARS]}..."'


def nearest(word: str, names: Collection[str]) -> str | None:
    folded = {name.casefold(): name for name in names}
    found = difflib.get_close_matches(word[:QUOTED_CHARS].casefold(), folded, n=1)
    return folded[found[0]] if found else None


def suggest(word: str, names: Collection[str]) -> str:
    """The fix for a name that is not among `names`."""
    numbered = [name for name in names if name.rpartition(" ")[0] == word and name.rpartition(" ")[2].isdecimal()]
    if len(numbered) > 1:
        return f"Name each by its number, as in {quoted(numbered[0])} and {quoted(numbered[1])}."
    if (near := nearest(word, names)) is not None:
        return f"Did you mean {quoted(near)}?"
    shown = ", ".join(map(quoted, list(names)[:LISTED]))
    return f"Use one of {shown}{', ...' if len(names) > LISTED else '.'}"
