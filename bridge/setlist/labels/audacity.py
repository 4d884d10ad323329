"""Audacity's labels, and lists typed in their image: a start, perhaps an end, and a name on each line."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass

from bridge.errors import Where
from bridge.setlist.labels.marks import Mark
from bridge.setlist.problems import Mistake, Problems, quoted
from bridge.setlist.times import WrongUnit, looks_like_time, seconds, time_in_take

Line = tuple[Where, str]

_HOW = "Write a time and a name on each line, or export the labels from Audacity or REAPER."
_SKIPPED = re.compile(r"\s*(\\|# |#[^\t]*$)")  # the frequencies of the label above, and comments


@dataclass(frozen=True)
class _Row:
    where: Where
    start: str
    second: str  # the end, or the first word of the name
    after_start: str
    after_second: str
    has_end: bool | None  # None: "12.5 1979" may be a region with no name, or a point called 1979


def read_audacity(lines: list[Line], problems: Problems) -> list[Mark]:
    rows = [_split(where, _with_tabs(text)) for where, text in lines if not _SKIPPED.match(text)]
    layouts = {row.has_end for row in rows if looks_like_time(row.start)} - {None}
    indented = {where for where, text in lines if text.startswith("\t")}
    marks = []
    for row in rows:
        try:
            if row.where in indented and True in layouts and not row.has_end:
                raise Mistake("This label has no start time. Add one, or remove the tab that starts the line.")
            if not re.match(r"[-+.,]?\d", row.start):
                raise Mistake(f"{quoted(f'{row.start} {row.after_start}'.strip())} is not a label. {_HOW}")
            start_s = time_in_take(row.start)
            if _decide(row, start_s, layouts) if row.has_end is None else row.has_end:
                marks.append(Mark(row.after_second, start_s, time_in_take(row.second), row.where))
            else:
                marks.append(Mark(row.after_start, start_s, None, row.where))
        except Mistake as mistake:
            # A stranger's setlist may name any file, so nothing is quoted from one with no time in it.
            timed = layouts or looks_like_time(row.start)
            problems.add(row.where, str(mistake) if timed else f"This line is not a label. {_HOW}")
            if isinstance(mistake, WrongUnit) or not layouts:
                break  # the whole file is of another kind
    return marks


def _with_tabs(text: str) -> str:
    """Undo what a spreadsheet does: quotes round the cells, and commas or semicolons between them."""
    text = text.strip(" ").lstrip()
    first = text.split(maxsplit=1)[0]
    if looks_like_time(first) and not (text.count("\t") > 0 and '\t"' in text):
        return text
    for delimiter in "\t;,":
        cells = [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))]
        if len(cells) > 1 and looks_like_time(cells[0]):
            if delimiter == "," and len(cells) > 3 and all(cell.isdigit() for cell in cells[:3]):
                break  # decimal commas and commas between cells cannot be told apart
            return "\t".join(cells)
    return text


def _split(where: Where, text: str) -> _Row:
    start, after_start = [*text.split(maxsplit=1), ""][:2]
    second, after_second = [*after_start.split(maxsplit=1), "", ""][:2]
    has_end: bool | None
    if "\t" in after_start.rstrip() and after_start[len(second) :].lstrip(" ").startswith("\t"):
        has_end = bool(re.match(r"[-+.,]?\d", second))  # a third column: a second that is no time is a mistake
    elif not looks_like_time(second) or ("\t" in text.rstrip() and after_second and second.isdigit()):
        has_end = False
    else:
        has_end = None if second.isdigit() else True
    return _Row(where, start, second, after_start.strip(), after_second.strip(), has_end)


def _decide(row: _Row, start_s: float, layouts: set[bool | None]) -> bool:
    """Whether a whole number in second place is the end. The file's other lines tell, if they agree."""
    if (seconds(row.second) or 0.0) < start_s and layouts != {True}:
        return False
    if len(layouts) == 1:
        return True in layouts
    if row.after_second and row.start.isdigit():
        return True
    raise Mistake(f"{quoted(row.second)} may be this label's end or its name. Write start, end and name, between tabs.")
