"""`check --live`, with real Pd, MIDI ports, sockets and a terminal."""

import json
import os
import time

import pytest

from tests.cli.command import stagebridge, variant
from tests.soundcheck.player import Talk, guitar, plug, terminal


def live(setlist, wait_s=60, **options):
    return Talk("check", setlist, "--live", "--json", "--listen", 0, "--wait", wait_s, **options)


def findings(lines):
    events = [json.loads(line) for line in lines if line.startswith("{")]
    return [(e["part"], e["name"], e["verdict"], e["message"]) for e in events if e["event"] == "soundcheck"]


@pytest.mark.parametrize(
    ("peak", "wait_s", "verdict", "words"),
    [(0.5, 60, "ok", "-9 dB"), (1.2, 60, "failed", "clipped"), (0, 1, "failed", "silent")],
)
def test_the_input_is_measured_on_its_channel(jack, pebble, tmp_path, peak, wait_s, verdict, words):
    with guitar(tmp_path, peak), live(variant(pebble, tmp_path, input={"channel": 2}), wait_s) as talk:
        talk.until("Play for")
        if peak:
            plug("guitar:output_1", "stagebridge:input_2")
        assert talk.finish() == (verdict == "failed")
    part, _, found, message = findings(talk.lines)[-1]
    assert (part, found) == ("input", verdict)
    assert words in message


def test_all_that_is_missing_is_named_in_one_soundcheck(jack, pebble, desk, tmp_path):
    devices = {"amp": {"midi": "Helix"}, "desk": {"osc": f"127.0.0.1:{desk.port}"}}
    stage = {"devices": devices, "input": {"device": "Scarlett"}, "pedal": {"midi": "FS-6", "cc": 80}}
    done = stagebridge("check", variant(pebble, tmp_path, **stage), "--live", "--listen", desk.port)
    assert done.returncode == 1
    lines = [line.split()[:2] for line in done.stdout.splitlines()[1:]]
    assert lines == [
        ["FAILED", "port"],
        ["FAILED", "device"],
        ["unsure", "device"],
        *[["FAILED", p] for p in ("input", "pedal")],
    ]
    assert "device amp; input Scarlett, channel 1; pedal FS-6" in done.stderr
    assert desk.received() == []


def test_without_a_player_the_ports_are_tried_and_nobody_is_asked(jack, pebble, tmp_path):
    jack.pedal("FS-6")
    with live(variant(pebble, tmp_path, pedal={"midi": "FS-6", "cc": 80}), 0) as talk:
        assert talk.finish() == 0
    assert [finding[2] for finding in findings(talk.lines)] == ["ok", "unknown", "unknown"]
    assert not any('"prompt"' in line for line in talk.lines)


def test_the_keyboard_and_each_pedal_are_tried_in_turn(jack, pebble, tmp_path):
    piano, board = jack.pedal("Piano"), jack.pedal("Board")
    trials = [
        ({"cc": 80}, [(0xB0, 80, 127), (0xB0, 80, 0)], "ok", "arrives"),
        ({"cc": 81, "kind": "momentary"}, [(0xB0, 81, 0), (0xB0, 81, 127)], "failed", "invert: true"),
        ({"cc": 82, "kind": "latching"}, [(0xB0, 82, 127), (0xB0, 82, 0)], "failed", "not a latching"),
        ({"program": 5}, [(0xC0, 5)], "ok", "arrives"),
    ]
    pedals = [*({"midi": "Board", **keys} for keys, *_ in trials), {"key": "right"}]
    setlist = variant(pebble, tmp_path, input={"midi": "Piano"}, pedal=pedals)
    with terminal() as (keys, stdin), live(setlist, stdin=stdin) as talk:
        talk.until("Play a note")
        piano.send(0x90, 60, 90)
        for _, messages, _, _ in trials:
            talk.until("Press the pedal")
            for message in messages:
                board.send(*message)
                time.sleep(0.1)
        talk.until("key right")
        os.write(keys, b"\x1b[C")
        assert talk.finish() == 1
    _, keyboard, *midi, key = findings(talk.lines)
    assert (keyboard[2], key[2]) == ("ok", "ok")
    for (*_, verdict, words), finding in zip(trials, midi, strict=True):
        assert (finding[2], words in finding[3]) == (verdict, True)


def test_a_pedal_with_another_number_is_told_what_it_sends(jack, pebble, tmp_path):
    piano = jack.pedal("Piano")
    setlist = variant(pebble, tmp_path, input={"midi": "Piano"}, pedal={"midi": "Piano", "cc": 80})
    with live(setlist, 2) as talk:
        talk.until("Play a note")
        while talk.process.poll() is None:
            piano.send(0xB0, 81, 127)
            time.sleep(0.1)
        assert talk.finish() == 1
    _, keyboard, pedal = findings(talk.lines)
    assert "No note came" in keyboard[3]
    assert "It sent cc 81, but the setlist says cc 80" in pedal[3]
