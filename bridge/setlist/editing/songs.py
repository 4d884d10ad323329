"""Edits of the list of songs, and of a song's takes, score and settings."""

from __future__ import annotations

from pathlib import Path

from bridge.errors import UserError
from bridge.setlist.editing.change import Spot
from bridge.setlist.editing.data import Data, Lines, Text, as_table
from bridge.setlist.editing.folder import LABELS, MIDI, RECORDINGS, SCORES, NotOurs
from bridge.setlist.editing.label_text import new_text
from bridge.setlist.editing.marking import proposed
from bridge.setlist.editing.names import checked_name, pick
from bridge.setlist.editing.outline import Outline
from bridge.setlist.labels.read import read_labels
from bridge.setlist.problems import Problems, quoted

SETTINGS = ("capo", "transpose", "bpm")
MAIN_PART = "score"  # the name that a song's only part gets when a second is added


def name_show(show: Outline, name: str) -> None:
    (show.top / "name").set(checked_name(name), "devices", "input", "pedal", "songs")


def add_song(show: Outline, name: str, file: str, marks: list[tuple[float, str]]) -> None:
    """Labels that lie beside the recording, or inside it, are used in place of `marks`."""
    recording, wanted = _existing(show, file, RECORDINGS), checked_name(name)
    names = {song.name.casefold() for song in show.songs}
    free = next(text for n in range(1, len(names) + 2) if (text := wanted + f" {n}" * (n > 1)).casefold() not in names)
    labels = own_labels(show, recording)
    if labels is None:
        labels = next(show.folder.free_names(recording.parent, recording.stem, ".txt"))
        show.change.write(labels, new_text(proposed(marks)))
    take = {"file": _path(show, recording, show.top)}
    if labels != recording:
        take["labels"] = _path(show, labels, show.top)
    show.top.text.append(("songs",), Lines(name=Text(free), takes=[take]))


def own_labels(show: Outline, recording: Path) -> Path | None:
    beside = [recording.with_suffix(suffix) for suffix in LABELS] + [recording] * (recording.suffix.lower() in MIDI)
    for path in beside:
        try:
            if path.is_file() and read_labels(real := show.folder.own(path, (*LABELS, *MIDI)), Problems()):
                return real
        except NotOurs:
            continue
    return None


def name_song(show: Outline, song: int, name: str) -> None:
    entry, wanted = show.song(song), checked_name(name)
    if any(other.name.casefold() == wanted.casefold() for other in show.songs if other is not entry):
        raise UserError(f"There is a song called {quoted(wanted)} already. Use another name.")
    entry.key("name").set(wanted, "takes")


def set_song(show: Outline, song: int, key: str, value: str) -> None:
    if key not in SETTINGS:
        raise UserError(f"A song has no setting {quoted(key)}.")
    spot = show.song(song).key(key)
    spot.set(value.strip(), "takes") if value.strip() else spot.remove()


def move_song(show: Outline, song: int, to: int) -> None:
    if pick(show.songs, song, "song") is not pick(show.songs, to, "place"):
        show.top.text.move(("songs",), song, to)


def remove_song(show: Outline, song: int) -> None:
    """Its recordings, its labels and its own file stay."""
    pick(show.songs, song, "song").entry.remove()


def add_take(show: Outline, song: int, file: str) -> None:
    takes = show.song(song).key("takes")
    takes.text.append(takes.route, {"file": _path(show, _existing(show, file, RECORDINGS), takes)})


def remove_take(show: Outline, song: int, take: int) -> None:
    takes = show.song(song).takes
    if len(takes) == 1:
        raise UserError("A song needs a take. Add another first, or remove the song.")
    pick(takes, take, "take").spot.remove()


def add_score(show: Outline, song: int, file: str) -> None:
    """An image after images is their next page. Any other file is another player's part."""
    score, path = show.song(song).key("score"), _existing(show, file, SCORES)
    typed = _path(show, path, score)
    if not score.data:
        score.set(typed, "standby", "sections")
    elif all(_is_image(spot.data) for spot in score.items()) and _is_image(typed):
        score.text.append(score.route, typed)
    else:
        if not as_table(score.data) or "file" in score.data:
            score.text.wrap(score.route, MAIN_PART)
        (score / next(n for n in (path.stem, f"{path.name} part") if n not in (*score.data, "file"))).set(typed)


def remove_score(show: Outline, song: int, part: str | None) -> None:
    score = show.song(song).key("score")
    parts = score.named()
    (parts[part] if part in parts and len(parts) > 1 else score).remove()


def _is_image(typed: Data) -> bool:
    return isinstance(typed, str) and typed.lower().endswith((".png", ".jpg", ".jpeg"))


def _existing(show: Outline, file: str, kinds: tuple[str, ...]) -> Path:
    if not (path := show.folder.own(file, kinds)).is_file():
        raise UserError(f"{quoted(path.name)} is no longer in the show's folder.")
    return path


def _path(show: Outline, file: Path, written_at: Spot) -> Text:
    return Text(show.folder.name_of(file, written_at.text.file.parent))
