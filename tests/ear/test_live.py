import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import uuid
from pathlib import Path

import numpy as np
import pytest
import soundfile

from bridge.ear.batch import analyse_file
from bridge.ear.frame import HOP, RATE
from bridge.ear.live import LivePd
from bridge.errors import UserError
from bridge.setlist.model import Input
from tests.ear.listener import Listener, wait_until
from tests.support.music import SHORT, take

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc or ALSA")


@pytest.fixture
def daemon():
    with Listener() as listener:
        yield listener


@pytest.fixture
def start(daemon):
    started = []

    def start(wanted=None, play=None):
        started.append(LivePd(daemon.port, wanted or Input(), play))
        started[-1].start()
        return started[-1]

    yield start
    for pd in started:
        pd.stop()


@pytest.fixture
def long_file(tmp_path):
    soundfile.write(tmp_path / "long.flac", np.zeros(120 * RATE), RATE)
    return tmp_path / "long.flac"


@pytest.mark.parametrize("samples", [90 * HOP + 500, 20 * HOP - 1, 20 * HOP, 20 * HOP - 64, 20 * HOP - 65])
def test_playing_a_file_gives_the_very_frames_of_batch_mode(tmp_path, daemon, start, samples):
    path = tmp_path / "a $1, b; é.wav"
    soundfile.write(path, take(SHORT).audio()[RATE // 2 :][:samples], RATE)
    pd = start(Input(gain_db=12, channel=2), path)
    daemon.hear_until(lambda: pd.poll() is not None)
    assert pd.poll() == 0
    assert daemon.frames.count[0] == 1
    assert daemon.frames.values.tobytes() == analyse_file(path).values.tobytes()


def test_settled_notes_are_sent_as_midi_pitches(tmp_path, daemon, start):
    soundfile.write(tmp_path / "a.wav", take(SHORT).audio()[: round(1.5 * RATE)], RATE)
    pd = start(play=tmp_path / "a.wav")
    daemon.hear_until(lambda: pd.poll() is not None)
    assert [round(note) for note in daemon.notes] == [60, 64, 67, 64]


def test_a_file_waits_for_the_daemons_answer(daemon, start, long_file):
    daemon.answers = False
    start(play=long_file)
    daemon.hear_until(lambda: daemon.hellos >= 2)
    assert not daemon.rows or daemon.hellos >= 10  # after ten hellos it plays anyway
    daemon.answers = True
    daemon.hear_until(lambda: daemon.rows)
    assert daemon.frames.count[0] == 1


def test_stopping_ends_pd_and_removes_its_files(tmp_path, monkeypatch, daemon, start, long_file):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    pd = start(play=long_file)
    daemon.hear_until(lambda: daemon.rows)
    assert pd.poll() is None and list(tmp_path.glob("stagebridge-*"))
    pd.stop()
    assert pd.poll() is not None and not list(tmp_path.glob("stagebridge-*"))


def test_a_stopped_pd_quits_by_itself_so_that_it_signs_off_from_jack(daemon, start, long_file, monkeypatch):
    monkeypatch.setattr("bridge.ear.live.STOP_PATIENCE_S", 60)
    pd = start(play=long_file)
    daemon.hear_until(lambda: daemon.rows)
    pd.stop()
    assert pd.poll() == 0


def test_a_file_that_is_no_audio_is_refused_and_leaves_nothing(tmp_path, monkeypatch, start):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "a.wav").write_text("words")
    with pytest.raises(UserError, match="not audio"):
        start(play=tmp_path / "a.wav")
    assert not list(tmp_path.glob("stagebridge-*"))


def test_pd_outlives_the_thread_that_started_it(daemon, start, long_file):
    thread = threading.Thread(target=start, kwargs={"play": long_file})
    thread.start()
    thread.join()
    daemon.hear_until(lambda: len(daemon.rows) > 10)
    assert daemon.frames.count[10] == 11


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


@linux_only
@pytest.mark.parametrize("case", ["pd hangs", "a system without a parent-death signal"])
def test_no_pd_is_left_when_the_daemon_is_killed(tmp_path, daemon, long_file, case):
    script = f"""
import pathlib, sys
from bridge.ear import live
if {case != "pd hangs"}:
    live._child_options = dict
pd = live.LivePd({daemon.port}, live.Input(), pathlib.Path(sys.argv[1]))
pd.start()
print(pd._process.pid, flush=True)
sys.stdin.read()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "env": {**os.environ, "TMPDIR": str(tmp_path)}}
    with subprocess.Popen([sys.executable, "-c", script, long_file], **pipes) as owner:
        pid = int(owner.stdout.readline())
        try:
            daemon.hear_until(lambda: daemon.rows)
            if case == "pd hangs":
                os.kill(pid, signal.SIGSTOP)
            owner.kill()
            daemon.hear_until(lambda: not alive(pid))  # it answers on, as a restarted daemon would
        finally:
            if alive(pid):
                os.kill(pid, signal.SIGKILL)


@pytest.fixture
def no_jack(monkeypatch):
    monkeypatch.setenv("JACK_DEFAULT_SERVER", f"sb-{uuid.uuid4().hex[:8]}")


def alsa(tmp_path, monkeypatch, config):
    """Replaces the machine's whole ALSA set-up, so that no real card is touched."""
    (tmp_path / "alsa.conf").write_text(config)
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "alsa.conf"))


