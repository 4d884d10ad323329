import contextlib
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from pythonosc.osc_message import OscMessage

from bridge.devices.ports import pick_port
from bridge.devices.rig import Rig
from bridge.errors import UserError, Where
from bridge.setlist.actions import Control, Note, Osc, Program, Sysex
from bridge.setlist.model import Device, MidiLink, OscLink, Setlist, TempoOut
from tests.support.jack import TIMEOUT_S, wait_until

AMP = Device("amp", MidiLink("helix"), where=Where(Path("rig.yaml"), 3))
TICK = (0xF8,)


@contextlib.contextmanager
def open_rig(*devices, health=None):
    health = [] if health is None else health
    rig = Rig(Setlist("test", Path("test.yaml"), (), devices), lambda device, ok, _: health.append((device, ok)))
    rig.open()
    try:
        yield rig
    finally:
        rig.close()


@pytest.fixture
def desk():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as listener:
        listener.bind(("127.0.0.1", 0))
        listener.settimeout(TIMEOUT_S)
        yield listener


def test_each_midi_message_arrives_as_its_bytes(jack):
    amp = jack.device("Helix")
    with open_rig(AMP) as rig:
        for message in Program(2, 12, 1, 3), Program(1, 0), Control(16, 69, 2), Sysex(b"\x7e\x01"), Note(1, 60, 90):
            rig.send("amp", message)
        assert amp.wait_for(8) == [
            *[(0xB1, 0, 1), (0xB1, 32, 3), (0xC1, 12), (0xC0, 0), (0xBF, 69, 2)],
            *[(0xF0, 0x7E, 0x01, 0xF7), (0x90, 60, 90), (0x80, 60, 0)],
        ]


def test_a_note_sent_twice_is_two_whole_presses_and_closing_ends_it(jack):
    amp = jack.device("Helix")
    with open_rig(AMP) as rig:
        rig.send("amp", Note(1, 60, 100, 600))
        rig.send("amp", Note(1, 60, 100, 600))
    assert amp.wait_for(4) == [(0x90, 60, 100), (0x80, 60, 0)] * 2


def test_missing_and_ambiguous_ports_are_all_named_with_the_ports_there_are(jack):
    jack.device("Kemper A")
    jack.device("Kemper B")
    with pytest.raises(UserError) as error, open_rig(AMP, Device("other", MidiLink("Kemper"))):
        pass
    missing, ambiguous = map(str, error.value.problems)
    assert missing.startswith('rig.yaml:3: Device "amp": No MIDI output has "helix"')
    assert "Kemper A" in missing and "Kemper B" in missing
    assert "several" in ambiguous and "Kemper B" in ambiguous


@pytest.mark.parametrize(
    "wanted, names",
    [("Helix", ["Helix", "Helix 2"]), ("UM:UM 1", ["UM:UM 1 20:0", "UM:UM 10 20:9"]), ("fs-6", ["My FS-6 1", "Amp 2"])],
)
def test_a_port_is_found_by_its_whole_name_before_a_part(wanted, names):
    assert pick_port(wanted, names, "output") == names[0]


def test_no_midi_system_is_one_sentence_with_no_driver_noise(monkeypatch, capfd):
    pytest.importorskip("rtmidi")
    monkeypatch.setenv("MIDO_BACKEND", "mido.backends.rtmidi/UNIX_JACK")
    monkeypatch.setenv("JACK_DEFAULT_SERVER", "stagebridge-test-absent")
    with pytest.raises(UserError, match="none at all"), open_rig(AMP):
        pass
    assert capfd.readouterr().err == ""


def test_without_rtmidi_osc_works_and_midi_says_what_to_install(monkeypatch, desk):
    monkeypatch.setitem(sys.modules, "rtmidi", None)
    with open_rig(Device("desk", OscLink(*desk.getsockname()))) as rig:
        rig.send("desk", Osc("/go"))
    assert desk.recv(99) == b"/go\0,\0\0\0"
    with pytest.raises(UserError, match=r"stagebridge\[midi\]"), open_rig(AMP):
        pass


