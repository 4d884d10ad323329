"""The takes in a folder, each with its label file: told apart by content, and paired by name."""

from __future__ import annotations

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from bridge.errors import Problem, UserError, Where
from bridge.setlist.files import tidy_name
from bridge.setlist.labels.midi import MAGIC
from bridge.setlist.labels.read import read_labels
from bridge.setlist.limits import MAX_NAME, MAX_TAKES
from bridge.setlist.problems import Problems

MAX_FILES = 20_000  # more is a home folder or a music library, given by mistake
DEPTH = 2  # of folders inside the folder: enough for takes/harbour/
_AUDIO = re.compile(rb"RIFF....WAVE|RF64|FORM....AIF|fLaC|OggS|ID3|caff|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]", re.DOTALL)
_AUDIO_NAMES = (".wav", ".aif", ".aiff", ".flac", ".ogg", ".mp3")
_LABEL_NAMES = (".txt", ".csv", ".tsv", ".lab")
_LABEL_WORDS = re.compile(r"[\W_]*(labels?|markers?|marks|regions?|sections)")
_TAKE_NUMBER = re.compile(r"[\s_.(-]+take[\s_-]*(\d+)\)?$", re.IGNORECASE)
_OCCASION = re.compile(r"([\s_.(-]+(live|gig|show|rehearsal|demo|\d+)\)?)+$", re.IGNORECASE)
_TRACK_NUMBER = re.compile(r"0\d[\s_.-]+(?=\S)|\d{1,2}(\s*[_.-])+\s*(?=[^\W\d])")


@dataclass(frozen=True)
class FoundTake:
    file: Path
    labels: Path | None  # the file itself, for a MIDI file with markers
    sections: tuple[str, ...] = ()  # empty without labels


@dataclass
class Found:
    songs: dict[str, list[FoundTake]] = field(default_factory=dict)  # in the order of the files' names
    notes: list[Problem] = field(default_factory=list)  # what was left out, and what to do about it


def find_takes(folder: Path) -> Found:
    found = Found()
    audio, labels = _sort_files(folder, found.notes)
    pairs = _pair(audio, list(labels))
    # A MIDI file that lends its markers to no recording is a take itself.
    midi = [path for path in labels if path not in pairs.values() and _head(path).startswith(MAGIC)]
    pairs |= _pair(midi, [path for path in labels if labels[path] and path not in {*midi, *pairs.values()}])
    takes = []
    for file in sorted(audio + midi, key=_natural):
        marks = pairs.get(file, file)
        sections = labels.get(marks, ())
        takes.append(FoundTake(file, marks if sections else None, sections))
    _group(takes, found)
    for path, sections in labels.items():
        if sections and path not in {*pairs.values(), *midi}:
            text = "These labels fit no recording, or a recording that has others. Give them their take's name."
            found.notes.append(Problem(text, Where(path)))
    for marks in dict.fromkeys(pairs.values()):
        if not labels[marks] and not _head(marks).startswith(MAGIC):
            found.notes += _read(marks)[1]
    return found


