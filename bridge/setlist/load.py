"""A setlist file, read and checked."""

from __future__ import annotations

from pathlib import Path

import yaml

from bridge.errors import Where
from bridge.setlist.model import Label, Section, Setlist, Song, Take


def load_setlist(path: Path) -> Setlist:
    data = yaml.safe_load(path.read_text())
    songs = []
    for song in data["songs"]:
        takes = []
        for take in song["takes"]:
            rows = [line.split("\t") for line in (path.parent / take["labels"]).read_text().splitlines()]
            labels = tuple(Label(name, float(a), float(b)) for a, b, name in rows)
            takes.append(Take(path.parent / take["file"], labels, Where(path)))
        songs.append(Song(str(song["name"]), tuple(takes), tuple(Section(x.section) for x in takes[0].labels)))
    return Setlist(data.get("name", path.stem), path, tuple(songs))