def test_a_replugged_device_is_reported_and_gets_no_stale_cue(jack):
    amp, health = jack.device("Helix"), []
    with open_rig(AMP, Device("delay", MidiLink("Helix:", 2)), health=health) as rig:
        amp.close()
        wait_until(lambda: len(health) == 2)
        rig.send("amp", Program(1, 1))
        time.sleep(0.2)
        amp = jack.device("Helix")
        wait_until(lambda: len(health) == 4)
        rig.send("amp", Program(1, 2))
        assert amp.wait_for(1) == [(0xC0, 2)]
    assert health == [("amp", False), ("delay", False), ("amp", True), ("delay", True)]


@pytest.mark.skipif(not shutil.which("oscdump"), reason="needs liblo-tools")
def test_oscdump_reads_typed_arguments(desk, tmp_path):
    link = OscLink(*desk.getsockname())
    desk.close()
    heard = tmp_path / "heard.txt"
    with heard.open("w") as out, subprocess.Popen(["oscdump", "-L", str(link.port)], stdout=out) as dump:
        try:
            with open_rig(Device("desk", link)) as rig:
                wait_until(lambda: rig.send("desk", Osc("/wash", (1, 0.5, "1.10"))) and "\n" in heard.read_text())
        finally:
            dump.terminate()
    assert heard.read_text().splitlines()[0].split()[1:] == ["/wash", "ifs", "1", "0.500000", '"1.10"']


def test_a_send_that_fails_is_one_warning_and_never_an_exception(desk):
    health = []
    with open_rig(Device("desk", OscLink(*desk.getsockname())), health=health) as rig:
        assert not rig.send("desk", Osc("/big", ("x" * 70_000,)))
        assert not rig.send("nobody", Osc("/go"))
        wait_until(lambda: len(health) == 2)
        assert rig.send("desk", Osc("/go"))
    assert not rig.send("desk", Osc("/after/closing"))
    assert health == [("desk", False), ("desk", True)]


def test_clock_starts_with_the_first_tempo_and_goes_on_without_one(jack):
    amp = jack.device("Helix")
    with open_rig(Device("amp", MidiLink("Helix"), TempoOut("clock"))) as rig:
        time.sleep(0.2)
        assert amp.messages == []
        rig.set_tempo(240)
        amp.wait_for(1)
        rig.set_tempo(None)
        assert set(amp.wait_for(len(amp.messages) + 48)) == {TICK}


def test_two_devices_on_one_port_share_one_clock(jack):
    amp = jack.device("Helix")
    clocked = [Device(name, MidiLink(name), TempoOut("clock")) for name in ("Helix", "helix:port")]
    start = time.monotonic()
    with open_rig(*clocked) as rig:
        rig.set_tempo(150)
        ticks = len(amp.wait_for(90))
        assert ticks <= 60 * (time.monotonic() - start) + 1


def test_a_steady_tempo_is_tapped_four_times_only(jack):
    amp = jack.device("Helix")
    with open_rig(Device("amp", MidiLink("Helix"), TempoOut("tap", Control(1, 64, 127)))) as rig:
        rig.set_tempo(400)
        amp.wait_for(4)
        rig.set_tempo(403)
        time.sleep(1.5)
    assert amp.messages == [(0xB0, 64, 127)] * 4


def test_osc_tempo_is_a_float_sent_again_on_a_real_change(desk):
    with open_rig(Device("daw", OscLink(*desk.getsockname()), TempoOut("osc", Osc("/tempo")))) as rig:
        rig.set_tempo(float("nan"))
        rig.set_tempo(120)
        assert desk.recv(99) == b"/tempo\0\0,f\0\0\x42\xf0\0\0"
        rig.set_tempo(90.04)
        assert OscMessage(desk.recv(99)).params == [90.0]
