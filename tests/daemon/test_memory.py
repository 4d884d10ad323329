import contextlib
import json
import os
import signal
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given

from bridge.daemon import folders
from bridge.daemon.keeper import comeback
from bridge.daemon.memory import FORMAT_VERSION, Memory, Saved, read_saved
from bridge.daemon.stored import Damaged, to_json
from bridge.show.engine import Engine
from tests.daemon.damage import damaged, fuzz, with_odd_value
from tests.show.follower import Cued, frame
from tests.show.test_faults import HARBOUR, in_second_section, rigged
from tests.support.jack import wait_until
from tests.support.processes import children, on_linux

SHOW = rigged(HARBOUR)


def some_saved():
    night = in_second_section()
    night.predict(0.9)
    return Saved(FORMAT_VERSION, 1e9, False, night.show.snapshot(), ("amp",))


SAVED = some_saved()

DOOMED = """
import os, pathlib, sys
from dataclasses import replace
from bridge.daemon.memory import Memory, read_saved
folder = pathlib.Path(sys.argv[1])
memory = Memory(folder, print)
snapshot = memory.recall().show
for page in range(1, 301):
    memory.save(replace(snapshot, page=page), ())
os.killpg(0, 9)
"""


@on_linux
def test_state_saved_in_the_instant_before_a_kill_is_there_for_the_next_daemon(tmp_path):
    (tmp_path / "state.json").write_bytes(to_json(SAVED))
    assert subprocess.run([sys.executable, "-c", DOOMED, tmp_path], start_new_session=True).returncode == -9
    with contextlib.closing(Memory(tmp_path, print)) as memory:
        assert memory.recall().show == replace(SAVED.show, page=300)


@on_linux
def test_saving_never_waits_for_a_stalled_scribe_and_a_dead_one_is_replaced(tmp_path):
    troubles = set()
    with contextlib.closing(Memory(tmp_path, troubles.add)) as memory:
        assert memory.recall() is None
        (scribe,) = children(os.getpid(), str(tmp_path))
        os.kill(scribe, signal.SIGSTOP)
        try:
            for page in range(1, 5001):  # more than its pipe holds
                memory.save(replace(SAVED.show, page=page), ())
        finally:
            os.kill(scribe, signal.SIGKILL)
        assert troubles == {"it does not keep up"}
        assert wait_until(lambda: read_saved(tmp_path)).show.page == 5000


@pytest.mark.parametrize(
    ("stopped", "age_s", "asked", "behind"),
    [
        (False, 5, False, {"amp"}),
        (False, 600, False, {"amp", "desk", "tablet", "mixer", "lights"}),
        (False, 3600, False, None),
        (False, -3600, False, None),
        (True, 5, False, None),
        (True, 5, True, {"amp"}),
        (False, 20 * 3600, True, None),
    ],
)
def test_only_a_show_that_was_cut_off_lately_resumes_unasked(stopped, age_s, asked, behind):
    found = comeback(replace(SAVED, stopped=stopped), SHOW, asked, SAVED.saved_at + age_s)
    assert (found and found.behind) == behind


def test_setlists_name_cannot_choose_where_its_state_goes(tmp_path, state_folder):
    odd = tmp_path / "..\x1b[2J; $(x) ...yaml"
    (tmp_path / "link.yaml").symlink_to(odd)
    assert folders.show_folder(odd).parent == state_folder / "shows"
    assert folders.show_key(odd).replace("-", "").isalnum()
    assert folders.show_key(tmp_path / "link.yaml") == folders.show_key(odd)


def resume_from(folder, data):
    """Any state is refused, or runs a show without a burst."""
    (folder / "state.json").write_bytes(data)
    try:
        found = comeback(read_saved(folder), SHOW, True, SAVED.saved_at)
    except Damaged:
        return False
    engine = Engine(SHOW, Cued())
    events = engine.start(found and found.snapshot) + engine.set_paused(False, "key") + engine.hear(frame(1), 0.1)
    assert len(events) < 50
    return True


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("saved")


@fuzz
@given(damaged(to_json(SAVED)) | with_odd_value(json.loads(to_json(SAVED))).map(to_json))
def test_damaged_state_never_raises(folder, data):
    resume_from(folder, data)


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"[" * 100_000,
        b"1" * 10_000,
        to_json(replace(SAVED, version=2)),
        to_json(replace(SAVED, saved_at=float("nan"))),
        to_json(replace(SAVED, show=replace(SAVED.show, wanted_page=10**9))),
    ],
    ids=["empty", "deep", "long number", "newer", "no date", "wild page"],
)
def test_state_that_makes_no_sense_is_refused(folder, data):
    assert resume_from(folder, to_json(SAVED))
    assert not resume_from(folder, data)
