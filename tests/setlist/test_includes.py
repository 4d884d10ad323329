"""Songs in their own files, groups of actions, and what a stranger's setlist can reach."""

import pytest

from bridge.setlist import document
from bridge.setlist.actions import Control, Osc, Program
from tests.setlist.conftest import DEVICES, SONG, with_verse

HARBOUR = """\
name: Harbour
capo: 1
takes: [{file: ../take.wav, labels: ../take.txt}]
groups: {lift: [amp: {program: 3}]}
sections: {verse: [do: lift], chorus: [page: 2]}
"""


def test_a_song_file_has_its_own_paths_and_groups_and_the_setlist_may_change_it(folder):
    file = folder.write("songs/harbour.yaml", HARBOUR)
    songs = "songs: [songs/harbour.yaml, {from: songs/harbour.yaml, name: Encore, capo: 2, sections: {chorus: []}}]"
    setlist = folder.load(DEVICES + "groups: {lift: [page: 9]}\n" + songs)
    assert [(s.name, s.transpose, len(s.sections[1].actions)) for s in setlist.songs] == [
        ("Harbour", 1, 1),
        ("Encore", 2, 0),
    ]
    assert {song.sections[0].actions[0].message for song in setlist.songs} == {Program(2, 3)}
    assert setlist.songs[0].takes[0].file.samefile(folder.path / "take.wav") and file in setlist.files


@pytest.mark.parametrize(
    "old, new, told",
    [("amp:", "anp:", ':4: There is no device "anp"'), ("capo: 1", "from: harbour.yaml", ":2: A song file has no")],
)
def test_a_mistake_in_a_song_file_names_that_file(folder, old, new, told):
    folder.write("songs/harbour.yaml", HARBOUR.replace(old, new))
    assert folder.mistake(DEVICES + "songs: [songs/harbour.yaml]").startswith("songs/harbour.yaml" + told)


def test_a_group_adds_its_delay_and_lends_its_lead(folder):
    groups = "groups: {a: [amp: {cc: 1, value: 2, delay: 1s}], b: [do: a, desk: {send: /go, lead: 0}]}\n"
    setlist = folder.load(with_verse("{do: b, delay: 2s, lead: 1s}", devices=DEVICES + groups))
    assert [(a.message, a.delay_s, a.lead_s) for a in setlist.songs[0].sections[0].actions] == [
        (Control(2, 1, 2), 3, 1),
        (Osc("/go"), 2, 0),
    ]


def test_a_rig_brings_groups_and_a_safe_state(folder):
    rig = folder.write("rig.yaml", DEVICES + "groups: {a: [amp: {program: 1}], b: [page: 1]}\nsafe: [do: a, do: b]")
    setlist = folder.load("devices: rig.yaml\ngroups: {b: [desk: {send: /stop}]}\n" + SONG)
    assert [action.message for action in setlist.safe] == [Program(2, 1), Osc("/stop")]
    assert setlist.files == (folder.path / "show.yaml", rig, folder.path / "take.txt")


@pytest.mark.parametrize(
    "line, told",
    [
        ("groups: {a: [do: a]}", "uses itself"),
        ("groups: {unused: [amp: {program: 200}]}", "from 0 to 127"),
        ("groups: {lift: []}\nsafe: [do: lfit]", 'Did you mean "lift"?'),
        ("groups: {lift: []}\nsafe: [lift]", "- do: lift"),
        ("safe: [page: 1]", "leaves the page"),
    ],
)
def test_a_wrong_group_is_one_sentence(folder, line, told):
    assert told in folder.mistake(f"{DEVICES}{line}\n{SONG}")


@pytest.mark.parametrize("bottom, told", [("[page: 1]", "over 5,000 actions"), ("[]", "over 20,000 actions")])
def test_groups_that_multiply_are_stopped(folder, monkeypatch, bottom, told):
    monkeypatch.setattr("bridge.setlist.cues.MAX_ALL_ACTIONS", 20_000)
    groups = "".join(f"  g{n}: [{f'do: g{n + 1}, ' * 50}]\n" for n in range(7))
    assert told in folder.mistake(f"groups:\n{groups}  g7: {bottom}\n{SONG}")


def test_many_files_share_one_limit_on_size(folder, monkeypatch):
    monkeypatch.setattr(document, "MAX_ALL_YAML_BYTES", 400)
    for name in "abcd":
        folder.write(f"songs/{name}.yml", HARBOUR)
    assert "Split the setlist" in folder.mistake(DEVICES + f"songs: [{', '.join(f'songs/{n}.yml' for n in 'abcd')}]")


@pytest.mark.parametrize("name", ["private.txt", "private.yaml"])
@pytest.mark.parametrize(
    "content", ["hunter2\n", "hunter2: {a: b}\nhunter2: c\n", "9hunter2 x\n", "a: [*hunter2\n", "name: hunter2\n"]
)
@pytest.mark.parametrize(
    "setlist",
    [
        "devices: %s\n" + SONG,
        "songs: [%s]",
        "devices: {a: {midi: a, model: ./%s}}\n" + SONG,
        SONG.replace("take.txt", "%s"),
    ],
)
def test_a_file_of_another_kind_is_never_quoted(folder, name, content, setlist):
    folder.write(name, content)
    told = folder.mistake(setlist % name)
    assert told.startswith(name) and "hunter2" not in told


def test_a_rig_with_broken_yaml_is_still_explained(folder):
    folder.write("rig.txt", "devices:\n  amp: *helix\n")
    assert folder.mistake("devices: rig.txt\n" + SONG).startswith('rig.txt:2: "*helix"')
