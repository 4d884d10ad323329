"""A label file, recognised by what is in it and not by its name."""

from __future__ import annotations

from pathlib import Path

from bridge.errors import UserError, Where
from bridge.setlist.files import RECORDINGS, check_size, decode, read_bytes
from bridge.setlist.labels.audacity import read_audacity
from bridge.setlist.labels.marks import Mark, Marked, arrange
from bridge.setlist.labels.midi import MAGIC, read_markers
from bridge.setlist.labels.reaper import find_header, read_reaper
from bridge.setlist.limits import MAX_LABEL_BYTES, MAX_MIDI_BYTES, MAX_TEXT
from bridge.setlist.problems import Problems, refusal


def is_midi(path: Path) -> bool:
    return read_bytes(path, len(MAGIC)).startswith(MAGIC)


def midi_marks(path: Path) -> list[Mark]:
    data = read_bytes(path, MAX_MIDI_BYTES)
    check_size(data, MAX_MIDI_BYTES, path, "a MIDI file")
    return read_markers(data, path)


def read_labels(path: Path, problems: Problems) -> Marked | None:
    problems.files[path] = None
    before = problems.count
    try:
        marks = _marks(path, problems)
    except UserError as error:
        problems.take_over(error)
        return None
    marked = arrange(marks, problems)
    return marked if problems.count == before else None


def _marks(path: Path, problems: Problems) -> list[Mark]:
    data = read_bytes(path, MAX_MIDI_BYTES)
    if data.startswith(MAGIC):
        if marks := midi_marks(path):
            return marks
        raise refusal(Where(path), 'This MIDI file has no markers. Export it with markers, or give the take "labels".')
    if data.startswith(RECORDINGS):
        raise refusal(Where(path), 'This is a recording, not a label file. Name it under "file", not "labels".')
    if data.startswith(b"SQLite"):
        raise refusal(Where(path), "This is an Audacity project, not its labels. Use Export Labels, in the File menu.")
    check_size(data, MAX_LABEL_BYTES, path, "a label file")
    lines = []
    for number, text in enumerate(decode(data, path).split("\n"), 1):
        if len(text) > MAX_TEXT:
            raise refusal(Where(path, number), "This line is too long for a label. Check that it is the right file.")
        if text.strip().strip(',;"\t ') and not text.lower().startswith("sep="):  # a spreadsheet's leavings
            lines.append((Where(path, number), text))
    before = problems.count
    header = find_header(lines)
    marks = read_reaper(lines, header, problems) if header else read_audacity(lines, problems)
    if not marks and problems.count == before:
        raise refusal(Where(path, 1), "This file has no labels. Mark where each section starts, and export again.")
    return marks
