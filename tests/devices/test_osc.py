import socket
import threading
import time

import pytest

from bridge.devices import network, osc
from bridge.devices.wires import frame, unframe
from bridge.errors import UserError
from bridge.setlist.actions import Osc
from tests.devices.conftest import free_port
from tests.support.desk import Desk
from tests.support.jack import TIMEOUT_S, wait_until

EOS = {"/eos/ping": ("/eos/out/ping",)}
X32 = {"/info": ("/info", "V2.07", "osc-server", "X32", "4.06")}
TRANSPORTS = ["udp", "tcp-slip", "tcp-length"]


def eos(desk):
    reply = f", reply_port: {desk.reply_port}" if desk.transport == "udp" else ""
    return f"desk: {{model: eos, osc: {desk.port}, transport: {desk.transport}{reply}}}"


@pytest.mark.parametrize("slip, framed", [(True, "c0 01 db dc db dd dc c0"), (False, "00 00 00 04 01 c0 db dc")])
def test_both_framings_give_the_standards_bytes_and_are_read_back_in_any_pieces(slip, framed):
    packet, data, found = b"\x01\xc0\xdb\xdc", bytearray(), []
    assert frame(packet, slip).hex(" ") == framed
    for byte in frame(packet, slip) * 2:
        data.append(byte)
        found += unframe(data, slip)
    assert found == [packet] * 2


def test_a_silent_device_is_given_up_within_two_seconds():
    assert (osc.MAX_UNANSWERED + 1) * (osc.ASK_S + osc.STEP_S) < 2


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize("fault", ["off", "hung"])
def test_a_device_that_fails_is_reported_comes_back_and_gets_no_stale_cue(stage, transport, fault):
    with Desk(transport, EOS, free_port()) as desk, Desk() as other:
        stage.open(f"{eos(desk)}, other: {{osc: {other.port}}}", strict=True)
        assert stage.do("desk: {cue: 1}") and desk.wait_for(1)
        desk.off() if fault == "off" else setattr(desk, "hung", True)
        stage.wait("desk", False)
        assert not stage.do("desk: {cue: 2}")
        assert stage.do("other: {send: /go}") and other.wait_for(1)
        desk.on() if fault == "off" else setattr(desk, "hung", False)
        stage.wait("desk", True)
        assert stage.do("desk: {cue: 3}")
        assert desk.wait_for(2) == [("/eos/cue/1/1/fire",), ("/eos/cue/1/3/fire",)]
        assert stage.health == [("desk", False), ("desk", True)]


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_a_desk_that_boots_late_fails_a_strict_open_and_is_otherwise_waited_for(stage, transport):
    with Desk(transport, EOS, free_port()) as desk:
        desk.off()
        with pytest.raises(UserError, match=r'show.yaml:1: Device "desk": .*(does not answer|Nothing listens)'):
            stage.open(eos(desk), strict=True)
        stage.open(eos(desk))
        stage.wait("desk", False)
        desk.on()
        stage.wait("desk", True)
        assert stage.do("desk: {go: true}") and desk.wait_for(1) == [("/eos/key/go_0",)]


def test_a_tcp_device_that_stops_reading_never_blocks_a_send(stage):
    with Desk("tcp-length") as desk:
        rig = stage.open(f"desk: {{osc: {desk.port}, transport: tcp-length}}", strict=True)
        desk.hung = True
        assert not all(rig.send("desk", Osc("/big", ("x" * 50_000,))) for _ in range(2000))
        wait_until(lambda: ("desk", False) in stage.health)
        assert "stopped reading" in stage.texts[0]


def test_a_hung_name_lookup_holds_up_nothing_else(stage, monkeypatch):
    answer, real = threading.Event(), network.look_up
    monkeypatch.setattr(
        osc, "look_up", lambda host, port: (host != "slow" or answer.wait()) and real("127.0.0.1", port)
    )
    with Desk() as desk:
        try:
            stage.open(f'slow: {{osc: "slow:{desk.port}"}}, quick: {{osc: {desk.port}}}')
            wait_until(lambda: stage.do("quick: {send: /quick}"))
            assert not stage.do("slow: {send: /early}")
        finally:
            answer.set()
        stage.wait("slow", True)
        assert stage.do("slow: {send: /late}") and desk.wait_for(2) == [("/quick",), ("/late",)]


