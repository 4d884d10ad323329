import pytest

from bridge.ear.frame import FRAME_S
from bridge.follow.features.activity import ActivityMeter
from bridge.follow.settings import SETTINGS


def hear(meter, seconds, music, level=0.1):
    return [meter.hear(music, 0.5 * music, 0.0, 3.0, level, FRAME_S) for _ in range(round(seconds / FRAME_S))]


def test_a_first_sound_counts_once_and_only_after_a_silence():
    meter = ActivityMeter(SETTINGS)
    assert sum(frame.first_sound for frame in hear(meter, 0.3, 1.0)) > 0.9
    hear(meter, 2, 1.0)
    hear(meter, 0.2, 0.0)
    assert sum(frame.first_sound for frame in hear(meter, 1, 1.0)) < 0.01
    hear(meter, 2, 0.0)
    assert sum(frame.first_sound for frame in hear(meter, 1, 1.0)) == pytest.approx(1, abs=0.1)


def test_loud_noise_is_silence():
    meter = ActivityMeter(SETTINGS)
    hear(meter, 1, 1.0)
    last = hear(meter, 2, 0.0, level=0.5)[-1]
    assert last.faint and last.quiet_s == pytest.approx(2, abs=0.05)


def test_a_gap_of_the_kind_that_the_player_leaves_is_still_playing():
    meter = ActivityMeter(SETTINGS)
    hear(meter, 1, 1.0)
    assert not hear(meter, 0.3, 0.0)[-1].playing
    hear(meter, 0.2, 1.0)
    assert hear(meter, 0.3, 0.0)[-1].playing
    assert not hear(meter, 0.3, 0.0)[-1].playing
