from dataclasses import replace

import pytest

from bridge.devices.fades import Faders, Ramp
from bridge.setlist.actions import Fader, Osc, through

LAW = ((-90, 0), (-60, 0.0625), (-30, 0.25), (-10, 0.5), (10, 1))


def level(db, fade_s=0.0):
    return Fader("/fader", (through(LAW, db),), fade_s, db, LAW)


def at(faders, now_s):
    return [step.args[-1] for step in faders.step(now_s)]


def test_a_later_cue_takes_over_from_where_a_fade_has_got_to():
    up = Ramp(0, 0).towards(200, 4, now_s=0)
    assert up.towards(200, 4, now_s=1) is up
    down = up.towards(0, 1, now_s=2)
    assert [down.at(time_s) for time_s in (2, 2.5, 3, 9)] == [100, 50, 0, 0]
    assert up.frozen(1).at(9) == 50 and up.frozen(1).towards(200, 4, now_s=9).at(11) == 125


def test_a_level_moves_evenly_in_db_through_the_law_and_ends_exactly():
    faders = Faders()
    assert not faders.take(level(-50, fade_s=9), 0)  # nobody knows where it was
    assert faders.take(level(10, fade_s=3), 0)
    assert [at(faders, time_s) for time_s in (1, 2, 3, 4)] == [[0.25], [0.5], [1], []]
    faders.take(level(-90, fade_s=7), 4)
    assert [at(faders, time_s) for time_s in (8, 10.999, 11)] == [[0.25], [pytest.approx(0.0625, abs=0.001)], [0]]


@pytest.mark.parametrize("message", [Osc("/fader", (0.5,)), replace(level(0, 5), preset=Osc("/scene", (2,)))])
def test_a_raw_message_or_a_level_on_another_scene_ends_a_fade(message):
    faders = Faders()
    faders.take(level(-50), 0)
    faders.take(level(10, fade_s=3), 0)
    assert not faders.take(message, 1) and at(faders, 2) == []
