"""The cost curve, from the real follower."""

import json

import numpy as np
import pytest

from bridge.ear.frame import FRAME_S, Frames
from bridge.follow.follower import Follower
from bridge.show.engine import CURVE_POINTS, Engine
from tests.show.scripted import setlist, song
from tests.support.following import database, frames_of
from tests.support.music import MELODY, SHORT, gig, take


@pytest.fixture
def engine():
    songs = [song(*[[]] * len(music.form), name=music.name) for music in (SHORT, MELODY)]
    made = Engine(setlist(*songs), Follower([database(SHORT), database(MELODY)]))
    made.start()
    return made


def test_before_a_note_nothing_is_under_the_threshold(engine):
    curve = json.loads(json.dumps(engine.costs(), allow_nan=False))
    assert (curve["song"], curve["position"]) == ("Pebble", None)
    assert np.all(np.greater_equal(curve["costs"], curve["thresholds"]))
    played = take(SHORT).sections
    assert [section["name"] for section in curve["sections"]] == ["a", "b", "c"]
    assert [section["start"] for section in curve["sections"]] == pytest.approx([s.start_s for s in played], abs=0.1)
    assert (curve["start"], curve["end"]) == pytest.approx((played[0].start_s, played[-1].end_s), abs=0.1)


def test_the_valley_lies_where_the_player_is(engine):
    night = gig(SHORT)
    middle_s = (night.sections[1].start_s + night.sections[1].end_s) / 2
    for count, values in enumerate(frames_of(night.audio()).values[: round(middle_s / FRAME_S)], 1):
        engine.hear(Frames(values), count * FRAME_S)
    curve = json.loads(json.dumps(engine.costs(), allow_nan=False))
    lowest, chorus = np.argmin(curve["costs"]), take(SHORT).sections[1]
    valley_s = np.linspace(curve["start"], curve["end"], len(curve["costs"]))[lowest]
    assert (valley_s, curve["position"]) == pytest.approx([(chorus.start_s + chorus.end_s) / 2] * 2, abs=0.4)
    assert curve["costs"][lowest] < curve["thresholds"][lowest]


def test_the_curve_is_of_the_song_on_stage_and_a_long_one_is_thinned(engine):
    engine.goto(1, None)
    curve = engine.costs()
    assert (curve["song"], len(curve["costs"]), len(curve["thresholds"])) == ("Meadow", CURVE_POINTS, CURVE_POINTS)
