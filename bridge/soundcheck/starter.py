"""A first setlist, with comments, for the takes in a folder."""

from __future__ import annotations

import json
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from bridge.errors import Problem, UserError, Where
from bridge.setlist.files import tidy_name
from bridge.setlist.json_schema import json_schema
from bridge.setlist.limits import MAX_NAME, MAX_TAKES
from bridge.soundcheck.folder import Found, FoundTake, find_takes

SCHEMA = "stagebridge.schema.json"
WHOLE_SONG = "song"  # the one section of a take that has no labels yet
_PLAIN = re.compile(r"[^\W\d_][\w ./()'-]*(?<! )")
_YAML_WORDS = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"}

_STAGE = """\
# yaml-language-server: $schema={schema}
# After each edit, run: stagebridge check {file}
# A line that starts with # does nothing. To use one, remove the # and the space after it.
version: 1
name: {name}

# Your gear, under names of your choice. `stagebridge ports` lists the MIDI ports,
# and `stagebridge gear` the models and their words. In place of 127.0.0.1, write the gear's own address.
devices:
  # amp: {{model: helix, midi: Helix}}
  # mixer: {{model: x32, osc: 127.0.0.1, names: {{vocal: 1, guitar: 2}}}}
  # lights:
  #   artnet: 127.0.0.1
  #   fixtures:
  #     wash: {{address: 1, channels: [dimmer, red, green, blue]}}

# The instrument to follow. Add part of an interface's name to choose it, as in {{device: Scarlett, channel: 1}}.
input: {{channel: 1}}

# The pedal that pauses the cues. `stagebridge learn` finds this line for yours. The space bar works too.
# pedal: {{midi: FS-6, cc: 80}}

# In the order of the show. Under each section, list what the gear should do there.
songs:
"""
_STANDBY = ["    # standby:  # sent before the song's first note", "    #   - amp: {preset: 12B}"]
_ACTIONS = [
    "        # - amp: {snapshot: 2}",
    "        # - mixer: {levels: {guitar: -6}, fade: 1s}",
    "        # - lights: {set: {wash: amber}, fade: 2s}",
]


@dataclass(frozen=True)
class Starter:
    found: Found
    notes: list[Problem]  # all that is left for the user to do


def write_starter(folder: Path, name: str) -> Starter:
    """Writes the setlist `name` in `folder`, and the schema beside it. Neither replaces a file."""
    if not folder.is_dir():
        raise UserError(Problem("This is not a folder. Name the folder that holds your recordings.", Where(folder)))
    target = folder / name
    if os.path.lexists(target):
        fix = "Edit it, or write another beside it, as in --name second.yaml."
        raise UserError(Problem(f"This file exists already, and init replaces none. {fix}", Where(target)))
    found = find_takes(folder)
    if not found.songs:
        text = (
            "There is no take here. Record each song as WAV, AIFF, FLAC, Ogg, MP3 or MIDI, and put it in this folder."
        )
        raise UserError(*found.notes, Problem(text, Where(folder)))
    _create(target, _setlist_text(folder, name, found))
    with suppress(UserError):  # one is there already, or the disk is full: the setlist works without it
        _create(folder / SCHEMA, schema_text() + "\n")
    unlabelled = [_advice(take, takes) for takes in found.songs.values() for take in takes if not take.sections]
    return Starter(found, found.notes + unlabelled)


def schema_text() -> str:
    return json.dumps(json_schema(), indent=2)


def yaml_text(text: str) -> str:
    """Bare where no YAML reader could take it for anything else, and otherwise in quotes."""
    if _PLAIN.fullmatch(text) and text.lower() not in _YAML_WORDS:
        return text
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in escaped) + '"'


def _setlist_text(folder: Path, name: str, found: Found) -> str:
    show = tidy_name(folder.resolve().name.encode(errors="replace").decode())[:MAX_NAME] or "Show"
    text = _STAGE.format(schema=SCHEMA, file=yaml_text(name), name=yaml_text(show))
    songs = [_song(title, takes, folder, examples=n == 0) for n, (title, takes) in enumerate(found.songs.items())]
    return text + "\n".join("\n".join(lines) + "\n" for lines in songs)


def _song(title: str, takes: list[FoundTake], folder: Path, examples: bool) -> list[str]:
    def path(file: Path) -> str:
        relative = file.relative_to(folder).as_posix()
        return yaml_text(f"./{relative}" if relative.startswith(("~", " ")) else relative)

    lines = [f"  - name: {yaml_text(title)}", "    takes:"]
    for take in takes:
        wished = f"{{file: {path(take.file)}, labels: {path(take.file.with_suffix('.txt'))}}}"
        if take.labels == take.file:
            lines.append(f"      - {{file: {path(take.file)}}}  # its markers are its labels")
        elif take.labels:
            lines.append(f"      - {{file: {path(take.file)}, labels: {path(take.labels)}}}")
        elif take is takes[0]:
            lines += [
                "      # No labels yet, so the whole song is one section. Type more times, as in `chorus: 0:32`,",
                f"      # or make a label file (`stagebridge sections` proposes one) and write: {wished}",
                f"      - {{file: {path(take.file)}, labels: {{{WHOLE_SONG}: 0:00}}}}",
            ]
        else:
            line = f"- {{file: {path(take.file)}}}  # gets its labels from the first take"
            lines.append(f"      {line}" if _is_carried_to(take, takes) else f"      # {line}")
    lines += [*(_STANDBY if examples else []), "    sections:"]
    for number, section in enumerate(takes[0].sections):
        lines += [f"      {yaml_text(section)}:", *(_ACTIONS if examples and number == 0 else [])]
    return lines


def _is_carried_to(take: FoundTake, takes: list[FoundTake]) -> bool:
    return bool(takes[0].sections) and take not in takes[MAX_TAKES:]


def _advice(take: FoundTake, takes: list[FoundTake]) -> Problem:
    first = takes[0].file.name
    if _is_carried_to(take, takes):
        text = f'it gets them from "{first}". `stagebridge check` says how that went.'
    elif takes[0].sections:
        text = f"it is left out: a song has at most {MAX_TAKES} takes."
    elif take is not takes[0]:
        text = f'it is left out until "{first}" has some. Then remove the # before it in the setlist.'
    else:
        labels = take.file.with_suffix(".txt")
        text = (
            f'the whole song is one section for now. `stagebridge sections "{take.file}"` proposes some '
            "to correct. Or in Audacity, press Ctrl+B at the start of each section, type its name, and export the "
            f'labels as "{labels.name}". Then follow the comment by this take in the setlist.'
        )
    return Problem(f"This take has no labels, so {text}", Where(take.file))


def _create(path: Path, text: str) -> None:
    try:
        file = path.open("x", encoding="utf-8")
        try:
            with file:
                file.write(text)
        except OSError:
            path.unlink()  # half a file would be refused as existing, next time
            raise
    except OSError as error:
        fix = "Check the folder's permissions, and that the disk is not full."
        raise UserError(Problem(f"This file cannot be written ({error.strerror}). {fix}", Where(path))) from None
