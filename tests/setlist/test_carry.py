import json
import subprocess
import sys

import numpy as np
import pytest

from bridge.cli.main import main
from bridge.errors import UserError
from bridge.listen import align
from bridge.setlist import store
from bridge.setlist.carry import Carrier
from bridge.setlist.databases import load_databases
from bridge.setlist.load import load_setlist
from bridge.songs.learn import combine, study
from tests.support.aligning import write_midi, write_sound
from tests.support.following import recording
from tests.support.music import SHORT, STRANGER, gig, take, write_take
from tests.support.score import Performance
from tests.support.synth import RATE

LABELLED = "{file: takes/pebble.wav, labels: takes/pebble.txt}"


@pytest.fixture
def show(tmp_path, monkeypatch):
    """Writes a setlist whose takes start on line 4."""
    monkeypatch.setenv(store.OVERRIDE, str(tmp_path / "cache"))
    write_take(tmp_path, SHORT)

    def write(*takes):
        lines = "".join(f"      - {entry}\n" for entry in takes)
        (tmp_path / "show.yaml").write_text(f"songs:\n  - name: Pebble\n    takes:\n{lines}")
        return tmp_path / "show.yaml"

    return write


@pytest.fixture
def command(capsys):
    return lambda *args: (main(list(map(str, args))), *capsys.readouterr())


def events(out, kind):
    return [event for event in map(json.loads, out.splitlines()) if event["event"] == kind]


def starts(path):
    (song,) = load_setlist(path).songs
    return {label.section: label.start_s for label in Carrier().carry(song, song.takes[-1], lambda _: None).labels}


def truth(night):
    return pytest.approx({s.section: s.start_s for s in night.sections if s.song == "Pebble"}, abs=0.05)


def test_a_song_whose_second_take_has_no_labels_runs_a_show(show, command, tmp_path):
    gig(SHORT, tempo=0.9).write(tmp_path / "friday.flac")
    tonight = gig(SHORT, timbre="electric", seed=5)
    code, out, _ = command("run", show(LABELLED, "friday.flac"), "--play", tonight.write(tmp_path / "tonight.wav"),
                           "--listen", 0, "--json")  # fmt: skip
    assert (code, [cue["section"] for cue in events(out, "section")]) == (0, list(SHORT.form))
    assert {path.name for path in tmp_path.iterdir()} == {"cache", "takes", "show.yaml", "friday.flac", "tonight.wav"}


def test_a_whole_gig_in_another_key_teaches_what_it_would_with_true_labels(show, command, tmp_path):
    night = Performance("nylon").play(STRANGER, ["a 1", "b 1"]).rest(2)
    night.sections.clear()
    night.play(SHORT, transpose=2).rest(2).improvise(6).write(tmp_path / "gig.wav")
    code, out, _ = command("check", path := show(LABELLED, "gig.wav"), "--json")
    assert (code, {event["section"]: event["start"] for event in events(out, "carried")}) == (0, truth(night))
    first = study(recording(take(SHORT)), 0)
    ideal = combine([first, study(recording(night), -2)]).keys.astype(float)
    (learned,) = load_databases(load_setlist(path))
    assert np.linalg.norm(learned.keys - ideal) < 0.75 * np.linalg.norm(combine([first]).keys - ideal)


def test_check_says_what_was_carried_and_what_was_left_out_or_broken(show, command, tmp_path):
    sound = take(SHORT, "nylon", order=("verse", "outro")).audio()
    write_sound(tmp_path / "gig.wav", sound[: int(2.5 * RATE)], np.zeros(4 * RATE), sound[int(2.5 * RATE) :])
    code, out, _ = command("check", path := show(LABELLED, "gig.wav"))
    assert code == 0
    assert f'{path}:5: "gig.wav" got 2 of 3 labels from "pebble.wav". It has the song from 0:00.5 to 0:12' in out
    assert f'warning: {path}:5: "chorus" could not be found in "gig.wav"' in out
    assert f'warning: {path}:5: "verse" could be placed in "gig.wav", but with a break' in out


