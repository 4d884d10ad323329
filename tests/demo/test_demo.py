import json
import subprocess
import sys

import pytest

from bridge.cli.main import main
from bridge.demo.files import FOLDER, SETLIST, read_night
from bridge.demo.verdict import faults
from bridge.setlist.actions import Osc
from bridge.setlist.load import load_setlist
from bridge.show.events import Paused, Resumed

LOOKS = ["moonlight", "amber", "sea green", "sunrise", "one spot", "red", "chase", "full white", "backlight"]
PEDAL = [Paused(38, "osc"), Resumed(45, "osc")]


def right_show():
    return {
        "lights": [Osc("/look", (look,)) for look in LOOKS],
        "amp": [Osc("/preset", (preset,)) for preset in ("clean", "shimmer", "crunch", "lead")],
        "tablet": [Osc("/page/next")] * 2,
    }


def test_the_demo_cues_every_section_and_nothing_under_the_pedal(tmp_path):
    call = [sys.executable, "-m", "bridge", "demo", "--json"]
    demo = subprocess.run(call, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600)
    assert (demo.returncode, demo.stderr) == (0, "")
    events = [json.loads(line) for line in demo.stdout.splitlines()]
    story = [e.get("section", e["event"]) for e in events if e["event"] in ("section", "pause", "resume")]
    played = [played.section for played in read_night().sections]
    assert story == [*played[:-2], "pause", "resume", *played[-2:]]
    assert [e["args"][0] for e in events if e["event"] == "received" and e["device"] == "lights"] == LOOKS
    assert list(tmp_path.iterdir()) == []


def test_a_show_in_which_no_cue_arrives_exits_non_zero(monkeypatch, capsys):
    monkeypatch.setattr("bridge.cli.run.run_show", lambda *_, **__: True)
    assert main(["demo"]) == 1
    said = capsys.readouterr()
    assert 'The lights got nothing where "/look moonlight" was due.' in said.err
    assert "never came" in said.out and "Every cue arrived" not in said.out


def test_a_page_turned_early_and_taken_back_is_no_fault():
    received = right_show()
    received["tablet"] += [Osc("/page/next"), Osc("/page/previous")]
    assert faults(load_setlist(FOLDER / SETLIST), PEDAL, received) == []


@pytest.mark.parametrize(
    ("spoil", "sentence"),
    [
        (lambda got: got["lights"].pop(3), 'The lights got "/look one spot" where "/look sunrise" was due.'),
        (lambda got: got["amp"].append(got["amp"][-1]), 'The amp got "/preset lead" where nothing was due.'),
        (lambda got: got["tablet"].pop(), "The tablet ended on page 2, not 3."),
    ],
)
def test_a_missed_or_doubled_cue_is_a_fault(spoil, sentence):
    received = right_show()
    spoil(received)
    assert faults(load_setlist(FOLDER / SETLIST), PEDAL, received) == [sentence]


def test_a_pedal_that_did_nothing_is_a_fault():
    assert faults(load_setlist(FOLDER / SETLIST), [], right_show()) == ["The pedal did not pause and resume the show."]


def test_a_copy_is_a_working_show_and_never_overwrites(tmp_path, capsys):
    folder = tmp_path / "my show"
    assert main(["demo", "--copy", str(folder)]) == 0
    assert all(song.takes[0].file.is_relative_to(folder) for song in load_setlist(folder / SETLIST).songs)
    (folder / SETLIST).write_text("mine")
    assert main(["demo", "--copy", str(folder)]) == 1
    assert "there already" in capsys.readouterr().err
    assert (folder / SETLIST).read_text() == "mine"
