"""Names for the parts of a form, as if it were a song's."""

from __future__ import annotations

from collections import Counter
from itertools import groupby, pairwise

from bridge.listen.sections.form import Part

_SHORT = 0.8  # of the same music elsewhere, or of the usual part
_THEMES = {3: ("verse", "pre-chorus", "chorus"), 4: ("verse", "pre-chorus", "chorus", "tag")}


def name_parts(parts: list[Part]) -> list[str]:
    """No two are the same. Of the musics that come again, the first is the verse and leads to the chorus."""
    if len(parts) == 1:
        return ["song"]
    ends = {place: word for place, word in ((0, "intro"), (len(parts) - 1, "outro")) if _stands_apart(parts, place)}
    words = _words([part.music for place, part in enumerate(parts) if place not in ends])
    plain = [ends.get(place) or words[part.music] for place, part in enumerate(parts)]
    return [f"{word} {plain[: n + 1].count(word)}" if plain.count(word) > 1 else word for n, word in enumerate(plain)]


def _stands_apart(parts: list[Part], place: int) -> bool:
    part, inner = parts[place], parts[1:-1]
    if not inner:
        return False
    if parts[0].music != parts[-1].music and all(other.music != part.music for other in inner):
        return True
    sizes = [len(other) for other in inner if other.music == part.music] or [max(map(len, inner))]
    return len(part) < _SHORT * min(sizes)


def _words(musics: list[int]) -> dict[int, str]:
    uses = Counter(music for music, _ in groupby(musics))
    themes = [music for music in uses if uses[music] > 1 or music == musics[0]]
    if len(themes) == 2 and uses[themes[0]] > uses[themes[1]] and (themes[0], themes[0]) not in pairwise(musics):
        themes.reverse()  # the song starts on its chorus
    words = dict(zip(themes, _THEMES.get(min(len(themes), 4), ("verse", "chorus")), strict=False))
    spare = ["bridge", "interlude"] if max(uses.values()) > 1 else ["chorus", "bridge", "interlude"]
    for number, music in enumerate([music for music in uses if music not in words]):
        words[music] = spare[number] if number < len(spare) else f"part {_letters(number - len(spare))}"
    return words


def _letters(number: int) -> str:
    return (_letters(number // 26 - 1) if number >= 26 else "") + chr(ord("A") + number % 26)
