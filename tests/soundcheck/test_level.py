import pytest

from bridge.soundcheck.level import Reading, judge

HISS = [Reading(0.0002, -85)] * 40


@pytest.mark.parametrize(
    ("readings", "gain_db", "verdict", "words"),
    [
        (HISS, 0, "failed", "silent"),
        (HISS, 60, "failed", "silent"),
        ([*HISS, Reading(1, -6), Reading(0.2, -20)], 0, "failed", "silent"),
        (HISS + [Reading(0.01, -48)] * 9, 0, "failed", "gain: 30"),
        (HISS + [Reading(0.01, -48)] * 9, 30, "ok", "-18 dB"),
        (HISS + [Reading(0.9, -12)] * 9, 0, "ok", "-12 dB"),
        (HISS + [Reading(0.5, -12)] * 9 + [Reading(1, -12)] * 2, -12, "failed", "clipped"),
    ],
)
def test_the_verdict_follows_the_playing_and_not_a_bump(readings, gain_db, verdict, words):
    assert judge(readings, gain_db)[0] == verdict
    assert words in judge(readings, gain_db)[1]
