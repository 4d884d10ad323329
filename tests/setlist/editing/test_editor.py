"""Saving, undoing, conflicts, mistakes, and the edge of the show's folder."""

import os

import pytest

from bridge.errors import UserError
from bridge.setlist.editing import songs
from bridge.setlist.editing.folder import RECORDINGS
from bridge.setlist.editing.history import Conflict
from tests.setlist.editing.conftest import Show, example
from tests.support.sheets import pdf

VERSE = {"song": 0, "section": "verse"}
CHORUS = {"song": 0, "take": 0, "section": "chorus 1"}


def add_song(show, name, file="take.wav"):
    show.editor.apply("add the song", lambda outline: songs.add_song(outline, name, file, [(0.5, "a"), (4.0, "b")]))


def test_an_empty_folder_becomes_a_show_whatever_comes_first(tmp_path):
    show = Show(tmp_path)
    show.write("take.wav", b"RIFF")
    assert (show.view["songs"], show.view["recordings"], show.mistakes) == ([], ["take.wav"], [])
    show.do("set_pedal", pedal=None, value={"key": "left"})
    show.do("set_device", device=None, name="desk", value={"osc": "9000"})
    assert show.mistakes == []
    add_song(show, "<b>x</b>")
    show.do("set_action", song=0, section="b", action=None, value={"desk": {"send": "/b"}})
    assert show.read().split("\n", 1)[1] == (
        "version: 1\ndevices:\n  desk: {osc: 9000}\npedal: {key: left}\nsongs:\n"
        '  - name: "<b>x</b>"\n    takes:\n      - {file: take.wav, labels: take.txt}\n'
        "    sections:\n      b:\n        - desk: {send: /b}\n"
    )
    assert [section.name for section in show.load().songs[0].sections] == ["a", "b"]


def test_labels_beside_a_recording_are_used_and_left_alone(show):
    labels = show.read("take.txt")
    add_song(show, "harbour")
    assert [(song.name, len(song.sections)) for song in show.load().songs] == [("Harbour", 4), ("harbour 2", 4)]
    show.do("remove_mark", song=1, take=0, section="bridge")
    assert show.read("take.txt") == labels
    assert [len(song.sections) for song in show.load().songs] == [4, 3]


def test_undo_and_redo_cover_every_file_of_a_change(show):
    before = show.files()
    show.do("name_mark", song=0, take=0, section="verse", name="intro")
    after = show.files()
    assert all(after[name] != before[name] for name in ("show.yaml", "take.txt"))
    show.editor.undo()
    assert (show.files(), show.view["undo"], show.view["redo"]) == (before, None, "name the section")
    show.editor.redo()
    assert show.files() == after


@pytest.mark.parametrize("name", ["show.yaml", "take.txt"])
def test_a_change_made_in_an_editor_is_never_overwritten(show, name):
    seen = show.view["revision"]
    show.write(name, show.read(name) + "\n")
    theirs = show.files()
    with pytest.raises(Conflict):
        show.do("move_mark", seen, **CHORUS, time=11)
    assert show.files() == theirs


def test_nor_by_an_undo(show):
    show.do("name_show", name="Friday")
    show.write("show.yaml", theirs := show.read() + "# mine\n")
    with pytest.raises(Conflict, match="Undo would lose"):
        show.editor.undo()
    assert show.read() == theirs


def test_nor_if_it_is_saved_while_the_edit_is_being_made(show):
    def edit(outline):
        songs.name_show(outline, "Friday")
        show.write("show.yaml", "# mine\n")

    with pytest.raises(Conflict):
        show.editor.apply("name the show", edit)
    assert show.read() == "# mine\n"


def test_a_write_that_fails_half_way_changes_no_file(show, monkeypatch):
    before, replace = show.files(), os.replace

    def failing(source, target):
        if target == show.file:
            raise OSError(28, "No space left on device")
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises(UserError, match="No space left"):
        show.do("name_mark", song=0, take=0, section="verse", name="intro")
    assert show.files() == before


