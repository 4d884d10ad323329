import numpy as np
import pytest

from bridge.ear.frame import FRAME_S
from bridge.follow.belief import Course
from bridge.follow.features.match_network import SIZE, STYLES
from bridge.follow.search.ranked_list import RankedList
from bridge.follow.settings import SETTINGS
from bridge.follow.track.tracker import Tracker
from tests.support.invented import MUSIC, NOTE, SECTION, heard, song

SONG = song(0, "abab")


class Night:
    def __init__(self):
        self.ranked = RankedList([SONG], SETTINGS)
        self.tracker, self.first_sound = Tracker([SONG], self.ranked, SETTINGS), 1.0

    def play(self, first, stop, speed=1.0):
        for frame in np.arange(first, stop, speed).astype(int):
            query, outline = heard(SONG, frame)
            self.ranked.hear(outline, 0.0)
            activity = MUSIC._replace(first_sound=self.first_sound, onset=float(frame % NOTE == 0))
            self.estimate, self.first_sound = self.tracker.hear(query, activity, 1.0), 0.0
        return self

    def rest(self, frames):
        for frame in range(1, frames + 1):
            silence = MUSIC._replace(music=0.0, quiet_s=frame * FRAME_S, playing=False)
            self.estimate = self.tracker.hear(np.zeros((STYLES, SIZE), "f4"), silence, 1.0)
        return self


@pytest.mark.parametrize("speed", [0.6, 1.0, 1.3])
def test_position_and_tempo_are_found(speed):
    estimate = Night().play(0, 400, speed).estimate
    assert (estimate.stays[0].section, estimate.stays[0].frame) == (1, pytest.approx(400, abs=4))
    assert estimate.speed == pytest.approx(speed, rel=0.05)
    assert estimate.lost + sum(stay.chance for stay in estimate.stays) == pytest.approx(1, abs=0.01)


def test_the_order_tells_twins_apart():
    (stay,) = Night().play(0, 2 * SECTION + 150).estimate.stays
    assert stay.section == 2


def test_a_gap_leaves_both_readings_open():
    stopped, went_on = sorted(Night().play(0, 150).rest(200).estimate.stays[:2], key=lambda stay: stay.section)
    assert stopped.held > 0.1 and stopped.frame == pytest.approx(150, abs=8)
    assert went_on.chance - went_on.held > 0.05 and went_on.frame == pytest.approx(350, abs=12)


def test_a_count_puts_the_player_in_the_right_twin():
    night = Night().play(0, 100)
    night.tracker.reckon(0, 0, Course((3 * SECTION + 50) * FRAME_S, 1.0, 10.0))
    assert night.play(3 * SECTION + 60, 3 * SECTION + 150).estimate.stays[0].section == 3
