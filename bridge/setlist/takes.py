"""A song's takes: their files found, their labels read, and later takes squared with the first."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

from bridge.errors import Problem, UserError, Where
from bridge.setlist.files import find_file, folder_of
from bridge.setlist.labels.marks import Mark, Marked, arrange
from bridge.setlist.labels.read import is_midi, midi_marks, read_labels
from bridge.setlist.limits import MAX_ALL_LABELS
from bridge.setlist.model import Take
from bridge.setlist.nodes import Mapping, Scalar
from bridge.setlist.problems import Mistake, Problems, TooMany, quoted, suggest
from bridge.setlist.schema import TAKE
from bridge.setlist.shapes import Record


class TakeReader:
    """Reads each label file once, however many takes name it."""

    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self._read: dict[Path, Marked | None] = {}
        self._labels = 0

    def read(self, song: str, written: list[Record | Scalar]) -> tuple[tuple[Take, ...], Marked | None]:
        """The takes that are sound, led by the first that has labels; and its labels, if they are sound."""
        takes: list[Take] = []
        bare: list[tuple[Record, Path]] = []
        first, labelled = None, False
        for entry in written:
            record = self._as_record(entry)
            file = self._find(record, "file", "take")
            if file is not None and self._is_bare(record, file):
                bare.append((record, file))
                continue
            marked, leads, labelled = self._marked(record, file), not labelled, True
            if marked is None:
                continue
            self._count(marked, record.where())
            if leads:
                first = marked
            elif first is not None:
                self._compare(song, first, marked)
            if file is not None:
                takes.append(Take(file, marked.labels, record.where()))
        if bare and not labelled:
            self._ask_for_labels(bare[0][0])
        if takes:
            takes += [Take(file, (), record.where()) for record, file in bare]
        return tuple(takes), first

    def _as_record(self, entry: Record | Scalar) -> Record:
        """A path alone is short for {file: PATH}."""
        if isinstance(entry, Record):
            return entry
        node = Mapping(entry.file, entry.line, {"file": (entry, entry)})
        record = TAKE.read(node, "takes", self._problems)
        assert record is not None
        return record

    def _find(self, record: Record, key: str, what: str) -> Path | None:
        try:
            return find_file(folder_of(record.node.file), record[key], what) if key in record.values else None
        except Mistake as mistake:
            self._problems.add(record.where(key), str(mistake))
            return None

    def _marked(self, record: Record, file: Path | None) -> Marked | None:
        labels = record.get("labels")
        if isinstance(labels, str):
            return self._from_file(self._find(record, "labels", "label file"))
        if labels:
            marks = [Mark(name, span[0], span[1], where) for name, (where, span) in labels.items() if span]
            marked = arrange(marks, self._problems)
            return marked if len(marks) == len(labels) else None
        return self._from_file(file) if record.clean else None

    def _is_bare(self, record: Record, file: Path) -> bool:
        """Whether it has no labels, not even a MIDI file's markers."""
        if record.get("labels") or not record.clean:
            return False
        try:
            if not is_midi(file):
                return True
            if file not in self._read:
                if not (marks := midi_marks(file)):
                    return True
                self._problems.files[file] = None
                self._read[file] = arrange(marks, self._problems)
        except UserError as error:
            self._problems.take_over(error)
            self._read[file] = None
        return False

    def _ask_for_labels(self, record: Record) -> None:
        name = quoted(record["file"])
        fix = 'Add "labels": a label file, or times as in {verse: "0:00", chorus: "0:32"}.'
        text = f"The take {name} has no labels, and one take of each song needs them. {fix}"
        self._problems.add(record.where(), f"{text} `stagebridge sections` proposes a label file.")

    def _from_file(self, path: Path | None) -> Marked | None:
        if path is None:
            return None
        if path not in self._read:
            self._read[path] = read_labels(path, self._problems)
        return self._read[path]

    def _count(self, marked: Marked, where: Where) -> None:
        self._labels += len(marked.labels)
        if self._labels > MAX_ALL_LABELS:
            raise TooMany(Problem(f"The takes have over {MAX_ALL_LABELS:,} labels in all. Split the setlist.", where))

    def _compare(self, song: str, first: Marked, later: Marked) -> None:
        names = dict.fromkeys(label.section for label in first.labels)
        had, has = (Counter(mark.name for mark in take.marks) for take in (first, later))
        miscounted = set()
        for label, mark in zip(later.labels, later.marks, strict=True):
            if mark.name in miscounted:
                continue
            if had[mark.name] and had[mark.name] != has[mark.name]:
                miscounted.add(mark.name)
                counts = f"{has[mark.name]} of {quoted(mark.name)}, and the first take of {quoted(song)} has"
                fix = f"Number them to say which is which, as in {quoted((mark.name or 'section') + ' 2')}."
                self._problems.add(mark.where, f"This take has {counts} {had[mark.name]}. {fix}")
            elif label.section not in names:
                text = f"The first take of {quoted(song)}, which sets its sections, has no {quoted(label.section)}."
                self._problems.add(mark.where, f"{text} {suggest(label.section, names)}")
