"""From the words of a go-to to a place in the setlist."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Sequence

from bridge.errors import UserError
from bridge.setlist.model import Setlist
from bridge.show.snapshot import Place


def find_place(setlist: Setlist, words: Sequence[str]) -> Place:
    """Exact names win. Otherwise case and spacing do not count, because Pd splits a name at each space."""
    for number, song in enumerate(setlist.songs):
        names = [section.name for section in song.sections]
        if song.name == words[0] and (len(words) == 1 or (len(words) == 2 and words[1] in names)):
            return number, names.index(words[1]) if len(words) == 2 else None
    wanted = _loose("".join(words))
    places: list[Place] = []
    for number, song in enumerate(setlist.songs):
        name = _loose(song.name)
        if wanted == name:
            places.append((number, None))
        elif wanted.startswith(name):
            places += [(number, i) for i, section in enumerate(song.sections) if name + _loose(section.name) == wanted]
    if len(places) == 1:
        return places[0]
    if places:
        raise UserError(f'"{" ".join(words)}" fits more than one place. Send the exact names of song and section.')
    raise UserError(_why_not(setlist, words))


def _loose(name: str) -> str:
    return re.sub(r"[\s_\\-]", "", unicodedata.normalize("NFKC", name).casefold())


def _why_not(setlist: Setlist, words: Sequence[str]) -> str:
    songs = {_loose(song.name): song for song in reversed(setlist.songs)}
    for cut in range(len(words) - 1, 0, -1):
        if song := songs.get(_loose("".join(words[:cut]))):
            section = " ".join(words[cut:])
            return f'"{song.name}" has no section "{section}".{_hint(section, [s.name for s in song.sections])}'
    return f'The setlist has no song "{words[0]}".{_hint(words[0], [song.name for song in setlist.songs])}'


def _hint(name: str, names: list[str]) -> str:
    close = difflib.get_close_matches(name, names, n=1)
    return f' Did you mean "{close[0]}"?' if close else ""
