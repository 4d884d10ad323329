"""The daemon itself is killed, stalled, flooded, edited and refused its disk."""

import json
import os
import random
import signal
import socket
import subprocess
import time

import pytest
from pytest import approx

from bridge.daemon.folders import show_folder
from bridge.ear.frame import FRAME_S
from tests.cli.command import Running, events_of, stagebridge
from tests.daemon.osc import osc
from tests.daemon.test_datagrams import bundle
from tests.support.jack import wait_until
from tests.support.music import SHORT, STRANGER, write_take
from tests.support.processes import memory_mb, on_linux

IN_CHORUS = round(5.6 / FRAME_S)  # a frame of the gig


def place(event):
    return event["section"], event["paused"]


def test_daemon_killed_as_a_cue_arrives_goes_on_there_and_repeats_nothing(venue, datagrams):
    setlist = venue.setlist()
    with Running(setlist, "--no-pd") as show:
        venue.send_frames(show, datagrams[:IN_CHORUS])
        wait_until(lambda: len(venue.turns) == 2)
        show.kill()
    with Running(setlist, "--no-pd") as show:
        assert place(show.wait_for("restore")) == ("chorus", False)
        venue.send_frames(show, datagrams[IN_CHORUS + 20 :])
        venue.settle(lambda: (venue.cues, venue.turns) == ([0, 1, 2, 3], ["/next"] * 3))


def test_restart_keeps_the_pause_and_lights_the_lamps_and_starts_without_missing_gear(venue):
    lamps = venue.gear()
    setlist = venue.setlist(lambda n: [{"lamps": {"channels": {n: 255}}}], {"lamps": {"artnet": lamps.address}})
    with Running(setlist, "--no-pd") as show:
        show.wait_for("ready")
        venue.tablet.switch_off()
        show.wait_for("device", ok=False)
        venue.goto(show, "chorus")
        show.tell(venue.peer, "pause")
        show.wait_for("pause")
        show.kill()
    lamps.switch_on()
    with Running(setlist, "--no-pd") as show:
        assert place(show.wait_for("restore")) == ("chorus", True)
        assert wait_until(lambda: lamps.state.get("dmx"))[:3] == b"\xff\xff\x00"
        venue.tablet.switch_on()
        venue.settle(lambda: (venue.cues, venue.turns) == ([0, 2], ["/next"] * 2))


@pytest.mark.parametrize(
    ("ending", "hours_ago", "flags", "resumes"),
    [
        ("SIGKILL", 20, [], False),
        ("SIGKILL", 0, ["--fresh"], False),
        ("SIGINT", 0, [], False),
        ("SIGINT", 0, ["--resume"], True),
        ("SIGHUP", 0, [], True),
    ],
)
def test_only_a_recent_show_that_was_cut_off_resumes_unless_a_flag_says_otherwise(
    venue, ending, hours_ago, flags, resumes
):
    setlist = venue.setlist()
    state = show_folder(setlist) / "state.json"
    with Running(setlist, "--no-pd") as show:
        venue.goto(show, "chorus")
        wait_until(lambda: state.exists() and '"doubtful":[]' in (text := state.read_text()) and "chorus" in text)
        show.process.send_signal(getattr(signal, ending))
        show.process.wait(60)
    saved = json.loads(state.read_text())
    state.write_text(json.dumps({**saved, "saved_at": saved["saved_at"] - hours_ago * 3600}))
    with Running(setlist, "--no-pd", *flags) as show:
        assert show.wait_for("position")["section"] == ("chorus" if resumes else None)
        venue.settle(lambda: venue.cues == ([0, 2] if resumes else [0, 2, 0]))


def test_lost_doubled_and_reordered_frames_leave_the_cues_on_time(venue, night, datagrams):
    luck, mangled = random.Random(1), []
    for data in datagrams:
        mangled += [data] * luck.choices([0, 1, 2], [5, 85, 10])[0]
        if luck.random() < 0.05:
            mangled[-2:] = reversed(mangled[-2:])
    with Running(venue.setlist(), "--no-pd") as show:
        venue.send_frames(show, mangled)
        show.finish(signal.SIGTERM)
    assert [cue["section"] for cue in show.of("section")] == list(SHORT.form)
    assert [cue["time"] for cue in show.of("section")[1:]] == approx(
        [p.start_s for p in night[0].sections[1:]], abs=0.3
    )


