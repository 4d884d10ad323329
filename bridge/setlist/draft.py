"""What could be read of a setlist with mistakes, so that `check` can go on and listen to its takes."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from bridge.errors import UserError
from bridge.setlist.files import find_file
from bridge.setlist.model import Setlist, Take
from bridge.setlist.nodes import Scalar
from bridge.setlist.problems import Mistake, Problems
from bridge.setlist.shapes import Record


class Unsound(UserError):
    """`draft` lacks whatever held a mistake, and must never run a show."""

    draft: Setlist
    recordings: tuple[Take, ...]  # every take whose file is there, without its labels


def refuse_unsound(problems: Problems, draft: Setlist, songs: Sequence[object]) -> None:
    try:
        problems.raise_if_any()
    except UserError as error:
        unsound = Unsound(*error.problems)
        unsound.draft, unsound.recordings = draft, tuple(_recordings(songs))
        raise unsound from None


def _recordings(songs: Sequence[object]) -> Iterator[Take]:
    for entry in (take for song in songs if isinstance(song, Record) for take in song.get("takes", [])):
        typed, where = (entry.text, entry.where) if isinstance(entry, Scalar) else (entry.get("file"), entry.where())
        with contextlib.suppress(Mistake, ValueError):  # the loader has told of it
            if typed:
                yield Take(find_file(Path(os.path.realpath(where.file)).parent, typed, "take"), (), where)
