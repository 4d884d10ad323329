"""A label file's text with other marks in it. Lines keep their own layout, and new ones copy a neighbour's."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bridge.errors import Where
from bridge.setlist.labels.marks import Mark, arrange
from bridge.setlist.labels.read import read_labels
from bridge.setlist.labels.reaper import Header, find_header
from bridge.setlist.problems import Problems, refusal
from bridge.setlist.times import seconds

DECIMALS = 3  # a millisecond is far finer than a frame
_TIME = r"\d[\d:]*(?:[.,]\d+)?"
_START = re.compile(rf'([ "]*)({_TIME})(.*)')
_END = re.compile(rf'("?[\s,;]+"?)({_TIME})((?:["\s,;].*)?)')
_NAME = re.compile(r'("?[\s,;]*)(.*?)(\s*)')


@dataclass(frozen=True)
class Wanted:
    name: str
    start_s: float
    end_s: float | None = None
    was: Mark | None = None


def new_text(marks: Sequence[Wanted]) -> str:
    """As Audacity exports it."""
    return "".join(_audacity_line(mark) + "\n" for mark in marks)


def rewrite(text: str, old: Sequence[Mark], marks: Sequence[Wanted], file: Path) -> str:
    """Raises UserError unless the loader would read just these marks from the result."""
    for own_layout in (True, False):
        if _reads_as(result := _rewritten(text, old, marks, own_layout), marks):
            return result
    raise refusal(Where(file), "These labels are written in a way that cannot be changed safely from here.")


def time_like(model: str, time_s: float) -> str:
    if seconds(model) == round(time_s, 6):
        return model
    decimals = len(found[1]) if (found := re.search(r"[.,](\d+)$", model)) else 0
    while decimals < DECIMALS and round(time_s, decimals) != round(time_s, DECIMALS):
        decimals += 1
    whole, dot, fraction = f"{time_s:.{decimals}f}".partition(".")
    minutes, rest = divmod(int(whole), 60)
    clocks = {1: f"{minutes}:{rest:02}", 2: f"{minutes // 60}:{minutes % 60:02}:{rest:02}"}
    return clocks.get(model.count(":"), whole) + ("," if dot and "," in model else dot) + fraction


def _rewritten(text: str, old: Sequence[Mark], marks: Sequence[Wanted], own_layout: bool) -> str:
    lines = text.split("\n")
    header = find_header([(Where(Path()), line) for line in lines if line.strip().strip(',;"\t ')])
    places = {id(mark): (mark.where.line or 1) - 1 for mark in old}
    result = [[] if n in places.values() else [line] for n, line in enumerate(lines)]
    model = old[0]
    numbers = iter(range(max(map(int, re.findall(r"(?m)^\W?[A-Z](\d{1,9})\b", text)), default=0) + 1, 1 << 31))
    for mark in marks:
        model = mark.was or model
        line = lines[at := places[id(model)]]
        if mark.was is None or (mark.name, mark.start_s, mark.end_s) != (model.name, model.start_s, model.end_s):
            if header:
                line = _row(line, header, model, mark, None if mark.was else next(numbers))
            else:
                line = _line(line, model, mark) if own_layout else _audacity_line(mark)
        result[at].append(line)
    for n, line in enumerate(lines):
        if line.startswith("\\") and not result[n - 1]:  # the frequencies of a label that has gone
            result[n] = []
    return "\n".join(line for group in result for line in group)


def _audacity_line(mark: Wanted) -> str:
    return f"{mark.start_s:.6f}\t{mark.end_s or mark.start_s:.6f}\t{mark.name}"


def _line(line: str, model: Mark, mark: Wanted) -> str:
    if not (start := _START.fullmatch(line)):
        return _audacity_line(mark)
    head, rest = start[1] + time_like(start[2], mark.start_s), start[3]
    end = _END.fullmatch(rest)
    if end and rest.strip(' \t",;') != model.name and (end[3].strip(' \t",;') or not model.name):
        head, rest = head + end[1] + time_like(end[2], mark.end_s or mark.start_s), end[3]
    name = _NAME.fullmatch(rest)
    if name is None or mark.name == model.name:
        return head + rest
    gap = name[1] or ("\t" if "\t" in line else " ")
    return head + gap + (_cell(mark.name, gap.strip('" '), name[2]) if gap.strip(" \t") else mark.name) + name[3]


def _row(line: str, header: Header, model: Mark, mark: Wanted, number: int | None) -> str:
    split = re.escape(header.delimiter)
    cells = re.findall(rf'(?:^|{split})( *"(?:[^"]|"")*" *|[^{split}]*)', line)
    cells += [""] * (max(header.columns.values()) + 1 - len(cells))
    times = {"start": mark.start_s, "end": mark.end_s, "length": mark.end_s and mark.end_s - mark.start_s}
    for column, at in header.columns.items():
        old = new = cells[at].strip(' "')
        if column == "name" and mark.name != model.name:
            new = mark.name
        elif column == "id" and number is not None:
            new = re.sub(r"\d+", str(number), old)
        elif column in times and old.strip("-"):
            new = "" if (time_s := times[column]) is None else time_like(old, time_s)
        if new != old:
            cells[at] = _cell(new, header.delimiter, cells[at])
    return header.delimiter.join(cells)


def _cell(text: str, delimiter: str, model: str) -> str:
    needs_quotes = '"' in text or (delimiter and delimiter in text) or model.lstrip().startswith('"')
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def _reads_as(text: str, marks: Sequence[Wanted]) -> bool:
    wanted = arrange([Mark(mark.name, mark.start_s, mark.end_s, Where(Path())) for mark in marks], Problems())
    with tempfile.TemporaryDirectory(prefix="stagebridge-") as folder:
        Path(folder, "labels").write_text(text, encoding="utf-8")
        found = read_labels(Path(folder, "labels"), Problems())
    if found is None or wanted is None or len(found.labels) != len(wanted.labels):
        return False
    return all(
        a.section == b.section and abs(a.start_s - b.start_s) + abs((a.end_s or 0) - (b.end_s or 0)) < 0.005
        for a, b in zip(found.labels, wanted.labels, strict=True)
    )
