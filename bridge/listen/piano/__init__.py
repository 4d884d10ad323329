"""Solo piano to notes."""

from __future__ import annotations

from pathlib import Path

from bridge.ear.audio import Progress
from bridge.listen.piano.analysis import analyse
from bridge.listen.piano.notes import SENSITIVITY, Note, check_sensitivity, find_notes

__all__ = ["Note", "transcribe_piano"]


def transcribe_piano(
    path: Path | str, *, sensitivity: float = SENSITIVITY, progress: Progress | None = None
) -> list[Note]:
    """The notes in order of time; none for silence or noise. Raises UserError for a file that cannot be read.

    `sensitivity` is from 0 (only sure notes) to 1 (faint ones too). `progress` is told the share that is done.
    """
    check_sensitivity(sensitivity)
    return find_notes(analyse(Path(path), progress), sensitivity)
