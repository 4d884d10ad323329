from dataclasses import astuple, fields

import pytest

from bridge.ear.frame import FRAME_S
from bridge.follow.decide.decider import Decider
from bridge.follow.settings import SETTINGS
from bridge.follow.track.columns import Version
from bridge.follow.track.estimate import Estimate, Stay
from tests.support.invented import MUSIC, SECTION, heard, song

SONG = song(0, "abcd")


class Listing:
    matches = ()

    def __init__(self, everything):
        self.everything = everything

    def margin(self, song, transpose, frame):
        return 0.5 if self.everything else -0.5

    def prefers_another(self, song, transpose, frame):
        return False


def at(frame, chance=1.0):
    section, into = divmod(frame, SECTION)
    return Stay(Version(0, 0), section, chance, chance * (into < 60), chance * (into > SECTION - 60), 0.0, frame, frame)


def decide(decider, *stays, activity=MUSIC, played=None, closely=True):
    """`played` is the take's frame that sounds, if it is not the likeliest."""
    estimate = Estimate(stays, 1 - sum(stay.chance for stay in stays), 1.0, 0.5)
    query = heard(SONG, stays[0].frame if played is None else played)[0] * (1 if closely else 0.12)
    return decider.decide(estimate, query, activity, 0.0, FRAME_S)


def at_the_end_of_the_first_section(closely=True):
    decider = Decider([SONG], Listing(True), SETTINGS)
    for frame in [80] * 400 + list(range(80, SECTION)):
        decide(decider, at(frame), closely=closely)
    return decider


@pytest.mark.parametrize(
    ("stays", "listed", "reason"),
    [
        ([at(90, 0.7)], True, "may be other music"),
        ([at(90, 0.6), at(300, 0.4)], True, "may be another place"),
        ([at(SECTION - 3)], True, "almost over"),
        ([at(90)], False, "not in the ranked list"),
    ],
)
def test_a_song_is_not_started_in_doubt(stays, listed, reason):
    belief = decide(Decider([song(0)], Listing(listed), SETTINGS), *stays)
    assert (belief.entered, belief.refused.reason, belief.status) == (None, reason, "waiting")


def test_a_free_player_is_cued_on_the_beat():
    belief = decide(at_the_end_of_the_first_section(False), at(SECTION, 0.9), at(0, 0.1), closely=False)
    assert astuple(belief.entered) == (0, 1, "turn", "on the beat")


@pytest.mark.parametrize(("played", "cues"), [(SECTION, ["heard in its turn"]), (0, [])], ids=["goes on", "repeats"])
def test_a_close_player_is_cued_only_by_the_right_first_notes(played, cues):
    decider = at_the_end_of_the_first_section()
    decide(decider, at(SECTION, 0.3), at(SECTION - 1, 0.7), played=played)
    decide(decider, at(SECTION + 1, 0.3), at(SECTION - 1, 0.7), played=played + 1)
    beliefs = [decide(decider, at(SECTION + by), played=played + by) for by in range(2, 10)]
    assert [belief.entered.reason for belief in beliefs if belief.entered] == cues


def test_nothing_is_cued_into_a_silence_or_through_a_pause():
    decider = at_the_end_of_the_first_section()
    assert decide(decider, at(SECTION), activity=MUSIC._replace(quiet_s=1.0, playing=False)).refused.reason == "silent"
    decider.set_paused(True)
    assert decide(decider, at(SECTION + 40)).refused.reason == "paused"
    decider.set_paused(False)
    assert decide(decider, at(SECTION + 41)).entered.section == 1


def test_a_position_that_wavers_about_a_start_is_cued_once():
    decider = at_the_end_of_the_first_section()
    beliefs = [decide(decider, at(SECTION + by)) for by in (0, 1, 2, 3, -3, 1, -2, 4, 40)]
    assert [belief.entered.section for belief in beliefs if belief.entered] == [1]


def test_the_settings_stay_few():
    assert len(fields(SETTINGS)) <= 40
