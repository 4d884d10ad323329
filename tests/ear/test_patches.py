import contextlib
import subprocess

import pytest

from bridge.ear.pd import PATCHES, find_pd
from tests.ear.listener import Listener, wait_until

FLAGS = ["-nogui", "-nrt", "-nosound", "-nomidi", "-noprefs", "-stderr"]
USERS_PATCH = """#N canvas 0 0 400 300 12;
#X obj 10 10 osc~ 220;
#X obj 10 50 stagebridge~ {port};
#X obj 10 90 print answers;
#X obj 100 10 r port;
#X obj 200 10 r port-later;
#X obj 200 40 pipe 700;
#X obj 300 10 loadbang;
#X obj 300 40 delay 1200;
#X obj 300 70 print started;
#X connect 6 0 7 0;
#X connect 7 0 8 0;
#X connect 4 0 5 0;
#X connect 5 0 1 1;
#X connect 0 0 1 0;
#X connect 1 0 2 0;
#X connect 3 0 1 1;
"""


@contextlib.contextmanager
def users_patch(folder, port, message=""):
    """Gives a function that lists what the abstraction's left outlet has said so far."""
    (folder / "mine.pd").write_text(USERS_PATCH.format(port=port))
    call = [find_pd(), *FLAGS, "-path", PATCHES, "-open", "mine.pd", "-send", f"pd dsp 1; {message}"]
    with (folder / "log").open("w") as log, subprocess.Popen(call, cwd=folder, stderr=log) as pd:
        try:
            yield lambda: [line[-1] for line in (folder / "log").read_text().splitlines() if "answers:" in line]
        finally:
            pd.kill()


@pytest.mark.parametrize("patch", sorted(path.name for path in PATCHES.glob("*.pd")))
def test_every_patch_opens_in_vanilla_pd_without_a_word(patch):
    call = [find_pd(), *FLAGS, "-noloadbang", "-batch", "-open", patch, "-send", "pd quit"]
    said = subprocess.run(call, cwd=PATCHES, capture_output=True, text=True, timeout=60, check=True).stderr
    assert [line for line in said.splitlines() if "fiddle version" not in line] == []


def test_the_patch_may_start_first_and_the_daemon_may_restart(tmp_path):
    with Listener() as placeholder:
        port = placeholder.port
    with users_patch(tmp_path, port) as answers:
        wait_until(lambda: "started" in (tmp_path / "log").read_text())
        assert answers() == []
        with Listener(port) as first:
            first.hear_until(lambda: first.rows and answers()[-1:] == ["1"])
        wait_until(lambda: answers()[-1] == "0")
        with Listener(port) as second:
            second.hear_until(lambda: second.rows and answers()[-1] == "1")
    assert 1 < first.frames.count[0] <= first.frames.count[-1] < second.frames.count[0]


def test_a_socket_that_never_answers_leaves_the_light_off(tmp_path):
    with Listener(answers=False) as mute, users_patch(tmp_path, mute.port) as answers:
        mute.hear_until(lambda: mute.hellos >= 3)
        assert answers() == []


def test_the_right_inlet_chooses_another_port(tmp_path):
    with Listener() as old, Listener() as new, users_patch(tmp_path, old.port, f"port {new.port}"):
        new.hear_until(lambda: new.rows)
        old.hear_until(lambda: True)
    assert (old.hellos, old.rows) == (0, [])


def test_the_patch_connects_again_after_hanging_up(tmp_path):
    with Listener() as old, Listener() as new, users_patch(tmp_path, old.port, f"port-later {new.port}"):
        new.hear_until(lambda: new.rows)
        old.hear_until(lambda: True)
    assert old.frames.count[-1] < new.frames.count[0]
