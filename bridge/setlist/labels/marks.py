"""Marks as a file gives them, put in order and named as sections."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from itertools import count, zip_longest

from bridge.errors import Where
from bridge.setlist.files import tidy_name
from bridge.setlist.limits import MAX_LABELS, MAX_NAME
from bridge.setlist.model import Label
from bridge.setlist.problems import Problems, quoted

POINT_S = 0.05  # a region this short is a click that slipped, and marks this close are at one place
UNNAMED = "section"


@dataclass(frozen=True)
class Mark:
    name: str  # as written: it may be empty, or used twice
    start_s: float
    end_s: float | None  # None for a point
    where: Where


@dataclass(frozen=True)
class Marked:
    """One take's labels, and the marks that they came from, side by side."""

    labels: tuple[Label, ...]
    marks: tuple[Mark, ...]


def arrange(marks: list[Mark], problems: Problems) -> Marked | None:
    """None after a mistake, as the names would then be numbered wrongly."""
    if len(marks) > MAX_LABELS:
        problems.add(marks[MAX_LABELS].where, f"There are over {MAX_LABELS} labels, the limit. Mark only the sections.")
        return None
    before = problems.count
    kept: list[Mark] = []
    for mark in sorted((_tidy(mark, problems) for mark in marks), key=lambda m: m.start_s):
        if not kept or _follows(mark, kept, problems):
            kept.append(mark)
    labels = []
    for mark, following, name in zip_longest(kept, kept[1:], _names(kept)):
        ends = [end for end in (mark.end_s, following.start_s if following else None) if end is not None]
        labels.append(Label(name, mark.start_s, min(ends, default=None)))
    return Marked(tuple(labels), tuple(kept)) if problems.count == before else None


def _tidy(mark: Mark, problems: Problems) -> Mark:
    name, end_s = tidy_name(mark.name), mark.end_s
    if len(name) > MAX_NAME:
        problems.add(mark.where, f"The label {quoted(name)} is over {MAX_NAME} characters long. Shorten it.")
    if end_s is not None and end_s < mark.start_s:
        text = f"{quoted(name)} ends at {end_s:g} s, before it starts at {mark.start_s:g} s. Correct one of the times."
        problems.add(mark.where, text)
    return Mark(name, mark.start_s, None if end_s is None or end_s - mark.start_s < POINT_S else end_s, mark.where)


def _follows(mark: Mark, kept: list[Mark], problems: Problems) -> bool:
    """Whether it starts a new section. If it only says the last one again, the two are merged."""
    last = kept[-1]
    other = quoted(last.name) + (f" on line {last.where.line}" if last.where.line else "")
    if mark.start_s - last.start_s < POINT_S:
        if mark.name and last.name and mark.name != last.name:
            text = f"{quoted(mark.name)} and {other} both start at {mark.start_s:g} s. Remove or move one."
            problems.add(mark.where, text)
        kept[-1] = replace(last, name=last.name or mark.name, end_s=last.end_s or mark.end_s)
        return False
    if mark.end_s is not None and last.end_s is not None and mark.end_s <= last.end_s:
        problems.add(
            mark.where, f"{quoted(mark.name)} lies inside {other}. Remove one, or put them one after the other."
        )
        return False
    return True


def _names(marks: list[Mark]) -> list[str]:
    """ "chorus", "chorus" become "chorus 1", "chorus 2"; a mark with no name is "section" and its place in the take."""
    uses = Counter(mark.name for mark in marks)
    taken = {name for name, times in uses.items() if times == 1}
    numbers = {name: count(1) for name in uses}
    names = []
    for place, mark in enumerate(marks, 1):
        name = mark.name
        if not name or uses[name] > 1:
            tries = (f"{mark.name or UNNAMED} {n}" for n in (numbers[name] if name else count(place)))
            name = next(text for text in tries if text not in taken)
            taken.add(name)
        names.append(name)
    return names
