"""Time and memory with a large library: python -m benchmarks.speed FOLDER [frames|latency|start|night|rehearse]...

FOLDER keeps the songs between runs (600 MB). Linux only, as it reads /proc. Run it on a quiet machine.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command sets it

import json
import re
import select
import socket
import struct
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path

import numpy as np

from benchmarks.library import COMPOSED, build, compose, tune, variant, write_setlist
from bridge.ear.frame import FRAME_S, HEADER, Frames
from bridge.follow.follower import Follower
from bridge.setlist.databases import load_databases
from bridge.setlist.load import load_setlist
from bridge.show.engine import Engine
from tests.support.following import frames_of
from tests.support.music import STRANGER, gig, write_take
from tests.support.processes import memory_mb
from tests.support.score import Performance, Song

COMMAND = [sys.executable, "-m", "bridge"]
CUES = 150  # a second apart, for the latency
SO_TIMESTAMPNS = 35  # the system notes when an answer arrives, however late this process gets to read it
ECHO = """import socket
s = socket.socket(type=socket.SOCK_DGRAM); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1], flush=True)
while True: s.sendto(*s.recvfrom(4096))"""


def spread(seconds):
    return "median {:.2f} ms, 99th percentile {:.2f} ms".format(*np.percentile(seconds, [50, 99]) * 1000)


def timed_socket():
    answers = socket.socket(type=socket.SOCK_DGRAM)
    answers.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
    answers.bind(("127.0.0.1", 0))
    return answers


def arrived_after_s(answers, sent_ns):
    seconds, nanoseconds = struct.unpack("ll", answers.recvmsg(4096, 64)[1][0][2])
    return (seconds * 10**9 + nanoseconds - sent_ns) / 1e9


def peak_mb(pid):
    return int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1000


def nights():
    song = compose(0)
    following = gig(song, order=song.form[:4])
    lost = Performance("nylon").rest(1).play(song, song.form[:1]).improvise(25).rest(1).play(STRANGER)
    return {"following": frames_of(following.audio()), "lost": frames_of(lost.audio())}


def frames(folder, entries):
    hundred = load_databases(load_setlist(folder / "all.yaml"))
    sounds = nights()
    for count in (100, 1000):
        more = [variant(hundred[n % COMPOSED], n // COMPOSED) for n in range(100, count)]
        for name, sound in sounds.items():
            follower, took = Follower(hundred + more), []
            for number, values in enumerate(sound.values, 1):
                began = time.perf_counter()
                follower.hear(Frames(values), number * FRAME_S)
                took.append(time.perf_counter() - began)
            print(f"a frame, {count} songs, {name}: {spread(took)}; {FRAME_S / np.mean(took):.0f} times real time")


@contextmanager
def running(*call):
    process = subprocess.Popen(call, stdout=subprocess.PIPE, stdin=subprocess.DEVNULL, text=True)
    try:
        yield process
    finally:
        process.terminate()
        process.communicate()


def daemon(setlist):
    return running(*COMMAND, "run", str(setlist), "--no-pd", "--fresh", "--listen", "0", "--json")


def ready_port(process):
    return next(event for event in map(json.loads, process.stdout) if event["event"] == "ready")["port"]


def start(folder, entries):
    took = []
    for _ in range(5):
        began = time.perf_counter()
        with daemon(folder / "all.yaml") as process:
            ready_port(process)
            took.append(time.perf_counter() - began)
            peak = peak_mb(process.pid)
    print(f"ready with 100 songs: median {np.median(took):.2f} s, slowest of five {max(took):.2f} s; {peak:.0f} MB")


def latency(folder, entries):
    """Frames go to the daemon in real time, and to a bare echo half way between them."""
    dice = np.random.default_rng(1)
    parts = {f"cue {n}": tune(dice, 2) for n in range(CUES)}
    song = Song("Cues", 120, parts, tuple(parts))
    sound = frames_of(gig(song, tempo=1.0, slips=0).audio())
    entry = {"name": song.name, "takes": [write_take(folder, song)]}
    entry["sections"] = {name: [{"desk": {"send": "/go"}}] for name in parts}
    with timed_socket() as desk, timed_socket() as patch:
        devices = {"desk": {"osc": f"127.0.0.1:{desk.getsockname()[1]}"}}
        setlist = write_setlist(folder / "latency.yaml", [entry, *entries[:99]], devices=devices)
        with daemon(setlist) as process, running(sys.executable, "-c", ECHO) as echo:
            routes = [(ready_port(process), desk, []), (int(echo.stdout.readline()), patch, [])]
            due = time.perf_counter()
            for values in sound.values:
                datagram = HEADER + values.astype(">f4").tobytes()
                for port, answers, took in routes:
                    due += FRAME_S / 2
                    sent_ns = time.time_ns()
                    patch.sendto(datagram, ("127.0.0.1", port))
                    while select.select([answers], [], [], max(due - time.perf_counter(), 0))[0]:
                        took.append(arrived_after_s(answers, sent_ns))
                if select.select([process.stdout], [], [], 0)[0]:
                    os.read(process.stdout.fileno(), 1 << 16)
            peak = peak_mb(process.pid)
    for name, (_, _, took) in zip(("datagram to action", "bare echo"), routes, strict=True):
        print(f"{name}, {len(took)} times: {spread(took)}")
    print(f"the daemon's peak memory in that show: {peak:.0f} MB")


def night(folder, entries):
    """Four hours of songs and strangers through the engine, as fast as it goes."""
    setlist = load_setlist(folder / "all.yaml")
    sounds = [*nights().values(), *(frames_of(gig(compose(n), order=compose(n).form[-3:]).audio()) for n in (3, 7))]
    engine, stream = Engine(setlist, Follower(load_databases(setlist))), cycle(v for s in sounds for v in s.values)
    readings = []
    for _ in range(8):
        for values in islice(stream, round(1800 / FRAME_S)):
            engine.hear(Frames(values), engine.belief.time_s + FRAME_S)
        readings.append(f"{memory_mb(os.getpid()):.1f}")
    print("MB after each half hour, the benchmark's own music included:", *readings)


def rehearse(folder, entries):
    song = compose(0)
    night = gig(song, order=song.form[:2], tempo=1.15).write(folder / "thirty.wav")
    for count, position in ((10, 0), (100, 0), (100, 50), (100, 99)):
        others = entries[1:count]
        setlist = write_setlist(folder / "rehearse.yaml", [*others[:position], entries[0], *others[position:]])
        took = []
        for _ in range(3):
            began = time.perf_counter()
            done = subprocess.run([*COMMAND, "rehearse", setlist, night, "--json"], capture_output=True, check=True)
            took.append(time.perf_counter() - began)
        events = map(json.loads, done.stdout.splitlines())
        cues = [(event["song"], event["section"], event["time"]) for event in events if event["event"] == "section"]
        print(f"rehearse, song {position + 1} of {count}: {np.median(took):.2f} s; {cues}")


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (frames, latency, start, night, rehearse)}
    place = Path(sys.argv[1]).absolute()
    os.environ["STAGEBRIDGE_STATE"] = str(place / "state")
    library = build(place, 100)
    for chosen in sys.argv[2:] or measures:
        measures[chosen](place, library)
