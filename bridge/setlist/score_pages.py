"""A part's pages, which of them goes with each place in its song, and the mistakes in that."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from bridge.errors import Problem
from bridge.setlist.lyrics import Words, lyric_pages, pages_by_heading
from bridge.setlist.model import Part, Setlist, Song
from bridge.setlist.problems import Mistake, printable, quoted
from bridge.setlist.score_files import count_pages, find_score, is_lyrics, read_lyrics
from bridge.setlist.scores import page_actions


@dataclass(frozen=True)
class Picture:
    file: Path
    index: int  # of the page in its file, from 0


@dataclass(frozen=True)
class Pages:
    """Page numbers count from 1. One of the two tables is empty."""

    pages: tuple[Picture | Words, ...]
    by_section: tuple[int, ...]  # for each of the song's sections
    by_number: dict[int, int]  # for each number of the song's `page` actions


def find_files(setlist_file: Path, part: Part) -> list[Path]:
    return [find_score(setlist_file, part.where.file, typed) for typed in part.files]


def read_pages(song: Song, part: Part, files: Sequence[Path], count: Callable[[Path], int]) -> Pages:
    """Raises Mistake. A table may name a page past the end."""
    names = [section.name for section in song.sections]
    pages: list[Picture | Words] = []
    for file in files:
        if not is_lyrics(file):
            pages += [Picture(file, index) for index in range(count(file))]
        elif words := lyric_pages(read_lyrics(file), names):
            pages += words
        else:
            raise Mistake(f"The lyrics {quoted(file.name)} are empty. Write the words there.")
    named = dict(part.by_section)
    if not part.by_number:
        headed = pages_by_heading([() if isinstance(page, Picture) else page for page in pages], names)
        # A text that names only its chorus cannot be followed by that alone.
        if not named and (len(set(headed.values())) > 1 or not page_actions(song)):
            named = headed
            if len(set(headed.values())) > 1:  # through an intro, the singer wants the first words and not the title
                named = {names[0]: next(iter(headed.values()))} | headed
    if named:
        return Pages(tuple(pages), _carried(names, named), {})
    numbers = sorted({number for number, _ in page_actions(song)} | dict(part.by_number).keys())
    own = _carried(numbers, dict(part.by_number)) if part.by_number else numbers
    return Pages(tuple(pages), (), dict(zip(numbers, own, strict=True)))


def score_mistakes(setlist: Setlist, count: Callable[[Path], int] = count_pages) -> list[Problem]:
    """All that would keep a score from being shown, or from turning to its page."""
    count = cache(count)  # one songbook may serve every song
    problems = []
    for song in setlist.songs:
        for part in song.score:
            for typed in part.files:
                try:
                    read_pages(song, part, [find_score(setlist.file, part.where.file, typed)], count)
                except Mistake as mistake:
                    problems.append(Problem(printable(str(mistake)), part.where))
            try:
                problems += _past_the_end(song, part, read_pages(song, part, find_files(setlist.file, part), count))
            except Mistake:
                continue  # told above, file by file
    return list(dict.fromkeys(problems))


def score_warnings(setlist: Setlist, song: Song, count: Callable[[Path], int] = count_pages) -> list[str]:
    """Pages that the show never turns to. That is no mistake: a player may turn them by hand."""
    warnings = []
    for part in song.score:
        try:
            read = read_pages(song, part, find_files(setlist.file, part), count)
        except Mistake:
            continue  # score_mistakes tells of it
        whose = f"the part {quoted(part.name)} of {quoted(song.name)}"
        turned_to = {*read.by_section, *read.by_number.values()}
        if not turned_to and len(read.pages) > 1:
            warnings.append(f'Nothing turns the pages of {whose}. Add "page" actions, or give the part "turns".')
        elif read.by_section and not part.by_section:
            later = read.pages[min(turned_to) - 1 :]  # what comes before is a title
            shown = {read.pages[number - 1] for number in turned_to}
            if lost := next((page for page in later if isinstance(page, tuple) and page not in shown), None):
                fix = "Give those words a heading that names their section."
                warnings.append(f"No section turns to {quoted(lost[0].text)} in {whose}. {fix}")
    return warnings


def _past_the_end(song: Song, part: Part, read: Pages) -> list[Problem]:
    last = len(read.pages)
    has = f"The part {quoted(part.name)} of {quoted(song.name)} has {last} page{'s' * (last != 1)}"
    if own := [page for _, page in (*part.by_section, *part.by_number)]:
        text = f'{has}, but its "turns" go to page {max(own)}. Correct them.'
        return [Problem(text, part.where)] if max(own) > last else []
    # Past the end of a single page there is nothing to turn, so the other parts' pages are no mistake in it.
    if read.by_section or (last == 1 and len(song.score) > 1):
        return []
    fix = 'Correct the number, or give the part its own "turns".'
    return [Problem(f"{has}, so no page {n}. {fix}", action.where) for n, action in page_actions(song) if n > last]


def _carried(places: Sequence[str] | Sequence[int], named: dict[str, int] | dict[int, int]) -> tuple[int, ...]:
    """A place that is not named keeps the page of the one before."""
    known: dict[object, int] = {place: page for place, page in named.items()}
    pages = [1]
    for place in places:
        pages.append(known.get(place, pages[-1]))
    return tuple(pages[1:])
