import os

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


def test_a_file_that_appears_during_the_writing_is_kept(folder, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (folder / "take.png").write_bytes(b"mine"))
    with pytest.raises(UserError, match="exists already"):
        output.write_output(folder / "take.png", b"new", force=False)
    assert (folder / "take.png").read_bytes() == b"mine"
    assert sorted(os.listdir()) == ["take.png", "take.wav"]
