import os

import numpy as np
import pytest
import soundfile
from PIL import Image

from bridge.cli import output
from bridge.cli.main import main
from bridge.errors import UserError
from tests.support.tones import RATE, pluck


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("take.wav", pluck(110, 0.5), RATE)
    return tmp_path


def test_the_picture_lands_beside_the_recording(capsys):
    assert main(["spectrogram", "take.wav", "--bands", "600"]) == 0
    assert capsys.readouterr() == ("Wrote take.png.\n", "")
    assert sorted(os.listdir()) == ["take.png", "take.wav"]
    with Image.open("take.png") as picture:
        assert picture.format == "PNG"
        assert 600 < picture.height < 700


def test_a_file_is_replaced_only_when_asked(folder, capsys):
    (folder / "take.png").write_bytes(b"mine")
    assert main(["spectrogram", "take.wav"]) == 1
    assert "add --force" in capsys.readouterr().err
    assert (folder / "take.png").read_bytes() == b"mine"
    assert main(["spectrogram", "take.wav", "--force"]) == 0
    assert (folder / "take.png").read_bytes().startswith(b"\x89PNG")


def test_a_file_that_appears_during_the_writing_is_kept(folder, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (folder / "take.png").write_bytes(b"mine"))
    with pytest.raises(UserError, match="exists already"):
        output.write_output(folder / "take.png", b"new", force=False)
    assert (folder / "take.png").read_bytes() == b"mine"
    assert sorted(os.listdir()) == ["take.png", "take.wav"]


@pytest.mark.parametrize(
    "args, words",
    [
        (["gone.wav"], "gone.wav: There is no such audio file"),
        (["cut.wav"], "cut.wav: This recording is cut off"),
        (["silent.wav"], "silent.wav: Nothing was found"),
        (["take.wav", "-o", "take.wav", "--force"], "end its name with .png"),
        (["take.wav", "-o", "nowhere/take.png"], "no such folder"),
    ],
)
def test_a_mistake_is_told_and_nothing_is_written(folder, capsys, args, words):
    (folder / "cut.wav").write_bytes((folder / "take.wav").read_bytes()[:9000])
    soundfile.write("silent.wav", np.zeros(RATE), RATE)
    assert main(["spectrogram", *args]) == 1
    assert words in capsys.readouterr().err
    assert sorted(os.listdir()) == ["cut.wav", "silent.wav", "take.wav"]