@linux_only
@pytest.mark.parametrize(
    ("device", "sentence"),
    [(None, "no audio input"), ("Scarlett", 'No audio input has "Scarlett"'), ("jack", "JACK is not running")],
)
def test_a_missing_input_gets_a_plain_sentence(tmp_path, monkeypatch, no_jack, start, device, sentence):
    alsa(tmp_path, monkeypatch, "")
    with pytest.raises(UserError, match=sentence):
        start(Input(device=device))


@linux_only
@pytest.mark.parametrize("device", [None, "DEF"])
def test_the_systems_input_is_heard_when_jack_is_not_running(tmp_path, monkeypatch, no_jack, daemon, start, device):
    alsa(tmp_path, monkeypatch, "pcm.default { type null }")
    pd = start(Input(device=device))
    daemon.hear_until(lambda: daemon.rows)
    pd.stop()
    assert daemon.frames.rate[0] == RATE
    assert "error" not in pd.last_words().partition("error: recv (tcp)")[0]  # that one is the lifeline, as it closes


@pytest.mark.skipif(not shutil.which("jackd"), reason="needs JACK")
def test_a_live_input_is_heard_on_its_channel_with_its_gain(tmp_path, no_jack, daemon, start):
    def connected(port):
        return subprocess.run(["jack_connect", "tone:output1", port], **quiet).returncode == 0

    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    server = ["jackd", "-n", os.environ["JACK_DEFAULT_SERVER"], "-r", "-S", "-d", "dummy", "-r", "44100"]
    helpers = [subprocess.Popen(server, **quiet)]
    try:
        subprocess.run(["jack_wait", "-w", "-t", "60"], check=True, **quiet)
        helpers.append(subprocess.Popen(["jack_simple_client", "tone"], **quiet))  # 0.2 of full scale, at 220.5 Hz
        pd = start(Input(channel=3, gain_db=-12))
        daemon.hear_until(lambda: daemon.rows)
        wait_until(lambda: connected("stagebridge:input_3"))
        daemon.hear_until(lambda: (daemon.frames.level_db > 0).sum() > 40)
        pd.stop()
    finally:
        for helper in reversed(helpers):
            helper.terminate()
            helper.wait()
    heard = daemon.frames.level_db > 0
    assert np.median(daemon.frames.pitches[heard, 0, 0]) == pytest.approx(57, abs=0.2)
    soundfile.write(tmp_path / "tone.wav", 0.2 * np.sin(2 * np.pi * np.arange(RATE) / 200), RATE)
    without_gain_db = np.median(analyse_file(tmp_path / "tone.wav").level_db)
    assert np.median(daemon.frames.level_db[heard]) == pytest.approx(without_gain_db - 12, abs=0.5)
