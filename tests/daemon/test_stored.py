import pytest

from bridge.cli.replay import Replay
from bridge.daemon import logformat
from bridge.daemon.stored import Damaged, build, read_json, to_json
from bridge.show.engine import Engine
from bridge.show.events import Cue
from bridge.show.records import Began, Heard
from tests.show.follower import Cued, frame
from tests.show.scripted import setlist, song

OLD_CUE = {"time": 1.0, "song": "Harbour", "section": "a", "how": "start"}


def test_missing_key_gets_its_default_and_a_given_one_is_kept():
    assert build(Cue, OLD_CUE) == Cue(1.0, "Harbour", "a", "start", None, 0, 0)
    cue = Cue(1.0, "Harbour", "a", "start", "a reason from another version", 3, 1)
    assert build(Cue, read_json(to_json(cue))) == cue


@pytest.mark.parametrize("value", [OLD_CUE | {"transpose": None}, OLD_CUE | {"transpose": "2"}, {"time": 1.0}])
def test_wrong_value_or_missing_key_with_no_default_is_damage(value):
    with pytest.raises(Damaged):
        build(Cue, value)


def test_cue_logged_without_key_or_reason_replays_as_the_same_cue(tmp_path, monkeypatch):
    monkeypatch.setattr(logformat, "event_line", lambda _: to_json({"event": "section", **OLD_CUE}).decode())
    entries = [Began(None), Heard(frame(1, loud=True), 1.0), Cue(**OLD_CUE), Heard(frame(2), 1.1)]
    (path := tmp_path / "old.showlog").write_bytes(logformat.FIRST_LINE + logformat.pack_block(entries))
    replay = Replay(path, Engine(setlist(song([])), Cued(transpose=2)), [])
    cues = [event for _, events in replay.steps() for event in events if isinstance(event, Cue)]
    assert [(cue.reason, cue.transpose) for cue in cues] == [("found", 2)]
    assert replay.difference() is None
