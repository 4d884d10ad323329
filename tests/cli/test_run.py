import os
import select
import signal
import subprocess

import pytest

from tests.cli.command import COMMAND, TIMEOUT_S, Running, variant
from tests.daemon.osc import osc
from tests.support.jack import wait_until
from tests.support.processes import children, is_alive, on_linux, pd_of


@pytest.fixture
def chatty(pebble, tmp_path, desk):
    """Its standby tells the desk that the show is up."""
    chorus = [{"desk": {"send": "/chorus", "args": ["long " * 800]}}]
    song = {"standby": [{"desk": {"send": "/up"}}], "sections": {"chorus": chorus}}
    return variant(pebble, tmp_path, song, devices={"desk": {"osc": f"127.0.0.1:{desk.port}"}}, pedal={"key": "right"})


@on_linux
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signal_stops_the_show_and_leaves_no_pd(pebble, night, number):
    with Running(pebble, "--play", night[1]) as show:
        show.wait_for("input", source="pd")
        started = children(show.process.pid)
        assert pd_of(show.process.pid) in started
        show.finish(number)
    assert show.events[-1]["event"] == "stop"
    assert not any(map(is_alive, started))


@on_linux
def test_pd_dying_while_it_plays_a_file_goes_on_from_where_the_player_would_be(pebble, night):
    with Running(pebble, "--play", night[1]) as show:
        show.wait_for("section", section="verse")
        os.kill(pd_of(show.process.pid), signal.SIGKILL)
        show.finish()
    assert [cue["section"] for cue in show.of("section")] == ["verse", "chorus", "outro"]
    assert show.of("warning")[0]["message"].startswith("Pd stopped")
    assert show.of("section")[-1]["time"] == pytest.approx(night[0].sections[-1].start_s, abs=1.5)


def test_goto_by_hand_is_a_section_event_even_with_no_input(chatty, desk):
    with Running(chatty, "--no-pd") as show:
        show.tell(desk, "pause")
        show.tell(desk, "goto", "pebble", "chorus")
        assert show.wait_for("section") == {
            "event": "section",
            "time": 0,
            "song": "Pebble",
            "section": "chorus",
            "how": "goto",
            "reason": "by hand",
            "transpose": 0,
            "found_transpose": 0,
        }
        assert [desk.receive()[0], desk.receive()[0]] == ["/up", "/chorus"]
        assert "no terminal" in show.wait_for("warning")["message"]


@pytest.mark.parametrize("reader", ["stalls", "leaves"])
def test_show_goes_on_and_still_stops_whatever_its_reader_does(chatty, desk, reader):
    call = [*COMMAND, "run", chatty, "--no-pd", "--listen", "0"]
    with subprocess.Popen(call, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as show:
        try:
            port = int(show.stdout.readline().split()[-1])
            assert desk.receive() == ("/up",)
            if reader == "leaves":
                show.stdout.close()
            for _ in range(90):  # several times what a pipe holds
                desk.send(port, osc("/stagebridge/goto", "Pebble", "chorus"))
                assert desk.receive()[0] == "/chorus"
            show.terminate()
            assert show.wait(TIMEOUT_S) == 0
            assert len(show.stderr.read().splitlines()) == (reader == "leaves")
        finally:
            show.kill()


def test_terminal_takes_its_keys_and_the_page_turner_and_is_restored(chatty):
    termios = pytest.importorskip("termios")
    window, terminal = os.openpty()
    before, seen = termios.tcgetattr(terminal), bytearray()

    def shows(text):
        while select.select([window], [], [], 0)[0]:
            seen.extend(os.read(window, 65536))
        return text in seen

    call, env = [*COMMAND, "run", chatty, "--no-pd", "--listen", "0"], {**os.environ, "TERM": "xterm", "COLUMNS": "80"}
    with subprocess.Popen(call, stdin=terminal, stdout=terminal, stderr=terminal, env=env) as show:
        try:
            wait_until(lambda: shows(b"NO INPUT"), "the live view")
            os.write(window, b" ")
            wait_until(lambda: shows(b"P A U S E D"), "the pause")
            os.write(window, b"\x1b[C")
            wait_until(lambda: shows(b"resumed"), "the resume")
            os.write(window, b"n")
            wait_until(lambda: shows(b"verse (by hand)"), "the next section")
            os.write(window, b"\x1b")
            wait_until(lambda: shows(b"P A N I C"), "the panic")
            show.send_signal(signal.SIGINT)
            wait_until(lambda: shows(b"\x1b[?25h") and show.poll() is not None, "the cursor, and the end")
        finally:
            show.kill()
    assert (show.returncode, termios.tcgetattr(terminal)) == (0, before)
    os.close(window)
    os.close(terminal)
