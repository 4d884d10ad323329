import json
import re

import mido
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.errors import UserError
from bridge.setlist.json_schema import json_schema
from bridge.setlist.load import load_setlist
from bridge.soundcheck.starter import write_starter, yaml_text
from tests.cli.command import events_of, stagebridge
from tests.support.music import SHORT, take, write_take

WAV = b"RIFF\0\0\0\0WAVEfmt "  # init looks at a recording's first bytes only
LABELS = "0\t0\tverse\n4\t4\tchorus\n"


def folder_of(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def init(folder, files):
    """Each song's takes as the loader sees them, and the notes."""
    notes = write_starter(folder_of(folder, files), "show.yaml").notes
    songs = load_setlist(folder / "show.yaml").songs
    takes = {s.name: [(t.file.name, [label.section for label in t.labels]) for t in s.takes] for s in songs}
    return takes, {note.where.file.name: note.message for note in notes}


def test_a_folder_of_recordings_becomes_a_show_that_is_followed(tmp_path):
    write_take(tmp_path, SHORT)
    take(SHORT, tempo=0.8).write(tmp_path / "takes/sketch.wav")
    done = stagebridge("init", tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert "sketch.wav: This take has no labels" in done.stdout
    labels = events_of(stagebridge("check", tmp_path / "show.yaml", "--json"), "label")
    assert [(label["song"], label["section"]) for label in labels] == [
        *[("Pebble", name) for name in SHORT.form],
        ("Sketch", "song"),
    ]


def test_the_commented_examples_work_once_their_signs_are_removed(tmp_path):
    init(tmp_path, {"a.wav": WAV, "a.txt": LABELS})
    path = tmp_path / "show.yaml"
    path.write_text(re.sub(r"^( +|(?=# pedal))# ", r"\1", path.read_text(), flags=re.MULTILINE))
    setlist = load_setlist(path)
    assert {action.device for action in setlist.songs[0].sections[0].actions} == {"amp", "mixer", "lights"}
    assert setlist.songs[0].standby
    assert setlist.pedals


def test_the_editors_line_names_the_schema_beside_the_setlist(tmp_path):
    init(tmp_path, {"a.wav": WAV})
    name = re.match(r"# yaml-language-server: \$schema=(.*)", (tmp_path / "show.yaml").read_text())[1]
    assert json.loads((tmp_path / name).read_text()) == json.loads(stagebridge("schema").stdout) == json_schema()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("night train.txt", LABELS),
        ("Night_Train labels.txt", LABELS.encode("utf-16")),
        ("Night Train.wav.txt", LABELS),
        ("labels/night-train.txt", LABELS),
        ("Night Train.dat", LABELS),
        ("Night Train_regions_markers.csv", "#,Name,Start,End,Length\nM1,verse,0:00.000,,\nM2,chorus,0:04.000,,\n"),
    ],
)
def test_labels_are_known_by_content_and_paired_by_name(tmp_path, name, content):
    files = {"Night Train.wav": WAV, name: content, "notes.txt": "bring a capo", "cover.png": b"\x89PNG\0"}
    assert init(tmp_path, files) == ({"Night Train": [("Night Train.wav", ["verse", "chorus"])]}, {})


def test_a_midi_file_is_a_take_unless_a_recording_needs_its_markers(tmp_path):
    for name in ("keys.mid", "harbour.mid"):
        mido.MidiFile(tracks=[mido.MidiTrack([mido.MetaMessage("marker", text="tune")])]).save(tmp_path / name)
    takes, _ = init(tmp_path, {"harbour.wav": WAV})
    assert takes == {"Harbour": [("harbour.wav", ["tune"])], "Keys": [("keys.mid", ["tune"])]}


def test_numbers_give_the_order_and_takes_of_one_song_are_joined(tmp_path):
    stems = ["10 - Last", "2. First", "99 Luftballons", "Harbour take 1", "harbour (take 2)"]
    files = {f"{stem}.wav": WAV for stem in stems} | {f"{stem}.txt": LABELS for stem in stems}
    takes, notes = init(tmp_path, files | {"Harbour take 3.wav": WAV})
    assert [(name.casefold(), len(song)) for name, song in takes.items()] == [
        ("first", 1),
        ("last", 1),
        ("99 luftballons", 1),
        ("harbour", 3),
    ]
    assert 'gets them from "Harbour take 1.wav"' in notes["Harbour take 3.wav"]


