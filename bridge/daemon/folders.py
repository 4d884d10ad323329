"""Where a show's state and logs are kept: in the user's own state folder, and never where a setlist says."""

from __future__ import annotations

import hashlib
import os
import re
import sys
from pathlib import Path

OVERRIDE = "STAGEBRIDGE_STATE"
LOG_SUFFIX = ".showlog"


def state_folder() -> Path:
    if chosen := os.environ.get(OVERRIDE):
        return Path(chosen).absolute()
    usual = {"darwin": Path.home() / "Library/Application Support", "win32": os.environ.get("LOCALAPPDATA")}
    return (
        Path(os.environ.get("XDG_STATE_HOME") or usual.get(sys.platform) or Path.home() / ".local/state")
        / "stagebridge"
    )


def show_key(setlist: Path) -> str:
    """A plain file name that stands for this setlist, by whichever path it is reached."""
    real = Path(os.path.normcase(os.path.realpath(setlist)))
    stem = re.sub("[^A-Za-z0-9]+", "-", real.stem).strip("-")[:40] or "show"
    return f"{stem}-{hashlib.sha256(os.fsencode(real)).hexdigest()[:8]}"


def show_folder(setlist: Path) -> Path:
    return state_folder() / "shows" / show_key(setlist)


def log_folder() -> Path:
    return state_folder() / "logs"


def logs(setlist: Path | None = None) -> list[Path]:
    """Of one setlist or of all, the one last written to last."""
    found = []
    for path in log_folder().glob(f"*{show_key(setlist) if setlist else ''}{LOG_SUFFIX}"):
        try:
            found.append((path.stat().st_mtime_ns, path))
        except OSError:  # another show has just made room
            continue
    return [path for _, path in sorted(found)]
