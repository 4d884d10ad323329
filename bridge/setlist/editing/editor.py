"""A show that is being edited. The files are the only state, so a text editor may be open on them too."""

from __future__ import annotations

import threading
from pathlib import Path

from bridge.errors import Problem, UserError
from bridge.setlist.editing.change import Change, Spot
from bridge.setlist.editing.edits import Edit
from bridge.setlist.editing.folder import YAML, ShowFolder
from bridge.setlist.editing.history import NOT_SAVED, Conflict, History, Step
from bridge.setlist.editing.mistakes import Mistakes, known_pages, lack_of_songs, read_draft
from bridge.setlist.editing.outline import Outline
from bridge.setlist.editing.view import View, view
from bridge.setlist.score_pages import score_mistakes, score_warnings


class Editor:
    """For any thread."""

    def __init__(self, setlist: Path) -> None:
        self.folder = ShowFolder(setlist)
        self._history = History(self.folder)
        self._lock = threading.Lock()

    def view(self) -> tuple[View, list[Problem], set[Path]]:
        """With every mistake, and the files and folders whose change would change the view."""
        with self._lock:
            show = Outline(Change(self.folder))
            draft, found = read_draft(self.folder.setlist)
            problems = [*found, *score_mistakes(draft, known_pages)]
            if not show.songs and not show.top.text.broken:  # a show that has only begun is no mistake
                begun = self.folder.setlist.exists() and show.top.data
                excused = lack_of_songs(self.folder.setlist)
                problems = [problem for problem in problems if begun and problem.message not in excused]
            warnings = {song.name: score_warnings(draft, song, known_pages) for song in draft.songs}
            done, undone = self._history.done, self._history.undone
            steps = {"undo": done[-1].what if done else None, "redo": undone[-1].what if undone else None}
            files = {*show.change.read, *draft.files, *self.folder.recordings()}
            return view(show, problems, warnings) | steps, problems, files | {file.parent for file in files}

    def apply(self, what: str, edit: Edit, revision: str | None = None) -> None:
        """`revision` is that of the view in which the edit was made. One that only adds needs none."""
        with self._lock:
            self.folder.own(self.folder.setlist, YAML)
            change = Change(self.folder)
            show = Outline(change)
            if revision not in (None, change.revision):
                raise Conflict(f"The show's files were changed meanwhile, outside this page. {NOT_SAVED}")
            filled = edit(show)
            step = change.step(what)
            if filled and step.files:
                self._refuse_new_mistakes(step, [filled] if isinstance(filled, Spot) else filled)
            self._history.save(step)

    def undo(self) -> None:
        with self._lock:
            self._history.undo()

    def redo(self) -> None:
        with self._lock:
            self._history.redo()

    def _refuse_new_mistakes(self, step: Step, filled: list[Spot]) -> None:
        """Those that it causes elsewhere are let through: two parts that depend on each other could never change."""
        unsaved = {path: after for path, (_, after) in step.files.items() if after is not None}
        now = read_draft(self.folder.setlist, unsaved)[1]
        if here := Mistakes(now).at(*filled):
            before = [problem.message for problem in read_draft(self.folder.setlist)[1]]
            told = [problem.message for problem in now]
            if new := [message for message in here if told.count(message) > before.count(message)]:
                raise UserError(*new)
