"""Numbers on the command line."""

from __future__ import annotations

import argparse
import contextlib
from collections.abc import Callable


def whole(low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f'"{text}" is not a whole number from {low} to {high}')
        return int(text)

    return read


def between(low: float, high: float, unit: str = "") -> Callable[[str], float]:
    """The unit may be typed after the number."""

    def read(text: str) -> float:
        with contextlib.suppress(ValueError):
            if low <= (number := float(text.lower().removesuffix(unit.lower()))) <= high:
                return number
        raise argparse.ArgumentTypeError(f'"{text}" is not a number from {low:g} to {high:g} {unit}'.rstrip())

    return read
