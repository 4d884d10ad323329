import contextlib
import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest
import soundfile

from bridge.cli.dial import face
from bridge.cli.main import main
from bridge.ear.frame import RATE as PD_RATE
from bridge.listen import Reading
from bridge.listen.tuner.verdict import verdict_of
from tests.cli.command import COMMAND, TIMEOUT_S, stagebridge, variant
from tests.support.processes import is_alive, on_linux, pd_of
from tests.support.soundcard import SoundCard
from tests.support.tones import RATE, hz_of, pluck, sine


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("e.wav", pluck(hz_of(40, -12), 0.8), RATE)
    soundfile.write("silent.wav", np.zeros(RATE // 2), RATE)
    return tmp_path


@contextlib.contextmanager
def live_tuner(folder, sound, *args):
    """On a sound card that repeats `sound`."""
    with contextlib.closing(SoundCard(folder)) as card:
        card.play(sound, loop=True)
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        call = [*COMMAND, "tune", "--json", *map(str, args)]
        with subprocess.Popen(call, env={**os.environ, **card.env}, encoding="utf-8", **pipes) as process:
            try:
                yield process
            finally:
                process.terminate()


def wait_for_note(process, note):
    assert any(json.loads(line)["note"] == note for line in process.stdout), process.stderr.read()


def test_each_file_gets_a_json_line():
    done = stagebridge("tune", "e.wav", "silent.wav", "--json")
    assert (done.returncode, done.stderr) == (0, "")
    cents, hz = pytest.approx(-12, abs=0.1), pytest.approx(81.84, abs=0.01)
    assert [json.loads(line) for line in done.stdout.splitlines()] == [
        {"file": "e.wav", "note": "E2", "midi": 40, "cents": cents, "hz": hz},
        {"file": "silent.wav", "note": None, "midi": None, "cents": None, "hz": None},
    ]


def test_files_are_told_in_words_against_the_reference(capsys):
    assert main(["tune", "e.wav", "silent.wav", "--reference", "432Hz"]) == 0
    assert capsys.readouterr().out == "e.wav: E2, sharp (+19.8 cents, 81.84 Hz)\nsilent.wav: no note found\n"


def test_a_cut_off_file_is_named_and_the_others_are_still_heard(folder, capsys):
    (folder / "cut.wav").write_bytes((folder / "e.wav").read_bytes()[:9000])
    assert main(["tune", "cut.wav", "e.wav"]) == 1
    out, err = capsys.readouterr()
    assert out.startswith("e.wav: E2, flat")
    assert err.startswith("cut.wav: This recording is cut off")


@pytest.mark.parametrize(
    "args, words",
    [
        (["e.wav", "--channel", "2"], "--channel is for listening live"),
        (["--play", "gone.wav"], "gone.wav: There is no such audio file"),
    ],
)
def test_a_mistake_is_told_in_a_sentence(capsys, args, words):
    assert main(["tune", *args]) == 1
    assert words in capsys.readouterr().err


def test_pd_plays_two_strings_to_the_live_tuner(capsys):
    soundfile.write("two.wav", np.concatenate([pluck(hz_of(28, 20), 0.8), pluck(110, 0.8), np.zeros(RATE)]), RATE)
    assert main(["tune", "--play", "two.wav", "--json"]) == 0
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert list(dict.fromkeys(line["note"] for line in lines)) == ["E1", "A2", None]
    assert lines[0]["time"] <= 0.15
    for note, cents in (("E1", 20), ("A2", 0)):
        assert np.median([line["cents"] for line in lines if line["note"] == note]) == pytest.approx(cents, abs=0.5)


def test_a_played_silence_says_that_nothing_was_found(capsys):
    assert main(["tune", "--play", "silent.wav"]) == 0
    assert capsys.readouterr() == ("", "No note was found.\n")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("encoding, needle", [("utf-8", "█"), ("ascii", "#")])
def test_a_terminal_gets_the_dial_in_colour_and_its_cursor_back(encoding, needle):
    ours, theirs = os.openpty()
    env = {**os.environ, "TERM": "xterm", "PYTHONIOENCODING": encoding}
    env.pop("NO_COLOR", None)
    with subprocess.Popen([*COMMAND, "tune", "--play", "e.wav"], stdin=theirs, stdout=theirs, env=env) as process:
        os.close(theirs)
        screen = b""
        with open(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
            while data := terminal.read(4096):
                screen += data
    assert process.returncode == 0
    assert "FLAT: tune up" in screen.decode(encoding)
    assert f"\x1b[94m{needle}\x1b[0m" in screen.decode(encoding)
    assert screen.rfind(b"\x1b[?25h") > screen.rfind(b"\x1b[?25l")


@on_linux
def test_the_setlists_gain_lifts_a_faint_input_and_ctrl_c_leaves_no_pd(folder, pebble):
    setlist = variant(pebble, folder, input={"device": "default", "channel": 2, "gain": 40})
    with live_tuner(folder, sine(220, 20, 2e-4, PD_RATE), "--setlist", setlist) as process:
        wait_for_note(process, "A3")
        pd = pd_of(process.pid)
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=TIMEOUT_S)[1], process.returncode) == ("", 0)
    assert pd and not is_alive(pd)


@on_linux
def test_the_end_of_pd_is_told(folder):
    with live_tuner(folder, sine(220, 20, rate=PD_RATE), "--device", "default") as process:
        wait_for_note(process, "A3")
        os.kill(pd_of(process.pid), signal.SIGKILL)
        assert "Pd, which hears the input, has stopped." in process.communicate(timeout=TIMEOUT_S)[1]
    assert process.returncode == 1


@on_linux
def test_a_silent_input_is_remarked_on(folder):
    with live_tuner(folder, np.zeros(PD_RATE), "--device", "default") as process:
        assert process.stderr.readline().startswith("Channel 1 is silent so far.")


@pytest.mark.parametrize("width", [30, 51, 200])
@pytest.mark.parametrize(
    "cents, colour, words",
    [(-53, "blue", "FLAT"), (-6, "blue", "FLAT"), (0, "green", "IN TUNE"), (53, "yellow", "SHARP")],
)
def test_colour_words_and_needle_agree(width, cents, colour, words):
    reading = Reading("F#3", 54, cents, 185.0)
    dial = face(reading, reading, verdict_of(cents), 440, width)
    rule = next(line for line in dial.plain.splitlines() if "─" in line)
    assert np.sign(rule.index("█") - len(rule) // 2) == np.sign(cents)
    assert max(map(len, dial.plain.splitlines())) <= width
    assert any(colour in span.style and words in dial.plain[span.start : span.end] for span in dial.spans)


def test_green_does_not_flicker_at_its_edge():
    assert (verdict_of(2.5), verdict_of(2.5, "in tune"), verdict_of(3.5, "in tune")) == ("sharp", "in tune", "sharp")
