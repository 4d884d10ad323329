"""Progress through work that has several parts."""

from __future__ import annotations

from bridge.ear.audio import Progress


def portion(progress: Progress | None, start: float, stop: float) -> Progress:
    """For the part that lies between these shares of the whole."""
    return lambda share: progress(start + (stop - start) * share if share < 1 else stop) if progress else None
