import textwrap

import pytest

from bridge.errors import UserError
from bridge.setlist.load import load_setlist

LABELS = "0.000000\t10.000000\tverse\n10.000000\t20.500000\tchorus\n"
DEVICES = 'devices: {desk: {osc: "127.0.0.1:9000"}, amp: {midi: Helix, channel: 2}}\n'
SONG = "songs:\n  - name: Harbour\n    takes: [{file: take.wav, labels: take.txt}]\n"


class Folder:
    """A musician's folder, with one take and its labels."""

    def __init__(self, path):
        self.path = path
        self.write("take.wav", b"RIFF")
        self.write("take.txt", LABELS)

    def write(self, name, content):
        file = self.path / name
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return file

    def load(self, content):
        return load_setlist(self.write("show.yaml", textwrap.dedent(content) if isinstance(content, str) else content))

    def mistakes(self, content):
        with pytest.raises(UserError) as error:
            self.load(content)
        return [str(problem).replace(f"{self.path}/", "") for problem in error.value.problems]

    def mistake(self, content):
        (only,) = self.mistakes(content)
        return only


def with_verse(*actions, devices=DEVICES):
    """With the usual devices, the first action is on line 7."""
    return devices + SONG + "    sections:\n      verse:\n" + "".join(f"        - {line}\n" for line in actions)


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path.resolve())
