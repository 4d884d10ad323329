"""A text of lyrics, cut into pages, and its headings matched with a song's sections."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass

MAX_HEADING = 80  # characters; a longer line is words, and is kept from the patterns
_BREAK = re.compile(r"\s*(?:[-=_*\N{EM DASH}]\s*){3,}")
_MARKED = re.compile(r"\[([^\[\]]+)\]:?|#+\s*(.+?)[\s#]*")
_CHORD = re.compile(r"[A-G][#b]?(?:m|maj|min|dim|aug|sus|add|[\d+#b])*(?:/[A-G][#b]?)?")
_TIMES = re.compile(r"[\s(]+(?:[x\N{MULTIPLICATION SIGN}] ?\d+|\d+ ?[x\N{MULTIPLICATION SIGN}])\)?$")
_USUAL = {"intro", "verse", "prechorus", "chorus", "refrain", "bridge", "solo", "interlude", "outro", "ending", "coda"}


@dataclass(frozen=True)
class Line:
    text: str  # empty between stanzas
    heading: bool = False


Words = tuple[Line, ...]  # one page
_GAP = Line("")


def lyric_pages(text: str, sections: Collection[str]) -> list[Words]:
    """Cut at lines of ---; without those, at the headings; without those, at the blank lines."""
    families = {_split(_key(section))[0] for section in sections} - {""} | _USUAL
    sheets: list[list[Line]] = [[]]
    text = text.replace("\f", "\n\n---\n").replace("\N{NO-BREAK SPACE}", " ")  # or a pasted line could not wrap
    typed = _single_spaced([line.rstrip() for line in text.split("\n")])
    for before, line in zip(["", *typed], typed, strict=False):
        if not _BREAK.fullmatch(line):
            sheets[-1].append(_line(line, families))
        elif not (before and sheets[-1] and sheets[-1][-1].heading):  # that one only underlines
            sheets.append([])
    sheets = [sheet for sheet in sheets if any(line.text for line in sheet)]
    if len(sheets) == 1:
        sheets = _cut(sheets[0])
    return _with_repeats([page for sheet in sheets if (page := _trimmed(sheet))])


def pages_by_heading(pages: Sequence[Words], sections: Sequence[str]) -> dict[str, int]:
    """The page, from 1, of each section that a heading names. "Chorus" serves "chorus 1" and "chorus 2"."""
    headed: dict[tuple[str, int | None], list[int]] = {}
    for number, page in enumerate(pages, 1):
        for line in page:
            if line.heading:
                headed.setdefault(_split(_key(line.text)), []).append(number)
    found = {}
    for section in sections:
        family, count = _split(_key(section))
        if exact := headed.get((family, count)) or (count is None and headed.get((family, 1))):
            found[section] = exact[0]
        elif count and (plain := headed.get((family, None))):
            found[section] = plain[min(count, len(plain)) - 1]
    return found


def _line(typed: str, families: set[str]) -> Line:
    text = typed.strip()
    if not text or len(text) > MAX_HEADING:
        return Line(typed)
    marked = _MARKED.fullmatch(text)
    bare = (marked[1] or marked[2]).strip() if marked else text.strip("*_=-: ")
    bare = bare[1:-1] if bare.startswith("(") and bare.endswith(")") else bare
    # "Chorus: and the words" is no heading, or the words would be set as one.
    named = _split(_key(bare))[0] in families and (marked or not re.search("[:,!?]", bare))
    return Line(bare, True) if named or (marked and not _CHORD.fullmatch(bare)) else Line(typed)


def _key(name: str) -> str:
    """The same for "Pre-Chorus 2 (x2)", "pre chorus 2" and "PRECHORUS 2: Anna"."""
    name = _TIMES.sub("", unicodedata.normalize("NFKC", name).casefold().split(":")[0].strip())
    return "".join(letter for letter in name if letter.isalnum())


def _split(key: str) -> tuple[str, int | None]:
    family = key.rstrip("0123456789")
    return (family, int(key[len(family) :])) if family != key else (key, None)


def _single_spaced(lines: list[str]) -> list[str]:
    """Text pasted from a web page often has a blank line after every line, and more between stanzas."""
    pairs = list(zip(["", *lines], lines, strict=False))
    if any(before and line for before, line in pairs) or "\n\n\n" not in "\n".join(lines).strip():
        return lines
    return [line for before, line in pairs if line or not before]


def _cut(lines: list[Line]) -> list[list[Line]]:
    # One heading at the very top is a title, and a text that names only its chorus is still read by stanzas.
    headings = [line for line in lines if line.heading]
    pages: list[list[Line]] = [[]]
    for line in lines:
        has_words = any(other.text and not other.heading for other in pages[-1][-2:])
        if line.heading or (len(headings) < 2 and not line.text and has_words):
            pages.append([])
        pages[-1].append(line)
    return pages


def _trimmed(lines: list[Line]) -> Words:
    kept: list[Line] = []
    for line in lines:
        if line.text or (kept and kept[-1].text and not kept[-1].heading):
            kept.append(line)
    return tuple(kept[:-1] if kept and kept[-1] == _GAP else kept)


def _with_repeats(pages: list[Words]) -> list[Words]:
    """A heading with nothing under it stands for the words that it had before."""
    sung: dict[str, Words] = {}
    for number, page in enumerate(pages):
        if page[0].heading:
            family = _split(_key(page[0].text))[0]
            sung[family] = page[1:] or sung.get(family, ())
            pages[number] = (page[0], *sung[family])
    return pages
