import dataclasses
import re
from pathlib import Path

from bridge.setlist import schema
from bridge.setlist.shapes import Table

DOCS = Path(__file__).parents[2] / "docs"


def keys_in(field):
    if isinstance(field, Table):
        yield from field.keys
    if dataclasses.is_dataclass(field):
        field = vars(field)
    for part in field.values() if isinstance(field, dict) else ():
        yield from keys_in(part)


def test_the_manual_names_every_key():
    manual = "".join((DOCS / name).read_text() for name in ("setlists.md", "pedal.md"))
    keys = {key for table in (schema.SETLIST, schema.ACTION) for key in keys_in(table)}
    assert {"songs", "open_ended", "bank_lsb", "tap"} <= keys
    assert [key for key in keys if not re.search(rf"`{key}`|\b{key}:", manual)] == []
