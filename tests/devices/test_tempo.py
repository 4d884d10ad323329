import pytest

from bridge.devices.tempo import SteadyTempo, next_tick


def changes(heard):
    steady = SteadyTempo()
    return [steady.bpm for tenth, bpm in enumerate(heard) if steady.update(bpm, tenth / 10)]


def test_small_wavering_changes_nothing():
    assert changes([120, 121, 119, 122] * 20) == [120]


def test_one_rushed_moment_changes_nothing():
    assert changes([120] * 5 + [135] * 8 + [120] * 20) == [120]


def test_swinging_either_side_changes_nothing():
    assert changes([120] + ([130] * 5 + [110] * 5) * 5) == [120]


def test_a_tempo_that_lasts_is_taken_once():
    assert changes([None, 120] + [100] * 40 + [None] * 40) == [120, 100]


def test_late_ticks_do_not_slow_the_clock():
    due = 0.0
    for _ in range(48):
        due = next_tick(due, 120, due + 0.005)
    assert due == pytest.approx(1.0)


def test_no_burst_of_ticks_follows_a_stall():
    assert next_tick(1.0, 120, 4.0) > 4.0
