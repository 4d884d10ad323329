"""The slow first steps that the commands share, each behind a progress bar."""

from __future__ import annotations

from pathlib import Path

from bridge.cli.progress import progress_bar
from bridge.ear.batch import analyse_file
from bridge.ear.frame import Frames
from bridge.follow.database import SongDatabase
from bridge.setlist.databases import load_databases
from bridge.setlist.model import Setlist


def learn_songs(setlist: Setlist) -> list[SongDatabase]:
    with progress_bar() as report:
        return load_databases(setlist, report)


def hear_recording(path: Path) -> Frames:
    with progress_bar() as report:
        return analyse_file(path, lambda done, total: report(f"Listening to {path.name}", done, total))
