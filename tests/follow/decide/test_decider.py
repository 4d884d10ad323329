from dataclasses import astuple, fields

import pytest

from bridge.ear.frame import FRAME_S
from bridge.follow.decide.decider import Decider
from bridge.follow.settings import SETTINGS
from bridge.follow.track.columns import Version
from bridge.follow.track.estimate import Estimate, Stay
from tests.support.invented import MUSIC, SECTION, song


class Listing:
    matches = ()

    def __init__(self, everything):
        self.everything = everything

    def margin(self, song, transpose, frame):
        return 0.5 if self.everything else -0.5

    def prefers_another(self, song, transpose):
        return False


def at(frame, chance=1.0):
    section, into = divmod(frame, SECTION)
    return Stay(Version(0, 0), section, chance, chance * (into < 60), chance * (into > SECTION - 60), 0.0, frame, frame)


def decide(decider, *stays, literal=1.0, activity=MUSIC):
    estimate = Estimate(stays, 1 - sum(stay.chance for stay in stays), 1.0, literal)
    return decider.decide(estimate, activity, 0.0, FRAME_S)


def at_the_end_of_the_first_section():
    decider = Decider([song(0, "abcd")], Listing(True), SETTINGS)
    for frame in range(30, SECTION):
        decide(decider, at(frame))
    return decider


@pytest.mark.parametrize(
    ("stays", "listed", "reason"),
    [
        ([at(30, 0.8)], True, "may be other music"),
        ([at(30, 0.6), at(300, 0.4)], True, "may be another place"),
        ([at(SECTION - 3)], True, "almost over"),
        ([at(30)], False, "not in the ranked list"),
    ],
)
def test_a_song_is_not_started_in_doubt(stays, listed, reason):
    belief = decide(Decider([song(0)], Listing(listed), SETTINGS), *stays)
    assert (belief.entered, belief.refused.reason, belief.status) == (None, reason, "waiting")


def test_a_free_player_is_cued_on_the_beat_and_a_literal_one_at_the_first_notes():
    stays = at(SECTION, 0.93), at(0, 0.07)
    assert astuple(decide(at_the_end_of_the_first_section(), *stays, literal=0.0).entered) == (
        0,
        1,
        "turn",
        "on the beat",
    )
    decider = at_the_end_of_the_first_section()
    assert decide(decider, *stays).refused.reason == "may be another place"
    assert decide(decider, at(SECTION + 2)).entered.reason == "heard in its turn"


def test_nothing_is_cued_into_a_silence_or_through_a_pause():
    decider = at_the_end_of_the_first_section()
    assert decide(decider, at(SECTION), activity=MUSIC._replace(quiet_s=1.0, playing=False)).refused.reason == "silent"
    decider.set_paused(True)
    assert decide(decider, at(SECTION + 40)).refused.reason == "paused"
    decider.set_paused(False)
    assert decide(decider, at(SECTION + 41)).entered.section == 1


def test_a_position_that_wavers_about_a_start_is_cued_once():
    decider = at_the_end_of_the_first_section()
    beliefs = [decide(decider, at(SECTION + by)) for by in (0, -3, 1, -2, 4, 40)]
    assert [belief.entered.section for belief in beliefs if belief.entered] == [1]


def test_the_settings_stay_few():
    assert len(fields(SETTINGS)) <= 40
