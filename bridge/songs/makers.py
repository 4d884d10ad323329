"""A digest of all that shapes a stored result, found from the code's own imports so that no list can fall behind."""

from __future__ import annotations

import hashlib
import re
from functools import cache
from pathlib import Path

from bridge.ear.pd import PATCHES
from bridge.follow.features.layers import weights_folder

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^\s*(?:from (bridge[\w.]*) import (\([^)]*\)|.*)|import (bridge[\w.]*))", re.MULTILINE)


def files(module: str) -> list[Path]:
    """The module, all of this package that it imports directly or not, the weights beside those, and the patches."""
    found: set[Path] = set()
    waiting = [module]
    while waiting:
        stem = _ROOT.joinpath(*waiting.pop().split("."))
        for path in (stem.with_suffix(".py"), stem / "__init__.py"):
            if path not in found and path.is_file():
                found.add(path)
                for package, names, plain in _IMPORT.findall(path.read_text(encoding="utf-8")):
                    waiting += [plain] if plain else [package, *(f"{package}.{n}" for n in re.findall(r"\w+", names))]
    folders = {path.parent for path in found} | {weights_folder()}
    weights = [path for folder in folders for path in folder.glob("*.npz")]
    return sorted([*found, *weights, *PATCHES.glob("stagebridge-frames~.pd"), *PATCHES.glob("stream.pd")])


@cache
def digest(module: str) -> str:
    return hashlib.sha256(b"".join(sorted(path.read_bytes() for path in files(module)))).hexdigest()[:32]
