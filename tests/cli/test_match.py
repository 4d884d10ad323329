import json

import pytest

from bridge.cli.main import main
from bridge.follow.belief import Match


@pytest.fixture
def match(pebble, monkeypatch, capsys):
    """What `match` prints for a phrase that is found in each of these keys."""

    def run(keys, *flags):
        monkeypatch.setattr("bridge.cli.prepare.hear_recording", lambda _: None)
        monkeypatch.setattr("bridge.cli.prepare.learn_songs", lambda _: [])
        found = [Match(0, 1, 4.0, 8.0, 0.2, key) for key in keys]
        monkeypatch.setattr("bridge.follow.search.phrase.match_phrase", lambda *_: found)
        assert main(["match", str(pebble), "phrase.wav", *flags]) == 0
        return capsys.readouterr().out.splitlines()

    return run


def test_table_has_a_key_column_only_for_another_key(match):
    assert [line.split("  ")[-1] for line in match([0])] == ["cost", "0.200"]
    assert [line.split("  ")[-1].strip() for line in match([-2, 0])] == ["key", "2 semitones down", "0.200"]


def test_json_has_the_key(match):
    assert [json.loads(line)["transpose"] for line in match([-2, 0], "--json")] == [-2, 0]
