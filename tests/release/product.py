"""The product as a user reaches it: the command and its sockets. Nothing here imports a private module."""

import contextlib
import importlib.util
import json
import os
import socket
import subprocess
import sys
import threading
from pathlib import Path

from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import OscMessageBuilder

TIMEOUT_S = 60  # only to end a wait for something that never comes
LOOPBACK = "127.0.0.1"
COMMAND = [sys.executable, "-m", "bridge"]


class Product:
    """`stagebridge` with its cache and state in one folder. It runs the code that `import bridge` finds."""

    def __init__(self, folder, **env):
        self.folder, self.cache, self.state = folder, folder / "cache", folder / "state"
        env = {
            **os.environ,
            "PYTHONPATH": str(Path(importlib.util.find_spec("bridge").origin).parents[1]),
            "STAGEBRIDGE_CACHE": str(self.cache),
            "STAGEBRIDGE_STATE": str(self.state),
            "STAGEBRIDGE_LOG_MB": None,
            "STAGEBRIDGE_DEBUG": None,
            "JACK_DEFAULT_SERVER": "stagebridge-release-tests",  # no such server, so no real gear is found
            "JACK_NO_START_SERVER": "1",
            "MIDO_BACKEND": "mido.backends.rtmidi/UNIX_JACK",
            "COLUMNS": "1000",
            "NO_COLOR": "1",
            **env,
        }
        self.options = {
            "env": {name: str(value) for name, value in env.items() if value is not None},
            "cwd": folder,
            "stdin": subprocess.DEVNULL,
            "stderr": subprocess.PIPE,
            "encoding": "utf-8",
        }

    def call(self, *args, stdout=subprocess.PIPE):
        return subprocess.run([*COMMAND, *map(str, args)], stdout=stdout, timeout=TIMEOUT_S, **self.options)

    def output(self, *args, code=0):
        done = self.call(*args)
        assert done.returncode == code, done.stderr
        return done.stdout

    def events(self, *args, code=0):
        return [json.loads(line) for line in self.output(*args, "--json", code=code).splitlines()]

    def run(self, setlist, *args):
        return Daemon(self, "run", setlist, "--listen", 0, "--allow-missing", "--json", *args)


class Daemon:
    """A running command whose JSON lines collect in `events`."""

    def __init__(self, product, *args):
        self.events, self._news, self._over = [], threading.Condition(), False
        self._process = subprocess.Popen([*COMMAND, *map(str, args)], stdout=subprocess.PIPE, **product.options)
        self._peer = Peer()
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(TIMEOUT_S)
        self.kill()
        self._process.__exit__(None, None, None)
        self._peer.close()

    def kill(self):
        self._process.kill()
        self._process.wait()
        self._reader.join()

    def wait_for(self, kind, since=0, **fields):
        """The first such event from `events[since]` on."""
        with self._news:
            self._news.wait_for(lambda: of(self.events[since:], kind, **fields) or self._over, TIMEOUT_S)
        found = of(self.events[since:], kind, **fields)
        assert found, f"no {kind} {fields}: {self._process.stderr.read() if self._over else self.events[-5:]}"
        return found[0]

    def send(self, datagram):
        self._peer.socket.sendto(datagram, (LOOPBACK, self.wait_for("ready")["port"]))

    def ask(self, address, *args, answer, **fields):
        """Sends an OSC message, and gives the next event of the kind `answer`."""
        self.wait_for("ready")
        since = len(self.events)
        self.send(osc(address, *args))
        return self.wait_for(answer, since, **fields)

    def hello(self):
        """Gives the answer, which comes after every earlier datagram has been read."""
        self.send(osc("/stagebridge/hello"))
        return self._peer.receive()

    def _read(self):
        try:
            for line in self._process.stdout:
                with self._news:
                    self.events.append(json.loads(line))
                    self._news.notify_all()
        finally:
            with self._news:
                self._over = True
                self._news.notify_all()


class Peer:
    """A UDP socket on loopback that stands in for a device, a controller or the daemon."""

    def __init__(self, port=0):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind((LOOPBACK, port))
        self.socket.settimeout(TIMEOUT_S)
        self.port = self.socket.getsockname()[1]

    def receive(self):
        message = OscMessage(self.socket.recv(65535))
        return message.address, *message.params

    def close(self):
        self.socket.close()


def osc(address, *args):
    builder = OscMessageBuilder(address)
    for arg in args:
        builder.add_arg(arg)
    return builder.build().dgram


def of(events, kind, **fields):
    return [event for event in events if event.get("event") == kind and fields.items() <= event.items()]
