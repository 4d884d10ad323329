"""The soak's faults. Each happens, is mended, and gives what it had taken away and the delays that it measured."""

import os
import resource
import signal
import subprocess
import time
from functools import partial

from tests.daemon.osc import osc
from tests.show.follower import datagram, frame
from tests.support.processes import children, pd_of

EVERYTHING = "everything"  # nothing can be cued
FUTURE = b"#bundle\0" + b"\xff" * 8


def now():
    return time.monotonic()


def lose_device(name, how, stage, seconds):
    start_s, gear = now(), stage.gear[name]
    getattr(gear, how)()
    try:
        warned_s = stage.wait_for(start_s, "device", device=name, ok=False)[0]
        time.sleep(seconds)
    finally:
        back_s = now()
        gear.switch_on()
    found_s = stage.wait_for(back_s, "device", device=name, ok=True)[0]
    return name, {"warning": warned_s - start_s, "back": found_s - back_s}


def lose_pedal(stage, seconds):
    start_s = now()
    stage.pedal.close()
    try:
        warned_s = stage.wait_for(start_s, "device", device="pedal", ok=False)[0]
        time.sleep(seconds)
    finally:
        back_s, stage.pedal = now(), stage.jack.pedal("FS-6")
    found_s = stage.wait_for(back_s, "device", device="pedal", ok=True)[0]
    assert not stage.seen(start_s, "pause"), "losing the pedal changed the pause"
    return None, {"warning": warned_s - start_s, "back": found_s - back_s}


def signal_pd(number, stage, _seconds):
    start_s = now()
    os.kill(pd_of(stage.daemon.pid), number)
    warned_s = stage.wait_for(start_s, "warning")[0]
    time.sleep(0.7)  # a quicker restart shows no change of input
    if stage.seen(start_s, "input", source="none"):
        stage.wait_for(start_s, "input", source="pd")
    back = stage.seen(start_s, "input", source="pd")
    return EVERYTHING, {"warning": warned_s - start_s, "back": (back[0][0] if back else now()) - start_s}


def pull_cable(stage, seconds):
    start_s, stage.card.dead = now(), True
    time.sleep(2 + seconds)
    stage.card.dead = False
    assert not stage.seen(start_s + 0.5, "section"), "a cue fired with no input"
    return EVERYTHING, {}


def kill_daemon(paused, stage, seconds):
    if paused:
        start_s = now()
        stage.press()
        stage.wait_for(start_s, "pause")
    stage.daemon.kill()
    stage.daemon.wait()
    time.sleep(seconds / 2)
    start_s, last = now(), [e for _, e in stage.events if e["event"] in ("section", "standby", "end", "restore")][-1]
    stage.start_daemon()
    back_s, restored = now(), stage.wait_for(start_s, "restore")[1]
    if paused:
        stage.press()
        stage.wait_for(start_s, "resume")
    place = (None, None) if last["event"] == "end" else (last["song"], last.get("section"))
    assert (restored["song"], restored["section"], restored["paused"]) == (*place, paused), f"{last}, then {restored}"
    return EVERYTHING, {"back": back_s - start_s}


def stall(stage, seconds):
    stopped = [stage.daemon.pid, *([pd_of(stage.daemon.pid)] if seconds > 3 else [])]
    for pid in stopped:
        os.kill(pid, signal.SIGSTOP)
    time.sleep(seconds)
    for pid in stopped:
        os.kill(pid, signal.SIGCONT)
    return EVERYTHING, {}


def flood(stage, seconds):
    """Junk, hellos, misspelt go-tos and stray frames, at some 20,000 a second."""
    hello = osc("/stagebridge/hello")
    kinds = [b"junk", os.urandom(1400), hello, osc("/stagebridge/goto", "Nowhere"), FUTURE + b"\0\0\0\x18" + hello]
    end_s = now() + seconds
    while now() < end_s:
        for data in [*kinds * 20, datagram(frame(1)), datagram(frame(9_000_000))]:
            stage.peer.send(stage.port, data)
        time.sleep(0.005)
    return None, {}


def pedal_in_flood(stage, seconds):
    delays = []
    for kind in ("pause", "resume"):
        flood(stage, seconds / 4)
        start_s = now()
        stage.press()
        flood(stage, 0.3)
        delays.append(stage.wait_for(start_s, kind)[0] - start_s)
    return EVERYTHING, {"pedal": max(delays)}


def panic(stage, seconds):
    start_s = now()
    stage.tell("panic")
    time.sleep(1 + seconds / 2)
    amp, lights, mixer = (dict(stage.gear[name].state) for name in ("amp", "lights", "mixer"))
    safe = amp, lights["dmx"][0], mixer["/ch/01/mix/fader"]
    stage.press()
    stage.wait_for(start_s, "resume")
    assert safe == ({"program": 99}, 255, (0.0,)), f"the safe state was {safe}"
    return EVERYTHING, {}


def edit(hints, stage, _seconds):
    """A hint makes a new follower, which must find the player."""
    start_s = now()
    stage.look += 100
    stage.write_setlist(**({"threshold": 0.3 + stage.look / 1e6} if hints else {}))
    return None, {"back": stage.wait_for(start_s, "reload")[0] - start_s}


def bad_edit(stage, seconds):
    start_s, good = now(), stage.setlist.read_text()
    stage.setlist.write_text(good.replace("program:", "porgram:"))
    try:
        warned_s = stage.wait_for(start_s, "warning")[0]
        time.sleep(seconds)
    finally:
        stage.setlist.write_text(good)
    stage.wait_for(start_s, "reload")
    return None, {"warning": warned_s - start_s}


def refuse_writes(stage, seconds):
    """As a full disk does, by a limit on the size of files."""
    writers = [stage.daemon.pid, *children(stage.daemon.pid, "scribe.py")]
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    for pid in writers:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, usual[1]))
    time.sleep(seconds)
    for pid in writers:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)
    return None, {}


def second_daemon(stage, _seconds):
    second = subprocess.run(stage.command(), env=stage.environment(), capture_output=True, text=True, timeout=60)
    assert second.returncode == 1 and "already running" in second.stderr, second.stderr
    return None, {}


KILLS = {"daemon killed": partial(kill_daemon, False), "daemon killed in a pause": partial(kill_daemon, True)}
FAULTS = {
    "amp unplugged": partial(lose_device, "amp", "switch_off"),
    "pedal unplugged": lose_pedal,
    "UDP mixer off": partial(lose_device, "mixer", "switch_off"),
    "UDP mixer hangs": partial(lose_device, "mixer", "hang"),
    "TCP device hangs": partial(lose_device, "qlab", "hang"),
    "TCP page turner off": partial(lose_device, "tablet", "switch_off"),
    "Pd killed": partial(signal_pd, signal.SIGKILL),
    "Pd hangs": partial(signal_pd, signal.SIGSTOP),
    "input dead": pull_cable,
    "stall": stall,
    "flood": flood,
    "pedal in a flood": pedal_in_flood,
    "panic": panic,
    "edit of an action": partial(edit, False),
    "edit of a hint": partial(edit, True),
    "bad edit": bad_edit,
    "disk refuses": refuse_writes,
    "second daemon": second_daemon,
}
