"""The JSON Schema for editors, made from the loader's own tables."""

from __future__ import annotations

from typing import Any

from bridge.setlist import schema


def json_schema() -> dict[str, Any]:
    keys = {name: {"description": key.doc} for name, key in schema.SETLIST.keys.items()}
    return {"$schema": "http://json-schema.org/draft-07/schema#", "type": "object", "properties": keys}
