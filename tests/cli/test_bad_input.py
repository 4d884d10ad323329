"""Each mistake is one plain sentence on standard error, also with --json."""

import re

import numpy as np
import pytest
import soundfile

from tests.cli.command import stagebridge, variant


def complaints(*args, code=1, **env):
    done = stagebridge(*args, "--json", **env)
    assert (done.returncode, done.stdout) == (code, "")
    return done.stderr.splitlines()


def line_of(setlist, text):
    return next(n for n, line in enumerate(setlist.read_text().splitlines(), 1) if text in line)


def test_missing_pd(pebble, night, tmp_path):
    for args in (["run", pebble, "--listen", 0], ["rehearse", pebble, night[1]]):
        (line,) = complaints(*args, STAGEBRIDGE_PD=str(tmp_path / "nowhere"))
        assert "no Pd there" in line


def test_missing_setlist_or_recording(pebble, tmp_path):
    gone = tmp_path / "gone.wav"
    for args in (
        ["check", gone],
        ["rehearse", pebble, gone],
        ["match", pebble, gone],
        ["run", pebble, "--listen", 0, "--play", gone],
    ):
        (line,) = complaints(*args)
        assert line.startswith(f"{gone}: ")


def test_missing_midi_ports_are_all_named(pebble, tmp_path, jack):
    setlist = variant(pebble, tmp_path, devices={"amp": {"midi": "Helix"}}, pedal={"midi": "FS-6", "cc": 80})
    amp, pedal = complaints("run", setlist, "--listen", 0, "--no-pd")
    assert re.match(rf"{re.escape(str(setlist))}:\d+: .*Helix", amp)
    assert re.match(rf"{re.escape(str(setlist))}:\d+: .*FS-6", pedal)


def test_busy_udp_port(pebble, desk):
    (line,) = complaints("run", pebble, "--listen", desk.port)
    assert f"port {desk.port} is in use" in line


def test_silent_take(pebble, tmp_path):
    soundfile.write(tmp_path / "hush.wav", np.zeros(44100 * 13), 44100)
    setlist = variant(pebble, tmp_path, {"takes": [{"file": "hush.wav", "labels": {"verse": 0, "chorus": 4}}]})
    (line,) = complaints("check", setlist)
    assert line.startswith(f"{setlist}:{line_of(setlist, 'hush.wav')}: ")
    assert "silen" in line.removeprefix(str(setlist)).replace(str(tmp_path), "")


def test_check_reports_all_mistakes_at_once(pebble, tmp_path):
    sections = {"chrous": [], "verse": [{"amp": {"program": 300}}]}
    setlist = variant(pebble, tmp_path, {"sections": sections}, devices={"amp": {"midi": "Helix", "chanel": 1}})
    text = setlist.read_text().replace(
        "devices:", "- {name: Lost, takes: [{file: gone.wav, labels: {a: 0}}]}\ndevices:"
    )
    setlist.write_text(text)
    lines = complaints("check", setlist)
    assert len(lines) == 4
    for typed, fix in (("chrous", '"chorus"'), ("300", "127"), ("chanel", '"channel"'), ("gone.wav", "gone.wav")):
        (line,) = [line for line in lines if line.startswith(f"{setlist}:{line_of(setlist, typed)}: ")]
        assert fix in line


@pytest.mark.parametrize(
    "args",
    [
        ["rehearse", "a.yaml", "b.wav", "--pause", "9-3"],
        ["rehearse", "a.yaml", "b.wav", "--pause", "soon"],
        ["run", "a.yaml", "--listen", "70000"],
        ["run", "a.yaml", "--no-pd", "--play", "b.wav"],
        ["reherse"],
    ],
)
def test_mistake_on_the_command_line(args):
    (line,) = complaints(*args, code=2)
    assert "--help" in line


def test_escape_codes_in_a_name_never_reach_the_terminal(tmp_path):
    (line,) = complaints("check", tmp_path / "\x1b[2J\n.yaml")
    assert "\x1b" not in line
