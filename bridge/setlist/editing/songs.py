"""Edits of the list of songs, and of a song's takes, score and settings."""

from __future__ import annotations

from pathlib import Path

from bridge.errors import UserError
from bridge.setlist.editing.change import Spot
from bridge.setlist.editing.data import Data, Lines, Text, as_table, as_text
from bridge.setlist.editing.folder import LABELS, MIDI, RECORDINGS, SCORES, NotOurs, ShowFolder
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
    recording, wanted = show.folder.existing(file, RECORDINGS), checked_name(name)
    names = {song.name.casefold() for song in show.songs}
    free = next(text for n in range(1, len(names) + 2) if (text := wanted + f" {n}" * (n > 1)).casefold() not in names)
    labels = own_labels(show.folder, recording)
    if labels is None:
        labels = next(show.folder.free_names(recording.parent, recording.stem, ".txt"))
        show.change.write(labels, new_text(proposed(marks)))
    take = {"file": _path(show, recording, show.top)}
    if labels != recording:
        take["labels"] = _path(show, labels, show.top)
    show.top.text.append(("songs",), Lines(name=Text(free), takes=[take]))


def own_labels(folder: ShowFolder, recording: Path) -> Path | None:
    beside = [recording.with_suffix(suffix) for suffix in LABELS] + [recording] * (recording.suffix.lower() in MIDI)
    for path in beside:
        try:
            if path.is_file() and read_labels(real := folder.own(path, (*LABELS, *MIDI)), Problems()):
                return real
        except NotOurs:
            continue
    return None


def set_song(show: Outline, song: int, value: dict[str, Data]) -> list[Spot]:
    entry, name = show.song(song), checked_name(as_text(value.get("name")))
    if any(other.name.casefold() == name.casefold() for other in show.songs if other is not entry):
        raise UserError(f'"name" cannot be {quoted(name)}, which another song has. Use another.')
    entry.key("name").set(name, "takes")
    for key in SETTINGS:
        entry.key(key).set(value[key], "takes") if key in value else entry.key(key).remove()
    return [entry.key(key) for key in SETTINGS if key in value]


def move_song(show: Outline, song: int, to: int) -> None:
    if pick(show.songs, song, "song") is not pick(show.songs, to, "place"):
        show.top.text.move(("songs",), song, to)


def remove_song(show: Outline, song: int) -> None:
    """Its recordings, its labels and its own file stay."""
    pick(show.songs, song, "song").entry.remove()


def add_take(show: Outline, song: str, file: str) -> None:
    """By the song's name, as the order may have changed while the take was played."""
    takes = show.named_song(song).key("takes")
    takes.text.append(takes.route, {"file": _path(show, show.folder.existing(file, RECORDINGS), takes)})


def remove_take(show: Outline, song: int, take: int) -> None:
    takes = show.song(song).takes
    gone = pick(takes, take, "take")
    if len(takes) == 1:
        raise UserError("A song needs a take. Add another first, or remove the song.")
    if take == 0 and gone.marked and takes[1].is_bare:
        raise UserError("The other takes get their sections from this one. Remove those first, or remove the song.")
    gone.spot.remove()


def add_score(show: Outline, song: str, file: str) -> None:
    """An image after images is their next page. Any other file is another player's part."""
    score, path = show.named_song(song).key("score"), show.folder.existing(file, SCORES)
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


def _path(show: Outline, file: Path, written_at: Spot) -> Text:
    return Text(show.folder.name_of(file, written_at.text.file.parent))
