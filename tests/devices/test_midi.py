import queue
import subprocess
import threading
import time

from bridge.devices import midi, ports
from bridge.devices.pedal import PedalInput
from bridge.setlist.model import Pedal
from tests.support.jack import TIMEOUT_S, wait_until

HELIX = "amp: {model: helix, midi: Helix}"


def test_a_device_that_is_plugged_in_late_gets_only_what_follows(jack, stage):
    stage.open(HELIX)
    assert stage.health == [("amp", False)] and not stage.do("amp: {tap: true}")
    assert stage.rig.probe(0.1)[0][1] == "failed"
    amp = jack.device("Helix")
    stage.wait("amp", True)
    assert stage.do("amp: {preset: 12B, snapshot: 2}") and amp.wait_for(2) == [(0xC0, 45), (0xB0, 69, 1)]


def test_midi_leaves_pds_jack_name_free_and_does_not_list_itself(jack, stage):
    jack.device("Helix")
    stage.open(HELIX, strict=True)
    listed = subprocess.run(["jack_lsp"], capture_output=True, text=True, check=True).stdout
    clients = {port.partition(":")[0] for port in listed.splitlines()}
    assert ports.CLIENT in clients and "stagebridge" not in clients
    assert not [name for name in ports.midi_inputs() if "stagebridge" in name]


def test_a_pedal_that_is_plugged_in_late_works(jack):
    changes, health = queue.Queue(), []
    pedal = PedalInput(Pedal("momentary", "FS-6", 80), changes.put, lambda _, ok, __: health.append(ok))
    pedal.open(strict=False)
    try:
        foot = jack.pedal("FS-6")
        wait_until(lambda: health == [False, True])
        time.sleep(0.2)  # JACK makes the link on a later cycle
        foot.send(0xB0, 80, 127)
        assert changes.get(timeout=TIMEOUT_S) == "toggle"
    finally:
        pedal.close()


def test_an_alsa_card_that_was_replugged_between_two_looks_is_opened_again(jack, stage, tmp_path, monkeypatch):
    """There is no ALSA here: the port has ALSA's kind of name, and a plain file stands for the card's device."""
    monkeypatch.setattr(ports, "SOUND_DEVICES", tmp_path)
    for name in ("controlC1", "replugged"):
        (tmp_path / name).touch()
    amp = jack.device("Helix")
    amp._client.set_port_name("MIDI 20:0")
    stage.open(HELIX, strict=True)
    (tmp_path / "replugged").replace(tmp_path / "controlC1")
    wait_until(lambda: stage.health == [("amp", False), ("amp", True)])
    assert stage.do("amp: {snapshot: 1}") and amp.wait_for(1) == [(0xB0, 69, 0)]


def test_panic_ends_notes_on_every_channel_in_use(jack, stage):
    keys = jack.device("Keys")
    rig = stage.open("keys: {midi: Keys, channel: 2}", strict=True)
    stage.do("keys: {note: 60, length: 600s, channel: 3}")
    rig.panic()
    assert keys.wait_for(4) == [(0x92, 60, 100), (0x82, 60, 0), (0xB1, 123, 0), (0xB2, 123, 0)]


def test_a_snapshot_left_over_from_an_earlier_preset_is_not_put_on_this_one(jack, stage):
    amp = jack.device("Helix")
    rig = stage.open(HELIX, strict=True)
    _, old, preset, new = stage.messages("amp: {preset: 1A, snapshot: 8}", "amp: {preset: 1B, snapshot: 2}")
    for action in preset, old, new:
        rig.send("amp", action.message)
    assert amp.wait_for(2) == [(0xC0, 1), (0xB0, 69, 1)]


def test_cues_that_waited_for_a_hung_driver_are_dropped(jack, stage, monkeypatch):
    amp, hung, free, write = jack.device("Helix"), threading.Event(), threading.Event(), midi.MidiOutput._write
    monkeypatch.setattr(midi.MidiOutput, "_write", lambda self, data: hung.set() or (free.wait() and write(self, data)))
    stage.open(HELIX, strict=True)
    stage.do("amp: {snapshot: 1}", "amp: {tap: true}")
    hung.wait(TIMEOUT_S)
    time.sleep(midi.STALE_S + 0.1)
    free.set()
    stage.wait("amp", True)
    stage.do("amp: {snapshot: 3}")
    wait_until(lambda: (0xB0, 69, 2) in amp.messages)
    assert (0xB0, 64, 127) not in amp.messages


def test_the_soundcheck_asks_for_an_identity_and_lists_the_ports(jack, stage):
    amp, back = jack.device("Helix"), jack.pedal("Helix out")
    jack.device("BigSky")
    rig = stage.open(f"{HELIX}, reverb: {{model: bigsky, midi: BigSky}}", strict=True)
    assert "BigSky:port" in ports.midi_outputs() and ports.midi_inputs() == ["Helix out:port"]
    found = []
    asking = threading.Thread(target=lambda: found.extend(rig.probe(TIMEOUT_S)))
    asking.start()
    assert amp.wait_for(1) == [(0xF0, 0x7E, 0x7F, 0x06, 0x01, 0xF7)]
    wait_until(lambda: back.send(0xF0, 0x7E, 0x7F, 0x06, 0x02, 0x00, 0x01, 0x0C, 0xF7) or found)
    asking.join()
    assert [(name, verdict) for name, verdict, _ in found] == [("amp", "ok"), ("reverb", "unknown")]
