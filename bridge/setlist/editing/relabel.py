"""Gives a take other marks, and carries the sections' new names through everything that uses them."""

from __future__ import annotations

import secrets
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from bridge.errors import UserError, Where
from bridge.setlist.editing import label_text
from bridge.setlist.editing.change import Spot
from bridge.setlist.editing.data import Bare, Lines, as_table, as_text
from bridge.setlist.editing.folder import LABELS
from bridge.setlist.editing.label_text import Wanted, time_like
from bridge.setlist.editing.outline import Outline, SongEntry, TakeEntry, sources
from bridge.setlist.labels.marks import Mark, Marked, arrange
from bridge.setlist.problems import Problems, quoted

Fates = dict[str, tuple[str, str]]  # for each section that stays: its new name, and the name that this is numbered from


def relabel(show: Outline, song: SongEntry, take: TakeEntry, marks: list[Wanted]) -> None:
    old = take.marked
    new = _write(show, song, take, marks)
    if take is not song.takes[0] or old is None:
        return
    sections = {id(mark): label.section for mark, label in zip(old.marks, old.labels, strict=True)}
    fates = {
        sections[id(mark.was)]: (label.section, named.name)
        for mark, label, named in zip(marks, new.labels, new.marks, strict=True)
        if mark.was
    }
    tables = [layer / "sections" for layer in song.layers]
    _carry(tables, old, fates)
    score = song.key("score")
    for part in [score, *score.named().values()]:
        _carry([part / "turns"], old, fates)
    for later in song.takes[1:]:
        if later.marked and (later.label_file is None or later.label_file != take.label_file):
            _follow(show, song, later, later.marked, new, fates)


def _write(show: Outline, song: SongEntry, take: TakeEntry, marks: list[Wanted]) -> Marked:
    problems = Problems()
    marked = arrange([Mark(mark.name, mark.start_s, mark.end_s, Where(show.folder.root)) for mark in marks], problems)
    if marked is None or len(marked.labels) != len(marks):
        raise UserError("These marks do not make sections: two are at one place, or there are too many.")
    file, change = take.label_file, show.change
    shared = any(t.label_file == file for other in show.songs if other is not song for t in other.takes)
    if take.marked and file is None:
        _write_inline(take.spot / "labels", marks, [label.section for label in marked.labels])
        pairs = zip(marked.marks, marked.labels, strict=True)
        return Marked(marked.labels, tuple(replace(mark, name=label.section) for mark, label in pairs))
    if take.marked and file and file.suffix.lower() in LABELS and not shared:
        change.write(file, label_text.rewrite(change.text(file), take.marked.marks, marks, file))
    elif take.file is None:
        raise UserError(take.barred or "This take's recording is missing. Put it back, or remove the take.")
    else:  # a MIDI file, another song's labels and labels with a mistake are all left as they are
        file = next(p for p in show.folder.free_names(take.file.parent, take.file.stem, ".txt") if p not in change.read)
        change.write(file, label_text.new_text(marks))
        if isinstance(take.spot.data, str):
            take.spot.text.wrap(take.spot.route, "file")
        (take.spot / "labels").set(show.folder.name_of(file, take.spot.text.file.parent))
    return marked


def _write_inline(table: Spot, marks: Sequence[Wanted], names: list[str]) -> None:
    written = table.named()
    model = as_text(next(iter(written.values())).data).partition("-")[0].strip()
    renames = {mark.was.name: name for mark, name in zip(marks, names, strict=True) if mark.was}
    for n, (mark, name) in enumerate(zip(marks, names, strict=True)):
        was = mark.was
        if was is None or (was.start_s, was.end_s) != (mark.start_s, mark.end_s):
            like = as_text(written[was.name].data).partition("-")[0].strip() if was else model
            times = " - ".join(time_like(like, time) for time in (mark.start_s, mark.end_s) if time is not None)
            spot = written[was.name] if was else table / f"new {secrets.token_hex(4)}"
            spot.set(Bare(times), *(later.was.name for later in marks[n:] if later.was))
            renames[was.name if was else str(spot.route[-1])] = name
    _rename_all(table, {name: renames.get(name) for name in table.named()})


def _carry(tables: list[Spot], old: Marked, fates: Fates) -> None:
    """Every section that stays keeps what these tables say of it."""
    written = {name: spot for table in reversed(tables) for name, spot in table.named().items()}
    heirs: dict[str, list[str]] = {}  # for each entry, the names that it must now stand under
    for section, source in sources(old, written).items():
        if source is not None:
            names = heirs.setdefault(source, [])
            if section in fates:
                names.append(source if source in fates[section] else fates[section][0])
    # An entry that each numbered section overrides has no heir, and is a mistake once no label has its name.
    for name in written.keys() & {mark.name for mark in old.marks} - {n for pair in fates.values() for n in pair}:
        heirs.setdefault(name, [])
    for source, names in heirs.items():
        names.sort(key=lambda name: name != source)
        if strays := [name for name in names if name in written and name not in heirs]:
            raise UserError(
                f"This song has actions for {quoted(strays[0])} already. Remove those, or use another name."
            )
    for table in tables:
        here = {name: spot.data for name, spot in table.named().items() if name in heirs}
        _rename_all(table, {name: next(iter(heirs[name]), None) for name in here})
        for name, data in here.items():
            for heir in heirs[name][1:]:
                (table / heir).set(Lines(data) if as_table(data) else data)


def _rename_all(table: Spot, renames: dict[str, str | None]) -> None:
    """None removes an entry. Names may change places, so each goes by way of one that nothing has."""
    written = table.named()
    moving = {f"moving {secrets.token_hex(4)}": pair for pair in renames.items() if pair[0] != pair[1]}
    for passing, (name, new) in moving.items():
        written[name].remove() if new is None else table.text.rename(written[name].route, passing)
    for passing, (_, new) in moving.items():
        if new is not None:
            table.text.rename((*table.route, passing), new)


def _follow(show: Outline, song: SongEntry, take: TakeEntry, own: Marked, first: Marked, fates: Fates) -> None:
    """A later take's labels follow the first's, with their numbers written out."""
    known = [label.section in fates for label in own.labels]
    had, has = (Counter(mark.name for mark in marked.marks) for marked in (first, own))
    unchanged = all(known) and all(fates[label.section][0] == label.section for label in own.labels)
    if unchanged and all(had[name] in (0, times) for name, times in has.items()):
        return
    gone = {label.section for label in song.takes[0].marked.labels} - fates.keys() if song.takes[0].marked else set()
    marks = [
        Wanted(fates.get(label.section, (label.section,))[0], mark.start_s, mark.end_s, mark)
        for mark, label in zip(own.marks, own.labels, strict=True)
        if label.section not in gone
    ]
    if marks:
        _write(show, song, take, marks)
    else:
        (take.spot / "labels").remove()
