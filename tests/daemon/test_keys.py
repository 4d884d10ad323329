import os
import sys
import threading

import pytest

from bridge.daemon.keys import watch_keys
from bridge.daemon.presses import Presses, key_names


def presses(strokes_s):
    key = Presses()
    return sum(key.stroke(time_s) for time_s in strokes_s) + key.settle(strokes_s[-1] + 1)


@pytest.mark.parametrize(("wait_s", "gap_s"), [(0.25, 0.03), (0.5, 0.09), (0.66, 0.04), (1.0, 0.03)])
def test_held_key_is_one_press(wait_s, gap_s):
    held = [0.0] + [wait_s + n * gap_s for n in range(30)]
    assert presses(held) == 1
    assert presses([*held, held[-1] + 0.4]) == 2


def test_quick_presses_each_count():
    assert presses([0.0, 0.3, 0.8, 3.0]) == 4


def test_lone_press_counts_at_once():
    assert Presses().stroke(0.0) == 1


def test_keys_have_the_setlists_names_on_every_system():
    assert key_names(" \x1b[C\x1bOD\x1b[5~\x1b[6~\nB") == ["space", "right", "left", "pageup", "pagedown", "enter", "b"]
    assert key_names("\xe0H\xe0Q\r") == ["up", "pagedown", "enter"]
    assert "c" not in key_names("\x1b[1;5C")


def test_terminal_gives_presses_and_is_restored(monkeypatch):
    termios = pytest.importorskip("termios")
    keyboard, terminal = os.openpty()
    with open(keyboard, "wb", 0) as keys, open(terminal) as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        before, pressed = termios.tcgetattr(terminal), threading.Semaphore(0)
        with watch_keys({"space", "pagedown"}, lambda _: pressed.release()) as watching:
            assert watching
            assert not termios.tcgetattr(terminal)[3] & termios.ECHO
            keys.write(b"x\x1b[A\x1b[6~")
            assert pressed.acquire(timeout=30)
        assert not pressed.acquire(blocking=False)
        assert termios.tcgetattr(terminal) == before


def test_piped_input_is_not_read_as_keys(monkeypatch):
    with open(os.devnull) as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        with watch_keys({"space"}, print) as watching:
            assert not watching
