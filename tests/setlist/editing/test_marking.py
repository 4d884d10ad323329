"""Marks are changed in their file's own layout, and a section keeps its actions through every change."""

import pytest

from bridge.errors import UserError
from bridge.setlist.editing.marking import set_marks

TAKE = {"song": 0, "take": 0}
LAYOUTS = {
    "audacity": (
        "0.000000\t10.000000\tverse\n10.000000\t20.000000\tchorus\n",
        "0.000000\t5.000000\tverse\n5.000000\t11.250000\tlift\n11.250000\t20.000000\tchorus\n",
    ),
    "typed": ("0:00 verse\r\n\r\n0:10 chorus\r\n", "0:00 verse\r\n0:05 lift\r\n\r\n0:11.25 chorus\r\n"),
    "reaper": (
        "#,Name,Start,End,Length\nM1,verse,0:00.000,,\nM2,chorus,0:10.000,,\n",
        "#,Name,Start,End,Length\nM1,verse,0:00.000,,\nM3,lift,0:05.000,,\nM2,chorus,0:11.250,,\n",
    ),
}


def snapshots(show):
    return [(s.name, *(action.message.value + 1 for action in s.actions)) for s in show.load().songs[0].sections]


def split_and_move(show):
    show.do("add_mark", **TAKE, time=5)
    show.do("name_mark", **TAKE, section="section 2", name="lift")
    show.do("move_mark", **TAKE, section="chorus", time=11.25)


@pytest.mark.parametrize(("before", "after"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_label_file_keeps_its_layout(show, before, after):
    show.write("take.txt", before)
    split_and_move(show)
    assert show.read("take.txt") == after


def test_times_in_the_setlist_stay_there(show):
    show.write("show.yaml", show.read().replace("take.txt", "{verse: 0:00, chorus: 0:10}"))
    split_and_move(show)
    assert "labels: {verse: 0:00, lift: 0:05, chorus: 0:11.25}}]" in show.read()


def test_sections_keep_their_actions_when_their_numbers_change(show):
    show.do("name_mark", **TAKE, section="bridge", name="verse")
    assert snapshots(show)[::2] == [("verse 1", 1), ("verse 2", 1)]
    show.do("name_mark", **TAKE, section="chorus 1", name="hook")
    assert [snapshots(show)[n] for n in (1, 3)] == [("hook", 2), ("chorus", 2)]
    show.do("remove_mark", **TAKE, section="hook")
    assert [row for row in snapshots(show) if "verse" not in row[0]] == [("chorus", 2)]
    assert "# clean" in show.read()


def test_a_later_take_follows_a_new_name(show):
    show.write("later.txt", "0:01 verse\n0:12 bridge\n")
    show.write("show.yaml", show.read().replace("take.txt}", "take.txt}, {file: take.wav, labels: later.txt}"))
    show.do("name_mark", **TAKE, section="bridge", name="solo")
    assert (show.read("later.txt"), show.mistakes) == ("0:01 verse\n0:12 solo\n", [])


@pytest.mark.parametrize("bare", ["bare.wav", "../outside.wav", "missing.wav"])
def test_the_take_with_labels_sets_the_sections_wherever_it_stands(show, bare):
    for name in ("bare.wav", "../outside.wav"):
        show.write(name, b"RIFF")
    show.write("show.yaml", show.read().replace("takes: [", f"takes: [{bare}, "))
    assert [take["name"] for take in show.view["songs"][0]["takes"]] == ["take.wav", bare]
    assert len(show.view["songs"][0]["sections"]) == 4
    with pytest.raises(UserError, match="get their sections from this one"):
        show.do("remove_take", **TAKE)


def test_a_tap_corrects_a_near_start_and_adds_a_far_one(show):
    show.do("tap_mark", **TAKE, time=10.5)
    show.do("tap_mark", **TAKE, time=25)
    assert [label.start_s for label in show.load().songs[0].takes[0].labels] == [0, 10.5, 20, 25, 30]


def test_a_start_cannot_pass_its_neighbour_and_the_last_section_stays(show):
    show.do("move_mark", **TAKE, section="bridge", time=99)
    assert show.load().songs[0].takes[0].labels[2].start_s == 29.75
    show.do("clear_marks", **TAKE)
    with pytest.raises(UserError, match="at least one section"):
        show.do("remove_mark", **TAKE, section="verse")
    assert snapshots(show) == [("verse", 1)]


def propose(show, marks, afresh=False, offered=()):
    show.editor.apply("propose", lambda outline: set_marks(outline, 0, marks, afresh, offered))
    return {label.section: label.start_s for label in show.load().songs[0].takes[0].labels}


def test_another_count_of_sections_keeps_the_players_starts_names_and_actions(show):
    marks = [(0.4, "intro"), (5.0, "riff")]
    assert propose(show, marks) == {"verse": 0, "riff": 5, "chorus 1": 10, "chorus 2": 30}
    assert propose(show, marks, afresh=True) == {"verse": 0.4, "riff": 5}


def test_names_that_were_only_proposed_give_way_to_the_next_proposal(show):
    show.write("show.yaml", show.read().partition("    sections:")[0])
    assert list(propose(show, [(0, "a"), (10, "b")], offered=["verse", "chorus", "bridge", "chorus"])) == ["a", "b"]
    show.do("name_mark", **TAKE, section="b", name="mine")
    assert list(propose(show, [(0, "c"), (10, "d")], offered=["a", "b"])) == ["a", "mine"]
