"""The files that commands write: whole or not at all, and never over another unasked."""

from __future__ import annotations

import argparse
import contextlib
import os
from pathlib import Path

from bridge.errors import Problem, UserError, Where

_EXISTS = "This file exists already, and was left as it is. Choose another name, or add --force to replace it."


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace a file that exists already")


def check_target(path: Path, force: bool) -> None:
    """Refuses now what `write_output` would refuse after the slow work."""
    try:
        if path.is_dir():
            message = "This is a folder. Give the name of a file to write."
        elif path.exists() and not path.is_file():
            message = "This is not an ordinary file. Give the name of a file to write."
        elif os.path.lexists(path) and not force:
            message = _EXISTS
        elif not (folder := _real(path).parent).is_dir():
            message = "There is no such folder. Make it, or choose another."
        elif not os.access(folder, os.W_OK | os.X_OK):
            message = "Its folder is read-only. Choose another."
        else:
            return
    except OSError as error:
        message = _cannot(error)
    raise UserError(Problem(message, Where(path)))


def refuse_to_replace(recording: Path, path: Path) -> None:
    if _real(recording) == _real(path):
        raise UserError(Problem("This is the recording itself. Give another name to write to.", Where(path)))


def write_output(path: Path, data: bytes, force: bool) -> None:
    check_target(path, force)
    target = _real(path)
    draft = target.with_name(f".stagebridge-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        (os.replace if force else _place_new)(draft, target)
    except FileExistsError:
        raise UserError(Problem(_EXISTS, Where(path))) from None
    except OSError as error:
        raise UserError(Problem(_cannot(error), Where(path))) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _place_new(draft: Path, target: Path) -> None:
    """Unlike a rename, a link fails if the name has been taken meanwhile."""
    try:
        os.link(draft, target)
    except FileExistsError:
        raise
    except OSError:  # a memory stick has no links
        target.touch(exist_ok=False)
        os.replace(draft, target)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _cannot(error: OSError) -> str:
    return f"This cannot be written ({error.strerror}). Choose another place."
