"""The demo's setlist and recordings, and what was really played at its gig."""

from __future__ import annotations

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

from bridge.errors import UserError

_HERE = Path(__file__).resolve().parent
# A wheel carries the files inside the package; a checkout has them among the example setlists.
FOLDER = _HERE / "show" if (_HERE / "show").is_dir() else _HERE.parent.parent / "setlists" / "demo"
SETLIST = "show.yaml"
GIG = "gig.ogg"


@dataclass(frozen=True)
class Played:
    song: str
    section: str
    start_s: float


@dataclass(frozen=True)
class Night:
    """The follower is never told this: it only works the pedal, and marks the result."""

    sections: tuple[Played, ...]
    pause_s: float
    resume_s: float


def read_night() -> Night:
    night = json.loads((FOLDER / "gig.json").read_text(encoding="utf-8"))
    return Night(tuple(Played(s["song"], s["section"], s["start"]) for s in night["sections"]), *night["pedal"])


def copy_show(target: Path) -> None:
    """The setlist, its takes and scores, and the gig, as files that the user may edit."""
    if target.exists() and not (target.is_dir() and not any(target.iterdir())):
        raise UserError(f"{target} is there already, and nothing in it was touched. Name a new or empty folder.")
    files = [FOLDER / SETLIST, FOLDER / GIG]
    for name in ("takes", "scores"):
        (target / name).mkdir(parents=True)
        files += (FOLDER / name).glob("[!.]*")
    for file in files:
        shutil.copyfile(file, target / file.relative_to(FOLDER))
