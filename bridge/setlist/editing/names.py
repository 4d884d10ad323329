"""Checks on what an edit is given."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from bridge.errors import UserError
from bridge.setlist.editing.data import Text
from bridge.setlist.nodes import Scalar
from bridge.setlist.problems import Mistake, printable
from bridge.setlist.values import Name

T = TypeVar("T")


def checked_name(typed: str) -> Text:
    try:
        return Text(Name().parse(Scalar(Path(), 1, typed.encode(errors="replace").decode(), False), "name"))
    except Mistake as mistake:
        raise UserError(printable(str(mistake))) from None


def pick(items: Sequence[T], number: int, what: str) -> T:
    if not 0 <= number < len(items):
        raise UserError(f"That {what} is no longer in the show.")
    return items[number]
