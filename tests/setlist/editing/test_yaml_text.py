"""The text editor changes what was asked for, and no other character."""

import copy
import random
import re
from pathlib import Path

import pytest
import yaml

from bridge.errors import UserError
from bridge.setlist.editing.data import Bare, Lines, Text
from bridge.setlist.editing.encoding import encode_like
from bridge.setlist.editing.yaml_text import YamlText

FILE = Path("show.yaml")
EXAMPLES = sorted((Path(__file__).parents[3] / "setlists").rglob("*.yaml"))
NAMES = [
    "<b>x</b>",
    "../x",
    "yes",
    "a: b",
    "1979",
    "#1",
    "é 🎸",
    "it's",
    '"',
    "~",
    "null",
    "- a",
    "a, b",
    "*a",
    "<<",
    "\\",
]
ODD = """\
# top é 🎸
base: &base {cc: 1, value: "2"}   # one
other:
    <<: *base
    value: '3'
list:
- a   # two
-   b: 1
    c: [page: 1, {x: y}, ]
# three
- &item
  d: |
    text
  e:
- *item
flow: {a: [1, 2,   # four
    3], b: {}, c: *base,
  d: []}
empty:
    # five
last: x"""


def edited(text, change):
    document = YamlText(text, FILE)
    change(document)
    return document.text


@pytest.mark.parametrize(
    ("before", "change", "after"),
    [
        ("a: 'x'   # c\n", lambda d: d.set(("a",), "y"), "a: 'y'   # c\n"),
        ("é: {b: 1,  c: 2}", lambda d: d.set(("é",), {"b": "1", "c": "3"}), "é: {b: 1,  c: 3}"),
        ("# c\n", lambda d: d.set(("a", "b"), {"c": "1"}), "# c\na:\n  b: {c: 1}\n"),
        ("a:  # c\n  # d\nz: 1\n", lambda d: d.set(("a", "b"), "1"), "a:  # c\n  # d\n  b: 1\nz: 1\n"),
        ("a:\n    b: 1\n", lambda d: d.append(("a", "c"), {"page": "2"}), "a:\n    b: 1\n    c:\n        - page: 2\n"),
        ("a: 1\n\n# c\nz: 1\n", lambda d: d.set(("m",), "2", before=["z"]), "a: 1\nm: 2\n\n# c\nz: 1\n"),
        ("a: [page: 1]\n", lambda d: d.set(("a", 0, "lead"), "2s"), "a: [{page: 1, lead: 2s}]\n"),
        ("a:\n# x\n- x # 1\n\n- y\n", lambda d: d.move(("a",), 0, 1), "a:\n- y\n\n# x\n- x # 1\n"),
        ("a:\n  - x # c\n", lambda d: d.wrap(("a",), "actions"), "a:\n  actions:\n    - x # c\n"),
        ("a: {b: 1} # c\n", lambda d: d.append(("a",), "x"), "a:\n  - {b: 1} # c\n  - x\n"),
        ("a: &v [1]\nb: *v\n", lambda d: d.append(("a",), "2"), "a: &v [1, 2]\nb: [1]\n"),
        ("a: &v [1]\nb: *v\n", lambda d: d.append(("b",), "2"), "a: &v [1]\nb: [1, 2]\n"),
        ("a: &v [1]\nb: *v\n", lambda d: d.rename(("a",), "c"), "c: &v [1]\nb: *v\n"),
        ("a: [1]\n", lambda d: d.set(("a",), [Text("1"), Bare("0.50")]), 'a: ["1", 0.50]\n'),
    ],
)
def test_an_edit_is_what_a_person_would_type(before, change, after):
    assert edited(before, change) == after


@pytest.mark.parametrize("name", NAMES)
def test_a_name_stays_text_for_any_yaml_reader(name):
    text = edited("a: {}\n", lambda d: d.set(("a",), Lines({name: Text(name), "in": [Text(name)]})))
    assert yaml.safe_load(text) == {"a": {name: name, "in": [name]}}


def test_what_cannot_be_cut_safely_is_refused_and_left_alone():
    document = YamlText("a: 1\na: 2\n", FILE)
    with pytest.raises(UserError, match=r"show\.yaml:1: .*text editor"):
        document.remove(("a",))
    assert document.text == "a: 1\na: 2\n"


