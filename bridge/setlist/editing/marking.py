"""Moving, adding, naming and removing the marks of a take."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, pairwise, zip_longest

from bridge.errors import UserError
from bridge.setlist.editing.label_text import DECIMALS, Wanted
from bridge.setlist.editing.names import checked_name, pick
from bridge.setlist.editing.outline import Outline, TakeEntry
from bridge.setlist.editing.relabel import relabel
from bridge.setlist.labels.marks import POINT_S, UNNAMED, Mark
from bridge.setlist.limits import MAX_TAKE_S
from bridge.setlist.problems import quoted

SHORTEST_S = 0.25  # of a section: a nearer mark is a slip, or a foot that bounced
SAME_PLACE_S = 1.5  # a proposed or tapped start this near an old one is that section still


def add_mark(show: Outline, song: int, take: int, time: float) -> None:
    marks = _marks(_take(show, song, take))
    taken = {mark.name for mark in marks} | show.song(song).written().keys() | show.song(song).sources().keys()
    place = sum(mark.start_s < time for mark in marks) + 1
    name = next(text for n in count(place) if (text := f"{UNNAMED} {n}") not in taken)
    _save(show, song, take, [*marks, Wanted(name, _clear_of(marks, time))])


def tap_mark(show: Outline, song: int, take: int, time: float) -> None:
    """A tap near a section's start corrects it, and one elsewhere starts a new section."""
    marked = _take(show, song, take).marked
    near = min(marked.labels if marked else (), key=lambda label: abs(label.start_s - time), default=None)
    if near and abs(near.start_s - time) <= SAME_PLACE_S:
        move_mark(show, song, take, near.section, time)
    else:
        add_mark(show, song, take, time)


def move_mark(show: Outline, song: int, take: int, section: str, time: float) -> None:
    marks, n = _find(_take(show, song, take), section)
    low = marks[n - 1].start_s + SHORTEST_S if n else 0.0
    high = min(marks[n + 1].start_s if n + 1 < len(marks) else MAX_TAKE_S, marks[n].end_s or MAX_TAKE_S) - SHORTEST_S
    marks[n] = replace(marks[n], start_s=round(max(low, min(time, high)), DECIMALS))
    _save(show, song, take, marks)


def name_mark(show: Outline, song: int, take: int, section: str, name: str) -> None:
    marks, n = _find(_take(show, song, take), section)
    marks[n] = replace(marks[n], name=checked_name(name))
    _save(show, song, take, marks)


def remove_mark(show: Outline, song: int, take: int, section: str) -> None:
    marks, n = _find(_take(show, song, take), section)
    if len(marks) == 1:
        raise UserError("A song needs at least one section. Move or rename this one.")
    _save(show, song, take, marks[:n] + marks[n + 1 :])


def clear_marks(show: Outline, song: int, take: int) -> None:
    """All but the first."""
    _save(show, song, take, _marks(_take(show, song, take))[:1])


def set_marks(show: Outline, song: int, marks: list[tuple[float, str]], afresh: bool, offered: Sequence[str]) -> None:
    """Of its first take. A section near an old one keeps that one's actions, and any name that the player gave.

    `offered` are the names of the last proposal. Unless `afresh`, no start moves, and no section with actions goes.
    """
    entry, take = show.song(song), _take(show, song, 0)
    left, sources = _marks(take), entry.sources()
    cued = [mark for mark, source in zip(left, sources.values(), strict=True) if source]
    renaming = not entry.written() and [mark.name for mark in left] == list(offered)
    taken = set() if renaming else {mark.name for mark in left} | {*sources, *entry.written()}
    wanted = []
    for mark in proposed(marks):
        near = min(left, key=lambda old: abs(old.start_s - mark.start_s), default=None)
        if near and abs(near.start_s - mark.start_s) <= SAME_PLACE_S:
            left.remove(near)
            start_s = mark.start_s if afresh else near.start_s
            wanted.append(replace(near, name=mark.name if renaming else near.name, start_s=start_s))
        else:
            free = (f"{UNNAMED} {n}" for n in count(len(wanted) + 1) if f"{UNNAMED} {n}" not in taken)
            wanted.append(replace(mark, name=next(free) if mark.name in taken else mark.name))
            taken.add(wanted[-1].name)
    _save(show, song, 0, wanted + [mark for mark in left if mark in cued and not afresh])


def proposed(marks: Sequence[tuple[float, str]]) -> list[Wanted]:
    wanted: list[Wanted] = []
    for time, name in sorted(marks):
        wanted.append(Wanted(checked_name(name), _clear_of(wanted, time)))
    return wanted or [Wanted(f"{UNNAMED} 1", 0.0)]


def _clear_of(marks: Sequence[Wanted], time: float) -> float:
    if not 0 <= time <= MAX_TAKE_S:
        raise UserError("That time is outside the take.")
    if any(abs(mark.start_s - time) < SHORTEST_S for mark in marks):
        raise UserError("A section starts there already. Move to where the next one starts, and mark that.")
    return round(time, DECIMALS)


def _take(show: Outline, song: int, take: int) -> TakeEntry:
    return pick(show.song(song).takes, take, "take")


def _marks(take: TakeEntry) -> list[Wanted]:
    return [Wanted(mark.name, mark.start_s, mark.end_s, mark) for mark in take.marked.marks] if take.marked else []


def _find(take: TakeEntry, section: str) -> tuple[list[Wanted], int]:
    names = [label.section for label in take.marked.labels] if take.marked else []
    if section not in names:
        raise UserError(f"This take no longer has a section {quoted(section)}.")
    return _marks(take), names.index(section)


def _save(show: Outline, song: int, take: int, marks: list[Wanted]) -> None:
    entry = _take(show, song, take)
    marks.sort(key=lambda mark: mark.start_s)
    relabel(show, show.song(song), entry, _with_ends(entry.marked.marks if entry.marked else (), marks))


def _with_ends(old: Sequence[Mark], marks: list[Wanted]) -> list[Wanted]:
    """Regions that touched go on touching. An end before a gap, and the last end, stay where they were."""
    starts = [mark.start_s for mark in marks]
    kept = {(a.start_s, b.start_s) for a, b in pairwise(old)}
    stops = [a.end_s for a, b in zip_longest(old, old[1:]) if a.end_s and (b is None or a.end_s < b.start_s - POINT_S)]
    model, ended = old[0] if old else None, []
    for mark, next_s in zip_longest(marks, starts[1:]):
        model = mark.was or model
        if model and model.end_s is not None and not (mark.was and (mark.start_s, next_s) in kept):
            inside = [stop for stop in stops if mark.start_s + POINT_S < stop <= (next_s or MAX_TAKE_S)]
            mark = replace(mark, end_s=max(inside, default=next_s))
        ended.append(mark)
    return ended
