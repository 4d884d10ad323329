"""Gear, pedals and Pd fail under a real daemon."""

import contextlib
import os
import signal
import uuid

import pytest

from tests.cli.command import Running, stagebridge
from tests.support.jack import wait_until
from tests.support.music import SHORT
from tests.support.processes import is_alive, on_linux, pd_of
from tests.support.score import Performance
from tests.support.soundcard import SoundCard

AMP = {"amp": {"midi": "Helix"}}
PEDAL = {"midi": "FS-6", "cc": 80, "kind": "momentary"}


def amp_actions(number):
    return [{"amp": {"program": number}}, {"amp": {"cc": 69, "value": number}}, {"amp": {"note": number}}]


def tap(pedal, control=80):
    pedal.send(0xB0, control, 127)
    pedal.send(0xB0, control, 0)


def health(show, device):
    return [event["ok"] for event in show.of("device") if event["device"] == device]


def test_midi_device_that_is_plugged_in_late_or_again_gets_its_state_and_no_one_shot(venue, jack):
    setlist = venue.setlist(amp_actions, AMP)
    refused = stagebridge("run", setlist, "--no-pd", "--listen", 0)
    assert (refused.returncode, refused.stderr.count("\n"), venue.cues) == (1, 1, [])
    assert "Helix" in refused.stderr and "--allow-missing" in refused.stderr
    with Running(setlist, "--no-pd", "--allow-missing") as show:
        for number, section in enumerate(["verse", "chorus"], 1):
            wait_until(lambda: health(show, "amp")[-1:] == [False], "the warning")
            venue.goto(show, section)
            amp = jack.device("Helix")
            venue.settle(lambda amp=amp, number=number: amp.messages == [(0xC0, number), (0xB0, 69, number)])
            amp.close()
    assert venue.cues == [0, 1, 2]


def test_pedal_works_when_plugged_in_late_and_losing_it_leaves_the_pause(venue, jack):
    with Running(venue.setlist(pedal=PEDAL), "--no-pd", "--allow-missing") as show:
        for plugs, change in enumerate(["pause", "resume"], 1):
            wait_until(lambda plugs=plugs: health(show, "pedal").count(False) == plugs, "the warning")
            pedal = jack.pedal("FS-6")
            wait_until(lambda: health(show, "pedal")[-1], "the pedal")
            assert show.of(change) == []
            tap(pedal)
            show.wait_for(change, by="pedal")
            pedal.close()
        wait_until(lambda: not health(show, "pedal")[-1], "the last warning")
    assert [len(show.of("pause")), len(show.of("resume"))] == [1, 1]


@pytest.mark.parametrize(("model", "fault"), [("qlab", "switch_off"), ("qlab", "hang"), ("x32", "switch_off")])
def test_network_device_that_fails_holds_up_no_other_and_returns_to_the_state_alone(venue, model, fault):
    gear = venue.gear(tcp=model == "qlab")
    device = {"osc": gear.address, "model": model, **({"transport": "tcp-slip"} if model == "qlab" else {})}

    def actions(number):
        return [
            {"far": {"send": "/cue", "args": [number]}},
            {"far": {"send": "/look", "args": [number], "once": False}},
        ]

    with Running(venue.setlist(actions, {"far": device}), "--no-pd") as show:
        venue.goto(show, "verse")
        wait_until(lambda: gear.state.get("/look") == (1,))
        getattr(gear, fault)()
        venue.goto(show, "chorus")
        show.wait_for("device", device="far", ok=False)
        venue.goto(show, "outro")
        wait_until(lambda: venue.cues == [0, 1, 2, 3])
        gear.switch_on()
        venue.settle(lambda: gear.state == {"/look": (3,)})
    assert gear.got("/cue") == [(1,)]


def test_page_turner_that_was_away_is_turned_to_the_right_page_once(venue):
    with Running(venue.setlist(), "--no-pd") as show:
        venue.goto(show, "verse")
        wait_until(lambda: venue.turns == ["/next"])
        venue.tablet.switch_off()
        show.wait_for("device", device="tablet", ok=False)
        venue.goto(show, "outro"), venue.goto(show, "chorus")
        venue.tablet.switch_on()
        venue.settle(lambda: venue.turns == ["/next"] * 2)


