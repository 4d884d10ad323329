"""Where each part of a show is written. It reads as far as it can, whatever mistakes the files have."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from bridge.errors import UserError, Where
from bridge.setlist.editing.change import Change, Spot
from bridge.setlist.editing.data import as_table, as_text
from bridge.setlist.editing.folder import LABELS, MIDI, RECORDINGS, YAML, NotOurs
from bridge.setlist.editing.yaml_text import YamlText
from bridge.setlist.files import tidy_name
from bridge.setlist.labels.marks import Mark, Marked, arrange
from bridge.setlist.labels.read import read_labels
from bridge.setlist.nodes import Scalar
from bridge.setlist.problems import Mistake, Problems, quoted
from bridge.setlist.values import Span


class TakeEntry:
    def __init__(self, change: Change, spot: Spot) -> None:
        self.spot = spot
        self.file: Path | None = None
        self.label_file: Path | None = None
        self.marked: Marked | None = None
        self.barred = ""  # why one of its files is left alone
        named = spot if isinstance(spot.data, str) else spot / "file"
        self.typed = as_text(named.data)
        self.file = self._find(change, named, RECORDINGS)
        labels = (spot / "labels").data
        if as_text(labels):
            self.label_file = self._find(change, spot / "labels", (*LABELS, *MIDI))
        elif not labels and self.file and self.file.suffix.lower() in MIDI:
            self.label_file = self.file
        with suppress(UserError, Mistake):
            if self.label_file:
                change.note(self.label_file)
                self.marked = read_labels(self.label_file, Problems())
            elif as_table(labels):
                self.marked = arrange([self._mark(name, as_text(time)) for name, time in labels.items()], Problems())
        unseen_markers = self.file is None and self.typed.lower().endswith(MIDI)
        self.is_bare = not labels and self.marked is None and not unseen_markers

    def _find(self, change: Change, named: Spot, kinds: tuple[str, ...]) -> Path | None:
        try:
            return change.find(named, kinds)
        except UserError as error:
            self.barred = str(error) if isinstance(error, NotOurs) else self.barred
            return None

    def _mark(self, name: str, time: str) -> Mark:
        file = self.spot.text.file
        return Mark(name, *Span().parse(Scalar(file, 1, time, True), name), Where(file))


class SongEntry:
    def __init__(self, change: Change, entry: Spot) -> None:
        self.entry = entry
        self.layers = [entry] if isinstance(entry.data, dict) else []  # the first that has a key decides
        self.barred = ""  # why its own file is not open
        named = entry if isinstance(entry.data, str) else entry / "from"
        if named.data is not None:
            try:
                self.layers.append(change.yaml(change.find(named, YAML)))
            except UserError as error:
                self.barred = error.problems[0].message
        self.layers = self.layers or [entry]
        self.name = tidy_name(as_text(self.key("name").data)) or Path(as_text(named.data)).stem
        self.takes = [TakeEntry(change, spot) for spot in self.key("takes").items()]
        self.takes.sort(key=lambda take: take.is_bare)  # as in the loader, the first with labels sets the sections

    def key(self, name: str) -> Spot:
        return next((layer / name for layer in self.layers if (layer / name).data is not None), self.layers[-1] / name)

    def written(self) -> dict[str, Spot]:
        """The entries under `sections`."""
        return {name: spot for layer in reversed(self.layers) for name, spot in (layer / "sections").named().items()}

    def sources(self) -> dict[str, str | None]:
        """Each section, and the entry that speaks for it: its own, or that of the name that it was numbered from."""
        return sources(self.takes[0].marked, self.written()) if self.takes else {}


def sources(marked: Marked | None, written: dict[str, Spot]) -> dict[str, str | None]:
    pairs = zip(marked.labels, marked.marks, strict=True) if marked else ()
    return {label.section: next((n for n in (label.section, mark.name) if n in written), None) for label, mark in pairs}


def actions_of(section: Spot) -> Spot:
    return section / "actions" if as_table(section.data) else section


class Outline:
    def __init__(self, change: Change) -> None:
        self.change, self.folder = change, change.folder
        try:
            self.top = change.yaml(self.folder.own(self.folder.setlist, YAML))
        except UserError:  # it is no text; the loader says so
            self.top = Spot(YamlText("", self.folder.setlist))
            self.top.text.broken = True
        self.devices = self.top / "devices"
        self.barred = ""  # why the rig file is not open
        self._stage = [self.top]
        if as_text(self.devices.data):
            try:
                self.devices = rig = change.yaml(change.find(self.devices, YAML))
            except UserError as error:
                self.barred = error.problems[0].message
            else:
                if as_table(rig.data).keys() & {"devices", "version"}:
                    self.devices = rig / "devices"
                    self._stage.append(rig)
        self.songs = [SongEntry(change, entry) for entry in (self.top / "songs").items()]

    def key(self, name: str) -> Spot:
        """Of those that may be in the rig file."""
        return next((layer / name for layer in self._stage if (layer / name).data is not None), self.top / name)

    def song(self, number: int) -> SongEntry:
        if not 0 <= number < len(self.songs):
            raise UserError("That song is no longer in the show.")
        if (song := self.songs[number]).barred:
            raise UserError(f"{quoted(song.name)} cannot be changed here. {song.barred}")
        return song

    def named_song(self, name: str) -> SongEntry:
        return self.song(next((n for n, song in enumerate(self.songs) if song.name == name), -1))

    def groups(self, song: SongEntry | None) -> Iterator[tuple[str, Spot]]:
        for layer in song.layers if song else self._stage:
            yield from (layer / "groups").named().items()

    def action_lists(self) -> Iterator[Spot]:
        for song in (None, *self.songs):
            yield from (spot for _, spot in self.groups(song))
            for layer in song.layers if song else self._stage:
                yield layer / ("standby" if song else "safe")
                yield from map(actions_of, (layer / "sections").named().values())
