"""The SETLIST that commands take: a file, or the folder that holds it."""

from __future__ import annotations

import contextlib
import os
import re
from pathlib import Path

from bridge.errors import UserError

SETLIST_HELP = "the setlist's YAML file, or its folder"
USUAL_NAME = "show.yaml"
_LOOKED_AT_BYTES = 1 << 20
_SONGS = re.compile(rb"""^(\xef\xbb\xbf)?["']?songs["']? *:""", re.MULTILINE)


def setlist_path(typed: str) -> Path:
    return setlist_in(Path(typed)) if os.path.isdir(typed) else Path(typed)


def setlist_in(folder: Path) -> Path:
    """Its only setlist, or else the usual name. Rigs and songs of their own have no `songs`."""
    found = []
    for file in (*folder.glob("[!.]*.yaml"), *folder.glob("[!.]*.yml")):
        with contextlib.suppress(OSError):
            if file.is_file():
                with file.open("rb") as text:
                    found += [file] if _SONGS.search(text.read(_LOOKED_AT_BYTES)) else []
    if len(found) > 1 and folder / USUAL_NAME not in found:
        names = ", ".join(sorted(file.name for file in found))
        raise UserError(f"{folder} holds more than one setlist ({names}). Name the one to run.")
    return found[0] if len(found) == 1 else folder / USUAL_NAME
