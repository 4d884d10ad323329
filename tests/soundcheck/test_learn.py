"""`stagebridge learn` and `stagebridge ports`, with real MIDI ports and a real terminal."""

import os
import time

from tests.cli.command import events_of, stagebridge
from tests.soundcheck.player import Talk, terminal


def press(pedal, *values):
    for value in values:
        pedal.send(0xB0, 80, value)
        time.sleep(0.15)  # a foot, and not contact bounce


def test_the_pedal_is_found_among_the_ports_at_the_second_try(jack):
    jack.pedal("Piano")
    pedal = jack.pedal("FS-6")
    with Talk("learn") as talk:
        talk.until("three times")
        press(pedal, 0, 127)
        assert "cc 80" in talk.until("not three presses")
        talk.until("three times")
        press(pedal, *[0, 127] * 3)
        assert talk.finish() == 0
    assert talk.lines[-1] == "pedal: {midi: FS-6, cc: 80, kind: momentary, invert: true}"


def test_a_page_turner_is_found_as_a_key(jack):
    with terminal() as (keys, stdin), Talk("learn", stdin=stdin) as talk:
        talk.until("three times")
        os.write(keys, b"\x1b[6~" * 3)
        assert talk.finish() == 0
    assert talk.lines[-1] == "pedal: {key: pagedown}"


def test_a_pedal_that_sends_nothing_gets_advice(jack):
    jack.pedal("FS-6")
    done = stagebridge("learn", "--wait", 1)
    assert (done.returncode, done.stdout) == (1, "")
    assert "Nothing came in 1 s" in done.stderr


def test_ports_lists_each_under_the_name_for_a_setlist(jack):
    jack.pedal("FS-6")
    jack.device("Helix, #2")
    listed = {(port["kind"], port["name"]) for port in events_of(stagebridge("ports", "--json"))}
    assert {("audio-input", "JACK"), ("midi-input", "FS-6"), ("midi-output", "Helix, #2")} <= listed
    assert '  "Helix, #2"  (Helix, #2:port)' in stagebridge("ports").stdout


def test_ports_lists_midi_also_without_pd(jack, tmp_path):
    jack.pedal("FS-6")
    done = stagebridge("ports", STAGEBRIDGE_PD=str(tmp_path / "nowhere"))
    assert done.returncode == 1
    assert "FS-6" in done.stdout
    assert "no Pd there" in done.stderr
