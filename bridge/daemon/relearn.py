"""Reads an edited setlist and learns its songs in another process, where that takes nothing from the frames."""

from __future__ import annotations

import contextlib
import json
import os
import pickle
import signal
import subprocess
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path

from bridge.errors import Problem, UserError, Where
from bridge.follow.database import SongDatabase
from bridge.setlist import store
from bridge.setlist.databases import load_databases
from bridge.setlist.load import load_setlist
from bridge.setlist.model import Setlist, Song

# With -I and our own search path, a file that lies beside a stranger's setlist is never imported.
_BOOT = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from bridge.daemon.relearn import serve; serve()"
_NICENESS = 10


@dataclass(frozen=True)
class Edit:
    setlist: Setlist | None = None  # None if it has problems
    problems: tuple[Problem, ...] = ()
    keys: tuple[str, ...] = ()  # of each song
    learned: dict[str, SongDatabase] = field(default_factory=dict)  # only those that the daemon lacks


def song_key(song: Song) -> str:
    """Changes with all that the follower knows of the song, and not with its actions."""
    hints = [replace(section, name="", actions=()) for section in song.sections]
    return f"{store.fingerprint(song)} {song.bpm} {song.pinned} {hints}"


class Relearning:
    def __init__(self, path: Path, known: set[str]) -> None:
        """Raises OSError if no process can be started."""
        self._path, self._known = path, known
        call = [sys.executable, "-I", "-c", _BOOT, json.dumps(sys.path)]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(call, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)

    def result(self) -> Edit:
        assert self._process.stdin is not None and self._process.stdout is not None
        try:
            with self._process:
                pickle.dump((self._path, self._known), self._process.stdin)
                self._process.stdin.close()
                edit: Edit = pickle.load(self._process.stdout)
                return edit
        except (OSError, EOFError, pickle.UnpicklingError):
            text = "The edit could not be read. Run `stagebridge check` on the setlist."
            return Edit(problems=(Problem(text, Where(self._path)),))

    def cancel(self) -> None:
        self._process.terminate()


def serve() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # unwinds, and so leaves no Pd
    with contextlib.suppress(AttributeError, OSError):
        os.nice(_NICENESS)
    daemon, (path, known) = os.getppid(), pickle.load(sys.stdin.buffer)

    def stop_if_orphaned(*_: object) -> None:
        if os.getppid() != daemon:
            raise KeyboardInterrupt

    try:
        setlist = load_setlist(path)
        keys = tuple(map(song_key, setlist.songs))
        new = {key: song for key, song in zip(keys, setlist.songs, strict=True) if key not in known}
        databases = load_databases(replace(setlist, songs=tuple(new.values())), stop_if_orphaned)
        edit = Edit(setlist, (), keys, dict(zip(new, databases, strict=True)))
    except UserError as error:
        edit = Edit(problems=error.problems)
    pickle.dump(edit, sys.stdout.buffer)