def test_a_wrong_file_and_a_silent_one_are_told_together_at_their_lines(show, command, tmp_path):
    gig(STRANGER).write(tmp_path / "other.wav")
    write_sound(tmp_path / "silent.wav", np.zeros(5 * RATE))
    code, _, err = command("check", path := show(LABELLED, "other.wav", "silent.wav"))
    wrong, silent = err.splitlines()
    assert code == 1
    assert wrong.startswith(f'{path}:5: The take "other.wav" has no labels') and '"Pebble" was not found' in wrong
    assert silent.startswith(f'{path}:6: "silent.wav": No playing')


def test_midi_takes_give_and_get_labels_whichever_is_listed_first(show, tmp_path):
    night = gig(SHORT)
    write_midi(tmp_path / "marked.mid", take(SHORT), markers=True)
    write_midi(tmp_path / "bare.mid", night)
    assert starts(show(LABELLED, "bare.mid")) == truth(night)
    assert starts(path := show("bare.mid", "marked.mid")) == truth(night)
    assert load_databases(load_setlist(path))[0].sections == 3


def test_only_the_labelled_part_of_a_long_rehearsal_is_looked_for(show, tmp_path):
    tape = Performance().play(STRANGER, ["a 1", "b 1"]).rest(3)
    tape.sections.clear()
    tape.play(SHORT).write(tmp_path / "tape.wav")
    tape.write_labels(tmp_path / "tape.txt")
    night = gig(SHORT, STRANGER)
    night.write(tmp_path / "gig.wav")
    assert starts(show("{file: tape.wav, labels: tape.txt}", "gig.wav")) == truth(night)


def test_carried_labels_are_kept_until_a_label_changes_or_they_are_damaged(show, tmp_path, monkeypatch):
    gig(SHORT).write(tmp_path / "gig.wav")
    runs, real = [], align.align_heard
    monkeypatch.setattr(align, "align_heard", lambda *args: runs.append(1) or real(*args))
    first = starts(path := show(LABELLED, "gig.wav"))
    assert (starts(path), len(runs)) == (first, 1)
    (kept,) = (tmp_path / "cache").rglob("*.carried")
    kept.write_bytes(kept.read_bytes().replace(b"outro", b"intro"))
    assert (starts(path), len(runs)) == (first, 2)
    labels = tmp_path / "takes/pebble.txt"
    labels.write_text(labels.read_text().replace("4.500000", "5.500000"))
    assert starts(path)["chorus"] == pytest.approx(first["chorus"] + 1 / 1.08, abs=0.06)


def test_a_song_needs_one_take_with_labels(show):
    with pytest.raises(UserError, match=r"show\.yaml:4: .* has no labels.*`stagebridge sections`") as refusal:
        load_setlist(show("takes/pebble.wav", "takes/pebble.wav"))
    assert len(refusal.value.problems) == 1


def test_a_mistake_in_the_labels_is_told_once_and_not_for_the_take_that_needs_them(show, command, tmp_path):
    (tmp_path / "takes/pebble.txt").write_text("0 4 verse\nsoon chorus\n")
    code, _, err = command("check", show(LABELLED, "takes/pebble.wav"))
    assert (code, len(err.splitlines())) == (1, 1) and "pebble.txt:2" in err


def test_a_setlist_whose_takes_have_labels_never_loads_the_aligner(show):
    code = "import sys; from bridge.cli.main import main; print(main(sys.argv[1:]), 'bridge.listen' in sys.modules)"
    path = show(LABELLED)
    call = [sys.executable, "-c", code, "rehearse", path, path.parent / "takes/pebble.wav"]
    assert subprocess.run(call, capture_output=True, text=True).stdout.splitlines()[-1] == "0 False"
