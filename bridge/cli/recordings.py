"""The recordings that the listening commands are given."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from bridge.cli.progress import progress_bar
from bridge.cli.text import complain
from bridge.errors import UserError


def check_recording(path: Path) -> None:
    """Quick. It comes before any word about the output, whose name may be made from this one."""
    from bridge.ear.audio import read_blocks
    from bridge.ear.samples import SAMPLE_RATE

    next(read_blocks(path, SAMPLE_RATE))


@contextlib.contextmanager
def listening_to(path: Path | str) -> Iterator[Callable[[float], None]]:
    """A progress bar, to be told the share that is done."""
    text = f"Listening to {Path(path).name}"
    with progress_bar() as report:
        yield lambda share: report(text, share, 1)


def for_each(files: Sequence[str], hear: Callable[[str], None]) -> int:
    """A file that cannot be read is named, and the others are still heard. Gives the exit code."""
    code = 0
    for file in files:
        try:
            hear(file)
        except UserError as error:
            for problem in error.problems:
                complain(str(problem))
            code = 1
    return code
