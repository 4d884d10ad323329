"""Watches the setlist's files during the show, from a thread of its own."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from bridge.daemon.gap import wait_for_gap
from bridge.daemon.relearn import Edit, Relearning, song_key
from bridge.errors import Problem
from bridge.follow.database import SongDatabase
from bridge.follow.follower import Follower
from bridge.setlist.model import Setlist

LOOK_S = 0.3  # a file must be the same at two looks in a row: an editor may save in several steps
LOOK_S_PER_FILE = 0.002  # so that watching a huge library stays cheap
PROBLEMS_TOLD = 3  # more would push the show off the screen
CLOSE_S = 5.0

Stamps = dict[Path, tuple[int, int, int] | None]


def stamps(files: Iterable[Path]) -> Stamps:
    found: Stamps = {}
    for file in files:
        try:
            state = os.stat(file)
            found[file] = state.st_mtime_ns, state.st_size, state.st_ino
        except (OSError, ValueError):
            found[file] = None
    return found


def files_of(setlist: Setlist) -> set[Path]:
    return {setlist.file, *setlist.files, *(take.file for song in setlist.songs for take in song.takes)}


class Edits:
    def __init__(self, setlist: Setlist) -> None:
        self._setlist = setlist
        self._stamps = stamps(files_of(setlist))
        self._keys: tuple[str, ...] = ()
        self._databases: Sequence[SongDatabase] = ()
        self._problems: tuple[Problem, ...] = ()
        self._relearning: Relearning | None = None
        self._closing = threading.Event()
        self._thread: threading.Thread | None = None

    def learn(self, learn_songs: Callable[[Setlist], Sequence[SongDatabase]]) -> Sequence[SongDatabase]:
        """The first learning goes through here, so that an edit in that time is not missed."""
        self._databases = learn_songs(self._setlist)
        self._keys = tuple(map(song_key, self._setlist.songs))
        if stamps(self._stamps) != self._stamps:
            self._keys = ("",) * len(self._databases)  # they may have been learned from an older take
        return self._databases

    def watch(self, take: Callable[[Setlist, Follower | None], None], warn: Callable[[str], None]) -> None:
        """`take` gets each good edit, with a new follower if the songs have changed."""
        self._thread = threading.Thread(target=self._run, args=(take, warn), name="edits", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        if self._relearning is not None:
            self._relearning.cancel()
        if self._thread is not None:
            self._thread.join(CLOSE_S)

    def _run(self, take: Callable[[Setlist, Follower | None], None], warn: Callable[[str], None]) -> None:
        last = self._stamps
        while not self._closing.wait(max(LOOK_S, LOOK_S_PER_FILE * len(last))):
            wait_for_gap()
            now = stamps(self._stamps)
            if now != self._stamps and now == last:
                saved = any(now[file] != self._stamps[file] for file in now if not file.is_dir())
                edit = self._read()
                if self._closing.is_set():
                    return
                if edit.setlist is not None:
                    take(edit.setlist, self._follower(edit))
                    self._setlist = edit.setlist
                elif saved or edit.problems != self._problems:
                    _report(edit.problems, warn)
                self._problems = edit.problems
                self._stamps = {file: now.get(file, stamp) for file, stamp in stamps(self._watched()).items()}
            last = now

    def _watched(self) -> set[Path]:
        """A bad edit may be mended in a file that the old setlist never named, or by copying one in."""
        files = files_of(self._setlist)
        if self._problems:
            files |= {problem.where.file for problem in self._problems if problem.where}
            files |= {file.parent for file in files}
        return files

    def _read(self) -> Edit:
        try:
            self._relearning = Relearning(self._setlist.file, set(self._keys))
        except OSError as error:
            return Edit(problems=(Problem(f"The edit could not be read ({error.strerror}). Save it again."),))
        if self._closing.is_set():
            self._relearning.cancel()
        return self._relearning.result()

    def _follower(self, edit: Edit) -> Follower | None:
        if edit.keys == self._keys:
            return None
        known = dict(zip(self._keys, self._databases, strict=True)) | edit.learned
        self._keys, self._databases = edit.keys, [known[key] for key in edit.keys]
        return Follower(self._databases)


def _report(problems: Sequence[Problem], warn: Callable[[str], None]) -> None:
    more = len(problems) - PROBLEMS_TOLD
    lines = [str(problem) for problem in problems[:PROBLEMS_TOLD]]
    lines[-1] += f" `stagebridge check` lists {more} more." if more > 0 else ""
    lines[-1] += " The show goes on as before the edit."
    for line in lines:
        warn(line)
