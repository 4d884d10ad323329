"""A progress bar on standard error, only where that is a terminal, and only for work that takes a while."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from bridge.cli.text import safe

if TYPE_CHECKING:
    from rich.progress import Progress

PATIENCE_S = 0.3  # shorter work gets no bar, and never pays for importing one
REDRAW_S = 0.1

Report = Callable[[str, float, float], None]  # what is being done, how much of it, and out of how much


@contextlib.contextmanager
def progress_bar() -> Iterator[Report]:
    bar: Progress | None = None
    next_s = time.monotonic() + PATIENCE_S if sys.stderr.isatty() else float("inf")

    def report(text: str, done: float, total: float) -> None:
        nonlocal bar, next_s
        if time.monotonic() < next_s:
            return
        next_s = time.monotonic() + REDRAW_S
        if bar is None:
            bar = _new_bar()
            bar.add_task("")
            bar.start()
        bar.update(bar.task_ids[0], description=safe(text), completed=done, total=total, refresh=True)

    try:
        yield report
    finally:
        if bar is not None:
            bar.stop()


def _new_bar() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    console = Console(stderr=True)
    return Progress(*columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False)