@on_linux
def test_stall_is_followed_by_no_stale_cue(venue, night, datagrams):
    """It stalls from the verse into the outro, while the frames pile up."""
    stop, wake = round(3.5 / FRAME_S), round(10 / FRAME_S)
    late = [{"desk": {"send": "/late", "delay": "3s"}}]
    with Running(venue.setlist(lambda number: late * (number == 1)), "--no-pd") as show:
        venue.send_frames(show, datagrams[:stop])
        os.kill(show.process.pid, signal.SIGSTOP)
        start_s = time.monotonic()
        for number, data in enumerate(datagrams[stop:], stop):
            time.sleep(max(0.0, start_s + (number - stop) * FRAME_S - time.monotonic()))
            venue.peer.send(show.port, data)
            if number == wake:
                os.kill(show.process.pid, signal.SIGCONT)
        venue.settle(lambda: venue.cues == [0, 1, 3])
        show.finish(signal.SIGTERM)
    assert venue.desk.got("/late") == []
    assert show.of("stop")[0]["time"] == approx(len(datagrams) * FRAME_S, abs=0.1)


@on_linux
def test_pedal_and_a_future_bundle_act_in_a_flood_that_leaves_no_memory_behind(venue, jack, datagrams):
    foot = jack.pedal("FS-6")
    noise = [
        b"junk",
        bytes(60_000),
        osc("/stagebridge/goto", "Pebble", "verse"),
        osc("/stagebridge/note", 60),
        datagrams[0],
    ]
    with Running(venue.setlist(pedal={"midi": "FS-6", "note": 1}), "--no-pd") as show:

        def flood():
            for data in noise * 400:
                venue.peer.send(port, data)

        port, start_s = show.port, time.monotonic()
        flood()
        before_mb = memory_mb(show.process.pid)
        foot.send(0x90, 1, 100)
        wait_until(lambda: flood() or show.of("pause"), "the pedal")
        for _ in range(50):
            flood()
        wait_until(lambda: venue.peer.send(port, bundle(osc("/stagebridge/panic"))) or show.of("panic"), "the bundle")
        assert memory_mb(show.process.pid) < before_mb + 30  # of 1,200 MB sent
        show.finish(signal.SIGTERM)
    assert len(show.of("section")) <= 100 + 50 * (time.monotonic() - start_s)
    assert {"junk", "messages"} == {warning["message"].split()[1] for warning in show.of("warning")} & {
        "junk",
        "messages",
    }


def test_good_edit_loads_in_place_and_a_bad_one_is_reported(venue, tmp_path):
    setlist, added = venue.setlist(), venue.gear()
    with Running(setlist, "--no-pd") as show:
        venue.goto(show, "chorus")
        setlist.write_text(setlist.read_text().replace("chorus:", "chrous:"))
        warning = show.wait_for("warning")["message"]
        assert warning.startswith(f"{setlist}:") and "chrous" in warning and "goes on" in warning
        venue.goto(show, "verse"), venue.goto(show, "chorus")
        looks = venue.desk.got("/look")
        venue.setlist(
            lambda n: [{"new": {"send": "/look", "args": [n], "once": False}}], {"new": {"osc": added.address}}
        )
        show.wait_for("reload")
        venue.settle(lambda: added.state == {"/look": (2,)})
        assert show.of("position")[-1]["section"] == "chorus"
        assert (venue.cues, venue.turns) == ([0, 2, 1, 2], ["/next", "/next", "/previous", "/next"])
        assert set(venue.desk.got("/look")[len(looks) :]) <= {(2,)}


def test_song_that_is_added_during_the_show_is_learned_and_the_player_is_found_again(venue, tmp_path, datagrams):
    setlist = venue.setlist()
    opener = json.dumps({"name": "Opener", "takes": [write_take(tmp_path, STRANGER, order=["a 1"])]})
    with Running(setlist, "--no-pd") as show:
        venue.send_frames(show, datagrams[:IN_CHORUS])
        setlist.write_text(setlist.read_text().replace("songs:\n", f"songs:\n- {opener}\n"))
        show.wait_for("reload")
        for _ in range(3):  # a new series of counts, as from a Pd that was started again
            venue.send_frames(show, datagrams[:1])
        venue.send_frames(show, [*datagrams[1:4], *datagrams[IN_CHORUS:]])
        venue.settle(lambda: venue.cues == [0, 1, 2, 3])


def mounts_work():
    try:
        return subprocess.run(["unshare", "-rm", "true"], capture_output=True).returncode == 0
    except OSError:
        return False


