import shutil
from pathlib import Path

import mido
import numpy as np
import pytest
from PIL import Image

from bridge.cli.main import main
from bridge.listen.piano import analysis, kept, picture, transcribe_piano
from tests.support.piano import RATE, play, record

PLAYED = [(0.3, 0.5, 48, 70), (0.3, 0.3, 64, 90), (0.6, 0.5, 64, 60), (1.2, 0.4, 79, 100)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record("tune.wav", play(PLAYED))


def transcribe(words):
    return main(["transcribe", *words.split()])


def test_the_midi_file_holds_the_notes_at_their_times(capsys):
    assert transcribe("tune.wav") == 0
    now, down, written = 0.0, {}, set()
    for message in mido.MidiFile("tune.mid"):
        now += message.time
        if message.type == "note_on":
            assert message.note not in down
            down[message.note] = round(now, 3), message.velocity
        elif message.type == "note_off":
            written.add((message.note, *down.pop(message.note), round(now, 3)))
    assert written == {(n.midi, n.start_s, n.velocity, n.end_s) for n in transcribe_piano("tune.wav")}
    assert capsys.readouterr().out == "Wrote tune.mid: 4 notes in 0:02.3.\n"


def test_the_picture_frames_the_keys_that_were_played():
    assert transcribe("tune.wav -o a.mid --picture a.png") == 0
    with Image.open("a.png") as image:
        rows = np.flatnonzero((np.asarray(image) == picture.FRAME).all(axis=2).any(axis=1))
    assert set(108 - (rows - picture.TOP) // picture.ROW) == {48, 64, 79}


def test_a_flat_piano_is_mentioned(capsys):
    record("flat.wav", play(PLAYED, cents=-35))
    assert transcribe("flat.wav") == 0
    assert "cents flat" in capsys.readouterr().out


def test_a_file_is_replaced_only_when_asked(capsys):
    Path("tune.mid").write_text("mine")
    assert transcribe("tune.wav") == 1
    assert "--force" in capsys.readouterr().err and Path("tune.mid").read_text() == "mine"
    assert transcribe("tune.wav --force") == 0
    assert Path("tune.mid").read_bytes().startswith(b"MThd")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("tune.wav -o tune.wav --force", "two files"),
        ("tune.wav -o a.png --picture a.png", "two files"),
        ("tune.wav --picture a.jpg", "ends in .png"),
        ("tune.wav --analysis tune.wav", "two files"),
        ("tune.wav --analysis nowhere/a.npz", "no such folder"),
        ("absent.wav", "no such audio file"),
        ("cut.wav", "cut off"),
        ("silent.wav", "is silent"),
        ("short.wav", "too short"),
        ("noise.wav", "No piano notes found"),
    ],
)
def test_a_mistake_is_named_and_changes_no_file(words, message, capsys):
    Path("cut.wav").write_bytes(Path("tune.wav").read_bytes()[:50000])
    record("silent.wav", np.zeros(RATE))
    record("short.wav", play(PLAYED)[RATE // 3 :][: RATE // 20])
    record("noise.wav", np.random.default_rng(0).normal(0, 0.1, RATE))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert transcribe(words) == 1
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_kept_analysis_is_used_without_listening_again(monkeypatch):
    assert transcribe("tune.wav -o a.mid --analysis a.keys") == 0
    monkeypatch.setattr(analysis, "analyse", None)
    shutil.move("tune.wav", "renamed.wav")
    assert transcribe("renamed.wav -o b.mid --analysis a.keys") == 0
    assert Path("a.mid").read_bytes() == Path("b.mid").read_bytes()


def rewrite(**changes):
    with np.load("a.npz") as stored:
        arrays = dict(stored)
    np.savez("a.npz", **arrays | changes)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda: record("tune.wav", play(PLAYED[1:])), "another recording"),
        (lambda: rewrite(version=kept.VERSION + 1), "another version"),
        (lambda: rewrite(keys=np.zeros((4, 116, 80), np.int8)), "damaged"),
        (lambda: rewrite(length_s=0.0), "damaged"),
        (lambda: rewrite(keys=np.array([{}], object)), "damaged"),
        (lambda: Path("a.npz").write_bytes(Path("a.npz").read_bytes()[:-500]), "damaged"),
        (lambda: Path("a.npz").write_text("my notes"), "not an analysis"),
    ],
)
def test_a_wrong_analysis_is_refused_and_left_alone(spoil, message, capsys):
    assert transcribe("tune.wav --analysis a.npz") == 0
    spoil()
    before = Path("a.npz").read_bytes()
    assert transcribe("tune.wav --analysis a.npz --force") == 1
    assert message in capsys.readouterr().err
    assert Path("a.npz").read_bytes() == before
