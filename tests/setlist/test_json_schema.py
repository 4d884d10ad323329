import json
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft7Validator

from bridge.setlist import schema
from bridge.setlist.json_schema import json_schema
from bridge.setlist.profiles.library import SHIPPED
from bridge.setlist.shapes import Key
from bridge.setlist.values import Field, Whole
from tests.setlist.conftest import SONG, with_verse
from tests.setlist.test_fuzz import FULL
from tests.setlist.test_schema import TABLES, keys_in

EXAMPLES = [*sorted((Path(__file__).parents[2] / "setlists").rglob("*.yaml")), *sorted(SHIPPED.glob("*.yaml"))]


class EditorLoader(yaml.SafeLoader):
    """Editors read YAML 1.2, where every key is text."""

    def construct_mapping(self, node, deep=False):
        return {key.value: self.construct_object(value, True) for key, value in node.value}


@pytest.fixture(scope="module")
def validators():
    return {kind: Draft7Validator(json_schema(kind)) for kind in ("setlist", "rig", "song", "profile")}


def offered(part):
    if isinstance(part, dict):
        yield from part.get("properties", ())
    for inner in part.values() if isinstance(part, dict) else part if isinstance(part, list) else ():
        yield from offered(inner)


def test_each_schema_is_valid_json_schema(validators):
    for validator in validators.values():
        Draft7Validator.check_schema(json.loads(json.dumps(validator.schema)))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_the_examples_and_profiles_validate(validators, path):
    data = yaml.load(path.read_text(), EditorLoader)
    kind = (
        "profile" if path.parent == SHIPPED else "setlist" if "songs" in data else "song" if "takes" in data else "rig"
    )
    validators[kind].validate(data)


def test_it_offers_every_key_of_the_loader_and_the_models_words(validators):
    validators["setlist"].validate(yaml.load(FULL, EditorLoader))
    keys = {key for table in TABLES for key in keys_in(table)}
    assert keys | {"snapshot", "levels"} <= set(offered(validators["setlist"].schema))


def test_a_new_key_needs_no_change_and_a_new_kind_of_field_cannot_be_forgotten(monkeypatch):
    monkeypatch.setitem(schema.SETLIST.keys, "encores", Key(Whole(0, 3), "How many."))
    assert json_schema()["properties"]["encores"]["maximum"] == 3
    monkeypatch.setitem(schema.SETLIST.keys, "encores", Key(Field(), ""))
    with pytest.raises(TypeError):
        json_schema()


@pytest.mark.parametrize(
    "text",
    [
        "nmae: x\n" + SONG,
        "devices: {a: {midi: x, channel: 17}}\n" + SONG,
        "devices: {a: {artnet: 127.0.0.1, fixtures: {b: {adress: 1}}}}\n" + SONG,
        "songs: [{name: x}]",
        with_verse("amp: {cc: 1}"),
        with_verse("page: 0"),
    ],
)
def test_the_schema_and_the_loader_refuse_the_same_mistakes(validators, folder, text):
    assert folder.mistakes(text) and not validators["setlist"].is_valid(yaml.load(text, EditorLoader))
