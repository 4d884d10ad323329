import json
from pathlib import Path

import numpy as np
import pytest
import soundfile

from bridge.cli.main import main
from bridge.setlist.labels.read import read_labels
from bridge.setlist.problems import Problems
from tests.cli.command import stagebridge
from tests.support.score import Performance, Song, strum


def record(name, chords):
    Performance().rest(0.5).play(Song("", 160, {"all": strum(chords)}, ("all",))).rest(1).write(Path(name))


@pytest.fixture(autouse=True)
def recordings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record("song.wav", "Am F C C B7 E")
    soundfile.write("silent.wav", np.zeros(8000), 16000)


def test_the_chart_holds_a_long_chord_with_a_dot(capsys):
    assert main(["chords", "song.wav", "silent.wav"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert rows[:3] == [["song.wav"], ["0:00.5", "Am", "F", "C", "."], ["0:06.5", "B7", "E"]]
    assert rows[3:] == [[], ["silent.wav:", "no", "chords", "found"]]


def test_json_goes_on_past_a_file_that_cannot_be_read():
    done = stagebridge("chords", "gone.wav", "song.wav", "silent.wav", "--json")
    assert done.returncode == 1 and done.stderr.startswith("gone.wav: There is no such audio file")
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    assert [line["chord"] for line in lines] == ["N", "A:min", "F:maj", "C:maj", "B:7", "E:maj", "N", "N"]
    assert lines[-1] == {"file": "silent.wav", "start": 0.0, "end": 0.5, "chord": "N"}


def test_labels_are_printed_or_written_and_never_over_a_file_unasked(capsys):
    assert main(["chords", "song.wav", "--labels"]) == 0
    printed = capsys.readouterr().out
    Path("out.txt").write_text("mine")
    assert main(["chords", "song.wav", "-o", "out.txt"]) == 1
    assert Path("out.txt").read_text() == "mine"
    assert main(["chords", "song.wav", "-o", "out.txt", "--force"]) == 0
    assert Path("out.txt").read_text() == printed
    assert [label.section for label in read_labels(Path("out.txt"), Problems()).labels] == ["Am", "F", "C", "B7", "E"]


@pytest.mark.parametrize(
    "args, words",
    [
        (["song.wav", "--channel", "2"], "--channel is for listening live"),
        (["--labels"], "exactly one file"),
        (["song.wav", "silent.wav", "-o", "out.txt"], "exactly one file"),
        (["silent.wav", "-o", "out.txt"], "No chords found"),
        (["song.wav", "--json", "-o", "out.txt"], "labels, not JSON"),
    ],
)
def test_a_mistake_is_told_in_a_sentence(capsys, args, words):
    assert main(["chords", *args]) == 1
    assert words in capsys.readouterr().err
    assert not Path("out.txt").exists()


def test_pd_plays_two_chords_to_the_live_command(capsys):
    record("two.wav", "Em D")
    assert main(["chords", "--play", "two.wav", "--json"]) == 0
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [line["chord"] for line in lines] == ["E:min", "D:maj", "N"]
    assert 1.3 < lines[1]["time"] - lines[0]["time"] < 1.8


def test_a_played_silence_says_that_nothing_was_found(capsys):
    assert main(["chords", "--play", "silent.wav"]) == 0
    out, err = capsys.readouterr()
    assert out == "" and err.endswith("No chords were found.\n")