@pytest.mark.parametrize("disk", ["full", "read-only", "no folder"])
def test_show_goes_on_with_one_warning_when_the_disk_refuses(venue, state_folder, monkeypatch, datagrams, disk):
    through = ()
    if disk == "no folder":
        (state_folder / "file").touch()
        monkeypatch.setenv("STAGEBRIDGE_STATE", str(state_folder / "file"))
    elif mounts_work():
        fill = '; head -c 99999 /dev/zero >"$0/filler" 2>/dev/null' if disk == "full" else ""
        script = f'mount -t tmpfs -o size=8k{",ro" * (disk != "full")} none "$0"{fill}; exec "$@"'
        through = ("unshare", "-rm", "sh", "-c", script, state_folder)
    else:
        pytest.skip("needs a mount namespace")
    with Running(venue.setlist(), "--no-pd", through=through) as show:
        venue.send_frames(show, datagrams)
        show.wait_for("warning")
        venue.settle(lambda: venue.cues == [0, 1, 2, 3])
        show.finish(signal.SIGTERM)
    assert ["Cannot write" in warning["message"] for warning in show.of("warning")].count(True) == 1


def test_second_daemon_is_refused_on_any_port_and_the_first_runs_on(venue):
    setlist = venue.setlist()
    with Running(setlist, "--no-pd") as show:
        for port, words in ((show.port, "is in use"), (0, f'already running "show.yaml" (process {show.process.pid}')):
            second = stagebridge("run", setlist, "--no-pd", "--listen", port)
            assert (second.returncode, second.stdout, second.stderr.count("\n")) == (1, "", 1)
            assert words in second.stderr
        venue.goto(show, "verse")
        venue.settle(lambda: venue.cues == [0, 1])


@on_linux
@pytest.mark.parametrize(("listen", "answers"), [("0", [True, False]), ("127.0.0.2:0", [True, True])])
def test_it_listens_on_one_loopback_address_unless_told_another(venue, listen, answers):
    def answers_on(host):
        with socket.socket(type=socket.SOCK_DGRAM) as asker:
            asker.settimeout(60)
            asker.connect((host, show.port))
            asker.send(osc("/stagebridge/hello"))
            try:
                return bool(asker.recv(64))
            except ConnectionRefusedError:
                return False

    with Running(venue.setlist(), "--no-pd", "--listen", listen) as show:
        assert [answers_on("127.0.0.1"), answers_on("127.0.0.2")] == answers


def test_panic_command_goes_through_the_show_or_else_straight_to_the_gear(venue):
    setlist = venue.setlist(safe=[{"desk": {"send": "/safe"}}])
    with Running(setlist, "--no-pd") as show:
        port = show.port
        assert "paused" in stagebridge("panic", setlist).stdout
        show.wait_for("pause", by="osc")
        show.tell(venue.peer, "resume")
        assert stagebridge("panic", "--port", port).returncode == 0
        venue.settle(lambda: len(venue.desk.got("/safe")) == 2)
    direct = stagebridge("panic", setlist)
    assert (direct.returncode, direct.stderr, len(venue.desk.got("/safe"))) == (0, "", 3)
    alone = stagebridge("panic", "--port", port)
    assert alone.returncode == 1 and "No show answers" in alone.stderr


def test_rehearse_replays_the_log_to_the_same_cues_and_actions(venue, datagrams, tmp_path):
    setlist = venue.setlist(lambda _: [{"desk": {"send": "/late", "delay": "1s"}}])
    with Running(setlist, "--no-pd") as show:
        venue.send_frames(show, datagrams[:IN_CHORUS])
        for command in ("panic", "resume"):
            show.tell(venue.peer, command)
        venue.send_frames(show, datagrams[IN_CHORUS:])
        show.tell(venue.peer, "previous")
        venue.goto(show, "verse")
        show.finish(signal.SIGTERM)
    log = show.of("ready")[0]["log"]
    live_only = ("ready", "stop")
    night = [event for event in show.events if event["event"] not in live_only]
    assert {"section", "panic", "action", "matches"} <= {event["event"] for event in night}
    replayed = events_of(stagebridge("rehearse", setlist, log, "--json"))
    assert sorted(map(json.dumps, replayed)) == sorted(map(json.dumps, night))
    told = stagebridge("rehearse", setlist, "--last", "--picture", tmp_path / "night.png").stdout
    assert "the same as on the night" in told and "of the take's tempo" in told
    deaf = stagebridge("rehearse", venue.setlist(hints={"by_hand": True}), log).stdout
    assert 'After 0 cues, the night had "Pebble: verse"' in deaf and "the same" not in deaf
