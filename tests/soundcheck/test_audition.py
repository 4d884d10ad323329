"""`stagebridge audition` and `stagebridge gear`, with real sockets and MIDI ports."""

import contextlib

import pytest

from bridge.setlist.profiles.library import list_profiles
from tests.cli.command import Running, events_of, stagebridge, variant
from tests.daemon.osc import Peer

SONG = {
    "standby": [{"amp": {"program": 3}}, {"desk": {"send": "/standby"}}],
    "sections": {
        "verse": [{"amp": {"cc": 20, "value": 1}}, {"desk": {"send": "/verse"}}],
        "chorus": [{"desk": {"send": "/chorus"}}, {"desk": {"send": "/late", "delay": "0.8s"}}],
        "outro": [{"desk": {"send": "/outro"}}],
    },
}


@pytest.fixture
def setlist(pebble, desk, tmp_path):
    devices = {"amp": {"midi": "Helix"}, "desk": {"osc": f"127.0.0.1:{desk.port}"}, "unused": {"midi": "Nowhere"}}
    return variant(pebble, tmp_path, SONG, devices=devices)


def test_a_section_sends_the_state_beneath_it_and_only_its_own_one_shots(jack, desk, setlist):
    amp = jack.device("Helix")
    actions = events_of(stagebridge("audition", setlist, "pebble", "Chorus", "--json"), "action")
    assert amp.wait_for(2) == [(0xC0, 3), (0xB0, 20, 1)]
    assert desk.received() == [("/chorus",), ("/late",)]
    assert actions[-1]["time"] == pytest.approx(0.8, abs=0.02)


def test_a_song_alone_sends_its_standby(jack, desk, setlist):
    amp = jack.device("Helix")
    assert stagebridge("audition", setlist, "Pebble").returncode == 0
    assert (amp.wait_for(1), desk.received()) == ([(0xC0, 3)], [("/standby",)])


def test_a_missing_device_is_named_and_the_others_get_their_part(jack, desk, setlist):
    done = stagebridge("audition", setlist, "Pebble", "outro")
    (line,) = done.stderr.splitlines()
    assert (done.returncode, desk.received()) == (1, [("/outro",)])
    assert 'Device "amp" missed its part' in line
    assert "amp" not in done.stdout


def test_a_misspelt_section_sends_nothing(desk, setlist):
    done = stagebridge("audition", setlist, "Pebble", "chrous")
    assert (done.returncode, desk.received()) == (1, [])
    assert 'Did you mean "chorus"?' in done.stderr


def test_a_fade_runs_to_its_end(pebble, desk, tmp_path):
    song = {"sections": {"chorus": [{"lights": {"channels": {1: 200}, "fade": "1.5s"}}]}}
    setlist = variant(pebble, tmp_path, song, devices={"lights": {"artnet": f"127.0.0.1:{desk.port}"}})
    assert stagebridge("audition", setlist, "Pebble", "chorus", "--hold", 0).returncode == 0
    desk.socket.setblocking(False)
    values = []
    with contextlib.suppress(BlockingIOError):
        while True:
            values += [packet[18] for packet in [desk.socket.recv(1024)] if packet[8:10] == b"\x00\x50"]
    assert values == sorted(values)
    assert values[0] < values[-1] == 200


def test_neither_an_audition_nor_a_soundcheck_disturbs_a_running_show(pebble, tmp_path):
    with contextlib.closing(Peer()) as desk:
        song = {"sections": {"chorus": [{"desk": {"send": "/chorus"}}]}}
        setlist = variant(pebble, tmp_path, song, devices={"desk": {"osc": f"127.0.0.1:{desk.port}"}})
        with Running(setlist, "--no-pd") as show:
            show.wait_for("ready")
            for args in (["audition", setlist, "Pebble", "chorus"], ["check", setlist, "--live", "--listen", 0]):
                assert "already running" in stagebridge(*args).stderr
        assert desk.received() == []


def test_gear_lists_every_model_and_explains_the_words_of_one():
    listed = stagebridge("gear").stdout
    assert all(f"\n{profile.model} " in f"\n{listed}" for profile in list_profiles())
    assert "\n  snapshot " in stagebridge("gear", "Line 6").stdout
    assert 'Did you mean "kemper"?' in stagebridge("gear", "kempr").stderr
