"""The show's folder: which files in it may be touched, and how they are written."""

from __future__ import annotations

import os
import re
import secrets
import shutil
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from bridge.errors import UserError, Where
from bridge.setlist.problems import printable, quoted, refusal

YAML = (".yaml", ".yml")
LABELS = (".txt", ".csv", ".tsv")
MIDI = (".mid", ".midi")
RECORDINGS = (".wav", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".aifc", *MIDI)
SCORES = (".pdf", ".png", ".jpg", ".jpeg")
TAKES = "takes"  # the folder that recordings go to
MAX_STEM = 60  # characters: of four bytes each, they still fit a file's name
MAX_LISTED = 200  # recordings offered from the folder
_ONLY_COPY = "recording-"
_DEPTH = 2  # folders below the show's in which they are looked for
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


class NotOurs(UserError):
    """A file outside the show's folder, or of a kind that a show does not have."""


class ShowFolder:
    def __init__(self, setlist: Path) -> None:
        real = Path(os.path.realpath(setlist))
        # A link is followed only to a setlist that is there, so it cannot make some other folder the show's.
        followed = real.suffix.lower() in YAML and real.is_file()
        self.setlist = real if followed else Path(os.path.realpath(setlist.parent), setlist.name)
        self.root = self.setlist.parent

    def own(self, path: Path | str, kinds: tuple[str, ...]) -> Path:
        """The real file, which need not exist. A relative path starts from the show's folder."""
        try:
            real = Path(os.path.realpath(self.root / path))
        except (OSError, ValueError):
            raise NotOurs(printable(f"{quoted(str(path))} cannot be a file's name.")) from None
        name = printable(quoted(Path(path).name))
        if not real.is_relative_to(self.root):
            raise NotOurs(f"{name} is outside the show's folder, so it is not opened here. Move it into the folder.")
        hidden = any(part.startswith(".") for part in real.relative_to(self.root).parts)
        if (hidden or real.suffix.lower() not in kinds) and not (real == self.setlist and kinds == YAML):
            raise NotOurs(f"{name} is not a kind of file that belongs here. Use one of {', '.join(kinds)}.")
        return real

    def existing(self, path: str, kinds: tuple[str, ...]) -> Path:
        if not os.path.isfile(real := self.own(path, kinds)):
            raise UserError(
                printable(f"{quoted(real.name)} is not in the show's folder. Put it back, or choose another.")
            )
        return real

    def name_of(self, path: Path, start: Path | None = None) -> str:
        """As it is written in a file in the folder `start`."""
        relative = Path(os.path.relpath(path, start or self.root)).as_posix()
        return f"./{relative}" if relative.startswith("~") else relative

    def free_names(self, folder: Path | str, title: str, suffix: str) -> Iterator[Path]:
        """Files that do not exist, named after `title`."""
        letters = re.sub(r"[\W_]+", "-", unicodedata.normalize("NFC", title).lower())
        stem = letters[:MAX_STEM].strip("-") or "untitled"
        stem += "-take" * bool(_WINDOWS_DEVICES.fullmatch(stem))
        for number in count(1):
            path = self.root / folder / f"{stem}{f'-{number}' * (number > 1)}{suffix}"
            if not os.path.lexists(path):
                yield self.own(path, (suffix,))

    @contextmanager
    def incoming(self, folder: str, suffix: str, only_copy: bool = False) -> Iterator[Path]:
        """A hidden file to fill. It goes unless `keep` is given it. After a crash, `rescue` finds an `only_copy`."""
        target = next(self.free_names(folder, "incoming", suffix))
        with writing(target):
            target.parent.mkdir(exist_ok=True)
            part = target.with_name(f".{_ONLY_COPY * only_copy}{secrets.token_hex(4)}{suffix}")
            try:
                yield part
            finally:
                part.unlink(missing_ok=True)

    def keep(self, part: Path, title: str) -> Path:
        """Gives a finished file its name, and never that of another. Nor does a recording get another's labels."""
        twins = (*RECORDINGS, *LABELS) if part.suffix in RECORDINGS else ()
        for path in self.free_names(part.parent, title, part.suffix):
            if any(os.path.lexists(path.with_suffix(suffix)) for suffix in twins):
                continue
            with suppress(FileExistsError):
                path.touch(exist_ok=False)
                os.replace(part, path)
                return path
        raise AssertionError("the names never end")

    def rescue(self) -> None:
        """Names what was being recorded when the power or the server failed."""
        with suppress(OSError, NotOurs):
            for part in sorted((self.root / TAKES).glob(f".{_ONLY_COPY}*.wav")):
                self.keep(part, "rescued")

    def put_labels(self, kept: Path, text: str) -> None:
        """Beside a recording that `keep` has just named."""
        with writing(path := self.own(kept.with_suffix(".txt"), LABELS)):
            os.replace(stage(path, text.encode()), path)

    def recordings(self) -> list[Path]:
        found: dict[Path, None] = {}
        for folder, inner, names in os.walk(self.root):
            deep = len(Path(folder).relative_to(self.root).parts) >= _DEPTH
            inner[:] = [] if deep else sorted(name for name in inner if not name.startswith("."))
            for name in sorted(names):
                if name.lower().endswith(RECORDINGS) and name.isprintable() and len(found) < MAX_LISTED:
                    with suppress(NotOurs):
                        found[self.own(Path(folder, name), RECORDINGS)] = None
            if len(found) >= MAX_LISTED:
                break
        return [path for path in found if os.path.isfile(path)]


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except ConnectionError:
        raise  # the sender's fault, not the disk's
    except OSError as error:
        fix = "Check the folder's permissions, and that the disk is not full."
        raise refusal(Where(path), f"This file cannot be written ({error.strerror}). {fix}") from None


def stage(path: Path, data: bytes) -> Path:
    """A hidden file beside `path`, safely on the disk, that can take its place in one step."""
    part = path.with_name(f".{secrets.token_hex(4)}.part")
    try:
        with part.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            if not path.stat().st_mode & 0o200:
                raise PermissionError(13, "it is read-only")
            shutil.copymode(path, part)
    except OSError:
        part.unlink(missing_ok=True)
        raise
    return part
