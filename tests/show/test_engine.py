import json

import numpy as np
import pytest

from bridge.ear.frame import FRAME_S, Frames
from bridge.setlist.actions import Control, Note, Osc, Program, Sysex
from bridge.show.engine import Engine
from bridge.show.events import Send
from bridge.show.jsonlines import event_line
from bridge.show.rehearsal import rehearse
from tests.show.follower import Cued, frame
from tests.show.scripted import setlist, song


def rehearsed(loud, pauses=(), follower=None):
    engine = Engine(setlist(song([], [], [])), follower or Cued())
    frames = Frames(np.stack([frame(count, count in loud).values for count in range(1, 431)]))
    return [json.loads(event_line(event)) for events in rehearse(engine, frames, pauses) for event in events]


def of(kind, events):
    return [event for event in events if event["event"] == kind]


def test_cue_is_stamped_with_the_audio_heard():
    cue = {"event": "section", "time": round(43 * FRAME_S, 4), "song": "Harbour", "section": "a", "how": "start"}
    assert of("section", rehearsed({43})) == [cue | {"reason": "found", "transpose": 0, "found_transpose": 0}]


def test_overlapping_pauses_are_one_and_reach_the_follower():
    follower = Cued()
    events = rehearsed({43, 130, 300}, [(3.5, 5), (2, 4)], follower)
    assert follower.told == ["pause", "resume"]
    assert [round(event["time"]) for event in of("pause", events) + of("resume", events)] == [2, 5]
    assert [round(cue["time"]) for cue in of("section", events)] == [1, 7]


def test_status_is_told_on_change_and_the_ranked_list_a_few_times_a_second():
    events = rehearsed({1})
    assert [event["status"] for event in of("status", events)] == ["waiting", "following"]
    assert 30 <= len(of("matches", events)) <= 60
    best = {"rank": 1, "song": "Harbour", "section": "a", "start": 1.0, "end": 2.0, "cost": 0.25}
    assert of("matches", events)[0]["matches"] == [best | {"transpose": 0, "found_transpose": 0}]


def test_level_is_the_peak_since_the_last_reading():
    assert sorted({event["level"] for event in of("position", rehearsed({100}))}) == [-100, -20]


@pytest.mark.parametrize(
    ("message", "fields"),
    [
        (Osc("/wash", (1, 0.5, "amber")), {"send": "/wash", "args": [1, 0.5, "amber"]}),
        (Program(2, 12, bank_lsb=0), {"program": 12, "bank_lsb": 0, "channel": 2}),
        (Control(1, 69, 2), {"cc": 69, "value": 2, "channel": 1}),
        (Note(1, 60), {"note": 60, "velocity": 100, "channel": 1}),
        (Sysex(b"\x7e\x01"), {"sysex": "F0 7E 01 F7"}),
    ],
)
def test_action_line_spells_out_its_message(message, fields):
    line = event_line(Send(1.0, "gear", message, "cue"))
    assert json.loads(line) == {"event": "action", "time": 1.0, "device": "gear", "why": "cue", **fields}