def test_qlab_gets_its_passcode_and_a_refusal_is_not_taken_for_health(stage):
    denied = {"/thump": ("/reply/thump", '{"status":"denied"}')}
    with Desk("tcp-slip", denied) as qlab:
        stage.open(f"qlab: {{model: qlab, osc: {qlab.port}, options: {{passcode: 0123}}}}")
        wait_until(lambda: stage.rig.probe(0.1)[0][2].endswith("passcode."))
        assert qlab.heard[0] == ("/connect", "0123") and not stage.do("qlab: {go: true}")
        qlab.answers = {"/thump": ("/reply/workspace/A/thump", '{"status":"ok"}')}
        stage.wait("qlab", True)


def test_the_soundcheck_gives_each_device_a_verdict(stage):
    with Desk(answers=X32) as mixer, Desk() as mute, socket.socket(type=socket.SOCK_DGRAM) as taken:
        taken.bind(("127.0.0.1", 0))
        rig = stage.open(
            f"mixer: {{model: x32, osc: {mixer.port}}}, mute: {{model: x32, osc: {mute.port}, watch: false}},"
            f"plain: {{osc: {mute.port}}}, gone: {{osc: {free_port(socket.SOCK_STREAM)}, transport: tcp-slip}},"
            f"deaf: {{model: ableton-live, osc: {mute.port}, reply_port: {taken.getsockname()[1]}}}"
        )
        verdicts = {name: verdict for name, verdict, _ in rig.probe(2)}
        assert verdicts == {"mixer": "ok", "mute": "failed", "plain": "unknown", "gone": "failed", "deaf": "unknown"}
        assert stage.do("mute: {main: 0}", "deaf: {play: true}")


def test_a_button_is_released(stage):
    with Desk() as desk:
        stage.open(f"desk: {{model: qlcplus, osc: {desk.port}}}", strict=True)
        stage.do("desk: {button: red}")
        assert desk.wait_for(2) == [("/red", 1.0), ("/red", 0.0)]


def test_a_level_fades_to_its_end_and_panic_freezes_the_next(stage):
    with Desk(answers=X32) as mixer:
        rig = stage.open(f"mixer: {{model: x32, osc: {mixer.port}}}", strict=True)
        stage.do("mixer: {main: -30}", "mixer: {main: 0, fade: 1s}")
        wait_until(lambda: ("/main/st/mix/fader", 0.75) in mixer.heard)
        values = [value for _, value in mixer.heard]
        assert values[0] == 0.25 and values == sorted(values) and len(set(values)) > 2
        stage.do(f"mixer: {{main: off, fade: {2 * TIMEOUT_S}s}}")
        mixer.wait_for(len(values) + 2)
        rig.panic()
        stage.do("mixer: {send: /marker}")
        wait_until(lambda: ("/marker",) in mixer.heard)
        time.sleep(0.2)
        assert mixer.heard[-1] == ("/marker",) and 0 < mixer.heard[-2][1] < 0.75


def test_a_level_left_over_from_an_earlier_scene_is_not_put_on_this_one(stage):
    with Desk(answers=X32) as mixer:
        rig = stage.open(f"mixer: {{model: x32, osc: {mixer.port}}}", strict=True)
        written = "mixer: {scene: 1, main: 10}", "mixer: {send: /-action/goscene, args: 2}", "mixer: {main: 0}"
        first, old, second, new = stage.messages(*written)
        for action in first, second, old, new:
            rig.send("mixer", action.message)
        assert mixer.wait_for(3)[1:] == [("/-action/goscene", 2), ("/main/st/mix/fader", 0.75)]
