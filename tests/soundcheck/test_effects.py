"""`stagebridge effects`, with real Pd on JACK's dummy driver."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest
import soundfile

from bridge.ear.pd import find_pd
from bridge.errors import UserError
from bridge.soundcheck.effects import audio_flags
from tests.cli.command import events_of, stagebridge, variant
from tests.daemon.osc import Peer, osc
from tests.soundcheck.player import QUIET, Talk, guitar, plug
from tests.support.jack import wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks at Linux's processes and ALSA")


@contextlib.contextmanager
def running(*args):
    with contextlib.closing(Peer()) as placeholder:
        port = placeholder.port
    with Talk("effects", "--listen", port, *args) as talk:
        assert f"127.0.0.1:{port}" in talk.until("fx:")
        yield talk, port


@pytest.fixture
def effects(jack):
    with running("--device", "jack", "--buffer", 50) as started:
        yield started


@pytest.fixture
def alsa(tmp_path, monkeypatch):
    """No JACK, and a file that sets up ALSA."""
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "alsa.conf"))
    monkeypatch.setenv("JACK_DEFAULT_SERVER", f"stagebridge-none-{os.getpid()}")
    return tmp_path / "alsa.conf"


def its_pd(talk):
    (pd,) = " ".join(path.read_text() for path in Path(f"/proc/{talk.process.pid}/task").glob("*/children")).split()
    return int(pd)


def peak(folder):
    call = ["jack_rec", "-f", folder / "out.wav", "-d", "1", "stagebridge-effects:output_2"]
    subprocess.run(call, check=True, timeout=60, **QUIET)
    return soundfile.read(folder / "out.wav")[0].max()


def test_osc_changes_the_sound_that_leaves_the_sound_card(effects, desk, tmp_path):
    with guitar(tmp_path, 0.4):
        plug("guitar:output_1", "stagebridge-effects:input_4")
        assert peak(tmp_path) == 0
        desk.send(effects[1], osc("/ch/4/level", -6.02))
        wait_until(lambda: peak(tmp_path) == pytest.approx(0.2, abs=0.002), "half the level")


def test_a_setlist_finds_the_patch_by_its_profile_and_plays_it(effects, pebble, tmp_path):
    devices = {"fx": {"model": "stagebridge-effects", "osc": f"127.0.0.1:{effects[1]}"}}
    setlist = variant(pebble, tmp_path, {"standby": [{"fx": {"master": -20}}]}, devices=devices)
    found = events_of(stagebridge("check", setlist, "--live", "--json", "--wait", 0, "--listen", 0), "soundcheck")
    assert [finding["verdict"] for finding in found if finding["name"] == "fx"] == ["ok"]
    with guitar(tmp_path, 0.4):
        plug("guitar:output_1", "stagebridge-effects:input_1")
        assert stagebridge("audition", setlist, "Pebble").returncode == 0
        wait_until(lambda: peak(tmp_path) == pytest.approx(0.04, abs=0.001), "a tenth of the level")


def test_each_ping_is_answered_to_its_sender_also_after_junk_and_a_sender_that_left(effects, desk):
    with contextlib.closing(Peer()) as gone:
        for datagram in (b"", b"/", b"#bundle\0junk", b"/master\0,f\0\0", bytes(range(256)), osc("/ping")):
            gone.send(effects[1], datagram)
    with contextlib.closing(Peer()) as other:
        for _ in range(20):
            for peer in (desk, other):
                peer.send(effects[1], osc("/ping"))
        assert [peer.receive() for peer in (desk, other) for _ in range(20)] == [("/pong",)] * 40
    assert "Starting it again" not in " ".join(effects[0].lines)


def test_it_listens_on_loopback_only_and_a_second_one_is_refused(effects):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as beside:
        beside.bind(("127.0.0.2", effects[1]))  # this fails if Pd holds the port on every address
    done = stagebridge("effects", "--listen", effects[1])
    assert done.returncode == 1
    assert f"UDP port {effects[1]} cannot be opened" in done.stderr


@pytest.mark.parametrize("fault", ["SIGKILL", "SIGSTOP"])
def test_a_pd_that_dies_or_hangs_is_started_again_and_a_stop_leaves_none(alsa, desk, fault):
    alsa.write_text("pcm.default { type null }")
    with running() as (talk, port):
        os.kill(its_pd(talk), getattr(signal, fault))
        talk.until("Starting it again")
        talk.until("fx:")
        desk.send(port, osc("/ping"))
        assert desk.receive() == ("/pong",)
        second = its_pd(talk)
        talk.process.terminate()
        assert talk.finish() == 0
    assert not Path(f"/proc/{second}").exists()


@pytest.mark.parametrize(
    ("config", "trouble"),
    [
        ("pcm.default { type null }", None),
        ("pcm.default { type asym; capture.pcm { type null } }", "output would not open"),
        ("", "no audio input"),
    ],
)
def test_without_jack_it_needs_the_systems_input_and_output(alsa, config, trouble):
    alsa.write_text(config)
    if trouble is None:
        assert {"-audioindev", "-audiooutdev"} <= set(audio_flags(find_pd(), None))
    else:
        with pytest.raises(UserError, match=trouble) as caught:
            audio_flags(find_pd(), None)
        assert "--play" not in str(caught.value)
