"""The files that commands write: whole or not at all, and never over another unasked."""

from __future__ import annotations

import argparse
import os
import stat
from collections.abc import Sequence
from pathlib import Path

from bridge.errors import Problem, UserError, Where

_EXISTS = "This file exists already, and was left as it is. Choose another name, or add --force to replace it."


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace a file that exists already")


def add_picture(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("--picture", type=Path, metavar="OUT.png", help=f"draw {what}")


def beside(recording: Path, suffix: str) -> Path:
    return recording.parent / f"{recording.stem}{suffix}"


def check_outputs(
    inputs: Sequence[Path | None], force: bool, *, output: Path | None = None, picture: Path | None = None
) -> None:
    """Before the slow work. Not even --force replaces an input."""
    check_apart(inputs, [output, picture])
    if output and output.suffix.lower() == ".png":
        raise UserError(Problem("What -o writes is not a picture. Give it a name without .png.", Where(output)))
    if picture and picture.suffix.lower() != ".png":
        raise UserError(Problem("The picture is a PNG. Give it a name that ends in .png.", Where(picture)))
    for path in filter(None, (output, picture)):
        check_target(path, force)


def check_apart(inputs: Sequence[Path | None], outputs: Sequence[Path | None]) -> None:
    taken = [path for path in inputs if path]
    for path in filter(None, outputs):
        if any(_same(path, other) for other in taken):
            raise UserError(Problem("This name is given for two files. Give each its own.", Where(path)))
        taken.append(path)


def check_target(path: Path, force: bool) -> None:
    """Refuses now what `write_output` would refuse after the slow work."""
    try:
        if path.is_dir():
            message = "This is a folder. Give the name of a file to write."
        elif path.exists() and not path.is_file():
            message = "This is not an ordinary file. Give the name of a file to write."
        elif os.path.lexists(path) and not force:
            message = _EXISTS
        elif path.exists() and not path.stat().st_mode & stat.S_IWUSR:
            message = "This file is read-only, and was left as it is. Choose another name."
        elif not (folder := _real(path).parent).is_dir():
            message = "There is no such folder. Make it, or choose another."
        elif not os.access(folder, os.W_OK | os.X_OK):
            message = "Its folder is read-only. Choose another."
        else:
            return
    except OSError as error:
        message = _cannot(error)
    raise UserError(Problem(message, Where(path)))


def write_output(path: Path, data: bytes, force: bool) -> None:
    from bridge.setlist.editing.folder import stage

    check_target(path, force)
    try:
        draft = stage(target := _real(path), data)
        try:
            (os.replace if force else _place_new)(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except FileExistsError:
        raise UserError(Problem(_EXISTS, Where(path))) from None
    except OSError as error:
        raise UserError(Problem(_cannot(error), Where(path))) from error


def _place_new(draft: Path, target: Path) -> None:
    """Unlike a rename, a link fails if the name has been taken meanwhile."""
    try:
        os.link(draft, target)
    except FileExistsError:
        raise
    except OSError:  # a memory stick has no links
        target.touch(exist_ok=False)
        os.replace(draft, target)


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)  # on a Mac, Take.wav is take.wav
    except OSError:
        return _real(one) == _real(other)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _cannot(error: OSError) -> str:
    return f"This cannot be written ({error.strerror}). Choose another place."
