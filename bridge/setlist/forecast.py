"""What will be hard to follow, told at soundcheck."""

from __future__ import annotations

from bridge.ear.frame import FRAME_S
from bridge.follow.database import SongDatabase
from bridge.setlist.model import Song

_START = round(0.3 / FRAME_S)  # frames in which a section's first sound should come
_CLEAR_START_NATS = 0.5  # a start that stands out less than this from the moments around it gets a warning


def forecast(song: Song, database: SongDatabase) -> list[str]:
    names = [f'"{section.name}"' for section in song.sections]
    warnings, groups, told = [], [], set[int]()
    for section in range(database.sections):
        twins = sorted(database.twins(section) - told)
        if section not in told and len(twins) > 1:
            told.update(twins)
            groups.append(", ".join(names[twin] for twin in twins[:-1]) + " and " + names[twins[-1]])
    if groups:
        warnings.append(
            f'In "{song.name}", {groups[0]} sound alike{"".join(f"; so do {group}" for group in groups[1:])}. '
            "Played in order, each gets its own cue. After a jump or a late start, say which one with Go to."
        )
    for section, start in enumerate(database.starts[:-1].tolist()):
        if database.hint(section).by_hand:
            continue
        opening = f'In "{song.name}", the start of {names[section]} will be hard to hear:'
        if not database.sounding[start : start + _START].any():
            warnings.append(f"{opening} it lies in a rest, so its cue fires by counting. Move it to the first note.")
        elif section and database.clarity[section] < _CLEAR_START_NATS:
            warnings.append(
                f"{opening} little changes there, so its cue may be early or late. "
                "Check that the label sits on a new note or chord."
            )
    return warnings