def _sort_files(folder: Path, notes: list[Problem]) -> tuple[list[Path], dict[Path, tuple[str, ...]]]:
    """The recordings, and the sections in each file that is, or should have been, labels."""
    audio, labels = [], {}
    for path in _files(folder):
        head, suffix = _head(path), path.suffix.lower()
        if any(unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") for c in str(path.relative_to(folder))):
            notes.append(Problem("This name has a character that a setlist cannot hold. Rename it.", Where(path)))
        elif _AUDIO.match(head):
            audio.append(path)
        elif head[4:8] == b"ftyp" or suffix in _AUDIO_NAMES:
            text = "stagebridge cannot read this recording. Open it in Audacity, and export it as WAV."
            notes.append(Problem(text, Where(path)))
        elif (sections := _read(path)[0]) or head.startswith(MAGIC) or suffix in _LABEL_NAMES:
            labels[path] = sections
    return audio, dict(sorted(labels.items(), key=lambda item: not item[1]))  # sound labels are paired first


def _files(folder: Path) -> Iterator[Path]:
    seen = 0
    for parent, folders, names in os.walk(folder):
        deeper = len(Path(parent).relative_to(folder).parts) < DEPTH
        folders[:] = sorted(name for name in folders if deeper and not name.startswith("."))
        if (seen := seen + len(names)) > MAX_FILES:
            text = f"There are over {MAX_FILES:,} files here. Put the takes in a folder of their own."
            raise UserError(Problem(text, Where(folder)))
        paths = (Path(parent, name) for name in sorted(names) if not name.startswith("."))
        yield from filter(os.path.isfile, paths)


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(16)
    except OSError:
        return b""


def _read(path: Path) -> tuple[tuple[str, ...], tuple[Problem, ...]]:
    problems = Problems()
    try:
        marked = read_labels(path, problems)
        problems.raise_if_any()
    except UserError as error:
        return (), error.problems
    return tuple(label.section for label in marked.labels) if marked else (), ()


def _pair(takes: list[Path], labels: list[Path]) -> dict[Path, Path]:
    """A label file beside its take comes first. One in another folder counts if only one take has that name."""
    by_name: dict[str, list[Path]] = {}
    for take in takes:
        by_name.setdefault(_key(take.stem), []).append(take)
    pairs: dict[Path, Path] = {}
    for beside in (True, False):
        for path in labels:
            stem = path.stem.casefold()
            stem = Path(stem).stem if stem.endswith(_AUDIO_NAMES) else stem
            named = by_name.get(_key(stem)) or by_name.get(_key(_LABEL_WORDS.sub("", stem)), [])
            if beside:
                pairs |= {take: path for take in named if take.parent == path.parent and take not in pairs}
            elif len(named) == 1 and path not in pairs.values():
                pairs.setdefault(named[0], path)
    return pairs


def _group(takes: list[FoundTake], found: Found) -> None:
    """A second take, such as "Harbour take 2", joins its song if it has no labels, or if they allow that."""
    titles: dict[str, str] = {}
    for take in sorted(takes, key=lambda take: (not take.sections, _take_number(take.file))):
        title = _title(_TAKE_NUMBER.sub("", take.file.stem))
        if not take.sections and title.casefold() not in titles:  # "Harbour live" may need the labels of "Harbour"
            song = found.songs.get(other := titles.get(_OCCASION.sub("", title).casefold(), ""))
            title = other if song and song[0].sections else title
        first = found.songs.get(title := titles.setdefault(title.casefold(), title), [])
        if first and take.sections and (len(first) >= MAX_TAKES or not _fits(take.sections, first[0].sections)):
            text = f'Its labels do not fit those of "{first[0].file.name}", so it is listed as a song of its own.'
            found.notes.append(Problem(text, Where(take.file)))
            title = next(name for n in range(2, len(takes) + 2) if (name := f"{title} ({n})").casefold() not in titles)
            titles[title.casefold()] = title
        found.songs.setdefault(title, []).append(take)
    found.songs = dict(sorted(found.songs.items(), key=lambda song: _natural(song[1][0].file)))


def _take_number(file: Path) -> int:
    return int(found[1]) if (found := _TAKE_NUMBER.search(file.stem)) else 0


def _fits(later: tuple[str, ...], first: tuple[str, ...]) -> bool:
    """A later take may leave sections out. But with two choruses of three, nobody knows which is which."""
    had, has = (Counter(name.rstrip("0123456789") for name in names) for names in (first, later))
    return set(later) <= set(first) and all(times in (1, had[name]) for name, times in has.items())


def _title(stem: str) -> str:
    name = stem[number.end() :] if (number := _TRACK_NUMBER.match(stem)) else stem
    name = tidy_name(name if " " in name else re.sub("[_-]", " ", name))[: MAX_NAME - 10].strip() or "Song"
    return name[0].upper() + name[1:] if name.islower() else name


def _key(stem: str) -> str:
    plain = unicodedata.normalize("NFC", stem).casefold()
    return re.sub(r"[\s_.,()-]", "", plain) or plain


def _natural(path: Path) -> list[tuple[int, str]]:
    """So that "2 Harbour" comes before "10 Night Train"."""
    parts = re.split(r"(\d+)", str(path.with_suffix("")).casefold())
    return [(int(part), "") if part.isdecimal() else (-1, part) for part in parts]
