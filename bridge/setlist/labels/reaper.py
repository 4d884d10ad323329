"""REAPER's markers and regions, and any other table whose header names its columns."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass

from bridge.setlist.labels.audacity import Line
from bridge.setlist.labels.marks import Mark
from bridge.setlist.problems import Mistake, Problems, quoted
from bridge.setlist.times import WrongUnit, time_in_take

HEADER_WITHIN = 10  # lines; a spreadsheet may have a title above it
_COLUMNS = {
    "id": ("#",),
    "name": ("name", "label", "section", "text", "title", "marker"),
    "start": ("start", "start time", "time", "position", "begin"),
    "end": ("end", "end time", "stop"),
    "length": ("length", "duration"),
}
_PROJECT_BOUNDS = ("=START", "=END")  # REAPER's own markers, which are no sections


@dataclass(frozen=True)
class Header:
    index: int  # among the lines
    delimiter: str
    width: int
    columns: dict[str, int]


def find_header(lines: list[Line]) -> Header | None:
    for index, (_, text) in enumerate(lines[:HEADER_WITHIN]):
        if text[0].isdigit():
            continue
        for delimiter in ",;\t|":
            cells = [re.sub(r" ?\((s|seconds)\)", "", c.lower()).replace("_", " ") for c in _cells(text, delimiter)]
            columns = {
                column: cells.index(word) for column, words in _COLUMNS.items() for word in words[::-1] if word in cells
            }
            if "name" in columns and "start" in columns:
                return Header(index, delimiter, len(cells), columns)
    return None


def read_reaper(lines: list[Line], header: Header, problems: Problems) -> list[Mark]:
    marks = []
    for where, text in lines[header.index + 1 :]:
        cells = _cells(text, header.delimiter)
        row = {column: cells[index] for column, index in header.columns.items() if index < len(cells)}
        if text == lines[header.index][1] or text.startswith("# ") or row.get("name") in _PROJECT_BOUNDS:
            continue
        try:
            if any(cells[header.width :]):
                raise Mistake("This line has more columns than the header. Put a name or time with a comma in quotes.")
            if not re.fullmatch(r"[A-Za-z]?\d*", row.get("id", "")):
                raise Mistake(f"{quoted(row['id'])} is no marker or region, such as M1 or R1. Remove the line.")
            if not row.get("start"):
                raise Mistake("This line has no start time. Add one, or remove the line.")
            start_s = time_in_take(row["start"])
            end_s = None
            if row.get("end", "").strip("-"):
                end_s = time_in_take(row["end"])
            elif row.get("length", "").strip("-"):
                end_s = start_s + time_in_take(row["length"])
            marks.append(Mark(row.get("name", ""), start_s, end_s, where))
        except Mistake as mistake:
            problems.add(where, str(mistake))
            if isinstance(mistake, WrongUnit):
                break
    return marks


def _cells(text: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))]
