"""A take through the patch, with whatever is wrong with it told at its line of the setlist."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path

from bridge.ear.frame import FRAME_S, Frames
from bridge.errors import Problem, UserError, Where
from bridge.setlist.labels.read import is_midi
from bridge.setlist.model import Take

_SILENT_DB = 30.0  # on Pd's scale, 70 dB under full scale: the hiss of an input with nothing plugged in


def analyse_take(take: Take, report: Callable[[float], None]) -> Frames:
    where, name = take.where or Where(take.file), take.file.name
    frames = _analyse(take, take.file, report)
    length_s = len(frames.values) * FRAME_S
    if frames.level_db.max(initial=0) < _SILENT_DB:
        raise UserError(Problem(f'The take "{name}" is silent. Record it again, and check the input\'s level.', where))
    for label in take.labels:
        if label.start_s >= length_s - FRAME_S:
            message = (
                f'The section "{label.section}" starts at {label.start_s:.1f} s, but the take "{name}" lasts only '
                f"{length_s:.1f} s. Check that these labels belong to this take."
            )
            raise UserError(Problem(message, where))
    return frames


def analyse_part(take: Take, first: int, stop: int, report: Callable[[float], None]) -> Frames:
    """These frames of a take, which may be a whole gig."""
    from bridge.ear.audio import write_for_pd

    if is_midi(take.file):
        return Frames(_analyse(take, take.file, report).values[first:stop])
    with tempfile.TemporaryDirectory(prefix="stagebridge-") as folder:
        try:
            write_for_pd(take.file, Path(folder, "part.wav"), lambda _: report(0.0), (first * FRAME_S, stop * FRAME_S))
        except UserError as error:
            raise at_its_line(take, error) from error
        return _analyse(take, Path(folder, "part.wav"), report)


def at_its_line(take: Take, error: UserError) -> UserError:
    """A fault of the file is told at the setlist's line; a missing Pd has no line."""
    name, where = take.file.name, take.where
    return UserError(*(Problem(f'"{name}": {p.message}', where) if p.where and where else p for p in error.problems))


def _analyse(take: Take, file: Path, report: Callable[[float], None]) -> Frames:
    from bridge.ear.batch import analyse_file

    report(0.0)
    try:
        return analyse_file(file, lambda done_s, all_s: report(min(done_s / all_s, 1.0)))
    except UserError as error:
        raise at_its_line(take, error) from error
