"""A song's `score` as written, made into its parts. No file is opened."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from bridge.errors import Where
from bridge.setlist.actions import Action, Page
from bridge.setlist.cues import CueReader
from bridge.setlist.labels.marks import Marked
from bridge.setlist.model import Part, Song
from bridge.setlist.nodes import Node
from bridge.setlist.problems import Problems, quoted, suggest
from bridge.setlist.schema import PART
from bridge.setlist.shapes import Record
from bridge.setlist.values import Text

LYRICS_SUFFIXES = (".txt", ".text", ".md")
_PAGE_NUMBER = re.compile(r"(?:page ?)?(\d{1,4})", re.ASCII | re.IGNORECASE)

Written = Record | list[Node]
Turns = dict[str, tuple[Where, Any]]


def with_score(
    song: Song, score: Written | dict[str, tuple[Where, Any]], first: Marked | None, cues: CueReader, problems: Problems
) -> Song:
    named = {name: value for name, (_, value) in score.items()} if isinstance(score, dict) else {"": score}
    if isinstance(score, dict) and "turns" in score:
        problems.add(score["turns"][0], f'"turns" belongs to one part. Write it like this: guitar: {PART.example}')
    parts = (_part(song, name, written, first, problems) for name, written in named.items() if written)
    song = replace(song, score=tuple(replace(part, lead_s=cues.page_lead_s) for part in parts if part))
    # A page-turner app holds the whole set, so there a song may well go on from the page of the one before.
    if song.score and not cues.has_turner:
        song = replace(song, standby=(*_opening(song), *song.standby))
    return song


def page_actions(song: Song) -> list[tuple[int, Action]]:
    """Each `page` of the song, with its number."""
    lists = (song.standby, *(section.actions for section in song.sections))
    return [(a.message.number, a) for actions in lists for a in actions if isinstance(a.message, Page)]


def _opening(song: Song) -> list[Action]:
    """Without this, a song would open on the page where the last one ended."""
    pages = page_actions(song)
    if not pages or pages[0][1] in song.standby:
        return []
    number = next((n for n, action in pages if action in song.sections[0].actions and not action.delay_s), 1)
    return [Action("", Page(number), "page", 0.0, 0.0, song.where)]


def _part(song: Song, name: str, written: Written, first: Marked | None, problems: Problems) -> Part | None:
    nodes = written.get("file", []) if isinstance(written, Record) else written
    files = tuple(typed for node in nodes if (typed := Text().read(node, name or "score", problems)))
    if not files:
        return None
    name = name or ("lyrics" if files[0].lower().endswith(LYRICS_SUFFIXES) else "score")
    part = Part(name, files, nodes[0].where)
    turns = written.get("turns") if isinstance(written, Record) else None
    return _with_turns(song, part, turns, first, problems) if turns and first else part


def _with_turns(song: Song, part: Part, turns: Turns, first: Marked, problems: Problems) -> Part:
    pairs = [(label.section, mark.name) for label, mark in zip(first.labels, first.marks, strict=True)]
    known = dict.fromkeys(name for pair in pairs for name in pair if name)
    used = {number for number, _ in page_actions(song)} | {1}
    by_number = {}
    for key, (where, page) in turns.items():
        if key in known:
            continue
        if (found := _PAGE_NUMBER.fullmatch(key)) is None:
            problems.add(where, f"{quoted(song.name)} has no section {quoted(key)}. {suggest(key, known)}")
        elif turns.keys() & known.keys():
            problems.add(where, 'These "turns" name both sections and page numbers. Use one kind or the other.')
        elif int(found[1]) not in used:
            fix = "Add that action, or name a section here."
            problems.add(where, f'{quoted(song.name)} has no action "page: {int(found[1])}". {fix}')
        elif page:
            by_number[int(found[1])] = page
    sources = ((name, name if name in turns else family) for name, family in pairs)
    by_section = tuple((name, turns[key][1]) for name, key in sources if key in turns and turns[key][1])
    return replace(part, by_section=by_section, by_number=tuple(sorted(by_number.items())))
