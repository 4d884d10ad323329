"""Seeded runs of a page's edits on the example shows: each keeps the comments, and all that it was not about."""

import random
import re
from collections import Counter

import pytest

from bridge.errors import UserError
from tests.setlist.editing.conftest import example

NAMES = ["chorus", "verse", "chorus 2", "<b>x</b>", "a: b", "1979", "yes", "é 🎸", "#1", "it's", "a, b"]
EDITS = 14  # in a run


def any_edit(chance, view):
    """The edit, and the part of `facts` that it may change."""
    number = chance.randrange(len(view["songs"]))
    song, name = view["songs"][number], chance.choice(NAMES)
    n = chance.randrange(len(song["sections"]))
    section, take = song["sections"][n], {"song": number, "take": 0}
    cue, mark = {"song": number, "section": section["name"]}, take | {"section": section["name"]}
    own, marks = ("cue", song["name"], n), ("marks", song["name"])
    actions = len(section["actions"])
    if section["source"] is None and any(other["source"] == name for other in song["sections"]):
        name = "unheard of"  # or it would rightly come to share what is written under that name
    return chance.choice(
        [
            ("name_show", {"name": name}, None),
            ("move_song", {"song": number, "to": chance.randrange(len(view["songs"]))}, None),
            ("set_song", {"song": number, "value": {"name": song["name"], "capo": "3"}}, ("settings", song["name"])),
            ("set_device", {"device": None, "name": name, "value": {"osc": "127.0.0.1:9000"}}, ("device", name)),
            ("set_pedal", {"pedal": None, "value": {"midi": name, "cc": "9"}}, ("pedals",)),
            ("set_input", {"value": {"channel": "2"}}, ("input",)),
            ("set_action", cue | {"action": None, "value": {"page": "1"}}, own),
            ("move_action", cue | {"action": 0, "to": actions - 1}, own),
            ("set_hints", cue | {"value": section["hints"] | {"optional": "true"}}, own),
            ("name_mark", mark | {"name": name}, marks),
            ("name_mark", mark | {"name": name}, marks),
            ("move_mark", mark | {"time": song["takes"][0]["marks"][n]["start"] + 0.4}, marks),
        ]
    )


def facts(view):
    found = {("pedals",): view["pedals"], ("input",): view["input"]}
    found |= {("device", device["name"]): device["value"] for device in view["devices"]}
    for song in view["songs"]:
        found["settings", song["name"]] = song["value"]
        found["marks", song["name"]] = song["takes"]
        found["rest", song["name"]] = song["standby"], song["score"], song["groups"]
        found |= {("cue", song["name"], n): (s["actions"], s["hints"]) for n, s in enumerate(song["sections"])}
    return found


def comments(files):
    texts = (data.decode() for name, data in files.items() if name.endswith(".yaml"))
    return Counter(comment for text in texts for comment in re.findall(r"(?m)(?:^| )(# .*)", text))


@pytest.mark.parametrize("setlist", ["band.yaml", "full-rig.yaml", "first-show.yaml", "demo/show.yaml"])
@pytest.mark.parametrize("seed", range(2))
def test_edits_keep_comments_and_everything_else_and_undo_restores_every_byte(tmp_path, setlist, seed):
    show, chance = example(tmp_path, setlist), random.Random(f"{setlist} {seed}")
    original, view, made = show.files(), show.view, 0
    for _ in range(EDITS):
        (edit, values, about), before = any_edit(chance, view), facts(view)
        files = show.files()
        try:
            show.do(edit, view["revision"], **values)
        except UserError as error:
            assert "safely" not in str(error)
            assert show.files() == files
            continue
        made += 1
        view, mistakes, _ = show.editor.view()
        after = facts(view)
        assert {key for key in before | after if before.get(key) != after.get(key)} <= {about}, (edit, values)
        assert not comments(original) - comments(show.files()), (edit, values)
        assert not mistakes, (edit, values)
    assert made > EDITS / 2
    while show.view["undo"]:
        show.editor.undo()
    assert show.files() == original
