"""What was carried from one recording to another, and what could not be, in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bridge.cli.text import clock, count

if TYPE_CHECKING:
    from bridge.setlist.carry import CarriedLabels
    from bridge.setlist.model import Song, Take

_TOLD_CENTS, _TOLD_PERCENT = 10, 2  # smaller differences are not worth a word
_LISTED = 8  # names


def compared(semitones: float, tempo: float) -> str:
    """Such as "8% faster and 2 semitones higher"."""
    percent, whole = round(100 * (tempo - 1)), round(semitones)
    cents = round(100 * (semitones - whole))
    words = [f"{abs(percent)}% {'faster' if percent > 0 else 'slower'}"] if abs(percent) >= _TOLD_PERCENT else []
    if whole:
        words.append(f"{count(abs(whole), 'semitone')} {'higher' if whole > 0 else 'lower'}")
    if abs(cents) >= _TOLD_CENTS:
        words.append(f"{abs(cents)} cents {'sharp' if cents > 0 else 'flat'}")
    return _joined(words) if words else "at the same tempo and pitch"


def listed(names: Sequence[str]) -> str:
    more = [f"{len(names) - _LISTED} more"] if len(names) > _LISTED else []
    return _joined([f'"{name}"' for name in names[:_LISTED]] + more)


def summary(song: Song, take: Take, carried: CarriedLabels) -> str:
    labels, source = carried.labels, song.takes[carried.source]
    return (
        f'{take.where}: "{take.file.name}" got {len(labels)} of {count(len(song.sections), "label")} from '
        f'"{source.file.name}". It has the song from {clock(labels[0].start_s)} to {clock(labels[-1].end_s or 0.0)}, '
        f"{compared(carried.semitones, carried.tempo)}."
    )


def shortfalls(song: Song, take: Take, carried: CarriedLabels) -> list[str]:
    found = {label.section for label in carried.labels}
    faults = {
        "{} could not be found in {}": [section.name for section in song.sections if section.name not in found],
        "{} could be placed in {}, but with a break, a cut or other notes": list(carried.broken),
    }
    return [
        f"{take.where}: {fault.format(listed(names), listed([take.file.name]))}, so only the other takes teach "
        f'{"it" if len(names) == 1 else "them"}. If that is wrong, give this take "labels" of its own.'
        for fault, names in faults.items()
        if names
    ]


def _joined(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
