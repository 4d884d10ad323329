import numpy as np
import pytest

from bridge.follow.database import Hints
from bridge.follow.settings import SETTINGS
from bridge.follow.track import transitions
from bridge.follow.track.columns import Columns, Version
from bridge.follow.track.rows import Rows
from tests.support.invented import SECTION, song

OWN_KEY = Version(0, 0)


def branches(database, section, called=None, in_order=True):
    fork = transitions.fork(Columns([database]), OWN_KEY, section, called, in_order, SETTINGS)
    return {column // SECTION: weight for column, weight in fork.branches.items()}


def test_a_repeat_and_a_cut_are_unlikely_until_a_hint_or_a_go_to_allows_them():
    rare = SETTINGS.other_section
    assert branches(song(0, "abcde"), 1) == {1: rare, 3: rare}
    assert branches(song(0, "abcde", (Hints(), Hints(repeats=True), Hints(optional=True))), 1) == {1: 1, 3: 1}
    assert branches(song(0, "abcde"), 1, called=4)[4] == 1


def test_no_branch_leads_to_a_twin_of_the_next_section():
    assert branches(song(0, "aaab"), 0) == {3: SETTINGS.other_section}


def test_after_a_jump_into_a_section_what_follows_its_twin_is_likely_too():
    assert branches(song(0, "abcad"), 0)[4] == SETTINGS.other_section
    assert branches(song(0, "abcad"), 0, in_order=False)[4] == 0.5


def test_a_song_that_was_followed_only_briefly_is_soon_no_longer_expected():
    brief, long = (transitions.LastSeen(OWN_KEY, 0, 0, followed_s, ago_s=12) for followed_s in (1, 60))
    assert (
        transitions.in_song_share(song(0), brief, SETTINGS)
        < 0.001
        < 0.5
        < transitions.in_song_share(song(0), long, SETTINGS)
    )


def test_the_rows_neither_make_nor_lose_belief():
    rows = Rows(SETTINGS, 6)
    np.testing.assert_allclose(rows.mixing.sum(axis=0), 1, atol=1e-5)
    assert rows.around(1.2, 0.1).sum() == pytest.approx(1)
