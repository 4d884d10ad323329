"""Values as a form shows them, and as a form gives them back."""

from __future__ import annotations

from bridge.errors import UserError
from bridge.setlist.editing.data import NUMBER, Bare, Data, Text, is_nothing

DEEPEST = 8  # tables inside tables: a fixture's defaults need four
_ARGS = "args"  # there alone, 1 and "1" differ


def shown(data: Data, in_args: bool = False) -> Data:
    if isinstance(data, dict):
        return {key: shown(value, key == _ARGS) for key, value in data.items()}
    if isinstance(data, list):
        return [shown(item, in_args) for item in data]
    if data is None or is_nothing(data):
        return ""
    needs_quotes = in_args and isinstance(data, Text) and (NUMBER.fullmatch(data) or data in ("true", "false", ""))
    return f'"{data}"' if needs_quotes or (in_args and "," in data) else str(data)


def taken(data: object, in_args: bool = False, depth: int = 0) -> Data:
    if depth < DEEPEST:
        if isinstance(data, dict):
            return {key: taken(value, key == _ARGS, depth + 1) for key, value in data.items()}
        if isinstance(data, list):
            return [taken(item, in_args, depth + 1) for item in data]
    if not isinstance(data, str):
        raise UserError("A form's values are text, or lists and tables of text.")
    if in_args and len(data) > 1 and data[0] == data[-1] == '"':
        return Text(data[1:-1])
    return Bare(data) if in_args and NUMBER.fullmatch(data) else data
