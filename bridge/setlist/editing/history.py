"""Saving: all of a change's files or none, never over someone else's change, and with a way back."""

from __future__ import annotations

import os
from collections import deque
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from bridge.errors import UserError
from bridge.setlist.editing.folder import LABELS, YAML, ShowFolder, stage, writing
from bridge.setlist.files import read_bytes
from bridge.setlist.limits import MAX_YAML_BYTES

MAX_STEPS = 200
NOT_SAVED = "Your change was not saved: make it again."
Contents = bytes | None  # None: there is no such file


class Conflict(UserError):
    """A file is no longer as it was when the change was made."""


@dataclass(frozen=True)
class Step:
    what: str  # as in "Undo: rename the song"
    files: dict[Path, tuple[Contents, Contents]]  # before and after

    def backwards(self) -> Step:
        return Step(self.what, {path: (after, before) for path, (before, after) in reversed(self.files.items())})


def contents(path: Path) -> Contents:
    return read_bytes(path, MAX_YAML_BYTES) if os.path.lexists(path) else None


class History:
    def __init__(self, folder: ShowFolder) -> None:
        self._folder = folder
        self.done: deque[Step] = deque(maxlen=MAX_STEPS)
        self.undone: list[Step] = []

    def save(self, step: Step) -> None:
        if step.files:
            self._write(step, NOT_SAVED)
            self.done.append(step)
            self.undone.clear()

    def undo(self) -> None:
        if not self.done:
            raise UserError("There is nothing to undo.")
        self._write(self.done[-1].backwards(), "Undo would lose that change, so nothing was undone.")
        self.undone.append(self.done.pop())

    def redo(self) -> None:
        if not self.undone:
            raise UserError("There is nothing to redo.")
        self._write(self.undone[-1], "Redo would lose that change, so nothing was redone.")
        self.done.append(self.undone.pop())

    def _write(self, step: Step, outcome: str) -> None:
        with ExitStack() as parts, ExitStack() as way_back:
            staged: dict[Path, Path | None] = dict.fromkeys(step.files)
            for path, (_, after) in step.files.items():
                self._folder.own(path, LABELS if path.suffix.lower() in LABELS else YAML)
                if after is not None:
                    with writing(path):
                        staged[path] = part = stage(path, after)
                    parts.callback(part.unlink, missing_ok=True)
            # After the slow part, so that an editor has only an instant in which to save unnoticed.
            for path, (before, _) in step.files.items():
                if contents(path) != before:
                    raise Conflict(
                        f'"{self._folder.name_of(path)}" was changed meanwhile, outside this page. {outcome}'
                    )
            for path, ready in staged.items():
                with writing(path):
                    os.replace(ready, path) if ready else path.unlink()
                way_back.callback(_restore, path, step.files[path][0])
            way_back.pop_all()


def _restore(path: Path, data: Contents) -> None:
    with suppress(OSError):
        path.unlink() if data is None else os.replace(stage(path, data), path)