def test_a_form_with_a_mistake_is_refused_in_checks_words(show):
    before = show.files()
    with pytest.raises(UserError) as refusal:
        show.do("set_action", **VERSE, action=0, value={"amp": {"snapshot": "9"}})
    assert show.files() == before
    show.write("show.yaml", show.read().replace("snapshot: 1", "snapshot: 9"))
    assert show.mistakes == [str(refusal.value)] == ['"snapshot" cannot be "9". Write a whole number from 1 to 8.']


def test_mistakes_in_the_files_stand_beside_their_parts_and_block_no_other_edit(show):
    show.write("show.yaml", show.read().replace("snapshot: 1", "snapshot: 9").replace(":9000", "") + "      solo: []\n")
    view = show.view
    assert "needs a port" in view["devices"][1]["problems"][0]
    assert '"snapshot"' in view["songs"][0]["sections"][0]["actions"][0]["problems"][0]
    assert 'no section "solo"' in view["songs"][0]["strays"][0]["problems"][0]
    assert view["devices"][0]["problems"] == view["songs"][0]["problems"] == []
    show.do("set_device", device="desk", name="desk", value={"osc": "127.0.0.1:9001"})
    show.do("remove_entry", song=0, section="solo")
    show.do("set_action", **VERSE, action=0, value={"amp": {"snapshot": "3"}})
    assert show.mistakes == []
    assert "- amp: {snapshot: 3}   # clean" in show.read()


def test_osc_arguments_keep_their_types_through_a_form(show):
    args = ["1", "1.0", '"1.10"', "amber", '"a, b"']
    show.do("set_action", **VERSE, action=None, value={"desk": {"send": "/a", "args": args}})
    sent = show.load().songs[0].sections[0].actions[1].message.args
    assert [(type(arg), arg) for arg in sent] == [(int, 1), (float, 1), (str, "1.10"), (str, "amber"), (str, "a, b")]
    assert show.view["songs"][0]["sections"][0]["actions"][1]["value"]["desk"]["args"] == args


def test_a_device_takes_its_actions_with_it(show):
    show.do("set_device", device="amp", name="floor", value={"model": "helix", "midi": "Helix"})
    assert {action.device for section in show.load().songs[0].sections for action in section.actions} == {"floor"}
    show.do("remove_device", device="floor")
    assert not any(section.actions for section in show.load().songs[0].sections)


def test_a_device_is_followed_through_aliases_and_the_rig(tmp_path):
    show = example(tmp_path, "band.yaml")
    before, amp = show.read("band.yaml"), show.view["devices"][1]["value"]
    show.do("set_device", device="amp", name="floor", value=amp)
    assert (show.read("band.yaml"), show.mistakes) == (before.replace("amp:", "floor:"), [])
    show.do("remove_device", device="floor")
    kept = "".join(line for line in before.splitlines(True) if "amp:" not in line)
    assert (show.read("band.yaml"), show.mistakes) == (kept, [])
    assert "floor" not in show.read("rig.yaml")


def test_one_of_two_choruses_can_change_alone(show):
    show.do("set_action", song=0, section="chorus 2", action=0, value={"amp": {"snapshot": "4"}})
    show.do("set_hints", song=0, section="chorus 2", value={"repeat": "true"})
    show.do("copy_actions", song=0, section="bridge", source="chorus 2")
    sections = show.load().songs[0].sections
    assert [(s.actions[0].message.value + 1, s.repeats) for s in sections] == [(1, 0), (2, 0), (4, 0), (4, 1)]


@pytest.mark.parametrize(
    ("edit", "values"),
    [
        ("add_song", {}),
        ("move_song", {"song": 0}),
        ("move_song", {"song": -1, "to": 0}),
        ("move_song", {"song": "0", "to": 0}),
        ("move_mark", CHORUS | {"time": float("nan")}),
        ("name_mark", CHORUS | {"name": "a\nb\0"}),
        ("name_show", {"name": " "}),
        ("set_input", {"value": {"gain": 3}}),
        ("set_action", VERSE | {"action": None, "value": {}}),
        ("set_device", {"device": None, "name": "x", "value": {"osc": "9000", "model": "../own.yaml"}}),
        ("set_device", {"device": None, "name": "page", "value": {"osc": "9000"}}),
    ],
)
def test_a_senseless_edit_is_refused(show, edit, values):
    before = show.files()
    with pytest.raises(UserError):
        show.do(edit, **values)
    assert show.files() == before


