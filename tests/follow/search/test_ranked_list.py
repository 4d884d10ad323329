from dataclasses import replace

import pytest

from bridge.follow.database import Hints
from bridge.follow.features.match_network import OUTLINE, OUTLINE_PER_CLASS, lowering
from bridge.follow.search.ranked_list import RankedList
from bridge.follow.settings import SETTINGS
from tests.support.invented import SECTION, heard, song

SONGS = [song(seed, "abab") for seed in range(120)]


def listed(songs, played, transpose=0):
    ranked, raising = RankedList(songs, SETTINGS), lowering(-transpose, OUTLINE_PER_CLASS, OUTLINE)
    for frame in range(SECTION + 120):
        ranked.hear(heard(played, frame)[1][raising], 0.0)
    return ranked


@pytest.mark.parametrize("transpose", [0, -3, 2])
def test_both_places_that_sound_like_the_playing_head_the_list_in_their_key(transpose):
    ranked = listed(SONGS, SONGS[77], transpose)
    assert {(m.song, m.section, m.transpose) for m in ranked.matches[:2]} == {(77, 1, transpose), (77, 3, transpose)}
    assert ranked.margin(77, transpose, SECTION + 120) > 0 > ranked.margin(77, transpose, 120)


def test_a_song_in_its_own_key_ranks_above_the_same_one_transposed():
    lower = replace(SONGS[0], outline=SONGS[0].outline[:, lowering(2, OUTLINE_PER_CLASS, OUTLINE)])
    assert [(m.song, m.transpose) for m in listed([lower, SONGS[0]], SONGS[0]).matches[:4]] == [(1, 0)] * 2 + [
        (0, 2)
    ] * 2


def test_a_pinned_song_is_listed_in_no_other_key():
    assert listed([replace(SONGS[0], pinned=True)], SONGS[0], 2).matches == ()


def test_a_section_is_listed_only_under_its_own_threshold():
    strict = replace(SONGS[0], hints=(Hints(), Hints(threshold=0.0)))
    assert [match.section for match in listed([strict], SONGS[0]).matches] == [3]


def test_a_silence_ends_every_match():
    ranked = listed(SONGS[:2], SONGS[0])
    for _ in range(6):
        ranked.hear(heard(SONGS[0], 0)[1], quiet_s=5.0)
    assert ranked.matches == ()
