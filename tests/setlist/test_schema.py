import dataclasses
import re
from pathlib import Path

import pytest

from bridge.setlist import schema
from bridge.setlist.profiles.library import shipped_profiles
from bridge.setlist.profiles.schema import PROFILE
from bridge.setlist.shapes import Table

DOCS = Path(__file__).parents[2] / "docs"
TABLES = (schema.SETLIST, schema.ACTION, schema.LIGHTS_ACTION)


def keys_in(field):
    if isinstance(field, Table):
        yield from field.keys
    if dataclasses.is_dataclass(field):
        field = vars(field)
    for part in field.values() if isinstance(field, dict) else ():
        yield from keys_in(part)


def test_the_manual_names_every_key():
    manual = "".join((DOCS / name).read_text() for name in ("setlists.md", "pedal.md", "gear.md", "lights.md"))
    keys = {key for table in (*TABLES, PROFILE) for key in keys_in(table)}
    assert {"songs", "open_ended", "bank_lsb", "tap", "at_stop", "checksum"} <= keys
    assert [key for key in keys if not re.search(rf"`{key}`|\b{key}:", manual)] == []


def test_the_manual_names_every_model_word_option_and_doubt():
    sections = dict(part.split("\n", 1) for part in (DOCS / "models.md").read_text().split("\n## ")[1:])
    profiles = shipped_profiles()
    assert list(sections) == list(profiles)
    for model, profile in profiles.items():
        text = sections[model] + "".join(sections[base] for base in re.findall(r"\(#(.+?)\)", sections[model]))
        assert set(re.findall(r"`(\w+)`", text)) == {*profile.words, *profile.options}, model
        assert sections[model].count("Unconfirmed") == len(profile.unconfirmed)


@pytest.mark.parametrize("page", ["gear.md", "lights.md"])
def test_the_manuals_first_example_loads(folder, page):
    example = (DOCS / page).read_text().split("```yaml\n")[1].split("```")[0]
    assert folder.load(example).songs[0].sections[1].actions
