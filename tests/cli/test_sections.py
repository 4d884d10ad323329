import shutil
from pathlib import Path

import pytest
from PIL import Image

from bridge.cli.main import main
from bridge.setlist.load import load_setlist
from tests.listen.test_sections import HOOK
from tests.support.music import take


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    return take(HOOK).write(tmp_path_factory.mktemp("take") / "hook.wav", 16000)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, recording):
    monkeypatch.chdir(tmp_path)
    shutil.copy(recording, "hook.wav")


def test_a_setlist_takes_the_labels_as_they_are(capsys):
    assert main(["sections", "hook.wav", "--picture", "hook.png"]) == 0
    assert "0:00.5   chorus 1" in capsys.readouterr().out
    Path("show.yaml").write_text("name: A\nsongs:\n  - name: Hook\n    takes: [{file: hook.wav, labels: hook.txt}]\n")
    assert tuple(label.section for label in load_setlist(Path("show.yaml")).songs[0].takes[0].labels) == HOOK.form
    with Image.open("hook.png") as picture:
        assert picture.width > 900 and len(picture.getcolors()) > 20


def test_corrected_labels_are_replaced_only_when_asked(capsys):
    Path("hook.txt").write_text("mine")
    assert main(["sections", "hook.wav"]) == 1
    assert "--force" in capsys.readouterr().err and Path("hook.txt").read_text() == "mine"
    assert main(["sections", "hook.wav", "--force", "--count", "3"]) == 0
    assert len(Path("hook.txt").read_text().splitlines()) == 3
