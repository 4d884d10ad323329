import json
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import get_args

import pytest

from bridge.ear.frame import FRAME_S
from bridge.follow.belief import CueReason, Refusal, RefusalReason
from bridge.show.engine import Engine
from bridge.show.events import Cue, Matches, Position
from bridge.show.jsonlines import event_line
from bridge.show.refusals import MESSAGES
from tests.show.follower import Cued, frame
from tests.show.scripted import setlist, song

SHOW = setlist(replace(song([], [], []), transpose=2), song([], [], name="Lantern"))
RIVAL, SILENT = Refusal(0, 2, "may be another place"), Refusal(1, 1, "silent")


def started(transpose=0):
    engine = Engine(SHOW, follower := Cued(transpose))
    engine.start()
    return engine, follower


def hear(engine, loud=False):
    return engine.hear(frame(1, loud), engine.time_s + FRAME_S)


def keys(events):
    lines = [line for event in events for line in (event.matches if isinstance(event, Matches) else [event])]
    return [(line.transpose, line.found_transpose) for line in lines if hasattr(line, "transpose")]


def refuse(engine, follower, refusals):
    """The `position` events of a frame for each refusal."""
    events = []
    for follower.refused in refusals:
        events += hear(engine)
    return [event for event in events if isinstance(event, Position)]


def test_cue_position_and_matches_add_the_found_key_to_the_setlists():
    engine, _ = started(-3)
    assert keys(hear(engine)) == [(2, 0)]
    assert keys(hear(engine, loud=True)) == [(-1, -3)] * 3


def test_position_follows_a_key_that_is_corrected_within_a_section():
    engine, follower = started()
    hear(engine, loud=True)
    follower.transpose = 1
    assert keys(refuse(engine, follower, [None] * 10)) == [(3, 1)]


@pytest.mark.parametrize(("place", "key"), [((0, 2), (3, 1)), ((0, None), (2, 0)), ((1, 1), (0, 0))])
def test_goto_keeps_the_found_key_only_within_the_song(place, key):
    engine, _ = started(1)
    hear(engine, loud=True)
    assert set(keys(engine.goto(*place))) == {key}


def test_edit_forgets_the_found_key_only_with_a_new_follower():
    engine, _ = started(1)
    hear(engine, loud=True)
    assert keys(engine.reload(SHOW, None)) == [(3, 1)]
    assert keys(engine.reload(setlist(replace(SHOW.songs[0], transpose=3)), Cued())) == [(3, 0)]


def test_every_cue_has_its_reason():
    engine, _ = started()
    events = hear(engine, loud=True) + hear(engine, loud=True) + engine.goto(0, 0)
    assert [event.reason for event in events if isinstance(event, Cue)] == ["found", "on the beat", "by hand"]


def test_position_names_what_is_held_back():
    line = json.loads(event_line(refuse(*started(), [SILENT] * 60)[-1]))
    assert line["refused"] == {"song": "Lantern", "section": "b", "reason": "silent", "message": "no playing is heard"}


def test_brief_refusal_is_not_reported():
    assert {at.refused for at in refuse(*started(), ([RIVAL] * 10 + [None] * 30) * 5)} == {None}


def test_refusal_stays_still_while_the_follower_wavers():
    wavering = [RIVAL, RIVAL, SILENT, None] * 30 + [RIVAL, SILENT, SILENT] * 40
    positions = refuse(*started(), wavering + [SILENT] * 100 + [None] * 100)
    story = [reason for reason, _ in groupby(at.refused and at.refused.reason for at in positions)]
    assert story == [None, "may be another place", "silent", None]


@pytest.mark.parametrize(
    "change",
    [
        lambda engine: hear(engine, loud=True),
        lambda engine: engine.goto(0, 1),
        lambda engine: engine.reload(setlist(song([])), Cued()),
    ],
)
def test_cue_or_edit_clears_the_refusal_at_once(change):
    engine, follower = started()
    assert refuse(engine, follower, [SILENT] * 60)[-1].refused
    assert [event.refused for event in change(engine) if isinstance(event, Position)] == [None]


def test_every_reason_is_documented_and_every_refusal_has_words():
    assert set(MESSAGES) == set(get_args(RefusalReason))
    docs = (Path(__file__).parents[2] / "docs" / "interfaces.md").read_text(encoding="utf-8")
    assert [reason for reason in (*get_args(CueReason), *MESSAGES) if f"| `{reason}` |" not in docs] == []