def test_broken_yaml_is_read_around_its_bad_line_and_never_written():
    document = YamlText("a: 1\nb: {c: 2\nd: 3\n", FILE)
    assert document.get() == {"a": "1", "d": "3"}
    with pytest.raises(UserError, match="not YAML"):
        document.set(("a",), "2")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encoding_and_line_ends_are_kept(encoding):
    original = "a: café\r\nb: 1\nc: 2\r\n".encode(encoding)
    assert encode_like(original, "a: café\nb: 1\nc: 3\n", FILE) == "a: café\r\nb: 1\nc: 3\r\n".encode(encoding)


def test_a_letter_that_the_old_encoding_lacks_makes_the_file_utf8():
    assert encode_like("a: café\n".encode("cp1252"), "a: café 🎸\n", FILE) == "a: café 🎸\n".encode()


class AsText(yaml.SafeLoader):
    """PyYAML's own reading, with merges, and with every value as text."""


for _tag in ("int", "float", "bool", "null"):
    AsText.add_constructor(f"tag:yaml.org,2002:{_tag}", lambda _, node: node.value)


def plain(data):
    if isinstance(data, dict):
        return {key: plain(value) for key, value in data.items()} or None
    return (
        [plain(item) for item in data] or None
        if isinstance(data, list)
        else (data not in ("", "null") and data) or None
    )


def routes(data, route=()):
    for step, inner in data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ():
        yield (*route, step)
        yield from routes(inner, (*route, step))


def any_value(chance, depth=2):
    kind = chance.randrange(4) if depth else 0
    if kind < 2:
        return chance.choice([Text(chance.choice(NAMES[:9])), "12", "-6 dB", "/cue/1"])
    if kind == 2:
        return [any_value(chance, depth - 1) for _ in range(chance.randint(1, 2))]
    return chance.choice([dict, Lines])({name: any_value(chance, depth - 1) for name in chance.sample(NAMES, 2)})


def random_edit(chance, document, data):
    """Makes one edit to both. Gives the route whose comments may go with it."""
    route = chance.choice(list(routes(data)))
    parent, step, value = data, route[-1], any_value(chance)
    for above in route[:-1]:
        parent = parent[above]
    name, kind = chance.choice(NAMES), chance.choice(["set", "remove", "grow", "shift", "wrap"])
    if kind == "set" or (kind == "remove" and len(data) == 1):
        document.set(route, value)
        parent[step] = copy.deepcopy(value)
        return route
    if kind == "remove":
        document.remove(route)
        del parent[step]
        return route
    if kind == "wrap" and parent[step]:
        key = chance.choice([None, "actions"])
        document.wrap(route, key)
        parent[step] = {key: parent[step]} if key else [parent[step]]
        return route if isinstance(step, int) else None
    if isinstance(parent, list) and kind == "grow":
        document.append(route[:-1], value)
        parent.append(copy.deepcopy(value))
    elif isinstance(parent, list):
        document.move(route[:-1], step, target := chance.randrange(len(parent)))
        parent.insert(target, parent.pop(step))
    elif name not in parent and kind == "grow":
        document.set((*route[:-1], name), value, before=[step])
        parent[name] = copy.deepcopy(value)
    elif name not in parent:
        document.rename(route, name)
        parent[name] = parent.pop(step)
    return None


@pytest.mark.parametrize("source", [*EXAMPLES, ODD], ids=lambda source: getattr(source, "name", "odd"))
def test_random_edits_say_what_was_meant_and_keep_other_comments(source):
    text, refused = ODD if source is ODD else source.read_text(encoding="utf-8"), 0
    for seed in range(40 if source is ODD else 6):
        chance, document = random.Random(seed), YamlText(text, FILE)
        for _ in range(8):
            before = YamlText(document.text, FILE)
            data = plain(yaml.load(before.text, AsText))
            try:
                gone = random_edit(chance, document, data)
            except UserError:
                refused += 1
                assert plain(yaml.load(document.text, AsText)) is not None
                continue
            assert plain(yaml.load(document.text, AsText)) == plain(data), (seed, before.text, document.text)
            first, last = before.lines(gone) if gone else (0, 0)
            for number, line in enumerate(before.text.split("\n"), 1):
                if (comment := re.search(r"(^| )(# .*)", line)) and not first <= number <= last:
                    assert comment[2] in document.text, (seed, before.text, document.text)
    assert refused <= (6 if source is ODD else 1)
