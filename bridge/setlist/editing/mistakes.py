"""What `check` says of the files, each mistake given to the part of the show that it is about."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

from bridge.errors import Problem, UserError
from bridge.setlist.draft import Unsound
from bridge.setlist.editing.change import Spot
from bridge.setlist.files import UNSAVED
from bridge.setlist.load import load_setlist
from bridge.setlist.model import Setlist
from bridge.setlist.score_files import count_pages

_KEPT_COUNTS = 1024  # score files


def read_draft(file: Path, unsaved: dict[Path, bytes] | None = None) -> tuple[Setlist, tuple[Problem, ...]]:
    """As much as can be read, with `unsaved` in place of those files."""
    token = UNSAVED.set(unsaved or {})
    try:
        return load_setlist(file), ()
    except Unsound as unsound:
        return unsound.draft, unsound.problems
    except UserError as error:
        return Setlist(file.stem, file, ()), error.problems
    finally:
        UNSAVED.reset(token)


@cache
def lack_of_songs(file: Path) -> set[str]:
    """The loader's own words for it."""
    return {p.message for text in (b"version: 1\n", b"songs: []\n") for p in read_draft(file, {file: text})[1]}


def known_pages(score: Path) -> int:
    """As `count_pages`, which decodes an image whole: too slow to do again after every edit."""
    try:
        state = score.stat()
    except OSError:
        return count_pages(score)
    return _pages(score, state.st_ctime_ns, state.st_mtime_ns, state.st_size)


@lru_cache(_KEPT_COUNTS)
def _pages(score: Path, *_stamp: int) -> int:
    return count_pages(score)


class Mistakes:
    """Each is handed out once, so ask for the inner parts first."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self._left = [(p, Path(os.path.realpath(p.where.file)), p.where.line or 0) for p in problems if p.where]

    def at(self, *spots: Spot) -> list[str]:
        found = []
        for spot in spots:
            if self._left and spot.data is not None:
                found += self._take(spot.text.file, *spot.text.lines(spot.route))
        return found

    def in_file(self, file: Path | None) -> list[str]:
        return self._take(file, 0, 1 << 31)

    def _take(self, file: Path | None, first: int, last: int) -> list[str]:
        found = [entry for entry in self._left if entry[1] == file and first <= entry[2] <= last]
        self._left = [entry for entry in self._left if entry not in found]
        return [entry[0].message for entry in found]