def test_no_path_leads_out_of_the_folder(show):
    (outside := show.path.parent / "outside.wav").write_bytes(b"RIFF")
    (show.path / "link.wav").symlink_to(outside)
    (show.path / "up").symlink_to(show.path.parent)
    for path in ("../outside.wav", str(outside), "link.wav", "up/outside.wav", "show.yaml", "a\0.wav"):
        with pytest.raises(UserError):
            show.editor.folder.existing(path, RECORDINGS)
        with pytest.raises(UserError):
            add_song(show, "x", path)
    assert show.view["recordings"] == []


def test_files_outside_that_the_setlist_names_are_never_written(show):
    outside = Show(show.path.parent)
    outside.write("rig.yaml", rig := "desk: {osc: 9000}\n")
    outside.write("labels.txt", labels := "0:00 a\n0:10 b\n")
    (show.path / "link.txt").symlink_to(outside.path / "labels.txt")
    show.write("show.yaml", "devices: ../rig.yaml\nsongs: [{name: A, takes: [{file: take.wav, labels: link.txt}]}]\n")
    with pytest.raises(UserError, match="outside the show's folder"):
        show.do("set_device", device=None, name="amp", value={"midi": "Helix"})
    with pytest.raises(UserError):
        show.do("move_mark", song=0, take=0, section="b", time=11)
    assert (outside.read("rig.yaml"), outside.read("labels.txt")) == (rig, labels)


def test_a_setlist_that_is_a_link_to_nothing_makes_no_file_elsewhere(tmp_path):
    (tmp_path / "show").mkdir()
    (tmp_path / "show/show.yaml").symlink_to(tmp_path / "elsewhere.yaml")
    with pytest.raises(UserError, match="outside the show's folder"):
        Show(tmp_path / "show").do("name_show", name="Friday")
    assert not (tmp_path / "elsewhere.yaml").exists()


@pytest.mark.parametrize(("text", "told"), [("sogns: []\n", 'Did you mean "songs"'), ("songs: [\n", "This line")])
def test_a_setlist_whose_songs_cannot_be_read_is_not_taken_for_an_empty_one(show, text, told):
    show.write("show.yaml", text)
    assert told in show.mistakes[0]


@pytest.mark.parametrize("songs", ["", "songs: []\n", "songs:\n"])
def test_a_show_with_no_song_yet_has_only_its_other_mistakes(show, songs):
    show.write("show.yaml", f"pedal: {{cc: 999, midi: FS}}\n{songs}")
    assert ["999" in mistake for mistake in show.mistakes] == [True]


@pytest.mark.parametrize("other", ["song.txt", "song.ogg"])
def test_a_new_recording_never_gets_the_labels_of_another(show, other):
    show.write(f"takes/{other}", "0:00 verse\n")
    with show.editor.folder.incoming("takes", ".wav") as part:
        part.write_bytes(b"RIFF")
        assert show.editor.folder.keep(part, "Song").name == "song-2.wav"


def test_a_song_without_takes_has_none_to_remove(show):
    show.write("show.yaml", "songs: [{name: Harbour}]\n")
    with pytest.raises(UserError, match="no longer in the show"):
        show.do("remove_take", song=0, take=0)


def test_a_score_that_nothing_turns_is_warned_of_until_it_is_one_page(show):
    show.write("song.pdf", pdf(2))
    show.write("show.yaml", show.read() + "    score: song.pdf\n")
    assert (show.view["songs"][0]["warnings"][0][:23], show.mistakes) == ("Nothing turns the pages", [])
    show.write("song.pdf", pdf(1))
    assert show.view["songs"][0]["warnings"] == []