@pytest.fixture
def card(tmp_path, monkeypatch):
    with contextlib.closing(SoundCard(tmp_path)) as made:
        for name, value in {**made.env, "JACK_DEFAULT_SERVER": f"none-{uuid.uuid4().hex[:8]}"}.items():
            monkeypatch.setenv(name, value)
        yield made


def slow_night():
    """Sections of 5 s, so that there is time to find the player in one."""
    return Performance("nylon", 1).rest(0.5).play(SHORT, tempo=0.8).rest(1).audio()


@on_linux
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP], ids=["dies", "hangs"])
def test_pd_is_started_again_and_the_player_is_found(venue, card, number):
    with Running(venue.setlist()) as show:
        show.wait_for("input", source="pd")
        card.play(slow_night())
        show.wait_for("section", section="verse")
        os.kill(old := pd_of(show.process.pid), number)
        show.wait_for("section", section="outro")
        new = pd_of(show.process.pid)
        show.finish(signal.SIGTERM)
    assert any("started again" in warning["message"] for warning in show.of("warning"))
    assert new != old and not is_alive(old) and not is_alive(new)
    wait_until(lambda: venue.cues == [0, 1, 2, 3])


@on_linux
def test_dead_input_is_a_warning_and_the_stage_holds(venue, card):
    with Running(venue.setlist()) as show:
        show.wait_for("input", source="pd")
        card.play(slow_night())
        show.wait_for("section", section="verse")
        card.dead = True
        warning = show.wait_for("warning")
        show.wait_for("position", after_s=warning["time"] + 3)  # past the start of the chorus
        assert "silent" in warning["message"]
        assert (venue.cues, venue.desk.state["/look"], venue.turns) == ([0, 1], (1,), ["/next"])
        card.dead = False
        show.wait_for("section", section="outro")
        show.finish(signal.SIGTERM)


@on_linux
def test_input_that_is_missing_at_the_start_is_heard_once_it_is_there(venue, card, tmp_path):
    config = tmp_path / "alsa.conf"
    working = config.read_text()
    config.write_text("")
    refused = stagebridge("run", venue.setlist(), "--listen", 0)
    assert refused.returncode == 1 and "--allow-missing" in refused.stderr
    with Running(venue.setlist(), "--allow-missing") as show:
        assert "no audio input" in show.wait_for("warning")["message"]
        config.write_text(working)
        show.wait_for("input", source="pd")
        show.finish(signal.SIGTERM)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_stop_leaves_no_note_hanging(venue, jack, number):
    amp = jack.device("Helix")
    with Running(venue.setlist(lambda _: [{"amp": {"note": 60, "length": "500s"}}], AMP), "--no-pd") as show:
        venue.goto(show, "verse")
        assert amp.wait_for(1) == [(0x90, 60, 100)]
        show.finish(number)
    assert (0x80, 60, 0) in amp.wait_for(2)


def test_pedals_do_next_previous_and_panic(venue, jack):
    amp, foot = jack.device("Helix"), jack.pedal("FS-6")
    pedals = [{**PEDAL, "cc": cc, "does": does} for cc, does in enumerate(["pause", "next", "previous", "panic"], 80)]
    setlist = venue.setlist(
        lambda _: [{"amp": {"note": 60, "length": "500s"}}],
        AMP,
        pedal=pedals,
        safe=[{"desk": {"send": "/look", "args": [0], "once": False}}],
    )
    with Running(setlist, "--no-pd") as show:
        venue.goto(show, "chorus")
        tap(foot, 81)
        show.wait_for("section", section="outro", how="goto")
        tap(foot, 82)
        wait_until(lambda: venue.cues == [0, 2, 3, 2])
        tap(foot, 83)
        show.wait_for("panic", by="pedal")
        wait_until(lambda: venue.desk.state["/look"] == (0,))
        wait_until(lambda: [message[0] for message in amp.messages].count(0x80) == 3, "every note's end")
        tap(foot)
        venue.settle(lambda: venue.desk.state["/look"] == (2,))
    assert venue.cues == [0, 2, 3, 2]
