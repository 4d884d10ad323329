import shutil
from pathlib import Path

import pytest

from bridge.setlist.editing.editor import Editor
from bridge.setlist.editing.edits import named_edit
from bridge.setlist.load import load_setlist

EXAMPLES = Path(__file__).parents[3] / "setlists"


class Show:
    """A folder that is edited as a page would: by name, with JSON, in the latest view."""

    def __init__(self, path, setlist="show.yaml"):
        self.path, self.file = path, path / setlist
        self.editor = Editor(self.file)

    @property
    def view(self):
        return self.editor.view()[0]

    @property
    def mistakes(self):
        return [problem.message for problem in self.editor.view()[1]]

    def do(self, edit, revision=None, **values):
        self.editor.apply(*named_edit(edit, values), revision or self.view["revision"])

    def write(self, name, text):
        (self.path / name).parent.mkdir(exist_ok=True)
        (self.path / name).write_bytes(text if isinstance(text, bytes) else text.encode())

    def read(self, name="show.yaml"):
        return (self.path / name).read_bytes().decode()

    def files(self):
        kept = (file for file in self.path.rglob("*") if file.is_file() and file.suffix not in (".ogg", ".wav"))
        return {file.relative_to(self.path).as_posix(): file.read_bytes() for file in kept}

    def load(self):
        return load_setlist(self.file)


def example(path, setlist):
    shutil.copytree(EXAMPLES, path, ignore=shutil.ignore_patterns("gig.*"), dirs_exist_ok=True)
    return Show(path.resolve(), setlist)


@pytest.fixture
def show(tmp_path):
    """One song whose choruses share their actions."""
    (tmp_path / "show").mkdir()
    made = Show((tmp_path / "show").resolve())
    made.write("take.wav", b"RIFF")
    made.write("take.txt", "0:00 verse\n0:10 chorus\n0:20 bridge\n0:30 chorus\n")
    made.write(
        "show.yaml",
        """\
# Friday
devices:
  amp: {model: helix, midi: Helix}   # on the floor
  desk: {osc: "127.0.0.1:9000"}
songs:
  - name: Harbour
    takes: [{file: take.wav, labels: take.txt}]
    sections:
      verse:
        - amp: {snapshot: 1}   # clean
      chorus:
        - amp: {snapshot: 2}
""",
    )
    return made
