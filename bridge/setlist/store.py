"""Song databases and carried labels on disk: a cache. What is stale, damaged or of another version is made again."""

from __future__ import annotations

import hashlib
import json
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import IO, Any

import numpy as np

from bridge.errors import Problem, UserError, Where
from bridge.follow.database import SongDatabase
from bridge.setlist.model import Song, Take
from bridge.songs import makers

FORMAT_VERSION = 2
OVERRIDE = "STAGEBRIDGE_CACHE"
_STORED = [field.name for field in fields(SongDatabase) if field.name not in ("hints", "pinned")]
_SAMPLE_BYTES = 1 << 14


def folder() -> Path:
    if chosen := os.environ.get(OVERRIDE):
        return Path(chosen)
    usual = {"darwin": Path.home() / "Library/Caches", "win32": os.environ.get("LOCALAPPDATA")}.get(sys.platform)
    return Path(os.environ.get("XDG_CACHE_HOME") or usual or Path.home() / ".cache") / "stagebridge"


def fingerprint(song: Song) -> str:
    """Changes with everything that the song's database is made from."""
    takes: list[object] = [(_file_state(take), take.labels) for take in song.takes]
    return _digest(repr((_makers(), song.transpose, [section.name for section in song.sections], takes)).encode())


def read(song: Song, source: str) -> SongDatabase | None:
    try:
        with _path(song).open("rb") as file, np.load(file, allow_pickle=False) as stored:
            if stored["version"] != FORMAT_VERSION or stored["source"] != source:
                return None
            values: dict[str, Any] = {}
            for name in _STORED:
                with stored.zip.open(f"{name}.npy") as member:
                    values[name] = np.lib.format.read_array(member)
                    if member.read(1):  # a damaged shape stops short of the end, where the checksum is compared
                        return None
            return SongDatabase(**{name: v if v.ndim else v.item() for name, v in values.items()})
    except Exception:  # damage shows as almost any kind of error
        return None


def write(song: Song, source: str, database: SongDatabase) -> None:
    arrays = {name: getattr(database, name) for name in _STORED}
    _write(_path(song), lambda file: np.savez(file, version=FORMAT_VERSION, source=source, **arrays))


def carry_fingerprint(song: Song, take: Take) -> str:
    """Changes with everything that the take's carried labels are made from."""
    takes = [(_file_state(other), other.labels) for other in song.takes if other.labels]
    return _digest(repr((FORMAT_VERSION, _carriers(), takes, _file_state(take))).encode())


def read_carried(song: Song, take: Take, source: str) -> Any:
    """What `write_carried` was given, or None."""
    with suppress(OSError):
        check, _, text = _carried_path(song, take).read_bytes().partition(b"\n")
        if check == _digest(source.encode() + text).encode():
            return json.loads(text)
    return None


def write_carried(song: Song, take: Take, source: str, plain: Any) -> None:
    text = json.dumps(plain).encode()
    _write(_carried_path(song, take), lambda file: file.write(_digest(source.encode() + text).encode() + b"\n" + text))


def _write(target: Path, fill: Callable[[IO[bytes]], object]) -> None:
    """Atomic. On a full or read-only disk nothing is stored, and the work is done again next time."""
    draft = None
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=target.parent, suffix=".part", delete=False) as draft:
            fill(draft)
        os.replace(draft.name, target)
    except OSError:
        if draft:
            with suppress(OSError):
                os.unlink(draft.name)


def _carried_path(song: Song, take: Take) -> Path:
    identity = repr((song.name, str(song.takes[0].file.absolute()), str(take.file.absolute())))
    return folder() / "songs" / f"{_digest(identity.encode())}.carried"


def _path(song: Song) -> Path:
    """One file per song, which a rebuild replaces, so that the cache does not grow with every edit."""
    identity = repr((song.name, song.transpose, [str(take.file.absolute()) for take in song.takes]))
    return folder() / "songs" / f"{_digest(identity.encode())}.npz"


def _file_state(take: Take) -> tuple[int, int, str]:
    """Size, time and three samples of the content: reading a hundred takes whole would slow every start."""
    try:
        with take.file.open("rb") as file:
            state, samples = os.fstat(file.fileno()), b""
            for quarter in (1, 2, 3):
                file.seek(state.st_size * quarter // 4)
                samples += file.read(_SAMPLE_BYTES)
    except OSError as error:
        message = f'Cannot read the take "{take.file}" ({error.strerror}). Check its name and folder.'
        raise UserError(Problem(message, take.where or Where(take.file))) from error
    return state.st_size, state.st_mtime_ns, _digest(samples)


def _makers() -> str:
    return makers.digest("bridge.setlist.teach")


def _carriers() -> str:
    return makers.digest("bridge.setlist.carry")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]
