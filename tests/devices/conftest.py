import contextlib
import os
import shutil
import socket

import pytest

from bridge.devices.rig import Rig
from tests.setlist.conftest import SONG, Folder
from tests.support.jack import jack, wait_until  # noqa: F401 - the fixture


class Stage:
    """A rig opened from YAML, and what it has said about its devices."""

    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        self.health, self.texts = [], []

    def open(self, devices, strict=False):
        self._devices = f"devices: {{{devices}}}\n"
        self.rig = Rig(self._folder.load(self._devices + SONG), self._notify)
        self.rig.open(strict)
        self._stack.callback(self.rig.close)
        return self.rig

    def messages(self, *actions):
        return self._folder.load(f"{self._devices}safe: [{', '.join(actions)}]\n{SONG}").safe

    def do(self, *actions):
        taken = [self.rig.send(action.device, action.message) for action in self.messages(*actions)]
        return all(taken)

    def wait(self, device, ok):
        wait_until(lambda: dict(self.health).get(device) is ok, f"{device} to be {'up' if ok else 'down'}")

    def _notify(self, device, ok, text):
        self.texts.append(text)
        self.health.append((device, ok))


@pytest.fixture
def stage(tmp_path):
    with contextlib.ExitStack() as stack:
        yield Stage(Folder(tmp_path), stack)


def free_port(kind=socket.SOCK_DGRAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def need(condition, what):
    """Where CI runs as root, its setup has installed everything, and a skip would hide a fault."""
    if not condition:
        (pytest.fail if os.environ.get("CI") == "true" and is_root() else pytest.skip)(f"needs {what}")


def need_tools(*names):
    for name in names:
        need(shutil.which(name), name)


def is_root():
    return hasattr(os, "geteuid") and os.geteuid() == 0
