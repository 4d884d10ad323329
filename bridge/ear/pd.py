"""Finds Pure Data, and the patches that ship with stagebridge."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from bridge.errors import UserError

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the patches inside the package; a checkout has them beside it.
PATCHES = _PACKAGE / "patches" if (_PACKAGE / "patches").is_dir() else _PACKAGE.parent / "patches"

OVERRIDE = "STAGEBRIDGE_PD"
PROBE_TIMEOUT_S = 60  # Pd answers in 20 ms, but a virus scanner may hold up its first start
_PROBE_ANSWER = "stagebridge-probe"
_PROBE_FLAGS = ("-nogui", "-nrt", "-batch", "-nosound", "-nomidi", "-noprefs", "-stderr")
_PROBE_MESSAGES = (
    "pd menunew probe .; pd-probe obj 0 0 fiddle~; pd-probe obj 0 40 r probe; "
    f"pd-probe obj 0 80 print {_PROBE_ANSWER}; pd-probe connect 1 0 2 0; probe bang; pd fast-forward 0; pd quit"
)


def find_pd() -> Path:
    """The Pd program, known to start and to have fiddle~ and fast-forward."""
    if chosen := os.environ.get(OVERRIDE):
        program = _program_at(Path(shutil.which(chosen) or chosen).expanduser())
        if program is None:
            raise UserError(f'{OVERRIDE} is "{chosen}", but there is no Pd there. Point it at Pd, or unset it.')
        programs = [program]
    else:
        programs = [program for place in _places() if (program := _program_at(place))]
    if not programs:
        raise UserError(f"Pure Data (Pd) is not installed. {_how_to_install()}, or set {OVERRIDE} to where it is.")
    for program in programs:
        if _fault(program) is None:
            return program
    raise UserError(f"{_fault(programs[0])} {_how_to_install()}.")


def _places() -> Iterator[Path]:
    for name in ("pd", "puredata"):
        if found := shutil.which(name):
            yield Path(found)
    if sys.platform == "darwin":
        for folder in (Path("/Applications"), Path.home() / "Applications"):
            yield from _newest_first(folder, "Pd*.app")
    if sys.platform == "win32":
        for variable in ("ProgramFiles", "ProgramFiles(x86)", "LOCALAPPDATA", "USERPROFILE"):
            if root := os.environ.get(variable):
                yield from _newest_first(Path(root), "[Pp]d*")
    else:
        for prefix in ("/usr", "/usr/local", "/opt/homebrew", "/opt/local"):
            yield Path(prefix, "bin", "pd")


def _newest_first(folder: Path, pattern: str) -> list[Path]:
    return sorted(folder.glob(pattern), key=lambda path: [int(n) for n in re.findall(r"\d+", path.name)], reverse=True)


def _program_at(place: Path) -> Path | None:
    """`place` is the program itself, a macOS app or an unpacked folder."""
    inside = ("Contents/Resources/bin/pd", "bin/pd.exe", "bin/pd")
    for path in (place, *(place / name for name in inside)):
        if os.path.isfile(path) and os.access(path, os.X_OK):
            return path.absolute()
    return None


@cache
def _fault(program: Path) -> str | None:
    """Has Pd make a fiddle~, which Debian and its kin pack apart from Pd itself."""
    try:
        probe = subprocess.run(
            [program, *_PROBE_FLAGS, "-send", _PROBE_MESSAGES],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=PROBE_TIMEOUT_S,
        )
    except (OSError, subprocess.TimeoutExpired):
        return f"{program} does not start."
    said = (probe.stdout + probe.stderr).decode(errors="replace")
    if f"{_PROBE_ANSWER}: bang" not in said:
        return f"{program} is not a working Pure Data (Pd)."
    if "couldn't create" in said:
        return f"The Pd at {program} lacks its pitch tracker, fiddle~."
    if "fast-forward" in said:
        return f"The Pd at {program} is too old. stagebridge is tested with 0.53."
    return None


def _how_to_install() -> str:
    if sys.platform == "darwin":
        return 'Install it with "brew install --cask pd" or from https://puredata.info/downloads'
    if sys.platform == "win32":
        return "Install Pd vanilla from https://puredata.info/downloads"
    return 'Install Pd vanilla with its extras (Debian and Ubuntu: "sudo apt install puredata-core puredata-extra")'
