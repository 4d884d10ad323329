from dataclasses import replace

import pytest

from bridge.errors import Where
from bridge.setlist.model import Part, Section
from bridge.web.score.bookmark import Bookmark
from tests.show.scripted import page, setlist, song

PART = Part("guitar", ("a.pdf",), Where("show.yaml"), lead_s=1.5)
SONG = replace(
    song([], [page(2, lead_s=1.5), page(3, delay_s=10, lead_s=1.5)], Section("c", (), by_hand=True)), score=(PART,)
)
SHOW = setlist(song([], name="Opener"), SONG)


class Stand:
    """Each step gives the (section, page) being played, of a whole turn, and of a half turn."""

    def __init__(self, section="a"):
        self.bookmark, self.section = Bookmark(), section
        self.hear("status", status="following"), self.enter(section)

    def hear(self, event, time=0.0, **fields):
        self.bookmark.hear({"event": event, "time": time, "song": "Harbour", **fields}, SHOW)
        place = self.bookmark.place(SHOW)
        return [tuple(place[spot].values()) for spot in ("playing", "open", "soon") if spot in place]

    def enter(self, section):
        self.section = section
        return self.hear("section", section=section, how="turn")

    def near(self, in_s, coming="b", progress=0.9, time=0.0):
        return self.hear("position", time, section=self.section, next=coming, next_in=in_s, progress=progress)


def test_a_half_turn_comes_before_the_whole_one_and_ends_with_the_cue():
    stand = Stand()
    assert stand.near(4.6) == [(0, 1), (0, 1), (0, 1)]
    assert stand.near(4.4) == [(0, 1), (0, 1), (1, 2)]
    stand.hear("page", page=2, why="early")
    assert stand.near(1.4) == [(0, 1), (1, 2), (1, 2)]
    assert stand.enter("b") == [(1, 2)] * 3


def test_a_half_turn_waits_for_most_of_a_short_section():
    assert Stand().near(3, progress=0.3)[2] == (0, 1)


def test_a_wobble_turns_nothing_back_but_a_wrong_guess_does():
    stand = Stand()
    assert [stand.near(in_s)[1][0] for in_s in (1.6, 1.4, 3.0, 4.0)] == [0, 1, 1, 0]
    assert [stand.near(in_s)[2][0] for in_s in (6.0, 7.0)] == [1, 0]


@pytest.mark.parametrize(("event", "fields"), [("pause", {}), ("status", {"status": "unsure"})])
def test_a_pause_or_doubt_holds_the_page(event, fields):
    stand = Stand()
    stand.hear(event, **fields)
    assert stand.near(1) == [(0, 1)] * 3


def test_a_lost_follower_takes_its_turn_back():
    stand = Stand()
    stand.near(1), stand.hear("status", status="lost")
    assert stand.near(None) == [(0, 1)] * 3


def test_a_section_entered_only_by_hand_is_not_turned_to():
    assert Stand("b").near(1, "c") == [(1, 1)] * 3


def test_a_turn_inside_a_section_is_early_for_its_lead():
    stand = Stand("b")
    assert stand.hear("page", page=2, why="cue")[:2] == [(1, 2), (1, 2)]
    stand.hear("page", 8.5, page=3, why="cue")
    assert stand.near(20, "c", time=9.9)[:2] == [(1, 2), (1, 3)]
    assert stand.near(20, "c", time=10.1)[:2] == [(1, 3), (1, 3)]


def test_the_song_is_kept_by_name_when_an_edit_moves_or_removes_it():
    bookmark = Stand().bookmark
    assert [bookmark.place(show)["song"] for show in (SHOW, setlist(SONG), setlist())] == [1, 0, None]
