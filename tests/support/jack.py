"""Real MIDI ports without hardware: a private JACK server on the dummy driver.

    from tests.support.jack import jack  # noqa: F401 - the fixture

    def test_amp_gets_its_preset(jack):
        amp = jack.device("Helix")    # the setlist says {midi: Helix}
        pedal = jack.pedal("FS-6")
        pedal.send(0xB0, 80, 127)
        assert amp.wait_for(1) == [(0xC0, 12)]

While the server runs, os.environ points at it, so child processes find it too.
"""

import contextlib
import os
import shutil
import subprocess
import time
from unittest import mock

import pytest

TIMEOUT_S = 20


def wait_until(condition, what="the condition"):
    deadline = time.monotonic() + TIMEOUT_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.01)
    return result


class VirtualPort:
    def __init__(self, client):
        self._client = client
        client.open_virtual_port("port")

    def close(self):
        """The unplug."""
        if self._client is not None:
            self._client.close_port()
            self._client.delete()
            self._client = None


class Device(VirtualPort):
    """Gear that listens. Messages are tuples of bytes."""

    def __init__(self, client):
        client.ignore_types(sysex=False, timing=False)
        super().__init__(client)
        self._messages = []

    @property
    def messages(self):
        while self._client is not None and (event := self._client.get_message()):
            self._messages.append(tuple(event[0]))
        return list(self._messages)

    def wait_for(self, count):
        """Everything received so far, once that is at least `count` messages."""
        wait_until(lambda: len(self.messages) >= count, f"{count} MIDI messages")
        return self.messages


class Pedal(VirtualPort):
    """A pedal or keyboard."""

    def send(self, *data):
        self._client.send_message(data)


class Jack:
    def __init__(self, rtmidi, stack):
        self._rtmidi, self._stack = rtmidi, stack

    def device(self, name):
        return self._keep(Device(self._rtmidi.MidiIn(self._rtmidi.API_UNIX_JACK, name, queue_size_limit=65536)))

    def pedal(self, name):
        return self._keep(Pedal(self._rtmidi.MidiOut(self._rtmidi.API_UNIX_JACK, name)))

    def _keep(self, port):
        self._stack.callback(port.close)
        return port


@contextlib.contextmanager
def jack_server(patience_ms=2000):
    """Skips the test where there is no jackd or rtmidi. A killed client stops it for ten times `patience_ms`."""
    rtmidi = pytest.importorskip("rtmidi")
    if (
        not (shutil.which("jackd") and shutil.which("jack_wait"))
        or rtmidi.API_UNIX_JACK not in rtmidi.get_compiled_api()
    ):
        pytest.skip("needs jackd")
    name = f"stagebridge-test-{os.getpid()}"
    env = {
        "JACK_DEFAULT_SERVER": name,
        "JACK_NO_START_SERVER": "1",
        "JACK_NO_AUDIO_RESERVATION": "1",
        "MIDO_BACKEND": "mido.backends.rtmidi/UNIX_JACK",
    }
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with mock.patch.dict(os.environ, env), contextlib.ExitStack() as stack:
        # -S waits for slow clients, so a loaded machine loses no message.
        command = ["jackd", "-n", name, "-r", "-S", "-t", str(patience_ms), "-d", "dummy", "-p", "256"]
        server = subprocess.Popen(command, **quiet)
        stack.callback(_stop, server)
        wait_until(lambda: _answers(server), "jackd")
        yield Jack(rtmidi, stack)


def _answers(server):
    assert server.poll() is None, "jackd would not start"
    return subprocess.run(["jack_wait", "-c"], capture_output=True, text=True).stdout.strip() == "running"


def _stop(server):
    server.terminate()
    try:
        server.wait(TIMEOUT_S)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()


@pytest.fixture
def jack():
    with jack_server() as server:
        yield server