def test_an_unlabelled_recording_joins_the_song_that_it_is_named_after(tmp_path):
    names = ["Tide.wav", "tide_live_2025-06-01.wav", "Tide Pool.wav", "Study.wav", "Study 2.wav"]
    takes, _ = init(tmp_path, dict.fromkeys(names, WAV) | {"Tide.txt": LABELS})
    assert sorted(takes) == ["Study", "Study 2", "Tide", "Tide Pool"]
    assert takes["Tide"][1] == ("tide_live_2025-06-01.wav", [])


def test_an_unlabelled_first_take_is_pointed_to_sections_and_the_second_waits(tmp_path):
    takes, notes = init(tmp_path, {"Tide.wav": WAV, "Tide take 2.wav": WAV})
    assert takes == {"Tide": [("Tide.wav", ["song"])]}
    assert "stagebridge sections" in notes["Tide.wav"]
    assert 'left out until "Tide.wav" has some' in notes["Tide take 2.wav"]


@pytest.mark.parametrize("other", ["0 0 solo\n", "0 0 verse\n4 4 chorus\n8 8 chorus\n"])
def test_a_take_with_other_labels_is_a_song_of_its_own(tmp_path, other):
    first = LABELS + "8\t8\tchorus\n9\t9\tchorus\n"
    takes, notes = init(tmp_path, {"a/x.wav": WAV, "a/x.txt": first, "b/x.wav": WAV, "b/x.txt": other})
    assert list(takes) == ["X", "X (2)"]
    assert "song of its own" in notes["x.wav"]


@pytest.mark.parametrize("name", ["Hello, Goodbye", "Act 1: #2 {live}", "1979", "On", "~Été $1 'a' \"b\"", "曲 *&!"])
def test_awkward_names_survive(tmp_path, name):
    takes, _ = init(tmp_path, {f"{name}.wav": WAV, f"{name}.txt": f"0\t0\t{name}\n"})
    assert takes == {name: [(f"{name}.wav", [name])]}


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text())
def test_any_text_is_read_back_as_it_was(text):
    assert yaml.safe_load(f"{{name: {yaml_text(text)}, more: 1}}") == {"name": text, "more": 1}


def test_what_cannot_be_used_is_named_with_its_fix(tmp_path):
    files = {"a.wav": WAV, "a.txt": "0\t0\tverse\nsoon\tchorus\n", "b.m4a": b"\0\0\0 ftypM4A ", "c.txt": LABELS}
    takes, notes = init(tmp_path, files | {"._a.wav": b"junk", "new\nline.wav": WAV})
    assert takes == {"A": [("a.wav", ["song"])]}
    fixes = {
        "a.txt": "not a label",
        "a.wav": "no labels",
        "b.m4a": "as WAV",
        "c.txt": "fit no",
        "new\nline.wav": "Rename",
    }
    assert {name: fixes[name] in message for name, message in notes.items()} == dict.fromkeys(fixes, True)


def test_no_file_is_replaced(tmp_path):
    folder_of(tmp_path, {"a.wav": WAV, "show.yaml": "mine", "stagebridge.schema.json": "mine too"})
    with pytest.raises(UserError, match="exists already"):
        write_starter(tmp_path, "show.yaml")
    write_starter(tmp_path, "second.yaml")
    assert [(tmp_path / name).read_text() for name in ("show.yaml", "stagebridge.schema.json")] == ["mine", "mine too"]


def test_a_folder_without_takes_is_left_as_it_is(tmp_path):
    with pytest.raises(UserError, match="no take here"):
        write_starter(tmp_path, "show.yaml")
    with pytest.raises(UserError, match="not a folder"):
        write_starter(tmp_path / "gone", "show.yaml")
    assert list(tmp_path.iterdir()) == []
