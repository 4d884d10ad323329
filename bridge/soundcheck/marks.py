"""The marks of a new take: tapped, proposed, or carried over from the song's first take."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from bridge.ear.audio import Progress
from bridge.listen import propose_sections
from bridge.setlist.carry import Carrier
from bridge.setlist.editing.marking import SAME_PLACE_S, SHORTEST_S
from bridge.setlist.labels.marks import UNNAMED
from bridge.setlist.labels.read import is_midi
from bridge.setlist.model import Label, Setlist, Take
from bridge.soundcheck.preview import make_preview


def proposed_marks(take: Path, progress: Progress, count: int | None = None) -> list[tuple[float, str]]:
    """At least one, and as near to `count` as can be. Raises UserError if the take cannot be read."""
    with _as_sound(take) as (sound, first_s):
        sections = propose_sections(sound, count=count, progress=progress)
    return [(section.start_s, section.name) for section in sections] or [(first_s, f"{UNNAMED} 1")]


def tapped_marks(take: Path, taps_s: Sequence[float]) -> list[tuple[float, str]]:
    with _as_sound(take) as (_, first_s):
        starts = [first_s]  # a foot may well miss the first note, which is easily found
    for tap_s in sorted(taps_s):
        if tap_s - starts[-1] > (SAME_PLACE_S if len(starts) == 1 else 2 * SHORTEST_S):
            starts.append(tap_s)
    return [(start_s, f"{UNNAMED} {number}") for number, start_s in enumerate(starts, 1)]


def carried_marks(setlist: Setlist, song: str, take: Path, progress: Progress) -> tuple[Label, ...]:
    """Of a further take. Empty if the song has a mistake. Raises UserError if the song is not in the take."""
    found = next((other for other in setlist.songs if other.name == song and other.takes), None)
    return Carrier().carry(found, Take(take, ()), progress).labels if found else ()


@contextmanager
def _as_sound(take: Path) -> Iterator[tuple[Path, float]]:
    """A file of its sound, and when that begins."""
    with tempfile.TemporaryDirectory(prefix="stagebridge-") as folder:
        copy = Path(folder, "take.wav")
        first_s = make_preview(take, copy).first_sound_s
        yield copy if is_midi(take) else take, first_s
